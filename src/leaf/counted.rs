//! The leaf of a multiset with vector nodes: a block of keys, and their copies beside it.
//!
//! The lanes work by index and know nothing of the copies, so any other column could stand there.

use std::hint::select_unpredictable;

use super::block::{Block, turns_sparse};
use super::contract::{Extent, Insertion, Leaf, Part, Removal, Trend};
use super::lanes::{self, WINDOW};
use super::set_leaf::SetLeaf;
use super::shape::Shape;
use super::tally::{Tally, Width};
use crate::memory::{Pooled, Slot};
use crate::simd::{Isa, compiled_for, rare};
use crate::stream::Run;

/// The tally has no room for the keys that longer lanes would hold.
type Lanes = lanes::Lanes<WINDOW, WINDOW>;

/// The most entries. With more, a multiset could be smaller than its saved form: `format/write.rs`.
const CAPACITY: usize = 51;

/// Evaluates `$work` with `$width` as that of `$leaf`. The usual one is a constant there, which
/// saves many steps.
macro_rules! by_width {
    ($leaf:expr, $width:ident => $work:expr) => {
        match $leaf.width() {
            Width::NARROWEST => {
                let $width = Width::NARROWEST;
                $work
            }
            $width => $work,
        }
    };
}

#[derive(Clone)]
#[repr(C)]
pub(crate) struct Counted {
    /// Its note is the width of the tally.
    pub(super) keys: Block,
    pub(super) copies: Tally,
}

#[allow(unsafe_code)]
// SAFETY: it starts with a block.
unsafe impl Pooled for Counted {
    const TAG: usize = Block::TAG;
}

impl Counted {
    #[inline(always)]
    fn width(&self) -> Width {
        Width(self.keys.note())
    }

    /// `totals` has the copies before each key, and then those of all.
    fn encode(
        &mut self,
        isa: impl Isa,
        keys: &[u64],
        totals: &[u64],
        extent: &Extent,
        trend: Trend,
    ) {
        compiled_for!(isa, {
            let width = Width::for_total(extent.weight);
            Lanes::encode(&mut self.keys, isa, keys, extent, trend);
            self.keys.set_note(width.0);
            self.copies.fill(width, &totals[..=keys.len()]);
        })
    }

    /// The most entries that the tally takes.
    #[inline(always)]
    fn capacity(width: Width) -> usize {
        width.capacity().min(CAPACITY)
    }
}

