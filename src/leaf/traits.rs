//! What the tree asks of a leaf, and the terms in which it asks.

use std::ops::Range;

use super::entry::{Entry, weight};
use super::layout_hint::LayoutHint;
use crate::node::TreeKey;
use crate::sys::memory::Pooled;
use crate::sys::simd::Isa;

/// All that decides whether some entries fit a leaf, and in which form.
#[derive(Clone, Copy)]
pub(crate) struct Extent<X = u64> {
    pub(crate) len: usize,
    pub(crate) weight: u64,
    pub(crate) first: X,
    pub(crate) last: X,
}

impl<X: TreeKey> Extent<X> {
    /// `entries` must ascend, and number at least one.
    #[inline(always)]
    pub(crate) fn of<E: Entry<Key = X>>(entries: &[E]) -> Self {
        let (first, last) = (entries[0].key(), entries[entries.len() - 1].key());
        Self { len: entries.len(), weight: weight(entries), first, last }
    }

    #[inline(always)]
    pub(crate) fn span(self) -> X {
        self.last - self.first
    }

    /// With the entries of `other`, which has none of these.
    #[inline(always)]
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            len: self.len + other.len,
            weight: self.weight + other.weight,
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }

    /// An eighth larger in every way.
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

/// Which way keys are arriving at a leaf.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trend {
    Mixed,
    Rising,
    Falling,
}

pub(crate) enum InsertOutcome {
    /// The key has a new entry.
    Inserted,
    /// The key had an entry. In a multiset, that now has the copies too.
    Present,
    /// The key does not fit the leaf in its present form.
    Overflow,
}

pub(crate) enum RemoveOutcome {
    Absent,
    /// The key has copies left.
    Decremented,
    /// The key's entry is gone.
    Removed {
        /// The leaf's least key is gone.
        was_first: bool,
        /// The leaf is worth trying to merge. It is if it has just become thin.
        try_merge: bool,
    },
}

/// Some entries of a leaf, by index.
pub(crate) struct LeafSlice<'a, L>(pub(crate) &'a L, pub(crate) Range<usize>);

/// An *index* counts entries, and a *rank* counts copies. In a set they are the same.
///
/// The methods that take the `hint` shape are fastest on a leaf of that shape, and right on any.
pub(crate) trait Leaf<I: Isa>: Pooled + Clone {
    type Key: TreeKey;
    type Entry: Entry<Key = Self::Key>;
    /// Whether a key can have several copies.
    const MULTI: bool;
    /// Whether close keys take less room and time than distant ones.
    const IS_COMPRESSED: bool;
    /// Whether a full leaf should rather pass entries to a sibling than split.
    const REDISTRIBUTES: bool = Self::IS_COMPRESSED;
    /// Whether leaves differ in [`shape`](Self::layout).
    const HAS_LAYOUTS: bool = false;
    /// A leaf of fewer entries is *thin*. Any `2 * MIN_LEN` entries fit a leaf, with an eighth to
    /// spare.
    const MIN_LEN: usize;
    /// The least room that a merge leaves, in entries. A split leaves a third as much.
    const SLACK: usize = 0;
    /// More entries than this fit only in a form that [`extend`](Self::extend) can add to.
    const ARRAY_CAPACITY: usize;
    /// How many of its first bytes hold all but the values.
    const KEY_BYTES: usize = size_of::<Self>();

    /// If an extent fits, so does any that is no larger in any way.
    fn fits(extent: Extent<Self::Key>) -> bool;

    /// Whether it fits with room to spare. Leaves are merged or remade in place only then, so that
    /// the next few updates cannot undo the work.
    #[inline(always)]
    fn fits_with_slack(extent: Extent<Self::Key>) -> bool {
        Self::fits(extent.with_slack())
            && (Self::SLACK == 0 || Self::fits(Extent { len: extent.len + Self::SLACK, ..extent }))
    }

