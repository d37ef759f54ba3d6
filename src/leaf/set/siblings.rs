//! How a set lends its leaves to an operation that reads many of them.

use super::SetLeaf;

/// The most leaves in [`Siblings`].
pub(crate) const MAX_SIBLINGS: usize = 16;

/// Consecutive leaves of a set. There is at least one.
pub(crate) struct Siblings<'a> {
    pub(crate) leaves: [&'a SetLeaf; MAX_SIBLINGS],
    /// For each leaf, the largest value that leads to it. The next leaf starts at exactly one more,
    /// and the set's last leaf has `u64::MAX`. The unused elements are `u64::MAX` too.
    pub(crate) upper_bounds: [u64; MAX_SIBLINGS],
    pub(crate) len: usize,
}

/// A set that is not empty, and whose keys are in [`SetLeaf`]s.
pub(crate) trait SetLeaves {
    /// The leaves that have the same parent as the leaf of `key`.
    fn siblings(&self, key: u64) -> Siblings<'_>;
}
