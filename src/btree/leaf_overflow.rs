//! The ways in which a parent finds room for a key that its leaf cannot take, cheapest first.
//!
//! Each counts on the key being in the parent's counts already.

use super::config::{EntryOf, TreeConfig};
use super::count_mode::CountMode;
use super::inner::Child;
use super::link::Inner;
use super::rebalance::MergePolicy;
use super::split_plan::{SplitPlan, SplitPoint, both_fit};
use super::store::Store;
use crate::leaf::{Entry, Extent, InsertOutcome, LayoutHint, Leaf, Trend};
use crate::node::TreeKey;
use crate::sys::memory::OutOfMemory;

/// Gives `leaf`, whose `plan` this is, a form that holds the key too, if one has room to spare.
#[inline(always)]
pub(super) fn try_reencode<C: TreeConfig>(leaf: &mut C::Leaf, plan: &SplitPlan<'_, C>) -> bool {
    let fits = C::Leaf::fits_with_slack(plan.all);
    if fits {
        let trend = if plan.entry.key() == plan.all.first { Trend::Falling } else { Trend::Mixed };
        plan.write(leaf, 0, &plan.all, trend);
    }
    fits
}

/// A key beyond one end of a leaf shows a trend if it lands in a gap that is wide enough for many
/// more. Among random keys that is rare, and so is a needless thin leaf.
#[inline(always)]
fn trend_if_wide<X: TreeKey>(trend: Trend, gap: X, leaf: Extent<X>) -> Trend {
    if gap > leaf.span() / X::from(2) { trend } else { Trend::Mixed }
}

impl<C: TreeConfig> Inner<C> {
    /// Picks the leaf for `entry`, which leads to leaf `i`, whose values end at `upper_bound`. Gives it
    /// and its trend, or nothing if it took the key at once.
    ///
    /// A value between two leaves leads to the first. But if it is nearer the second, it is handed
    /// on to that one: so a falling run stays together, though each key of it lands next door.
    #[inline(always)]
    pub(super) fn choose_leaf(
        &mut self,
        isa: C::Isa,
        mode: CountMode,
        i: usize,
        entry: EntryOf<C>,
        upper_bound: C::Key,
    ) -> Option<(usize, Trend)> {
        let (leaf, key) = (self.child(i).leaf(), entry.key());
        let last = leaf.last(isa);
        if key <= last {
            return Some((i, if key < leaf.first(isa) { Trend::Falling } else { Trend::Mixed }));
        }
        let gap = upper_bound - last;
        if !self.has_child(i + 1) || key - last <= gap / 2.into() {
            let gap = if upper_bound == C::Key::MAX { upper_bound } else { gap };
            return Some((i, trend_if_wide(Trend::Rising, gap, leaf.extent(isa))));
        }
        self.set_least_key(isa, i + 1, key);
        self.add_weight(isa, mode, i, -(entry.copies() as i64));
        self.add_weight(isa, mode, i + 1, entry.copies() as i64);
        let next = self.child_mut(i + 1).leaf_mut();
        match next.insert(isa, LayoutHint::MIXED, entry) {
            InsertOutcome::Inserted => None,
            _ => Some((i + 1, trend_if_wide(Trend::Falling, gap, next.extent(isa)))),
        }
    }

    /// Tries to fit the key by evening out leaf `i`, whose `plan` this is, and a sibling. That keeps
    /// leaves over three quarters full under random inserts, where splitting alone tends to 69%.
    #[inline(always)]
    pub(super) fn try_redistribute_leaf(
        &mut self,
        isa: C::Isa,
        i: usize,
        plan: &SplitPlan<'_, C>,
    ) -> bool {
        if !C::Leaf::REDISTRIBUTES || !self.has_child(1) {
            return false;
        }
        let sibling = self.smaller_sibling(i);
        if 5 * self.leaf_len(sibling) >= 4 * plan.all.len {
            return false;
        }
        let sibling_leaf = self.child(sibling).leaf().clone();
        let plan = plan.with_sibling(&sibling_leaf);
        let (left, right) = plan.extents_around(plan.all.len / 2);
        let fits = both_fit::<C>((left, right));
        if fits {
            let i = i.min(sibling);
            plan.write(self.child_mut(i).leaf_mut(), 0, &left, Trend::Mixed);
            plan.write(self.child_mut(i + 1).leaf_mut(), left.len, &right, Trend::Mixed);
            self.move_separator(isa, i, right.first, right.weight);
        }
        fits
    }

    /// Splits leaf `i`, whose `plan` this is. Says whether this node has fewer children for it,
    /// because leaves nearby have merged.
    #[inline(always)]
    pub(super) fn split_leaf(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        i: usize,
        plan: &SplitPlan<'_, C>,
        point: &SplitPoint<C::Key>,
    ) -> Result<bool, OutOfMemory> {
        let SplitPoint { left, right, trend, is_uneven } = point;
        let mut link = store.new_leaf(|| self.child(i).leaf().clone())?;
        plan.write(link.leaf_mut(), left.len, right, Trend::Mixed);
        plan.write(self.child_mut(i).leaf_mut(), 0, left, *trend);
        self.split_child(isa, i, Child { least_key: right.first, weight: right.weight, link });

        if !is_uneven {
            return Ok(false);
        }
        // A piece may belong with the rest of its run next door. So may the piece of the last cut
        // here, if an outlier has kept them apart until now.
        let merged = self.merge_leaves(isa, store, i + 2..=i + 3, MergePolicy::WithSlack)
            + self.merge_leaves(isa, store, i.saturating_sub(1)..=i, MergePolicy::WithSlack);
        Ok(merged > 1)
    }
}
