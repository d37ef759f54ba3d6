//! A leaf or two, and a key that is yet to go in, seen as one row of entries to cut anew.
//!
//! Nothing is unpacked: the row looks up the few keys that a decision needs. Its leaves are copies,
//! so that the new ones can be written straight into the tree.

use std::ops::Range;

use super::{EntryOf, Kind};
use crate::leaf::{Entry, Extent, Insertion, Leaf, Part, Shape, Trend};
use crate::node::{Key, first_where};
use crate::simd::compiled_for;

/// How many children or entries the new node gets when keys rise or fall past a full one. With
/// one, removing the newest key would undo the split.
pub(super) const SLIVER: usize = 2;

/// Half of a row is a *cluster* if it spans less than this share of the whole.
const CLUSTER: u64 = 16;

/// The two leaves that a split is to make.
pub(super) struct Cut<X> {
    pub(super) left: Extent<X>,
    pub(super) right: Extent<X>,
    pub(super) trend: Trend,
    /// Whether the keys suggested the place.
    pub(super) is_natural: bool,
}

impl<X: Key> Cut<X> {
    /// Whether the key goes in with this cut. Many copies leave room for so few other keys that
    /// their leaf may have to be cut twice.
    #[inline(always)]
    pub(super) fn is_enough<K: Kind<Key = X>>(&self) -> bool {
        !K::Leaf::MULTI || fit::<K>((self.left, self.right))
    }
}

#[inline(always)]
pub(super) fn fit<K: Kind>((left, right): (Extent<K::Key>, Extent<K::Key>)) -> bool {
    K::Leaf::fits(left) && K::Leaf::fits(right)
}

pub(super) struct Row<'a, K: Kind> {
    isa: K::Isa,
    left: &'a K::Leaf,
    right: Option<&'a K::Leaf>,
    pub(super) entry: EntryOf<K>,
    /// The index of the key's entry in the row.
    at: usize,
    /// 1 if the key makes a new entry, and 0 if it is more copies.
    pub(super) fresh: usize,
    pub(super) all: Extent<K::Key>,
}

impl<'a, K: Kind> Row<'a, K> {
    #[inline(always)]
    pub(super) fn new(isa: K::Isa, leaf: &'a K::Leaf, entry: EntryOf<K>) -> Self {
        let key = entry.key();
        let fresh = usize::from(!K::Leaf::MULTI || leaf.count(isa, Shape::MIXED, key) == 0);
        let all = leaf.extent(isa).and(Extent { len: fresh, ..Extent::of(&[entry]) });
        Self {
            isa,
            left: leaf,
            right: None,
            entry,
            at: leaf.position(isa, Shape::MIXED, key),
            fresh,
            all,
        }
    }

    /// The row of one leaf, with a `neighbour` on either side of it.
    #[inline(always)]
    pub(super) fn with(&self, neighbour: &'a K::Leaf) -> Self {
        let extent = neighbour.extent(self.isa);
        let all = self.all.and(extent);
        match extent.first < self.entry.key() {
            true => Self {
                left: neighbour,
                right: Some(self.left),
                at: extent.len + self.at,
                all,
                ..*self
            },
            false => Self { right: Some(neighbour), all, ..*self },
        }
    }

    /// The extents on either side of `cut`.
    #[inline(always)]
    pub(super) fn pieces(&self, cut: usize) -> (Extent<K::Key>, Extent<K::Key>) {
        let [Part(left, in_left), Part(right, in_right)] = self.parts(0..cut);
        let new = if self.at < cut { self.entry.copies() } else { 0 };
        let weight = left.before(in_left.end) + right.before(in_right.end) + new;
        let Extent { len, first, last, .. } = self.all;
        (
            Extent { len: cut, weight, first, last: self.key_at(cut - 1) },
            Extent {
                len: len - cut,
                weight: self.all.weight - weight,
                first: self.key_at(cut),
                last,
            },
        )
    }

