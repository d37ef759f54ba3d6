//! Conversion of errors to panics, for the methods that cannot return an error.

use crate::error::Error;

/// Returns the value of `result`, or panics with its error. It serves the methods that keep the
/// signature of a standard collection's, and so return no `Result`.
#[track_caller]
#[inline]
pub(crate) fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("fusionset: {error}"),
    }
}
