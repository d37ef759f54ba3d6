//! The [`Leaf`] trait, and the types in which the tree and its leaves talk to each other.

use std::ops::Range;

use super::entry::{Entry, weight};
use super::layout_hint::LayoutHint;
use crate::node::TreeKey;
use crate::sys::memory::Pooled;
use crate::sys::simd::{Isa, IsaChoice};

/// A summary of some sorted entries. It is all that decides whether they fit one leaf, and in which
/// encoding.
#[derive(Clone, Copy)]
pub(crate) struct Extent<X = u64> {
    /// The number of entries.
    pub(crate) len: usize,
    /// The number of keys, copies included.
    pub(crate) weight: u64,
    /// The least key.
    pub(crate) first: X,
    /// The greatest key.
    pub(crate) last: X,
}

impl<X: TreeKey> Extent<X> {
    /// The extent of `entries`, which must ascend and must not be empty.
    #[inline(always)]
    pub(crate) fn of<E: Entry<Key = X>>(entries: &[E]) -> Self {
        let (first, last) = (entries[0].key(), entries[entries.len() - 1].key());
        Self { len: entries.len(), weight: weight(entries), first, last }
    }

    /// The distance from the least key to the greatest.
    #[inline(always)]
    pub(crate) fn span(self) -> X {
        self.last - self.first
    }

    /// The extent of these entries together with those of `other`, which must be different ones.
    #[inline(always)]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            len: self.len + other.len,
            weight: self.weight + other.weight,
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }

    /// An extent whose length, weight and span are each an eighth larger.
    #[inline(always)]
    pub(crate) fn with_slack(self) -> Self {
        Self {
            len: self.len + self.len / 8,
            weight: self.weight + self.weight / 8,
            first: X::ZERO,
            last: self.span() + (self.span() / X::from(8)).min(X::MAX - self.span()),
        }
    }
}

/// The order in which keys are arriving at a leaf. It decides where the leaf splits, and on which
/// side of its keys it keeps room for more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trend {
    Mixed,
    Rising,
    Falling,
}

pub(crate) enum InsertOutcome {
    /// The key was absent, and has a new entry.
    Inserted,
    /// The key already had an entry. In a multiset, the copies have been added to it.
    Present,
    /// The entry does not fit the leaf in its present encoding. Nothing has changed.
    Overflow,
}

pub(crate) enum RemoveOutcome {
    Absent,
    /// Copies were removed, and the key has some left.
    Decremented,
    /// The key's entry was removed.
    Removed {
        /// It was the leaf's least key.
        was_first: bool,
        /// The tree should try to merge the leaf. This is always set if the leaf has just become
        /// underfull.
        try_merge: bool,
    },
}

/// The entries of a leaf that have the given indices.
pub(crate) struct LeafSlice<'a, L>(pub(crate) &'a L, pub(crate) Range<usize>);

/// A leaf of the B-tree: a small sorted sequence of entries, one for each distinct key.
///
/// An *index* counts entries, and a *rank* counts copies. They differ only in a multiset.
///
/// A method that takes a `hint` is fastest on a leaf of that layout, and correct on any.
///
/// A method that takes any [`Isa`] is inlined, and runs on the caller's instruction set. One that
/// takes `Self::Isa` is compiled once, and enters the code for the CPU's by itself.
pub(crate) trait Leaf: Pooled + Clone {
    /// The instruction set that the leaf needs, or `Backend` if it runs on any.
    type Isa: IsaChoice;
    type Key: TreeKey;
    type Entry: Entry<Key = Self::Key>;
    /// Whether a key can have several copies.
    const MULTI: bool;
    /// Whether keys that are close together take less space and time than distant ones. The tree
    /// then splits a leaf at the end of a cluster, and uses the shortcuts of `btree/first_leaf.rs`.
    const IS_COMPRESSED: bool;
    /// Whether a full leaf should try to move entries to a sibling before it splits.
    const REDISTRIBUTES: bool = Self::IS_COMPRESSED;
    /// Whether leaves of this type differ in [`layout`](Self::layout).
    const HAS_LAYOUTS: bool = false;
    /// A leaf with fewer entries is *underfull*. Any `2 * MIN_LEN` entries must fit one leaf, with
    /// an eighth to spare.
    const MIN_LEN: usize;
    /// The fewest free entries that a leaf must have after a merge. An uneven split moves a third
    /// as many entries out of the full leaf.
    const SLACK: usize = 0;
    /// The most entries in a leaf that stores them as an array, which the bulk loader needs to be
    /// at most 192. Only a bitmap holds more, and [`extend`](Self::extend) can add to that.
    const ARRAY_CAPACITY: usize;
    /// The size of the front part of the leaf, which holds everything but a map's values.
    const KEY_BYTES: usize = size_of::<Self>();

    /// Whether entries with this extent fit one leaf. If they do, then so must any whose length,
    /// weight and span are no larger. Except in a multiset, one split must always make room: if a
    /// new key lies within a leaf's span, each half of the entries must fit.
    fn fits(extent: Extent<Self::Key>) -> bool;

    /// Whether the entries fit with room to spare. Leaves are merged or re-encoded only then, so
    /// that the next few updates cannot undo the work.
    #[inline(always)]
    fn fits_with_slack(extent: Extent<Self::Key>) -> bool {
        Self::fits(extent.with_slack())
            && (Self::SLACK == 0 || Self::fits(Extent { len: extent.len + Self::SLACK, ..extent }))
    }

