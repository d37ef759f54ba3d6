//! Deciding where to split an overflowing leaf, and writing the resulting leaves.
//!
//! A [`SplitPlan`] presents one or two adjacent leaves, plus the entry to be inserted, as one
//! sorted sequence. It decodes only the few keys that a decision needs. It reads from copies of the
//! leaves, so that the new leaves can be written over the originals in the tree.

use std::ops::Range;

use super::config::{EntryOf, TreeConfig};
use super::leaf_calls;
use crate::leaf::{Entry, Extent, InsertOutcome, Leaf, LeafSlice, Trend};
use crate::node::{TreeKey, first_index_where};

/// The fewest children or entries in the small side of an uneven split. With only one, removing the
/// newest key would undo the split.
pub(super) const MIN_SPLIT_OFF: usize = 2;

/// Half of a leaf's keys are a *cluster* if their span is this many times narrower than the leaf's.
const CLUSTER_RATIO: u64 = 16;

/// The two leaves that a split will make.
pub(super) struct SplitPoint<X> {
    pub(super) left: Extent<X>,
    pub(super) right: Extent<X>,
    pub(super) trend: Trend,
    /// Whether the split is beside the new key or at the end of a cluster, rather than in the
    /// middle.
    pub(super) is_uneven: bool,
}

impl<X: TreeKey> SplitPoint<X> {
    /// Whether the new entry fits once the leaf is split here. A key with very many copies needs
    /// wide counts, which leave room for so few other keys that its leaf may have to be split
    /// twice.
    #[inline(always)]
    pub(super) fn admits_entry<C: TreeConfig<Key = X>>(&self) -> bool {
        !C::Leaf::MULTI || both_fit::<C>((self.left, self.right))
    }
}

#[inline(never)]
pub(super) fn both_fit<C: TreeConfig>((left, right): (Extent<C::Key>, Extent<C::Key>)) -> bool {
    C::Leaf::fits(left) && C::Leaf::fits(right)
}

/// The entries of one leaf or two, with the new entry in its place among them.
pub(super) struct SplitPlan<'a, C: TreeConfig> {
    isa: C::Isa,
    left: &'a C::Leaf,
    right: Option<&'a C::Leaf>,
    /// The entry to be inserted.
    pub(super) entry: EntryOf<C>,
    /// The index of the new entry in the sequence.
    entry_index: usize,
    /// 1 if the key is new, and 0 if the entry only adds copies to a key of a multiset.
    pub(super) added_entries: usize,
    /// The extent of the whole sequence, the new entry included.
    pub(super) whole: Extent<C::Key>,
}

impl<'a, C: TreeConfig> SplitPlan<'a, C> {
    #[inline(never)]
    pub(super) fn new(isa: C::Isa, leaf: &'a C::Leaf, entry: EntryOf<C>) -> Self {
        let key = entry.key();
        let entry_index = leaf_calls::position::<C>(isa, leaf, key);
        let is_present =
            || entry_index < leaf.len() && leaf_calls::key_at::<C>(isa, leaf, entry_index) == key;
        let added_entries = usize::from(!(C::Leaf::MULTI && is_present()));
        let whole = leaf.extent(isa).union(Extent { len: added_entries, ..Extent::of(&[entry]) });
        Self { isa, left: leaf, right: None, entry, entry_index, added_entries, whole }
    }

    /// Extends the plan for one leaf with an adjacent `sibling`, on either side.
    #[inline(always)]
    pub(super) fn with_sibling(&self, sibling: &'a C::Leaf) -> Self {
        let extent = sibling.extent(self.isa);
        let whole = self.whole.union(extent);
        match extent.first < self.entry.key() {
            true => Self {
                left: sibling,
                right: Some(self.left),
                entry_index: extent.len + self.entry_index,
                whole,
                ..*self
            },
            false => Self { right: Some(sibling), whole, ..*self },
        }
    }

    /// The extents of the entries before `index`, and of those from `index` on.
    #[inline(never)]
    pub(super) fn extents_around(&self, index: usize) -> (Extent<C::Key>, Extent<C::Key>) {
        let [LeafSlice(left, in_left), LeafSlice(right, in_right)] = self.slices(0..index);
        let new = if self.entry_index < index { self.entry.copies() } else { 0 };
        let weight = left.weight_before(in_left.end) + right.weight_before(in_right.end) + new;
        let Extent { len, first, last, .. } = self.whole;
        (
            Extent { len: index, weight, first, last: self.key_at(index - 1) },
            Extent {
                len: len - index,
                weight: self.whole.weight - weight,
                first: self.key_at(index),
                last,
            },
        )
    }

