//! A leaf made of the same parts as an inner node: whole keys, and a count for each.
//!
//! Multisets use it with real counts, and sets of fusion nodes with [`Ones`](crate::node::Ones).

use std::mem::offset_of;

use super::{Insertion, Leaf, Removal, Run, Trend};
use crate::memory::{Pooled, Slot};
use crate::node::{Counts, Keys, MAX_CAPACITY};
use crate::simd::{Isa, prefetch};

#[repr(C, align(64))]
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

impl<S, C> Keyed<S, C> {
    /// How many entries are less than `key`.
    #[inline(always)]
    fn position<I>(&self, isa: I, key: u64) -> usize
    where
        S: Keys<I>,
    {
        prefetch(self, size_of::<Self>());
        self.keys.rank(isa, key)
    }

    /// How many entries are less than `key`, and whether the next one is `key`.
    #[inline(always)]
    fn search<I>(&self, isa: I, key: u64) -> (usize, bool)
    where
        S: Keys<I>,
    {
        let index = self.position(isa, key);
        (index, (index < self.len) & (self.keys.select(index % S::CAPACITY) == key))
    }
}

impl<I: Isa, S: Keys<I>, C: Counts<I>> Leaf<I> for Keyed<S, C> {
    type Entry = Run;
    const MULTI: bool = C::WEIGHTED;
    const MIN: usize = S::CAPACITY * 3 / 8;
    const MAX: usize = S::CAPACITY;

    #[inline(always)]
    fn fits(len: usize, _: u64) -> bool {
        len <= S::CAPACITY
    }

    fn new(isa: I, entries: &[Run], _: Trend) -> Self {
        let (mut keys, mut weights, len) = ([0; MAX_CAPACITY], [0; MAX_CAPACITY], entries.len());
        for (i, entry) in entries.iter().enumerate() {
            (keys[i], weights[i]) = (entry.key, entry.copies);
        }
        Self { keys: S::new(isa, &keys[..len]), counts: C::new(&weights[..len]), len }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        self.counts.before(self.len)
    }

    /// Never: these leaves are small, and rebuilding two of them would gain only a slot or two.
    #[inline(always)]
    fn is_roomy(&self, _: I) -> bool {
        false
    }

    #[inline(always)]
    fn read(&self, _: I, index: usize, out: &mut [Run]) {
        for (i, run) in (index..).zip(out) {
            *run = Run { key: self.keys.select(i), copies: self.counts.weight(i) };
        }
    }

    #[inline(always)]
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]) {
        let mut index = self.counts.find(isa, rank);
        for (rank, key) in (rank..).zip(out) {
            index += usize::from(rank == self.counts.before(index + 1));
            key.set(self.keys.select(index));
        }
    }

    #[inline(always)]
    fn index_of(&self, isa: I, rank: u64) -> usize {
        self.counts.find(isa, rank)
    }

    #[inline(always)]
    fn key_at(&self, _: I, index: usize) -> u64 {
        self.keys.select(index)
    }

    #[inline(always)]
    fn rank(&self, isa: I, key: u64) -> u64 {
        self.counts.before(self.position(isa, key))
    }

    #[inline(always)]
    fn count(&self, isa: I, key: u64) -> u64 {
        let (index, found) = self.search(isa, key);
        if found { self.counts.weight(index) } else { 0 }
    }

    #[inline(always)]
    fn floor(&self, isa: I, key: u64) -> Option<u64> {
        let (index, found) = self.search(isa, key);
        Some(self.keys.select((index + usize::from(found)).checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(&self, isa: I, key: u64) -> Option<u64> {
        let index = self.position(isa, key);
        (index < self.len).then(|| self.keys.select(index))
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, key: u64) -> Insertion {
        let (index, found) = self.search(isa, key);
        if found && !Self::MULTI {
            return Insertion::Present;
        }
        if !found {
            if self.len == S::CAPACITY {
                return Insertion::NoRoom;
            }
            self.keys.insert(isa, index, key);
            self.counts.split(isa, index, 0);
            self.len += 1;
        }
        self.counts.add(isa, index, 1);
        Insertion::Done
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, key: u64) -> Removal {
        let (index, true) = self.search(isa, key) else { return Removal::Absent };
        let was_last_copy = self.counts.weight(index) == 1;
        self.counts.add(isa, index, -1);
        if was_last_copy {
            self.keys.remove(isa, index);
            self.counts.join(isa, index);
            self.len -= 1;
        }
        Removal::Done {
            first: was_last_copy && index == 0,
            sparse: was_last_copy && self.len < Self::MIN,
        }
    }

    fn check(&self, isa: I) -> bool {
        let weighs_right = |i| (self.counts.weight(i) > 0) == (i < self.len || !Self::MULTI);
        self.len <= S::CAPACITY
            && self.keys.check(isa, self.len)
            && self.counts.check()
            && (0..S::CAPACITY).all(weighs_right)
    }
}
