//! A leaf or two, and a key that is yet to go in, seen as one row of entries to cut anew.
//!
//! Nothing is unpacked: the row looks up the few keys that a decision needs.

use std::ops::Range;

use super::Kind;
use crate::leaf::{Extent, Insertion, Leaf, Part, Trend};
use crate::node::first_where;
use crate::simd::compiled_for;

/// How many children or entries the new node gets when keys rise or fall past a full one. With
/// one, removing the newest key would undo the split.
pub(super) const SLIVER: usize = 2;

/// Half of a row is a *cluster* if it spans less than this share of the whole.
const CLUSTER: u64 = 16;

pub(super) struct Row<'a, K: Kind> {
    isa: K::Isa,
    left: &'a K::Leaf,
    right: Option<&'a K::Leaf>,
    key: u64,
    /// The index of the key's entry in the row.
    at: usize,
    /// 1 if the key makes a new entry, and 0 if it is one more copy.
    fresh: usize,
}

impl<'a, K: Kind> Row<'a, K> {
    #[inline(always)]
    pub(super) fn new(isa: K::Isa, leaf: &'a K::Leaf, key: u64) -> Self {
        let fresh = usize::from(!K::Leaf::MULTI || leaf.count(isa, key) == 0);
        Self { isa, left: leaf, right: None, key, at: leaf.position(isa, key), fresh }
    }

    /// The row of one leaf, with the next leaf after it.
    pub(super) fn followed_by(&self, next: &'a K::Leaf) -> Self {
        Self { right: Some(next), ..*self }
    }

    /// The row of one leaf, with the previous leaf before it.
    pub(super) fn preceded_by(&self, previous: &'a K::Leaf) -> Self {
        Self { left: previous, right: Some(self.left), at: previous.len() + self.at, ..*self }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.left.len() + self.right.map_or(0, Leaf::len) + self.fresh
    }

    /// The extent of some entries, at least one.
    pub(super) fn extent(&self, range: Range<usize>) -> Extent {
        let weigh = |Part(leaf, range): Part<'_, K::Leaf>| {
            leaf.before(range.end) - leaf.before(range.start)
        };
        let [left, right] = self.parts(range.clone());
        Extent {
            len: range.len(),
            weight: weigh(left) + weigh(right) + u64::from(range.contains(&self.at)),
            first: self.key_at(range.start),
            last: self.key_at(range.end - 1),
        }
    }

    /// The extents on either side of `cut`, if both fit.
    pub(super) fn halves(&self, cut: usize) -> Option<[Extent; 2]> {
        let halves = [self.extent(0..cut), self.extent(cut..self.len())];
        halves.into_iter().all(K::Leaf::fits).then_some(halves)
    }

    /// A leaf of the entries from `start` onward that have `extent`, which fits.
    pub(super) fn leaf(&self, start: usize, extent: Extent, trend: Trend) -> K::Leaf {
        let (isa, range) = (self.isa, start..start + extent.len);
        let mut leaf = Leaf::gather(isa, &self.parts(range.clone()), extent, trend);
        if range.contains(&self.at) {
            let (leaf, key): (&mut K::Leaf, _) = (&mut leaf, self.key);
            assert!(matches!(compiled_for!(isa, leaf.insert(isa, key)), Insertion::Done));
        }
        leaf
    }

    /// Where to cut the row of one leaf, whose extent is `all`, if its keys suggest a place.
    ///
    /// Under a trend that is beside the new key, which leaves a full leaf behind. Otherwise it is at
    /// the end of a cluster, so that distant keys do not widen close ones.
    pub(super) fn natural_cut(&self, all: Extent, trend: Trend) -> Option<usize> {
        let (len, middle) = (all.len, all.len / 2);
        if trend != Trend::Mixed {
            return Some(self.cut_beside_key());
        }
        if !K::Leaf::PACKS {
            return None;
        }
        let (low, high) = (self.key_at(middle - 1) - all.first, all.last - self.key_at(middle));
        if low.min(high) >= all.span() / CLUSTER {
            None
        } else if low < high {
            Some(first_where(middle..len, |i| self.key_at(i) - all.first > low * CLUSTER))
        } else {
            Some(first_where(0..middle, |i| all.last - self.key_at(i) <= high * CLUSTER))
        }
    }

    /// Cuts off a few entries with the key, which is the first or the last. Both sides then fit.
    pub(super) fn cut_beside_key(&self) -> usize {
        // A bitmap is costly to split, so undoing that takes more removals. 40 keys always fit.
        let sliver = SLIVER.max(self.len() / 64);
        if self.at == 0 { sliver } else { self.len() - sliver }
    }

    fn key_at(&self, index: usize) -> u64 {
        if index == self.at {
            return self.key;
        }
        let (isa, index) = (self.isa, self.stored_before(index));
        let (leaf, index) = match self.right {
            Some(right) if index >= self.left.len() => (right, index - self.left.len()),
            _ => (self.left, index),
        };
        compiled_for!(isa, leaf.key_at(isa, index))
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
