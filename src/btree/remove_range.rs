//! Removing a range of keys, a subtree at a time.
//!
//! Each round removes the largest subtree that lies at the start of the range, or else the part of
//! one leaf that is in the range. That leaves one node without one child or without some keys, just
//! as removing a single key can, and the same rebalancing repairs it.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::leaf_calls;
use super::pop::End;
use super::rebalance::MergePolicy;
use super::store::{Inner, Link};
use super::tree::Tree;
use crate::leaf::{Entry, Extent, LayoutHint, Leaf, LeafSlice, Trend};
use crate::node::{NodeCounts, TreeKey};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::compiled_for;

impl<C: TreeConfig> Tree<C> {
    /// Removes the keys in `lo..=hi`, and returns their number, copies included. It allocates only
    /// while a snapshot lives. If that fails, it has removed some of the least keys of the range.
    pub(crate) fn remove_range(&mut self, lo: C::Key, hi: C::Key) -> Result<u64, OutOfMemory> {
        // A sliding window usually expires no key, or only its least.
        match self.front_keys_in(lo, hi) {
            Some(0) => Ok(0),
            Some(_) => {
                self.store.reserve(&self.root, &Link::NONE)?;
                self.pop(End::Front);
                Ok(1)
            }
            None => self.remove_parts(lo, hi),
        }
    }

    /// Returns 0 if `lo..=hi` ends below the least key. Returns 1 if the first leaf shows that the
    /// range holds only the least key, and that has one copy.
    #[inline(always)]
    fn front_keys_in(&self, lo: C::Key, hi: C::Key) -> Option<u64> {
        with_isa!(self.isa, |isa| {
            let leaf = (self.len > 0).then(|| self.root.first_leaf())?;
            // In a bitmap that has lost its first keys, this is quicker than `first`.
            let first = leaf.key_at(isa, LayoutHint::MIXED, 0);
            if first > hi {
                return Some(0);
            }
            let is_single = lo <= first && leaf.weight_before(1) == 1;
            let ends_before_second =
                || leaf.len() > 1 && leaf.key_at(isa, LayoutHint::MIXED, 1) > hi;
            (is_single && (first == hi || ends_before_second())).then_some(1)
        })
    }

    #[inline(never)]
    fn remove_parts(&mut self, lo: C::Key, hi: C::Key) -> Result<u64, OutOfMemory> {
        let start = self.rank(lo);
        let total = hi.next().map_or(self.len, |end| self.rank(end)).saturating_sub(start);
        if total == self.len {
            self.clear();
        } else if total > 0 {
            let (kept, unused) = (self.len - total, self.store.unused_count());
            while self.len > kept {
                let first = self.select(start).expect("the range has keys left");
                let policy = self.remove_first_part(start, self.len - kept)?;
                let key = self.replace_least_key(first);
                self.rebalance(key, policy);
            }
            self.compact(usize::MAX);
            // In a tree that has had snapshots, `compact` leaves the slots to `reclaim`. One step
            // for each lets that keep up.
            (unused..self.store.unused_count()).for_each(|_| self.reclaim());
        }
        Ok(total)
    }

    /// Removes one subtree, or part of one leaf, from the front of the `wanted` keys that start at
    /// rank `start`. Returns the policy to rebalance with.
    fn remove_first_part(
        &mut self,
        start: u64,
        wanted: u64,
    ) -> Result<MergePolicy<EntryOf<C>>, OutOfMemory> {
        let (isa, mode) = (self.isa, self.count_mode());
        // Find the first node on the path that lies wholly within the range, or else the leaf.
        let (mut link, mut rank, mut weight, mut depth) = (&self.root, start, self.len, 0);
        while link.is_inner() && (rank > 0 || weight > wanted) {
            let inner = link.inner();
            let i = select_child(isa, inner, mode, &mut rank);
            (link, weight, depth) = (inner.child(i), inner.counts.weight(i), depth + 1);
        }
        let is_whole = rank == 0 && weight <= wanted;
        let removed = wanted.min(weight - rank);
        self.store.reserve(&self.root, link)?;

        // Walk the same path again, and subtract the keys from the weights.
        self.len -= removed;
        let (mut link, mut rank) = (&mut self.root, start);
        for level in 1..=depth {
            let inner = link.inner_mut(&mut self.store);
            let i = select_child(isa, inner, mode, &mut rank);
            inner.counts.add(isa, i, -(removed as i64));
            if is_whole && level == depth {
                let subtree = inner.remove_child(isa, i);
                if C::Leaf::MULTI {
                    self.distinct -= subtree.count_entries();
                }
                self.store.free(subtree);
                return Ok(MergePolicy::UnderfullOnly);
            }
            link = inner.child_mut(i);
        }

        let entries = remove_from_leaf::<C>(isa, link.leaf_mut(&mut self.store), rank, removed);
        self.adjust_distinct(-(entries as i64));
        Ok(MergePolicy::WithSlack)
    }
}

#[inline(never)]
fn select_child<C: TreeConfig>(
    isa: C::Isa,
    inner: &Inner<C>,
    mode: CountMode,
    rank: &mut u64,
) -> usize {
    compiled_for!(isa, inner.select_child(isa, mode, rank))
}

/// Removes `count` keys from `rank` on, and returns the number of entries removed. The keys must be
/// whole entries, and the leaf must keep at least one.
#[inline(always)]
fn remove_from_leaf<C: TreeConfig>(
    isa: C::Isa,
    leaf: &mut C::Leaf,
    rank: u64,
    count: u64,
) -> usize {
    let (len, index_of) =
        (leaf.len(), |leaf: &C::Leaf, rank| compiled_for!(isa, leaf.index_of(isa, rank)));
    if count <= len as u64 / 8 {
        for _ in 0..count {
            let key = leaf_calls::key_at::<C>(isa, leaf, index_of(leaf, rank));
            leaf_calls::remove::<C>(isa, leaf, Entry::one(key));
        }
        return len - leaf.len();
    }
    let (from, to) = (index_of(leaf, rank), index_of(leaf, rank + count - 1) + 1);
    let extent = Extent {
        len: len - (to - from),
        weight: leaf.weight() - count,
        first: leaf_calls::key_at::<C>(isa, leaf, if from == 0 { to } else { 0 }),
        last: leaf_calls::key_at::<C>(isa, leaf, if to == len { from - 1 } else { len - 1 }),
    };
    let old = leaf.clone();
    leaf.rebuild_from(
        isa,
        &[LeafSlice(&old, 0..from), LeafSlice(&old, to..len)],
        &extent,
        Trend::Mixed,
    );
    to - from
}
