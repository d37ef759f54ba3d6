//! What the tree asks of a leaf, and the terms in which it asks.

use std::ops::Range;

use super::shape::Shape;
use crate::memory::{Pooled, Slot};
use crate::simd::Isa;
use crate::stream::{Collector, Op, Run, Word};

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
        Run::one(self)
    }
}

/// The number of keys in `entries`, copies included.
#[inline(always)]
pub(crate) fn weight<E: Entry>(entries: &[E]) -> u64 {
    entries.iter().map(|entry| entry.run().copies).sum()
}

/// All that decides whether some entries fit a leaf, and in which form.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) len: usize,
    pub(crate) weight: u64,
    pub(crate) first: u64,
    pub(crate) last: u64,
}

impl Extent {
    /// `entries` must ascend, and number at least one.
    #[inline(always)]
    pub(crate) fn of<E: Entry>(entries: &[E]) -> Self {
        let (first, last) = (entries[0].key(), entries[entries.len() - 1].key());
        Self { len: entries.len(), weight: weight(entries), first, last }
    }

    #[inline(always)]
    pub(crate) fn span(self) -> u64 {
        self.last - self.first
    }

    /// With the entries of `other`, which has none of these.
    #[inline(always)]
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            len: self.len + other.len,
            weight: self.weight + other.weight,
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }

    /// An eighth larger in every way. Leaves are merged or remade in place only if that much fits,
    /// so that the next few updates cannot undo the work.
    #[inline(always)]
    pub(crate) fn loosened(self) -> Self {
        Self {
            len: self.len + self.len / 8,
            weight: self.weight + self.weight / 8,
            first: 0,
            last: self.span().saturating_add(self.span() / 8),
        }
    }
}

/// Which way keys are arriving at a leaf.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trend {
    Mixed,
    Rising,
    Falling,
}

pub(crate) enum Insertion {
    /// The key has a new entry.
    Done,
    /// The key had an entry. In a multiset, that now has the copies too.
    Present,
    /// The key does not fit the leaf in its present form.
    NoRoom,
}

pub(crate) enum Removal {
    Absent,
    /// The key has copies left.
    Lighter,
    /// The key's entry is gone.
    Done {
        /// The leaf's least key is gone.
        first: bool,
        /// The leaf is worth trying to merge. It is if it has just become thin.
        sparse: bool,
    },
}

/// Some entries of a leaf, by index.
pub(crate) struct Part<'a, L>(pub(crate) &'a L, pub(crate) Range<usize>);

/// An *index* counts entries, and a *rank* counts copies. In a set they are the same.
///
/// The methods that take the `usual` shape are fastest on a leaf of that shape, and right on any.
pub(crate) trait Leaf<I: Isa>: Pooled + Clone {
    type Entry: Entry;
    /// Whether a key can have several copies.
    const MULTI: bool;
    /// Whether close keys take less room and time than distant ones.
    const PACKS: bool;
    /// Whether leaves differ in [`shape`](Self::shape).
    const HAS_SHAPES: bool = false;
    /// A leaf of fewer entries is *thin*. Any `2 * MIN` entries fit a leaf, with an eighth to spare.
    const MIN: usize;
    /// More entries than this fit only in a form that [`extend`](Self::extend) can add to.
    const LISTED: usize;

    /// If an extent fits, so does any that is no larger in any way.
    fn fits(extent: Extent) -> bool;

    /// A leaf of `entries`, with room for `extent`, which fits and includes them.
    fn new(isa: I, entries: &[Self::Entry], extent: Extent, trend: Trend) -> Self;

    /// As `new`, in place, from the entries of other leaves.
    fn gather(&mut self, isa: I, parts: &[Part<'_, Self>], extent: &Extent, trend: Trend);

    /// Appends the first of `entries`, if it can do that in bulk, and says how many.
    fn extend(&mut self, _: I, _entries: &[Self::Entry]) -> usize {
        0
    }

    /// A leaf of the first keys of `words`, if they are too close for a list. It takes them out.
    fn from_words(_: I, _words: &mut [Word]) -> Option<Self> {
        None
    }

    /// Takes the first keys of `words` out, none above `limit`, and combines them with its own, if
    /// it can do that in bulk. Says whether it took any. It may be left without a key.
    ///
    /// Keys beside those that it took stay, so `op` is not an intersection.
    fn combine(&mut self, _: I, _: Op, _words: &mut [Word], _limit: u64) -> bool {
        false
    }

    /// The number of entries.
    fn len(&self) -> usize;

    /// The number of keys in the entries before `index`, copies included.
    fn before(&self, index: usize) -> u64;

    /// Fills `out` with the entries from `index` onward, which must be enough.
    fn read(&self, isa: I, index: usize, out: &mut [Self::Entry]);

    /// Fills `out` with the keys from `rank` onward, which must be enough.
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]);