    /// Whether a split may leave this leaf nearly full, even though it could then soon split again.
    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        true
    }

    /// Makes a leaf of `entries`, in an encoding that suits `extent`. The extent must fit a leaf
    /// and cover the entries. It may be larger, to reserve room for an entry to come.
    fn new(
        isa: Self::Isa,
        entries: &[Self::Entry],
        extent: Extent<Self::Key>,
        trend: Trend,
    ) -> Self;

    /// Overwrites this leaf with the entries of `slices`, in order. `extent` is as for `new`.
    fn rebuild_from(
        &mut self,
        isa: Self::Isa,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent<Self::Key>,
        trend: Trend,
    );

    /// Appends entries from the front of a sorted slice, if the leaf can do that in bulk. Returns
    /// their number.
    fn extend(&mut self, _: Self::Isa, _entries: &[Self::Entry]) -> usize {
        0
    }

    /// The number of entries.
    fn len(&self) -> usize;

    /// The number of keys in the entries before `index`, copies included.
    fn weight_before(&self, index: usize) -> u64;

    /// Fills `out` with the entries from `index` on. There must be enough of them.
    fn read(&self, isa: Self::Isa, index: usize, out: &mut [Self::Entry]) {
        (index..).zip(out).for_each(|(i, entry)| *entry = self.entry_at(isa, i));
    }

    /// The index of the entry that holds `rank`.
    fn index_of(&self, isa: impl Isa, rank: u64) -> usize;

    fn key_at(&self, isa: impl Isa, hint: LayoutHint, index: usize) -> Self::Key;

    fn entry_at(&self, isa: impl Isa, index: usize) -> Self::Entry;

    /// The number of entries less than `key`.
    fn position(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> usize;

    /// The number of copies of `key`.
    fn count(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> u64;

    fn insert(&mut self, isa: impl Isa, hint: LayoutHint, entry: Self::Entry) -> InsertOutcome;

    /// Removes the copies of `entry`. If the key is present, it must have at least that many.
    fn remove(&mut self, isa: impl Isa, hint: LayoutHint, entry: Self::Entry) -> RemoveOutcome;

    /// Does what [`remove`](Self::remove) does, for a key that is known to be at `index`.
    fn remove_at(&mut self, isa: impl Isa, index: usize, entry: Self::Entry) -> RemoveOutcome;

    /// Whether the leaf's own invariants hold.
    fn check(&self, isa: Self::Isa) -> bool;

    /// The layout of this leaf, for the tree's sample.
    fn layout(&self) -> LayoutHint {
        LayoutHint::TWO_HEAD_LINES
    }

    /// How many bytes at the front of the leaf a batch of queries loads first.
    #[inline(always)]
    fn searched_bytes(_hint: LayoutHint) -> usize {
        size_of::<Self>()
    }

    /// About the position of `key`, and whether it may be present, from the searched bytes alone.
    #[inline(always)]
    fn guess_position(&self, _: impl Isa, _hint: LayoutHint, _key: Self::Key) -> (usize, bool) {
        (0, false)
    }

    /// Prefetches what the searched bytes lack of entry `index`, and of the key before it. Any
    /// index is allowed. It loads nothing for `None`, and does not branch on that.
    #[inline(always)]
    fn prefetch_entry(&self, _index: Option<usize>) {}

    /// Inserts an entry whose key is greater than all others in the leaf.
    #[inline(always)]
    fn push(&mut self, isa: impl Isa, entry: Self::Entry) -> InsertOutcome {
        self.insert(isa, LayoutHint::MIXED, entry)
    }

    /// The number of keys, copies included. A tree's `len` is the sum of these.
    #[inline(always)]
    fn weight(&self) -> u64 {
        self.weight_before(self.len())
    }

    #[inline(always)]
    fn rank(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> u64 {
        self.weight_before(self.position(isa, hint, key))
    }

    #[inline(always)]
    fn select(&self, isa: impl Isa, hint: LayoutHint, rank: u64) -> Self::Key {
        self.key_at(isa, hint, self.index_of(isa, rank))
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    fn floor(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        let up_to_key = match key.next() {
            Some(next) => self.position(isa, hint, next),
            None => self.len(),
        };
        Some(self.key_at(isa, hint, up_to_key.checked_sub(1)?))
    }

    /// The smallest key that is at least `key`.
    #[inline(always)]
    fn ceiling(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        let index = self.position(isa, hint, key);
        if index < self.len() { Some(self.key_at(isa, hint, index)) } else { None }
    }

    /// The ceiling of `key` if it is near the front of the leaf, as when a queue asks for its next
    /// key, and otherwise `None`. It must not do a vector search: the leaf has only just been
    /// written, and a wide load would stall until those stores had finished.
    #[inline(always)]
    fn quick_ceiling(&self, isa: impl Isa, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        first_or_second(self, isa, hint, key)
    }

    #[inline(always)]
    fn first(&self, isa: impl Isa) -> Self::Key {
        self.key_at(isa, LayoutHint::MIXED, 0)
    }

    #[inline(always)]
    fn last(&self, isa: impl Isa) -> Self::Key {
        self.key_at(isa, LayoutHint::MIXED, self.len() - 1)
    }

    #[inline(never)]
    fn extent(&self, isa: Self::Isa) -> Extent<Self::Key> {
        Extent {
            len: self.len(),
            weight: self.weight(),
            first: self.first(isa),
            last: self.last(isa),
        }
    }

    #[inline(always)]
    fn is_underfull(&self) -> bool {
        self.len() < Self::MIN_LEN
    }
}

/// The ceiling of `key`, if it is the first or the second key of `leaf`.
#[inline(always)]
pub(super) fn first_or_second<L: Leaf>(
    leaf: &L,
    isa: impl Isa,
    hint: LayoutHint,
    key: L::Key,
) -> Option<L::Key> {
    let index = usize::from(key > leaf.key_at(isa, hint, 0)).min(leaf.len() - 1);
    Some(leaf.key_at(isa, hint, index)).filter(|&found| key <= found)
}
