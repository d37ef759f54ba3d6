//! The queries: each is one walk from the root to a leaf.

use super::size::by_size;
use super::store::Node;
use super::{Inner, Kind, Size, Tree};
use crate::leaf::Leaf;
use crate::node::{Key, Keys};
use crate::simd::{compiled_for, rare};

impl<K: Kind> Tree<K> {
    /// Walks to a leaf, asking `choose` for the child to take at each inner node.
    #[inline(always)]
    pub(super) fn descend<'a>(
        &'a self,
        mut choose: impl FnMut(&'a Inner<K>) -> usize,
    ) -> Option<&'a K::Leaf> {
        let mut link = &self.root;
        loop {
            match link.get() {
                Node::Inner(inner) => {
                    inner.prefetch();
                    link = inner.child(choose(inner));
                }
                Node::Leaf(leaf) => {
                    self.survey.prefetch_keys::<K>(leaf);
                    return Some(leaf);
                }
                Node::None => return rare(None),
            }
        }
    }

    #[inline(always)]
    pub(super) fn leaf_for(&self, key: K::Key) -> Option<&K::Leaf> {
        self.descend(
            #[inline(always)]
            |inner| inner.child_for(self.isa, key),
        )
    }

    /// The leaf of `key`, and the largest value that belongs to it.
    #[inline(always)]
    pub(super) fn leaf_and_limit(&self, key: K::Key) -> Option<(&K::Leaf, K::Key)> {
        let mut limit = K::Key::MAX;
        let leaf = self.descend(
            #[inline(always)]
            |inner| {
                let i = inner.child_for(self.isa, key);
                limit = inner.limits.select(i).min(limit);
                i
            },
        )?;
        Some((leaf, limit))
    }

    /// The leaf that holds `rank`, and the rank within it.
    #[inline(always)]
    pub(super) fn leaf_at(&self, size: Size, mut rank: u64) -> Option<(&K::Leaf, u64)> {
        if rank >= self.len {
            return rare(None);
        }
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.step_select(self.isa, size, &mut rank),
        )?;
        Some((leaf, rank))
    }

    #[inline(always)]
    pub(crate) fn count(&self, key: K::Key) -> u64 {
        compiled_for!(self.isa, {
            let Some(leaf) = self.leaf_for(key) else { return 0 };
            leaf.count(self.isa, self.survey.usual, key)
        })
    }

    /// How many keys are less than `key`.
    #[inline(always)]
    pub(crate) fn rank(&self, key: K::Key) -> u64 {
        by_size!(self, size => {
            let mut before = 0;
            let leaf = self.descend(
                #[inline(always)]
                |inner| {
                    let i = inner.child_for(self.isa, key);
                    before += inner.before(size, i);
                    i
                },
            );
            let Some(leaf) = leaf else { return 0 };
            before + leaf.rank(self.isa, self.survey.usual, key)
        })
    }

    #[inline(always)]
    pub(crate) fn select(&self, rank: u64) -> Option<K::Key> {
        by_size!(self, size => {
            let (leaf, rank) = self.leaf_at(size, rank)?;
            Some(leaf.select(self.isa, self.survey.usual, rank))
        })
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    pub(crate) fn floor(&self, key: K::Key) -> Option<K::Key> {
        compiled_for!(self.isa, self.leaf_for(key)?.floor(self.isa, self.survey.usual, key))
    }

    /// The smallest key that is at least `key`.
    #[inline(always)]
    pub(crate) fn ceiling(&self, key: K::Key) -> Option<K::Key> {
        if self.seems_at_front(key)
            && let Some(found) = self.ceiling_at_front(key)
        {
            return Some(found);
        }
        compiled_for!(self.isa, {
            // One more than the limit is the next leaf's least key.
            let (leaf, limit) = self.leaf_and_limit(key)?;
            leaf.ceiling(self.isa, self.survey.usual, key).or(limit.next())
        })
    }
}