impl<I: Isa> Leaf<I> for Counted {
    type Key = u64;
    type Entry = Run;
    const MULTI: bool = true;
    const PACKS: bool = true;
    const MIN: usize = 6;
    const LISTED: usize = CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= Lanes::form_for(extent.span()).capacity.into()
            && extent.len <= Self::capacity(Width::for_total(extent.weight))
    }

    fn new(isa: I, runs: &[Run], extent: Extent, trend: Trend) -> Self {
        let mut leaf = Self { keys: Block::BLANK, copies: Tally::BLANK };
        let (mut keys, mut totals) = ([0; CAPACITY], [0; CAPACITY + 1]);
        for (i, run) in runs.iter().enumerate() {
            (keys[i], totals[i + 1]) = (run.key, totals[i] + run.copies);
        }
        leaf.encode(isa, &keys[..runs.len()], &totals, &extent, trend);
        leaf
    }

    fn gather(&mut self, isa: I, parts: &[Part<'_, Self>], extent: &Extent, trend: Trend) {
        compiled_for!(isa, {
            let (mut keys, mut totals, mut len) = ([0; CAPACITY], [0; CAPACITY + 1], 0);
            for Part(leaf, range) in parts.iter().filter(|part| !part.1.is_empty()) {
                Lanes::decode(
                    &leaf.keys,
                    isa,
                    range.start,
                    Slot::over(&mut keys[len..][..range.len()]),
                );
                let (width, ends) = (leaf.width(), range.start + 1..range.end + 1);
                let (old, new) = (leaf.copies.before(width, range.start), totals[len]);
                for (total, end) in totals[len + 1..].iter_mut().zip(ends) {
                    *total = leaf.copies.before(width, end) - old + new;
                }
                len += range.len();
            }
            self.encode(isa, &keys[..len], &totals, extent, trend);
        })
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    fn before(&self, index: usize) -> u64 {
        self.copies.before(self.width(), index)
    }

    fn read(&self, isa: I, index: usize, out: &mut [Run]) {
        compiled_for!(isa, {
            let keys = &mut [0; CAPACITY][..out.len()];
            Lanes::decode(&self.keys, isa, index, Slot::over(keys));
            for (i, (run, &key)) in (index..).zip(out.iter_mut().zip(&*keys)) {
                *run = Run { key, copies: self.copies.copies(self.width(), i) };
            }
        })
    }

    #[inline(always)]
    fn index_of(&self, isa: I, rank: u64) -> usize {
        self.copies.find(isa, self.width(), rank)
    }

    #[inline(always)]
    fn key_at(&self, _: I, _: Shape, index: usize) -> u64 {
        Lanes::key_at(&self.keys, index)
    }

    #[inline(always)]
    fn position(&self, isa: I, _: Shape, key: u64) -> usize {
        Lanes::search(&self.keys, isa, key, false).0
    }

    #[inline(always)]
    fn count(&self, isa: I, _: Shape, key: u64) -> u64 {
        let (i, found) = Lanes::search(&self.keys, isa, key, true);
        let i = i.min(self.keys.len() - 1);
        select_unpredictable(found, by_width!(self, width => self.copies.copies(width, i)), 0)
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, _: Shape, Run { key, copies }: Run) -> Insertion {
        let Some(probe) = Lanes::probe(&self.keys, key) else { return Insertion::NoRoom };
        let (len, (i, found)) = (self.keys.len(), Lanes::locate(&self.keys, isa, probe));
        by_width!(self, width => {
            if copies > width.max() - self.copies.before(width, len) {
                return rare(Insertion::NoRoom);
            } else if found {
                self.copies.add(isa, width, i, copies, 1);
                return Insertion::Present;
            } else if len >= Self::capacity(width) || Lanes::is_full(&self.keys) {
                return rare(Insertion::NoRoom);
            }
            self.copies.insert(isa, width, i, copies);
        });
        Lanes::insert(&mut self.keys, isa, i, probe);
        Insertion::Done
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, _: Shape, Run { key, copies }: Run) -> Removal {
        let Some(probe) = Lanes::probe(&self.keys, key) else { return Removal::Absent };
        let (i, true) = Lanes::locate(&self.keys, isa, probe) else { return rare(Removal::Absent) };
        let sparse = by_width!(self, width => {
            if self.copies.copies(width, i) > copies {
                self.copies.add(isa, width, i, copies, -1);
                return Removal::Lighter;
            }
            self.copies.remove(isa, width, i, copies);
            turns_sparse(self.keys.len(), Self::capacity(width), <Self as Leaf<I>>::MIN)
        });
        Lanes::remove(&mut self.keys, isa, i);
        Removal::Done { first: i == 0, sparse }
    }

    fn check(&self, _: I) -> bool {
        let len = self.keys.len();
        len <= CAPACITY && Lanes::check(&self.keys) && self.copies.check(self.width(), len)
    }
}

impl<I: Isa> SetLeaf<I> for Counted {
    #[inline(always)]
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]) {
        let (width, mut index) = (self.width(), self.index_of(isa, rank));
        if self.copies.before(width, self.keys.len()) == self.keys.len() as u64 {
            return Lanes::decode(&self.keys, isa, index, out);
        }
        for (rank, key) in (rank..).zip(out) {
            index += usize::from(rank == self.copies.before(width, index + 1));
            key.set(Lanes::key_at(&self.keys, index));
        }
    }
}
