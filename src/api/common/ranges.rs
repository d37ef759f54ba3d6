//! From Rust's ranges to raw keys.

use std::ops::{Bound, RangeBounds};

use crate::api::key::Key;

/// The first and last raw key of `range`, unless it is empty.
#[inline]
#[track_caller]
pub(crate) fn inclusive_bounds<K: Key>(range: impl RangeBounds<K>) -> Option<(u64, u64)> {
    let lo = match range.start_bound() {
        Bound::Included(lo) => Some(lo.encode_or_panic()),
        Bound::Excluded(lo) => lo.encode_or_panic().checked_add(1),
        Bound::Unbounded => Some(K::ENDS.0),
    };
    let hi = match range.end_bound() {
        Bound::Included(hi) => Some(hi.encode_or_panic()),
        Bound::Excluded(hi) => hi.encode_or_panic().checked_sub(1),
        Bound::Unbounded => Some(K::ENDS.1),
    };
    lo.zip(hi).filter(|(lo, hi)| lo <= hi)
}
