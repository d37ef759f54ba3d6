//! The queries: each is one walk from the root to a leaf.

use super::count_mode::{CountMode, with_count_mode};
use super::inner::Inner;
use super::store::NodeRef;
use super::tree::{Tree, TreeConfig};
use crate::leaf::Leaf;
use crate::node::{NodeKeys, TreeKey};
use crate::sys::simd::{compiled_for, unlikely};

impl<C: TreeConfig> Tree<C> {
    /// Walks to a leaf, asking `choose` for the child to take at each inner node.
    #[inline(always)]
    pub(super) fn descend<'a>(
        &'a self,
        mut choose: impl FnMut(&'a Inner<C>) -> usize,
    ) -> Option<&'a C::Leaf> {
        let mut link = &self.root;
        loop {
            match link.get() {
                NodeRef::Inner(inner) => {
                    inner.prefetch();
                    link = inner.child(choose(inner));
                }
                NodeRef::Leaf(leaf) => {
                    self.hints.prefetch_keys::<C>(leaf);
                    return Some(leaf);
                }
                NodeRef::None => return unlikely(None),
            }
        }
    }

    #[inline(always)]
    pub(super) fn leaf_for(&self, key: C::Key) -> Option<&C::Leaf> {
        self.descend(
            #[inline(always)]
            |inner| inner.child_for(self.isa, key),
        )
    }

    /// The leaf of `key`, and the largest value that belongs to it.
    #[inline(always)]
    pub(super) fn leaf_and_upper_bound(&self, key: C::Key) -> Option<(&C::Leaf, C::Key)> {
        let mut upper_bound = C::Key::MAX;
        let leaf = self.descend(
            #[inline(always)]
            |inner| {
                let i = inner.child_for(self.isa, key);
                upper_bound = inner.separators.select(i).min(upper_bound);
                i
            },
        )?;
        Some((leaf, upper_bound))
    }

    /// The leaf that holds `rank`, and the rank within it.
    #[inline(always)]
    pub(super) fn leaf_for_rank(&self, mode: CountMode, mut rank: u64) -> Option<(&C::Leaf, u64)> {
        if rank >= self.len {
            return unlikely(None);
        }
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.select_child(self.isa, mode, &mut rank),
        )?;
        Some((leaf, rank))
    }

    #[inline(always)]
    pub(crate) fn count(&self, key: C::Key) -> u64 {
        compiled_for!(self.isa, {
            let Some(leaf) = self.leaf_for(key) else { return 0 };
            leaf.count(self.isa, self.hints.layout, key)
        })
    }

    /// How many keys are less than `key`.
    #[inline(always)]
    pub(crate) fn rank(&self, key: C::Key) -> u64 {
        with_count_mode!(self, mode => {
            let mut before = 0;
            let leaf = self.descend(
                #[inline(always)]
                |inner| {
                    let i = inner.child_for(self.isa, key);
                    before += inner.weight_before(mode, i);
                    i
                },
            );
            let Some(leaf) = leaf else { return 0 };
            before + leaf.rank(self.isa, self.hints.layout, key)
        })
    }

    #[inline(always)]
    pub(crate) fn select(&self, rank: u64) -> Option<C::Key> {
        with_count_mode!(self, mode => {
            let (leaf, rank) = self.leaf_for_rank(mode, rank)?;
            Some(leaf.select(self.isa, self.hints.layout, rank))
        })
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    pub(crate) fn floor(&self, key: C::Key) -> Option<C::Key> {
        compiled_for!(self.isa, self.leaf_for(key)?.floor(self.isa, self.hints.layout, key))
    }

    /// The smallest key that is at least `key`.
    #[inline(always)]
    pub(crate) fn ceiling(&self, key: C::Key) -> Option<C::Key> {
        if self.may_be_in_first_leaf(key)
            && let Some(found) = self.ceiling_in_first_leaf(key)
        {
            return Some(found);
        }
        compiled_for!(self.isa, {
            // One more than the limit is the next leaf's least key.
            let (leaf, upper_bound) = self.leaf_and_upper_bound(key)?;
            leaf.ceiling(self.isa, self.hints.layout, key).or(upper_bound.next())
        })
    }
}
