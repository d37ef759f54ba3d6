//! How a set lends its leaves to set algebra, and how algebra walks through them.

use crate::leaf::set::SetLeaf;
use crate::sys::simd::prefetch;

/// How many leaves ahead a walk prefetches. Those of a set that grew by inserts are scattered.
const PREFETCH_DISTANCE: usize = 3;

/// The most leaves in [`Siblings`].
pub(crate) const MAX_SIBLINGS: usize = 16;

/// Consecutive leaves of a set.
pub(crate) struct Siblings<'a> {
    /// The elements after the last leaf are `None`.
    pub(crate) leaves: [Option<&'a SetLeaf>; MAX_SIBLINGS],
    /// For each leaf, the largest value that leads to it. The next leaf starts at exactly one more,
    /// and the set's last leaf has `u64::MAX`.
    pub(crate) upper_bounds: [u64; MAX_SIBLINGS],
}

/// A set that is not empty, and whose keys are in [`SetLeaf`]s.
pub(crate) trait SetLeaves {
    /// Overwrites `out` with the leaves that have the same parent as the leaf of `key`. Returns the
    /// index of that leaf.
    fn siblings<'a>(&'a self, key: u64, out: &mut Siblings<'a>) -> usize;
}

/// A position among the leaves of a set, which only moves forwards.
pub(super) struct LeafWalk<'a> {
    set: &'a dyn SetLeaves,
    siblings: Siblings<'a>,
    index: usize,
}

impl<'a> LeafWalk<'a> {
    /// A walk that is before the first leaf, and must be moved before it is read.
    #[inline(always)]
    pub(super) fn new(set: &'a dyn SetLeaves) -> Self {
        Self { set, siblings: Siblings { leaves: [None; _], upper_bounds: [0; _] }, index: 0 }
    }

    /// Moves to the leaf of `key`, and returns it with its upper bound.
    #[inline(always)]
    pub(super) fn move_to(&mut self, key: u64) -> (&'a SetLeaf, u64) {
        loop {
            match self.siblings.leaves.get(self.index) {
                Some(Some(leaf)) if key <= self.siblings.upper_bounds[self.index] => {
                    self.prefetch(self.index + PREFETCH_DISTANCE);
                    return (leaf, self.siblings.upper_bounds[self.index]);
                }
                Some(Some(_)) => self.index += 1,
                _ => {
                    self.index = self.set.siblings(key, &mut self.siblings);
                    (self.index..self.index + PREFETCH_DISTANCE).for_each(|i| self.prefetch(i));
                }
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, index: usize) {
        if let Some(&Some(leaf)) = self.siblings.leaves.get(index) {
            prefetch(leaf, size_of::<SetLeaf>());
        }
    }
}
