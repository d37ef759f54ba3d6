//! The queries: each is one walk from the root to a leaf.

use super::store::Node;
use super::{Inner, Kind, Tree};
use crate::leaf::Leaf;
use crate::node::{Counts, Keys};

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
                Node::Leaf(leaf) => return Some(leaf),
                Node::None => return None,
            }
        }
    }

    #[inline(always)]
    fn leaf_for(&self, key: u64) -> Option<&K::Leaf> {
        self.descend(
            #[inline(always)]
            |inner| inner.child_for(self.isa, key),
        )
    }

    #[inline(always)]
    pub(crate) fn count(&self, key: u64) -> u64 {
        let Some(leaf) = self.leaf_for(key) else { return 0 };
        leaf.count(self.isa, key)
    }

    /// How many keys are less than `key`.
    #[inline(always)]
    pub(crate) fn rank(&self, key: u64) -> u64 {
        let mut before = 0;
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.step_rank(self.isa, key, &mut before),
        );
        let Some(leaf) = leaf else { return 0 };
        before + leaf.rank(self.isa, key)
    }

    #[inline(always)]
    pub(crate) fn select(&self, mut rank: u64) -> Option<u64> {
        if rank >= self.len {
            return None;
        }
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.step_select(self.isa, &mut rank),
        )?;
        Some(leaf.select(self.isa, rank))
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    pub(crate) fn floor(&self, key: u64) -> Option<u64> {
        self.leaf_for(key)?.floor(self.isa, key)
    }

    /// The smallest key that is at least `key`.
    #[inline(always)]
    pub(crate) fn ceiling(&self, key: u64) -> Option<u64> {
        let mut limit = u64::MAX;
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.step_ceiling(self.isa, key, &mut limit),
        )?;
        leaf.ceiling(self.isa, key).or(limit.checked_add(1))
    }
}

/// What a query does at one inner node. Each gives the child to go on to.
impl<K: Kind> Inner<K> {
    /// Adds the keys that the step passes to `before`.
    #[inline(always)]
    pub(super) fn step_rank(&self, isa: K::Isa, key: u64, before: &mut u64) -> usize {
        let i = self.child_for(isa, key);
        *before += self.counts.before(i);
        i
    }

    /// Makes `rank` relative to the child.
    #[inline(always)]
    pub(super) fn step_select(&self, isa: K::Isa, rank: &mut u64) -> usize {
        let i = self.counts.find(isa, *rank) % Self::FANOUT;
        *rank -= self.counts.before(i);
        i
    }

    /// Lowers `limit` to the largest value that belongs to the child. One more is the next key.
    #[inline(always)]
    pub(super) fn step_ceiling(&self, isa: K::Isa, key: u64, limit: &mut u64) -> usize {
        let i = self.child_for(isa, key);
        *limit = self.limits.select(i).min(*limit);
        i
    }
}
