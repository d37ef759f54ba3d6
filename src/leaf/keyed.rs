//! The leaf of a tree of fusion nodes, made of the same parts as its inner nodes.
//!
//! Multisets use it with real counts, and sets with [`Ones`](crate::node::Ones).

use std::mem::offset_of;

use super::contract::{Extent, Insertion, Leaf, Part, Removal, Trend, list};
use super::set_leaf::SetLeaf;
use super::shape::Shape;
use crate::memory::{Pooled, Slot};
use crate::node::{Counts, Keys, MAX_CAPACITY};
use crate::simd::Isa;
use crate::stream::Run;

#[derive(Clone)]
#[repr(C, align(32))]
pub(crate) struct Keyed<S, C> {
    keys: S,
    counts: C,
    len: usize,
}

#[allow(unsafe_code)]
// SAFETY: `len` is at most 16.
unsafe impl<S, C> Pooled for Keyed<S, C> {
    const TAG: usize = offset_of!(Self, len);
}

impl<I: Isa, S: Keys<I> + Clone, C: Counts<I> + Clone> Leaf<I> for Keyed<S, C> {
    type Key = u64;
    type Entry = Run;
    const MULTI: bool = C::WEIGHTED;
    const PACKS: bool = false;
    const MIN: usize = S::CAPACITY * 3 / 8;
    const SLACK: usize = S::CAPACITY * 3 / 8;
    const LISTED: usize = S::CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= S::CAPACITY
    }

    #[inline(always)]
    fn may_stay_full(&self) -> bool {
        self.keys.has_earned_a_rebuild()
    }

    fn new(isa: I, entries: &[Run], _: Extent, _: Trend) -> Self {
        let (mut keys, mut weights, len) = ([0; MAX_CAPACITY], [0; MAX_CAPACITY], entries.len());
        for (i, entry) in entries.iter().enumerate() {
            (keys[i], weights[i]) = (entry.key, entry.copies);
        }
        Self { keys: S::new(isa, &keys[..len]), counts: C::new(&weights[..len]), len }
    }

    fn gather(&mut self, isa: I, parts: &[Part<'_, Self>], extent: &Extent, trend: Trend) {
        *self =
            Self::new(isa, list(isa, parts, &mut [Run::default(); MAX_CAPACITY]), *extent, trend);
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn before(&self, index: usize) -> u64 {
        self.counts.before(index)
    }

    #[inline(always)]
    fn read(&self, _: I, index: usize, out: &mut [Run]) {
        for (i, run) in (index..).zip(out) {
            *run = Run { key: self.keys.select(i), copies: self.counts.weight(i) };
        }
    }

    #[inline(always)]
    fn index_of(&self, isa: I, rank: u64) -> usize {
        self.counts.find(isa, rank)
    }

    #[inline(always)]
    fn key_at(&self, _: I, _: Shape, index: usize) -> u64 {
        self.keys.select(index)
    }

    #[inline(always)]
    fn position(&self, isa: I, _: Shape, key: u64) -> usize {
        self.keys.rank(isa, key)
    }

    #[inline(always)]
    fn count(&self, isa: I, _: Shape, key: u64) -> u64 {
        let (index, found) = self.keys.search(isa, self.len, key);
        if found { self.counts.weight(index) } else { 0 }
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, _: Shape, Run { key, copies }: Run) -> Insertion {
        let (index, found) = self.keys.search(isa, self.len, key);
        if !found {
            if self.len == S::CAPACITY {
                return Insertion::NoRoom;
            }
            self.keys.insert(isa, index, key);
            self.counts.split(isa, index, 0);
            self.len += 1;
        }
        self.counts.add(isa, index, copies as i64);
        if found { Insertion::Present } else { Insertion::Done }
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, _: Shape, Run { key, copies }: Run) -> Removal {
        let (index, true) = self.keys.search(isa, self.len, key) else { return Removal::Absent };
        let has_more = self.counts.weight(index) > copies;
        self.counts.add(isa, index, -(copies as i64));
        if Self::MULTI && has_more {
            return Removal::Lighter;
        }
        self.keys.remove(isa, index);
        self.counts.join(isa, index);
        self.len -= 1;
        Removal::Done { first: index == 0, sparse: self.is_thin() }
    }

    fn check(&self, isa: I) -> bool {
        let weighs_right = |i| (self.counts.weight(i) > 0) == (i < self.len || !Self::MULTI);
        self.len <= S::CAPACITY
            && self.keys.check(isa, self.len)
            && self.counts.check()
            && (0..S::CAPACITY).all(weighs_right)
    }
}

impl<I: Isa, S: Keys<I> + Clone, C: Counts<I> + Clone> SetLeaf<I> for Keyed<S, C> {
    #[inline(always)]
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]) {
        let mut index = self.counts.find(isa, rank);
        for (rank, key) in (rank..).zip(out) {
            index += usize::from(rank == self.counts.before(index + 1));
            key.set(self.keys.select(index));
        }
    }
}