    /// Overwrites `leaf` with the entries from index `start` on that `extent` describes. If the new
    /// entry's copies make them too heavy for a leaf, those copies are left out, for another try.
    #[inline(never)]
    pub(super) fn write(
        &self,
        leaf: &mut C::Leaf,
        start: usize,
        extent: &Extent<C::Key>,
        trend: Trend,
    ) {
        let (isa, entry, range) = (self.isa, self.entry, start..start + extent.len);
        let slices = &self.slices(range.clone());
        if C::Leaf::MULTI && !C::Leaf::fits(*extent) {
            let without_copies = Extent { weight: extent.weight - entry.copies(), ..*extent };
            return leaf.rebuild_from(isa, slices, &without_copies, trend);
        }
        leaf.rebuild_from(isa, slices, extent, trend);
        if range.contains(&self.entry_index) {
            let insertion = leaf_calls::insert::<C>(isa, leaf, entry);
            assert!(!matches!(insertion, InsertOutcome::Overflow));
        }
    }

    /// Chooses where to split a single leaf: in the middle, unless its keys suit an uneven split.
    #[inline(always)]
    pub(super) fn split_point(&self, trend: Trend) -> SplitPoint<C::Key> {
        let halves = self.extents_around(self.whole.len / 2);
        let uneven = self.uneven_split_index(halves, trend);
        let (left, right) = uneven.map_or(halves, |index| self.extents_around(index));
        SplitPoint { left, right, trend, is_uneven: uneven.is_some() }
    }

    /// The index for an uneven split, if one is called for. If keys are rising or falling, it is
    /// beside the new key, so that the run leaves a full leaf behind. Otherwise it is at the end of
    /// a cluster, so that distant keys do not force a wide encoding on close ones.
    #[inline(always)]
    fn uneven_split_index(
        &self,
        halves: (Extent<C::Key>, Extent<C::Key>),
        trend: Trend,
    ) -> Option<usize> {
        let (Extent { len, first, last, .. }, middle) = (self.whole, halves.0.len);
        let (low, high, ratio) = (halves.0.span(), halves.1.span(), C::Key::from(CLUSTER_RATIO));
        // A new key outside the leaf's span, or one with many copies, can make its side too large.
        let fitting = |index| {
            if both_fit::<C>(self.extents_around(index)) {
                Some(index)
            } else {
                self.split_index_beside_key()
            }
        };
        if (trend != Trend::Mixed && self.left.allows_uneven_split()) || !both_fit::<C>(halves) {
            self.split_index_beside_key()
        } else if !C::Leaf::IS_COMPRESSED || low.min(high) >= self.whole.span() / ratio {
            None
        } else if low < high {
            fitting(first_index_where(middle..len, |i| self.key_at(i) - first > low * ratio))
        } else {
            fitting(first_index_where(0..middle, |i| last - self.key_at(i) <= high * ratio))
        }
    }

    /// The index that splits off the new key with a few neighbours, if the key is the first or the
    /// last. Both sides then fit.
    fn split_index_beside_key(&self) -> Option<usize> {
        // A large leaf, which is a bitmap, is costly to split. So it splits off 1/64 of its keys,
        // and only as many removals can undo the split. That is at most 40 keys, which fit any
        // leaf.
        let split_off = MIN_SPLIT_OFF.max(self.whole.len / 64).max(C::Leaf::SLACK / 3 + 1);
        match self.entry_index {
            0 => Some(split_off),
            entry_index => {
                (entry_index == self.whole.len - 1).then_some(self.whole.len - split_off)
            }
        }
    }

    #[inline(never)]
    fn key_at(&self, index: usize) -> C::Key {
        if index == self.entry_index {
            return self.entry.key();
        }
        let (isa, index) = (self.isa, self.stored_before(index));
        let (leaf, index) = match self.right {
            Some(right) if index >= self.left.len() => (right, index - self.left.len()),
            _ => (self.left, index),
        };
        leaf_calls::key_at::<C>(isa, leaf, index)
    }

    /// How many of the entries before `index` are stored in the leaves, unlike the new one.
    #[inline(always)]
    fn stored_before(&self, index: usize) -> usize {
        index - self.added_entries * usize::from(index > self.entry_index)
    }

    /// The parts of the two leaves that hold the entries in `range`, the new one aside.
    #[inline(always)]
    fn slices(&self, range: Range<usize>) -> [LeafSlice<'a, C::Leaf>; 2] {
        let (start, end) = (self.stored_before(range.start), self.stored_before(range.end));
        let boundary = self.left.len();
        [
            LeafSlice(self.left, start.min(boundary)..end.min(boundary)),
            LeafSlice(
                self.right.unwrap_or(self.left),
                start.saturating_sub(boundary)..end.saturating_sub(boundary),
            ),
        ]
    }
}
