//! Select among the values that are *not* keys of a set or a map.
//!
//! A key `x` of rank `r` has `x - r` absent values below it. That number never decreases as `x`
//! increases, so the tree can be searched by it.

use super::config::{TreeConfig, with_isa};
use super::tree::Tree;
use crate::leaf::Leaf;
use crate::node::{NodeCounts, first_index_where};

impl<C: TreeConfig<Key = u64>> Tree<C> {
    /// The absent value that has `rank` absent values below it. The tree must not be a multiset's.
    pub(crate) fn select_absent(&self, rank: u64) -> Option<u64> {
        assert!(!C::Leaf::MULTI);
        with_isa!(self.isa, |isa| {
            let lies_above = |key: u64, keys_below: u64| key - keys_below > rank;
            let mut before = 0;
            let leaf = self.descend(|inner| {
                let child_lies_above =
                    |i| lies_above(inner.least_key(i), before + inner.counts.weight_before(i));
                let i = first_index_where(1..inner.len(), child_lies_above) - 1;
                before += inner.counts.weight_before(i);
                i
            });
            let Some(leaf) = leaf else { return Some(rank) };
            let in_leaf = first_index_where(
                0..leaf.len(),
                #[inline(always)]
                |i| lies_above(leaf.key_at(isa, self.hints.layout, i), before + i as u64),
            );
            rank.checked_add(before + in_leaf as u64)
        })
    }
}
