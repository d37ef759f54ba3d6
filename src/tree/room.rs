//! The ways in which a parent finds room for a key that its leaf cannot take, cheapest first.
//!
//! Each counts on the key being in the parent's counts already.

use super::inner::Child;
use super::merge::Merges;
use super::row::{Cut, Row, fit};
use super::store::Store;
use super::{EntryOf, Inner, Kind, Size};
use crate::leaf::{Entry, Extent, Insertion, Leaf, Shape, Trend};
use crate::memory::NoMemory;
use crate::node::Key;

/// Gives `leaf`, whose `row` this is, a form that holds the key too, if one has room to spare.
#[inline(always)]
pub(super) fn remake<K: Kind>(leaf: &mut K::Leaf, row: &Row<'_, K>) -> bool {
    let fits = K::Leaf::fits_loosely(row.all);
    if fits {
        let trend = if row.entry.key() == row.all.first { Trend::Falling } else { Trend::Mixed };
        row.write(leaf, 0, &row.all, trend);
    }
    fits
}

/// A key beyond one end of a leaf shows a trend if it lands in a gap that is wide enough for many
/// more. Among random keys that is rare, and so is a needless thin leaf.
#[inline(always)]
fn trend_if_wide<X: Key>(trend: Trend, gap: X, leaf: Extent<X>) -> Trend {
    if gap > leaf.span() / X::from(2) { trend } else { Trend::Mixed }
}

impl<K: Kind> Inner<K> {
    /// Picks the leaf for `entry`, which leads to leaf `i`, whose values end at `limit`. Gives it
    /// and its trend, or nothing if it took the key at once.
    ///
    /// A value between two leaves leads to the first. But if it is nearer the second, it is handed
    /// on to that one: so a falling run stays together, though each key of it lands next door.
    #[inline(always)]
    pub(super) fn choose_leaf(
        &mut self,
        isa: K::Isa,
        size: Size,
        i: usize,
        entry: EntryOf<K>,
        limit: K::Key,
    ) -> Option<(usize, Trend)> {
        let (leaf, key) = (self.child(i).leaf(), entry.key());
        let last = leaf.last(isa);
        if key <= last {
            return Some((i, if key < leaf.first(isa) { Trend::Falling } else { Trend::Mixed }));
        }
        let gap = limit - last;
        if !self.has_child(i + 1) || key - last <= gap / 2.into() {
            let gap = if limit == K::Key::MAX { limit } else { gap };
            return Some((i, trend_if_wide(Trend::Rising, gap, leaf.extent(isa))));
        }
        self.set_least_key(isa, i + 1, key);
        self.count(isa, size, i, -(entry.copies() as i64));
        self.count(isa, size, i + 1, entry.copies() as i64);
        let next = self.child_mut(i + 1).leaf_mut();
        match next.insert(isa, Shape::MIXED, entry) {
            Insertion::Done => None,
            _ => Some((i + 1, trend_if_wide(Trend::Falling, gap, next.extent(isa)))),
        }
    }

    /// Tries to fit the key by evening out leaf `i`, whose `row` this is, and a sibling. That keeps
    /// leaves over three quarters full under random inserts, where splitting alone tends to 69%.
    #[inline(always)]
    pub(super) fn share_leaf(&mut self, isa: K::Isa, i: usize, row: &Row<'_, K>) -> bool {
        if !K::Leaf::SHARES || !self.has_child(1) {
            return false;
        }
        let sibling = self.lighter_sibling(i);
        if 5 * self.entries(sibling) >= 4 * row.all.len {
            return false;
        }
        let neighbour = self.child(sibling).leaf().clone();
        let row = row.with(&neighbour);
        let (left, right) = row.pieces(row.all.len / 2);
        let both_fit = fit::<K>((left, right));
        if both_fit {
            let i = i.min(sibling);
            row.write(self.child_mut(i).leaf_mut(), 0, &left, Trend::Mixed);
            row.write(self.child_mut(i + 1).leaf_mut(), left.len, &right, Trend::Mixed);
            self.move_border(isa, i, right.first, right.weight);
        }
        both_fit
    }

    /// Splits leaf `i`, whose `row` this is. Says whether this node has fewer children for it,
    /// because leaves nearby have merged.
    #[inline(always)]
    pub(super) fn split_leaf(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        i: usize,
        row: &Row<'_, K>,
        cut: &Cut<K::Key>,
    ) -> Result<bool, NoMemory> {
        let Cut { left, right, trend, is_natural } = cut;
        let mut link = store.new_leaf(|| self.child(i).leaf().clone())?;
        row.write(link.leaf_mut(), left.len, right, Trend::Mixed);
        row.write(self.child_mut(i).leaf_mut(), 0, left, *trend);
        self.split_child(isa, i, Child { least_key: right.first, weight: right.weight, link });

        if !is_natural {
            return Ok(false);
        }
        // A piece may belong with the rest of its run next door. So may the piece of the last cut
        // here, if an outlier has kept them apart until now.
        let merged = self.merge_down(isa, store, i + 2..=i + 3, Merges::Any)
            + self.merge_down(isa, store, i.saturating_sub(1)..=i, Merges::Any);
        Ok(merged > 1)
    }
}