    /// Makes `leaf` anew, of the entries from `start` onward that have `extent`. If the new copies
    /// keep that from fitting, they are left out.
    pub(super) fn write(
        &self,
        leaf: &mut K::Leaf,
        start: usize,
        extent: &Extent<K::Key>,
        trend: Trend,
    ) {
        let (isa, entry, range) = (self.isa, self.entry, start..start + extent.len);
        let parts = &self.parts(range.clone());
        if K::Leaf::MULTI && !K::Leaf::fits(*extent) {
            let lighter = Extent { weight: extent.weight - entry.copies(), ..*extent };
            return leaf.gather(isa, parts, &lighter, trend);
        }
        leaf.gather(isa, parts, extent, trend);
        if range.contains(&self.at) {
            let insertion = compiled_for!(isa, leaf.insert(isa, Shape::MIXED, entry));
            assert!(!matches!(insertion, Insertion::NoRoom));
        }
    }

    /// Where to split the row of one leaf: in half, unless its keys suggest a place.
    #[inline(always)]
    pub(super) fn cut(&self, trend: Trend) -> Cut<K::Key> {
        let halves = self.pieces(self.all.len / 2);
        let natural = self.natural_cut(halves, trend);
        let (left, right) = natural.map_or(halves, |cut| self.pieces(cut));
        Cut { left, right, trend, is_natural: natural.is_some() }
    }

    /// Under a trend it is beside the new key, which leaves a full leaf behind. Otherwise it is at
    /// the end of a cluster, so that distant keys do not widen close ones.
    #[inline(always)]
    fn natural_cut(&self, halves: (Extent<K::Key>, Extent<K::Key>), trend: Trend) -> Option<usize> {
        let (Extent { len, first, last, .. }, middle) = (self.all, halves.0.len);
        let (low, high, times) = (halves.0.span(), halves.1.span(), K::Key::from(CLUSTER));
        // A key beyond the leaf's span, or of many copies, can make its piece too large.
        let fitting =
            |cut| if fit::<K>(self.pieces(cut)) { Some(cut) } else { self.cut_beside_key() };
        if (trend != Trend::Mixed && self.left.may_stay_full()) || !fit::<K>(halves) {
            self.cut_beside_key()
        } else if !K::Leaf::PACKS || low.min(high) >= self.all.span() / times {
            None
        } else if low < high {
            fitting(first_where(middle..len, |i| self.key_at(i) - first > low * times))
        } else {
            fitting(first_where(0..middle, |i| last - self.key_at(i) <= high * times))
        }
    }

    /// Cuts off a few entries with the key, if that is the first or the last. Both sides then fit.
    fn cut_beside_key(&self) -> Option<usize> {
        // A bitmap is costly to split, so undoing that takes more removals. 40 keys always fit.
        let sliver = SLIVER.max(self.all.len / 64).max(K::Leaf::SLACK / 3 + 1);
        match self.at {
            0 => Some(sliver),
            at => (at == self.all.len - 1).then_some(self.all.len - sliver),
        }
    }

    fn key_at(&self, index: usize) -> K::Key {
        if index == self.at {
            return self.entry.key();
        }
        let (isa, index) = (self.isa, self.stored_before(index));
        let (leaf, index) = match self.right {
            Some(right) if index >= self.left.len() => (right, index - self.left.len()),
            _ => (self.left, index),
        };
        compiled_for!(isa, leaf.key_at(isa, Shape::MIXED, index))
    }

    /// How many of the entries before `index` are in the leaves.
    #[inline(always)]
    fn stored_before(&self, index: usize) -> usize {
        index - self.fresh * usize::from(index > self.at)
    }

    #[inline(always)]
    fn parts(&self, range: Range<usize>) -> [Part<'a, K::Leaf>; 2] {
        let (start, end) = (self.stored_before(range.start), self.stored_before(range.end));
        let border = self.left.len();
        [
            Part(self.left, start.min(border)..end.min(border)),
            Part(
                self.right.unwrap_or(self.left),
                start.saturating_sub(border)..end.saturating_sub(border),
            ),
        ]
    }
}