    /// Whether a split may leave this leaf nearly full, though the next could then come soon.
    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        true
    }

    /// A leaf of `entries`, with room for `extent`, which fits and includes them.
    fn new(isa: I, entries: &[Self::Entry], extent: Extent<Self::Key>, trend: Trend) -> Self;

    /// As `new`, in place, from the entries of other leaves.
    fn rebuild_from(
        &mut self,
        isa: I,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent<Self::Key>,
        trend: Trend,
    );

    /// Appends the first of `entries`, if it can do that in bulk, and says how many.
    fn extend(&mut self, _: I, _entries: &[Self::Entry]) -> usize {
        0
    }

    /// The number of entries.
    fn len(&self) -> usize;

    /// The number of keys in the entries before `index`, copies included.
    fn weight_before(&self, index: usize) -> u64;

    /// Fills `out` with the entries from `index` onward, which must be enough.
    fn read(&self, isa: I, index: usize, out: &mut [Self::Entry]);

    /// The index of the entry that holds `rank`.
    fn index_of(&self, isa: I, rank: u64) -> usize;

    fn key_at(&self, isa: I, hint: LayoutHint, index: usize) -> Self::Key;

    /// How many entries are less than `key`.
    fn position(&self, isa: I, hint: LayoutHint, key: Self::Key) -> usize;

    fn count(&self, isa: I, hint: LayoutHint, key: Self::Key) -> u64;

    fn insert(&mut self, isa: I, hint: LayoutHint, entry: Self::Entry) -> InsertOutcome;

    /// If the key is there, it must have the copies.
    fn remove(&mut self, isa: I, hint: LayoutHint, entry: Self::Entry) -> RemoveOutcome;

    fn check(&self, isa: I) -> bool;

    fn layout(&self) -> LayoutHint {
        LayoutHint::TWO_HEAD_LINES
    }

    /// How many of the leaf's first bytes the rank of an absent key may well read.
    #[inline(always)]
    fn searched_bytes(_usual: LayoutHint) -> usize {
        size_of::<Self>()
    }

    /// `insert`, for a key greater than all others.
    #[inline(always)]
    fn push(&mut self, isa: I, entry: Self::Entry) -> InsertOutcome {
        self.insert(isa, LayoutHint::MIXED, entry)
    }

    #[inline(always)]
    fn weight(&self) -> u64 {
        self.weight_before(self.len())
    }

    #[inline(always)]
    fn rank(&self, isa: I, hint: LayoutHint, key: Self::Key) -> u64 {
        self.weight_before(self.position(isa, hint, key))
    }

    #[inline(always)]
    fn select(&self, isa: I, hint: LayoutHint, rank: u64) -> Self::Key {
        self.key_at(isa, hint, self.index_of(isa, rank))
    }

    #[inline(always)]
    fn floor(&self, isa: I, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        let up_to_key = match key.next() {
            Some(next) => self.position(isa, hint, next),
            None => self.len(),
        };
        Some(self.key_at(isa, hint, up_to_key.checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(&self, isa: I, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        let index = self.position(isa, hint, key);
        if index < self.len() { Some(self.key_at(isa, hint, index)) } else { None }
    }

    /// `ceiling`, if that is quick to find, as it is when a queue asks. It must not search: the
    /// leaf has only just been written, and a wide load would stall.
    #[inline(always)]
    fn quick_ceiling(&self, isa: I, hint: LayoutHint, key: Self::Key) -> Option<Self::Key> {
        first_or_second(self, isa, hint, key)
    }

    #[inline(always)]
    fn first(&self, isa: I) -> Self::Key {
        self.key_at(isa, LayoutHint::MIXED, 0)
    }

    #[inline(always)]
    fn last(&self, isa: I) -> Self::Key {
        self.key_at(isa, LayoutHint::MIXED, self.len() - 1)
    }

    #[inline(always)]
    fn extent(&self, isa: I) -> Extent<Self::Key> {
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

/// Lists the entries of `slices` at the start of `buffer`, which must be enough.
#[inline(always)]
pub(super) fn read_slices<'a, I: Isa, L: Leaf<I>>(
    isa: I,
    slices: &[LeafSlice<'_, L>],
    buffer: &'a mut [L::Entry],
) -> &'a [L::Entry] {
    let mut len = 0;
    for LeafSlice(leaf, range) in slices.iter().filter(|slice| !slice.1.is_empty()) {
        leaf.read(isa, range.start, &mut buffer[len..][..range.len()]);
        len += range.len();
    }
    &buffer[..len]
}

/// The first or else the second key of `leaf`, if it is at least `key`.
#[inline(always)]
pub(super) fn first_or_second<I: Isa, L: Leaf<I>>(
    leaf: &L,
    isa: I,
    hint: LayoutHint,
    key: L::Key,
) -> Option<L::Key> {
    let index = usize::from(key > leaf.key_at(isa, hint, 0)).min(leaf.len() - 1);
    Some(leaf.key_at(isa, hint, index)).filter(|&found| key <= found)
}
