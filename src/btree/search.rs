//! The queries on keys and ranks. Each is one descent from the root to a leaf.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::{CountMode, with_count_mode};
use super::tree::Tree;
use crate::leaf::{LayoutHint, Leaf};
use crate::node::{NodeKeys, TreeKey};

impl<C: TreeConfig> Tree<C> {
    /// The number of copies of `key`.
    #[inline(always)]
    pub(crate) fn count(&self, key: C::Key) -> u64 {
        with_isa!(self.isa, |isa| {
            let Some(leaf) = self.leaf_for(isa, key) else { return 0 };
            leaf.count(isa, self.hints.layout, key)
        })
    }

    /// The number of keys less than `key`, copies included.
    #[inline(always)]
    pub(crate) fn rank(&self, key: C::Key) -> u64 {
        with_count_mode!(self, |isa, mode| {
            let mut before = 0;
            let leaf = self.descend(
                #[inline(always)]
                |inner| {
                    let i = inner.child_for(isa, key);
                    before += inner.weight_before(mode, i);
                    i
                },
            );
            let Some(leaf) = leaf else { return 0 };
            before + leaf.rank(isa, self.hints.layout, key)
        })
    }

    /// The first entry whose key is at least `key`, and the rank of its first copy. If that entry
    /// starts the next leaf, it takes a second descent.
    #[inline(always)]
    pub(crate) fn seek(&self, mut key: C::Key) -> Option<(EntryOf<C>, u64)> {
        with_isa!(self.isa, |isa| {
            loop {
                let (mode, mut before, mut upper_bound) = (self.count_mode(), 0, C::Key::MAX);
                let leaf = self.descend(
                    #[inline(always)]
                    |inner| {
                        let i = inner.child_for(isa, key);
                        before += inner.weight_before(mode, i);
                        upper_bound = inner.separators.select(i).min(upper_bound);
                        i
                    },
                )?;
                self.hints.prefetch_values::<C>(leaf);
                let i = leaf.position(isa, LayoutHint::MIXED, key);
                if i < leaf.len() {
                    return Some((leaf.entry_at(isa, i), before + leaf.weight_before(i)));
                }
                key = upper_bound.next()?;
            }
        })
    }

    /// The key at position `rank` in ascending order, counting from 0.
    #[inline(always)]
    pub(crate) fn select(&self, rank: u64) -> Option<C::Key> {
        with_count_mode!(self, |isa, mode| {
            let (leaf, rank) = self.leaf_for_rank(isa, mode, rank)?;
            Some(leaf.select(isa, self.hints.layout, rank))
        })
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    pub(crate) fn floor(&self, key: C::Key) -> Option<C::Key> {
        with_isa!(self.isa, |isa| self.leaf_for(isa, key)?.floor(isa, self.hints.layout, key))
    }

    /// The smallest key that is at least `key`.
    #[inline(always)]
    pub(crate) fn ceiling(&self, key: C::Key) -> Option<C::Key> {
        if self.may_be_in_first_leaf(key)
            && let Some(found) = self.ceiling_in_first_leaf(key)
        {
            return Some(found);
        }
        with_isa!(self.isa, |isa| {
            // The next leaf's least key is one more than this leaf's upper bound.
            let (leaf, upper_bound) = self.leaf_and_upper_bound(isa, key)?;
            leaf.ceiling(isa, self.hints.layout, key).or(upper_bound.next())
        })
    }
}
