//! A leaf or two, and a key that is yet to go in, seen as one row of entries to cut anew.
//!
//! Nothing is unpacked: the row looks up the few keys that a decision needs. Its leaves are copies,
//! so that the new ones can be written straight into the tree.

use std::ops::Range;

use super::config::{EntryOf, TreeConfig};
use crate::leaf::{Entry, Extent, InsertOutcome, LayoutHint, Leaf, LeafSlice, Trend};
use crate::node::{TreeKey, first_index_where};
use crate::sys::simd::compiled_for;

/// How many children or entries the new node gets when keys rise or fall past a full one. With
/// one, removing the newest key would undo the split.
pub(super) const MIN_SPLIT_OFF: usize = 2;

/// Half of a row is a *cluster* if it spans less than this share of the whole.
const CLUSTER_RATIO: u64 = 16;

/// The two leaves that a split is to make.
pub(super) struct SplitPoint<X> {
    pub(super) left: Extent<X>,
    pub(super) right: Extent<X>,
    pub(super) trend: Trend,
    /// Whether the keys suggested the place.
    pub(super) is_uneven: bool,
}

impl<X: TreeKey> SplitPoint<X> {
    /// Whether the key goes in with this cut. Many copies leave room for so few other keys that
    /// their leaf may have to be cut twice.
    #[inline(always)]
    pub(super) fn admits_entry<C: TreeConfig<Key = X>>(&self) -> bool {
        !C::Leaf::MULTI || both_fit::<C>((self.left, self.right))
    }
}

#[inline(always)]
pub(super) fn both_fit<C: TreeConfig>((left, right): (Extent<C::Key>, Extent<C::Key>)) -> bool {
    C::Leaf::fits(left) && C::Leaf::fits(right)
}

pub(super) struct SplitPlan<'a, C: TreeConfig> {
    isa: C::Isa,
    left: &'a C::Leaf,
    right: Option<&'a C::Leaf>,
    pub(super) entry: EntryOf<C>,
    /// The index of the key's entry in the row.
    at: usize,
    /// 1 if the key makes a new entry, and 0 if it is more copies.
    pub(super) added_entries: usize,
    pub(super) all: Extent<C::Key>,
}

impl<'a, C: TreeConfig> SplitPlan<'a, C> {
    #[inline(always)]
    pub(super) fn new(isa: C::Isa, leaf: &'a C::Leaf, entry: EntryOf<C>) -> Self {
        let key = entry.key();
        let added_entries =
            usize::from(!C::Leaf::MULTI || leaf.count(isa, LayoutHint::MIXED, key) == 0);
        let all = leaf.extent(isa).union(Extent { len: added_entries, ..Extent::of(&[entry]) });
        Self {
            isa,
            left: leaf,
            right: None,
            entry,
            at: leaf.position(isa, LayoutHint::MIXED, key),
            added_entries,
            all,
        }
    }

    /// The row of one leaf, with a `sibling` on either side of it.
    #[inline(always)]
    pub(super) fn with_sibling(&self, sibling: &'a C::Leaf) -> Self {
        let extent = sibling.extent(self.isa);
        let all = self.all.union(extent);
        match extent.first < self.entry.key() {
            true => Self {
                left: sibling,
                right: Some(self.left),
                at: extent.len + self.at,
                all,
                ..*self
            },
            false => Self { right: Some(sibling), all, ..*self },
        }
    }

    /// The extents on either side of `index`.
    #[inline(always)]
    pub(super) fn extents_around(&self, index: usize) -> (Extent<C::Key>, Extent<C::Key>) {
        let [LeafSlice(left, in_left), LeafSlice(right, in_right)] = self.slices(0..index);
        let new = if self.at < index { self.entry.copies() } else { 0 };
        let weight = left.weight_before(in_left.end) + right.weight_before(in_right.end) + new;
        let Extent { len, first, last, .. } = self.all;
        (
            Extent { len: index, weight, first, last: self.key_at(index - 1) },
            Extent {
                len: len - index,
                weight: self.all.weight - weight,
                first: self.key_at(index),
                last,
            },
        )
    }

    /// Makes `leaf` anew, of the entries from `start` onward that have `extent`. If the new copies
    /// keep that from fitting, they are left out.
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
            let lighter = Extent { weight: extent.weight - entry.copies(), ..*extent };
            return leaf.rebuild_from(isa, slices, &lighter, trend);
        }
        leaf.rebuild_from(isa, slices, extent, trend);
        if range.contains(&self.at) {
            let insertion = compiled_for!(isa, leaf.insert(isa, LayoutHint::MIXED, entry));
            assert!(!matches!(insertion, InsertOutcome::Overflow));
        }
    }

    /// Where to split the row of one leaf: in half, unless its keys suggest a place.
    #[inline(always)]
    pub(super) fn split_point(&self, trend: Trend) -> SplitPoint<C::Key> {
        let halves = self.extents_around(self.all.len / 2);
        let uneven = self.uneven_split_index(halves, trend);
        let (left, right) = uneven.map_or(halves, |index| self.extents_around(index));
        SplitPoint { left, right, trend, is_uneven: uneven.is_some() }
    }

    /// Under a trend it is beside the new key, which leaves a full leaf behind. Otherwise it is at
    /// the end of a cluster, so that distant keys do not widen close ones.
    #[inline(always)]
    fn uneven_split_index(
        &self,
        halves: (Extent<C::Key>, Extent<C::Key>),
        trend: Trend,
    ) -> Option<usize> {
        let (Extent { len, first, last, .. }, middle) = (self.all, halves.0.len);
        let (low, high, times) = (halves.0.span(), halves.1.span(), C::Key::from(CLUSTER_RATIO));
        // A key beyond the leaf's span, or of many copies, can make its piece too large.
        let fitting = |index| {
            if both_fit::<C>(self.extents_around(index)) {
                Some(index)
            } else {
                self.split_index_beside_key()
            }
        };
        if (trend != Trend::Mixed && self.left.allows_uneven_split()) || !both_fit::<C>(halves) {
            self.split_index_beside_key()
        } else if !C::Leaf::IS_COMPRESSED || low.min(high) >= self.all.span() / times {
            None
        } else if low < high {
            fitting(first_index_where(middle..len, |i| self.key_at(i) - first > low * times))
        } else {
            fitting(first_index_where(0..middle, |i| last - self.key_at(i) <= high * times))
        }
    }

    /// Cuts off a few entries with the key, if that is the first or the last. Both sides then fit.
    fn split_index_beside_key(&self) -> Option<usize> {
        // A bitmap is costly to split, so undoing that takes more removals. 40 keys always fit.
        let split_off = MIN_SPLIT_OFF.max(self.all.len / 64).max(C::Leaf::SLACK / 3 + 1);
        match self.at {
            0 => Some(split_off),
            at => (at == self.all.len - 1).then_some(self.all.len - split_off),
        }
    }

    fn key_at(&self, index: usize) -> C::Key {
        if index == self.at {
            return self.entry.key();
        }
        let (isa, index) = (self.isa, self.stored_before(index));
        let (leaf, index) = match self.right {
            Some(right) if index >= self.left.len() => (right, index - self.left.len()),
            _ => (self.left, index),
        };
        compiled_for!(isa, leaf.key_at(isa, LayoutHint::MIXED, index))
    }

    /// How many of the entries before `index` are in the leaves.
    #[inline(always)]
    fn stored_before(&self, index: usize) -> usize {
        index - self.added_entries * usize::from(index > self.at)
    }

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
