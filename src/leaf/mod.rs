//! The leaves, which hold the keys.
//!
//! A leaf updates itself in place while it can. When it cannot, the tree reads its entries out,
//! regroups them, and makes new leaves; so a leaf never knows of its neighbours.

mod bitmap;
mod keyed;
mod lanes;
mod packed;

pub(crate) use keyed::Keyed;
pub(crate) use packed::Packed;

use crate::memory::{Pooled, Slot};
use crate::simd::Isa;

/// A key and its copies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) key: u64,
    pub(crate) copies: u64,
}

/// What a leaf stores for one key: a [`Run`], or just the key where it always has one copy.
pub(crate) trait Entry: Copy + Default {
    fn from_run(run: Run) -> Self;
    fn run(self) -> Run;

    #[inline(always)]
    fn key(self) -> u64 {
        self.run().key
    }
}

impl Entry for Run {
    #[inline(always)]
    fn from_run(run: Run) -> Self {
        run
    }

    #[inline(always)]
    fn run(self) -> Run {
        self
    }
}

impl Entry for u64 {
    #[inline(always)]
    fn from_run(run: Run) -> Self {
        run.key
    }

    #[inline(always)]
    fn run(self) -> Run {
        Run { key: self, copies: 1 }
    }
}

/// Which way keys are arriving, if they keep passing one end of the set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trend {
    Mixed,
    Rising,
    Falling,
}

pub(crate) enum Insertion {
    Done,
    /// The key is there, and the leaf keeps no duplicates.
    Present,
    /// The key is absent, and does not fit the leaf as it is encoded.
    NoRoom,
}

pub(crate) enum Removal {
    Absent,
    Done {
        /// The leaf's least key is gone.
        first: bool,
        /// The leaf is due for a merge.
        sparse: bool,
    },
}

/// The largest [`Leaf::MAX`].
pub(crate) const MAX_ENTRIES: usize = bitmap::BITS;

/// An *index* counts entries, and a *rank* counts copies. In a set they are the same.
pub(crate) trait Leaf<I: Isa>: Pooled + Sized {
    type Entry: Entry;
    /// Whether a key can have several copies.
    const MULTI: bool;
    /// The fewest entries, except in the first and last leaf of a tree. Any `2 * MIN` entries fit
    /// a leaf with room to spare.
    const MIN: usize;
    /// The most entries.
    const MAX: usize;

    /// Whether `len` entries fit, when the last key is `span` above the first. If they do, so do
    /// fewer, and so do closer ones.
    fn fits(len: usize, span: u64) -> bool;

    /// A leaf of `entries`, which ascend, fit, and number at least one.
    fn new(isa: I, entries: &[Self::Entry], trend: Trend) -> Self;

    /// The number of entries.
    fn len(&self) -> usize;

    /// The number of keys, copies included.
    fn weight(&self) -> u64;

    /// Whether the leaf has enough room to be worth passing keys to.
    fn is_roomy(&self, isa: I) -> bool;

    /// Fills `out` with the entries from `index` onward, which must be enough.
    fn read(&self, isa: I, index: usize, out: &mut [Self::Entry]);

    /// Fills `out` with the keys from `rank` onward, which must be enough.
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]);

    /// The index of the entry that holds `rank`.
    fn index_of(&self, isa: I, rank: u64) -> usize;

    fn key_at(&self, isa: I, index: usize) -> u64;

    fn rank(&self, isa: I, key: u64) -> u64;
    fn count(&self, isa: I, key: u64) -> u64;
    fn floor(&self, isa: I, key: u64) -> Option<u64>;
    fn ceiling(&self, isa: I, key: u64) -> Option<u64>;

    fn insert(&mut self, isa: I, key: u64) -> Insertion;
    fn remove(&mut self, isa: I, key: u64) -> Removal;

    fn check(&self, isa: I) -> bool;

    /// How many of the leaf's first bytes `rank` may well read.
    #[inline(always)]
    fn searched_bytes(&self) -> usize {
        size_of::<Self>()
    }

    /// `insert`, for a key greater than all others.
    #[inline(always)]
    fn push(&mut self, isa: I, key: u64) -> Insertion {
        self.insert(isa, key)
    }

    #[inline(always)]
    fn select(&self, isa: I, rank: u64) -> u64 {
        self.key_at(isa, self.index_of(isa, rank))
    }

    fn first(&self, isa: I) -> u64 {
        isa.run(
            #[inline(always)]
            || self.key_at(isa, 0),
        )
    }

    fn last(&self, isa: I) -> u64 {
        isa.run(
            #[inline(always)]
            || self.key_at(isa, self.len() - 1),
        )
    }

    /// Whether the entries fit with an eighth to spare. Leaves are merged or re-encoded only then,
    /// so that the next few updates cannot undo the work.
    #[inline(always)]
    fn fits_loosely(len: usize, span: u64) -> bool {
        Self::fits(len + len / 8, span.saturating_add(span / 8))
    }
}

/// How far the last key of `entries` lies above the first.
#[inline(always)]
pub(crate) fn span<E: Entry>(entries: &[E]) -> u64 {
    entries[entries.len() - 1].key() - entries[0].key()
}

/// The number of keys in `entries`, copies included.
#[inline(always)]
pub(crate) fn weight<E: Entry>(entries: &[E]) -> u64 {
    entries.iter().map(|entry| entry.run().copies).sum()
}

#[cfg(test)]
mod tests;
