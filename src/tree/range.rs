//! Removing a range of keys, a subtree at a time.
//!
//! Each round takes away the largest subtree that starts the range, or else the part of one leaf
//! that lies in it. That leaves one node short of one child or of some keys, which is the damage
//! that removing a single key does, and it is mended in the same way.

use super::scratch::with_scratch;
use super::{Kind, Tree};
use crate::leaf::{Entry, Leaf, Trend};
use crate::node::Counts;

impl<K: Kind> Tree<K> {
    /// Removes the keys in `lo..=hi`, and says how many.
    #[inline(always)]
    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let start = self.rank(lo);
        let total = hi.checked_add(1).map_or(self.len, |end| self.rank(end)).saturating_sub(start);
        if total == self.len {
            self.clear();
        } else if total > 0 {
            let kept = self.len - total;
            while self.len > kept {
                let first = self.select(start).expect("the range has keys left");
                self.remove_from(start, self.len - kept, hi);
                let key = self.replace_least_key(first);
                self.rebalance(key, false);
            }
            self.settle(usize::MAX);
        }
        total
    }

    /// Removes some of the `wanted` keys that start at rank `start` and end at or before `hi`.
    #[inline(always)]
    fn remove_from(&mut self, start: u64, wanted: u64, hi: u64) {
        let isa = self.isa;

        // Find what goes: the first node on the path that lies within the range, or part of a leaf.
        let (mut link, mut rank, mut weight, mut depth) = (&self.root, start, self.len, 0);
        while link.is_inner() && (rank > 0 || weight > wanted) {
            let inner = link.inner();
            let i = inner.step_select(isa, &mut rank);
            (link, weight, depth) = (inner.child(i), inner.counts.weight(i), depth + 1);
        }
        let is_whole = rank == 0 && weight <= wanted;
        let removed = wanted.min(weight - rank);

        self.len -= removed;
        let (mut link, mut rank) = (&mut self.root, start);
        for level in 1..=depth {
            let inner = link.inner_mut();
            let i = inner.step_select(isa, &mut rank);
            inner.counts.add(isa, i, -(removed as i64));
            if is_whole && level == depth {
                return self.store.free(inner.remove_child(isa, i));
            }
            link = inner.child_mut(i);
        }

        let leaf = link.leaf_mut();
        if removed <= leaf.len() as u64 / 8 {
            for _ in 0..removed {
                leaf.remove(isa, leaf.select(isa, rank));
            }
            return;
        }
        with_scratch(leaf.len(), |entries| {
            leaf.read(isa, 0, entries);
            let from = leaf.index_of(isa, rank);
            let to = entries.partition_point(|entry| entry.key() <= hi);
            entries.copy_within(to.., from);
            *leaf = Leaf::new(isa, &entries[..entries.len() - (to - from)], Trend::Mixed);
        });
    }
}
