//! Conversion of Rust ranges of typed keys to inclusive ranges of raw keys.

use std::ops::{Bound, RangeBounds};

use crate::api::key::Key;

/// Returns the first and last raw key of `range`, or `None` if it is empty. Panics if a bound is
/// NaN.
#[inline]
#[track_caller]
pub(crate) fn inclusive_bounds<K: Key>(range: impl RangeBounds<K>) -> Option<(u64, u64)> {
    let lo = match range.start_bound() {
        Bound::Included(lo) => Some(lo.encode_or_panic()),
        Bound::Excluded(lo) => lo.encode_or_panic().checked_add(1),
        Bound::Unbounded => Some(K::RAW_BOUNDS.0),
    };
    let hi = match range.end_bound() {
        Bound::Included(hi) => Some(hi.encode_or_panic()),
        Bound::Excluded(hi) => hi.encode_or_panic().checked_sub(1),
        Bound::Unbounded => Some(K::RAW_BOUNDS.1),
    };
    lo.zip(hi).filter(|(lo, hi)| lo <= hi)
}
