//! From Rust's ranges to keys and ranks.

use std::ops::{Bound, Range, RangeBounds};

/// The first and last value of `range`, unless it is empty.
pub(crate) fn inclusive(range: impl RangeBounds<u64>) -> Option<(u64, u64)> {
    let lo = match range.start_bound() {
        Bound::Included(&lo) => lo,
        Bound::Excluded(&lo) => lo.checked_add(1)?,
        Bound::Unbounded => 0,
    };
    let hi = match range.end_bound() {
        Bound::Included(&hi) => hi,
        Bound::Excluded(&hi) => hi.checked_sub(1)?,
        Bound::Unbounded => u64::MAX,
    };
    (lo <= hi).then_some((lo, hi))
}

/// The ranks of the keys in `range`, in a container of `len` keys.
pub(crate) fn ranks_of(
    range: impl RangeBounds<u64>,
    len: u64,
    rank: impl Fn(u64) -> u64,
) -> Range<u64> {
    let Some((lo, hi)) = inclusive(range) else { return 0..0 };
    rank(lo)..hi.checked_add(1).map_or(len, rank)
}