    /// Hands `out` the keys of a set from `index` onward, where a word or the leaf starts.
    #[inline(always)]
    fn collect(&self, isa: I, index: usize, out: &mut Collector<'_>) {
        collect_keys(isa, self, index, out);
    }

    /// The index of the entry that holds `rank`.
    fn index_of(&self, isa: I, rank: u64) -> usize;

    fn key_at(&self, isa: I, usual: Shape, index: usize) -> u64;

    /// How many entries are less than `key`.
    fn position(&self, isa: I, usual: Shape, key: u64) -> usize;

    fn count(&self, isa: I, usual: Shape, key: u64) -> u64;

    /// In a set, a run is one copy.
    fn insert(&mut self, isa: I, usual: Shape, run: Run) -> Insertion;

    /// If the key is there, it must have the copies.
    fn remove(&mut self, isa: I, usual: Shape, run: Run) -> Removal;

    fn check(&self, isa: I) -> bool;

    fn shape(&self) -> Shape {
        Shape::SHORT
    }

    /// How many of the leaf's first bytes the rank of an absent key may well read.
    #[inline(always)]
    fn searched_bytes(_usual: Shape) -> usize {
        size_of::<Self>()
    }

    /// `insert`, for a key greater than all others.
    #[inline(always)]
    fn push(&mut self, isa: I, key: u64) -> Insertion {
        self.insert(isa, Shape::MIXED, Run::one(key))
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        self.before(self.len())
    }

    #[inline(always)]
    fn rank(&self, isa: I, usual: Shape, key: u64) -> u64 {
        self.before(self.position(isa, usual, key))
    }

    #[inline(always)]
    fn select(&self, isa: I, usual: Shape, rank: u64) -> u64 {
        self.key_at(isa, usual, self.index_of(isa, rank))
    }

    #[inline(always)]
    fn floor(&self, isa: I, usual: Shape, key: u64) -> Option<u64> {
        let up_to_key =
            if key == u64::MAX { self.len() } else { self.position(isa, usual, key + 1) };
        Some(self.key_at(isa, usual, up_to_key.checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(&self, isa: I, usual: Shape, key: u64) -> Option<u64> {
        let index = self.position(isa, usual, key);
        if index < self.len() { Some(self.key_at(isa, usual, index)) } else { None }
    }

    #[inline(always)]
    fn first(&self, isa: I) -> u64 {
        self.key_at(isa, Shape::MIXED, 0)
    }

    #[inline(always)]
    fn last(&self, isa: I) -> u64 {
        self.key_at(isa, Shape::MIXED, self.len() - 1)
    }

    #[inline(always)]
    fn extent(&self, isa: I) -> Extent {
        Extent {
            len: self.len(),
            weight: self.weight(),
            first: self.first(isa),
            last: self.last(isa),
        }
    }

    #[inline(always)]
    fn is_thin(&self) -> bool {
        self.len() < Self::MIN
    }
}

/// [`Leaf::collect`], a key at a time.
#[inline(always)]
pub(super) fn collect_keys<I: Isa>(
    isa: I,
    leaf: &impl Leaf<I>,
    mut index: usize,
    out: &mut Collector<'_>,
) {
    let room = &mut [0; 64];
    while let count @ 1.. = (leaf.len() - index).min(out.wanted()).min(room.len()) {
        leaf.slice(isa, index as u64, Slot::over(&mut room[..count]));
        out.take(room[..count].iter().map(|&key| Word::one(key)));
        index += count;
    }
}

/// Lists the entries of `parts` at the start of `room`, which must be enough.
#[inline(always)]
pub(super) fn list<'a, I: Isa, L: Leaf<I>>(
    isa: I,
    parts: &[Part<'_, L>],
    room: &'a mut [L::Entry],
) -> &'a [L::Entry] {
    let mut len = 0;
    for Part(leaf, range) in parts.iter().filter(|part| !part.1.is_empty()) {
        leaf.read(isa, range.start, &mut room[len..][..range.len()]);
        len += range.len();
    }
    &room[..len]
}
