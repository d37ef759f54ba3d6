//! The leaf of a set or multiset with fusion nodes. It has the same parts as an inner node: keys
//! `S`, and counts `C`.
//!
//! In a set, the counts are [`UnitCounts`](crate::node::UnitCounts), which store nothing.

use std::mem::offset_of;

use super::layout_hint::LayoutHint;
use super::set_ops::SetLeafOps;
use super::traits::{Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend};
use crate::node::{MAX_CAPACITY, NodeCounts, NodeKeys};
use crate::stream::KeyCount;
use crate::sys::memory::{Out, Pooled};
use crate::sys::simd::Isa;

#[derive(Clone)]
#[repr(C, align(32))]
pub(crate) struct FusionLeaf<S, C> {
    keys: S,
    counts: C,
    len: usize,
}

#[allow(unsafe_code)]
// SAFETY: the tag is `len`, which is at most 16.
unsafe impl<S, C> Pooled for FusionLeaf<S, C> {
    const TAG_OFFSET: usize = offset_of!(Self, len);
}

impl<S: NodeKeys + Clone, C: NodeCounts + Clone> Leaf for FusionLeaf<S, C> {
    type Isa = S::Isa;
    type Key = u64;
    type Entry = KeyCount;
    const MULTI: bool = C::WEIGHTED;
    const IS_COMPRESSED: bool = false;
    const MIN_LEN: usize = S::CAPACITY * 3 / 8;
    const SLACK: usize = S::CAPACITY * 3 / 8;
    const ARRAY_CAPACITY: usize = S::CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= S::CAPACITY
    }

    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        self.keys.can_amortise_rebuild()
    }

    fn new(isa: Self::Isa, entries: &[KeyCount], _: Extent, _: Trend) -> Self {
        let (mut keys, mut weights, len) = ([0; MAX_CAPACITY], [0; MAX_CAPACITY], entries.len());
        for (i, entry) in entries.iter().enumerate() {
            (keys[i], weights[i]) = (entry.key, entry.copies);
        }
        Self { keys: S::new(isa, &keys[..len]), counts: C::new(&weights[..len]), len }
    }

    fn rebuild_from(
        &mut self,
        isa: Self::Isa,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent,
        trend: Trend,
    ) {
        let (mut entries, mut len) = ([KeyCount::default(); MAX_CAPACITY], 0);
        for LeafSlice(leaf, range) in slices {
            leaf.read(isa, range.start, &mut entries[len..][..range.len()]);
            len += range.len();
        }
        *self = Self::new(isa, &entries[..len], *extent, trend);
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn weight_before(&self, index: usize) -> u64 {
        self.counts.weight_before(index)
    }

    #[inline(always)]
    fn index_of(&self, isa: impl Isa, rank: u64) -> usize {
        self.counts.find(isa, rank)
    }

    #[inline(always)]
    fn key_at(&self, _: impl Isa, _: LayoutHint, index: usize) -> u64 {
        self.keys.select(index)
    }

    #[inline(always)]
    fn entry_at(&self, _: impl Isa, index: usize) -> KeyCount {
        KeyCount { key: self.keys.select(index), copies: self.counts.weight(index) }
    }

    #[inline(always)]
    fn position(&self, isa: impl Isa, _: LayoutHint, key: u64) -> usize {
        self.keys.rank(isa, key)
    }

    #[inline(always)]
    fn count(&self, isa: impl Isa, _: LayoutHint, key: u64) -> u64 {
        let (index, found) = self.keys.search(isa, self.len, key);
        if found { self.counts.weight(index) } else { 0 }
    }

    #[inline(always)]
    fn insert(
        &mut self,
        isa: impl Isa,
        _: LayoutHint,
        KeyCount { key, copies }: KeyCount,
    ) -> InsertOutcome {
        let (index, found) = self.keys.search(isa, self.len, key);
        if !found {
            if self.len == S::CAPACITY {
                return InsertOutcome::Overflow;
            }
            self.keys.insert(isa, index, key);
            self.counts.split(isa, index, 0);
            self.len += 1;
        }
        self.counts.add(isa, index, copies as i64);
        if found { InsertOutcome::Present } else { InsertOutcome::Inserted }
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, _: LayoutHint, entry: KeyCount) -> RemoveOutcome {
        let (index, true) = self.keys.search(isa, self.len, entry.key) else {
            return RemoveOutcome::Absent;
        };
        self.remove_at(isa, index, entry)
    }

    #[inline(always)]
    fn remove_at(
        &mut self,
        isa: impl Isa,
        index: usize,
        KeyCount { copies, .. }: KeyCount,
    ) -> RemoveOutcome {
        let has_more = self.counts.weight(index) > copies;
        self.counts.add(isa, index, -(copies as i64));
        if Self::MULTI && has_more {
            return RemoveOutcome::Decremented;
        }
        self.keys.remove(isa, index);
        self.counts.join(isa, index);
        self.len -= 1;
        RemoveOutcome::Removed { was_first: index == 0, try_merge: self.is_underfull() }
    }

    fn check(&self, isa: Self::Isa) -> bool {
        let weighs_right = |i| (self.counts.weight(i) > 0) == (i < self.len || !Self::MULTI);
        self.len <= S::CAPACITY
            && self.keys.check(isa, self.len)
            && self.counts.check()
            && (0..S::CAPACITY).all(weighs_right)
    }
}

impl<S: NodeKeys + Clone, C: NodeCounts + Clone> SetLeafOps for FusionLeaf<S, C> {
    #[inline(always)]
    fn slice(&self, isa: impl Isa, rank: u64, out: &[Out<u64>]) {
        let mut index = self.counts.find(isa, rank);
        for (rank, key) in (rank..).zip(out) {
            index += usize::from(rank == self.counts.weight_before(index + 1));
            key.set(self.keys.select(index));
        }
    }
}
