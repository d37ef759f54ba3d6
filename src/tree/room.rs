//! The ways in which a parent finds room for a key that its leaf cannot take, cheapest first.
//!
//! Each counts on the key being in the parent's counts already.

use super::inner::Child;
use super::merge::Merges;
use super::row::Row;
use super::store::Store;
use super::{Inner, Kind, Size};
use crate::leaf::{Extent, Insertion, Leaf, Trend};
use crate::memory::NoMemory;

/// Gives `leaf` a form that holds `key` too, if there is one with room to spare.
#[inline(always)]
pub(super) fn remake<K: Kind>(isa: K::Isa, leaf: &mut K::Leaf, key: u64) -> bool {
    let row = Row::<K>::new(isa, leaf, key);
    let all = row.extent(0..row.len());
    let fits = K::Leaf::fits(all.loosened());
    if fits {
        *leaf = row.leaf(0, all, if key == all.first { Trend::Falling } else { Trend::Mixed });
    }
    fits
}

/// A key beyond one end of a leaf shows a trend if it lands in a gap that is wide enough for many
/// more. Among random keys that is rare, and so is a needless thin leaf.
#[inline(always)]
fn trend_if_wide(trend: Trend, gap: u64, leaf: Extent) -> Trend {
    if gap > leaf.span() / 2 { trend } else { Trend::Mixed }
}

impl<K: Kind> Inner<K> {
    /// Picks the leaf for `key`, which leads to leaf `i`, whose values end at `limit`. Gives it and
    /// its trend, or nothing if it took the key at once.
    ///
    /// A value between two leaves leads to the first. But if it is nearer the second, it is handed
    /// on to that one: so a falling run stays together, though each key of it lands next door.
    #[inline(always)]
    pub(super) fn choose_leaf(
        &mut self,
        isa: K::Isa,
        size: Size,
        i: usize,
        key: u64,
        limit: u64,
    ) -> Option<(usize, Trend)> {
        let leaf = self.child(i).leaf();
        let last = leaf.last(isa);
        if key <= last {
            return Some((i, if key < leaf.first(isa) { Trend::Falling } else { Trend::Mixed }));
        }
        let gap = limit - last;
        if !self.has_child(i + 1) || key - last <= gap / 2 {
            let gap = if limit == u64::MAX { limit } else { gap };
            return Some((i, trend_if_wide(Trend::Rising, gap, leaf.extent(isa))));
        }
        self.set_least_key(isa, i + 1, key);
        self.count(isa, size, i, -1);
        self.count(isa, size, i + 1, 1);
        let next = self.child_mut(i + 1).leaf_mut();
        match next.insert(isa, key) {
            Insertion::Done => None,
            _ => Some((i + 1, trend_if_wide(Trend::Falling, gap, next.extent(isa)))),
        }
    }

    /// Tries to fit `key` by evening out leaf `i` and a sibling. This keeps leaves over three
    /// quarters full under random inserts, where splitting alone tends to ln 2, or 69%.
    #[inline(always)]
    pub(super) fn share_leaf(&mut self, isa: K::Isa, i: usize, key: u64) -> bool {
        if !K::Leaf::PACKS || !self.has_child(1) {
            return false;
        }
        let sibling = self.lighter_sibling(i);
        if 5 * self.entries(sibling) > 4 * self.child(i).leaf().len() {
            return false;
        }
        self.child(sibling).prefetch(size_of::<K::Leaf>());
        let (own, other) =
            (Row::<K>::new(isa, self.child(i).leaf(), key), self.child(sibling).leaf());
        let row = if sibling < i { own.preceded_by(other) } else { own.followed_by(other) };
        let Some([left, right]) = row.halves(row.len() / 2) else { return false };
        let leaves = (row.leaf(0, left, Trend::Mixed), row.leaf(left.len, right, Trend::Mixed));

        let i = i.min(sibling);
        *self.child_mut(i).leaf_mut() = leaves.0;
        *self.child_mut(i + 1).leaf_mut() = leaves.1;
        self.move_border(isa, i, right.first, right.weight);
        true
    }

    /// Splits leaf `i` with `key` added, at `cut` or else in half. Says whether this node has lost
    /// a child instead, because the pieces have joined their other neighbours.
    #[inline(always)]
    pub(super) fn split_leaf(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        i: usize,
        key: u64,
        trend: Trend,
    ) -> Result<bool, NoMemory> {
        let row = Row::<K>::new(isa, self.child(i).leaf(), key);
        let middle = row.len() / 2;
        let natural_cut = row.natural_cut(row.extent(0..row.len()), trend);
        // A key within the leaf's span leaves any piece small enough. One beyond it may not.
        let halves =
            row.halves(natural_cut.unwrap_or(middle)).or_else(|| row.halves(row.cut_beside_key()));
        let [left, right] = halves.expect("a sliver fits");

        let trend_for = |piece: Extent| if piece.first == key { trend } else { Trend::Mixed };
        let link = store.new_leaf(|| row.leaf(left.len, right, Trend::Mixed))?;
        *self.child_mut(i).leaf_mut() = row.leaf(0, left, trend_for(left));
        self.split_child(isa, i, Child { least_key: right.first, weight: right.weight, link });

        // An uneven cut may have parted a few keys from the rest of their run.
        Ok((natural_cut.is_some() || left.len != middle)
            && self.merge_outward(isa, store, i..=i + 1, Merges::Any) == 2)
    }
}
