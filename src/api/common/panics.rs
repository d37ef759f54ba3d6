//! Turning errors into panics, for the methods that cannot return one.

use crate::error::Error;

/// The result of a call whose signature, like that of its twin in `std`, has no room for an error.
#[track_caller]
#[inline]
pub(crate) fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("fusionset: {error}"),
    }
}
