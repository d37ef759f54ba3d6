//! The ways to make room for a key that its leaf cannot take. `overflow.rs` chooses among them.
//!
//! Each assumes that the parent's weights already include the new key.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::inner::Child;
use super::leaf_calls;
use super::path::{Path, walk};
use super::rebalance::MergePolicy;
use super::split_plan::{SplitPlan, SplitPoint, both_fit};
use super::store::{Inner, Link, Store};
use crate::leaf::{Entry, Extent, InsertOutcome, Leaf, Trend};
use crate::node::TreeKey;
use crate::sys::memory::OutOfMemory;

/// Rewrites `leaf` with the new entry, if some encoding holds them all with room to spare. Returns
/// whether it did. `plan` is the plan for this leaf.
#[inline(always)]
pub(super) fn try_reencode<C: TreeConfig>(leaf: &mut C::Leaf, plan: &SplitPlan<'_, C>) -> bool {
    let fits = C::Leaf::fits_with_slack(plan.whole);
    if fits {
        let trend =
            if plan.entry.key() == plan.whole.first { Trend::Falling } else { Trend::Mixed };
        plan.write(leaf, 0, &plan.whole, trend);
    }
    fits
}

/// Returns `trend` if the key lies in a gap that is over half as wide as the leaf's span, so that
/// many more keys could follow it there. That is rare among random keys, which therefore seldom
/// cause a needlessly uneven split.
#[inline(always)]
fn trend_if_wide<X: TreeKey>(trend: Trend, gap: X, leaf: Extent<X>) -> Trend {
    if gap > leaf.span() / X::from(2) { trend } else { Trend::Mixed }
}

/// A leaf that still needs room for an entry.
pub(super) struct Overflow<'a, C: TreeConfig> {
    pub(super) parent: &'a mut Inner<C>,
    /// The index of the leaf in `parent`.
    pub(super) i: usize,
    /// The path to the leaf that the key first led to, which has the same parent.
    pub(super) path: Path<C::Key>,
    /// The trend of the keys that are arriving.
    pub(super) trend: Trend,
}

/// Tries to insert `entry` in the next sibling of the leaf that its key leads to, if it is nearer
/// that one. Returns `None` if that succeeds. `root` must be an inner node.
///
/// A key in the gap between two leaves leads to the left one. If it always stayed there, each key
/// of a falling run would land in the leaf to the left of the run, and the run would be scattered.
/// Every key of such a run comes here, so this is compiled for each instruction set.
#[inline(always)]
pub(super) fn try_next_leaf<'a, C: TreeConfig>(
    choice: C::Isa,
    store: &mut Store<C>,
    root: &'a mut Link<C>,
    mode: CountMode,
    entry: EntryOf<C>,
) -> Option<Overflow<'a, C>> {
    with_isa!(choice, |isa| {
        let key = entry.key();
        let (parent, path) = walk(isa, store, root, key);
        let Path { i, upper_bound, .. } = path;
        let leaf = parent.child(i).leaf();
        let last = leaf.last(isa);
        if key <= last {
            let trend = if key < leaf.first(isa) { Trend::Falling } else { Trend::Mixed };
            return Some(Overflow { parent, i, path, trend });
        }
        let gap = upper_bound - last;
        if !parent.has_child(i + 1) || key - last <= gap / 2.into() {
            let gap = if upper_bound == C::Key::MAX { upper_bound } else { gap };
            let trend = trend_if_wide(Trend::Rising, gap, leaf.extent(choice));
            return Some(Overflow { parent, i, path, trend });
        }
        parent.set_least_key(isa, i + 1, key);
        parent.add_weight(isa, mode, i, -(entry.copies() as i64));
        parent.add_weight(isa, mode, i + 1, entry.copies() as i64);
        let next = parent.child_mut(i + 1).leaf_mut(store);
        if let InsertOutcome::Inserted = leaf_calls::insert::<C>(choice, next, entry) {
            return None;
        }
        let trend = trend_if_wide(Trend::Falling, gap, next.extent(choice));
        Some(Overflow { parent, i: i + 1, path, trend })
    })
}

impl<C: TreeConfig> Inner<C> {
    /// Tries to fit the new entry by sharing the entries of leaf `i` evenly with a sibling, and
    /// returns whether it did. Under random inserts this keeps leaves over three quarters full,
    /// whereas splitting alone leaves them about 69% full.
    #[inline(always)]
    pub(super) fn try_redistribute_leaf(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        i: usize,
        plan: &SplitPlan<'_, C>,
    ) -> bool {
        if !C::Leaf::REDISTRIBUTES || !self.has_child(1) {
            return false;
        }
        let sibling = self.smaller_sibling(i);
        if 5 * self.leaf_len(sibling) >= 4 * plan.whole.len {
            return false;
        }
        let sibling_leaf = self.child(sibling).leaf().clone();
        let plan = plan.with_sibling(&sibling_leaf);
        let (left, right) = plan.extents_around(plan.whole.len / 2);
        let fits = both_fit::<C>((left, right));
        if fits {
            let i = i.min(sibling);
            plan.write(self.child_mut(i).leaf_mut(store), 0, &left, Trend::Mixed);
            plan.write(self.child_mut(i + 1).leaf_mut(store), left.len, &right, Trend::Mixed);
            self.move_separator(isa, i, right.first, right.weight);
        }
        fits
    }

    /// Splits leaf `i` at `point`. This node must not be full. An uneven split may be followed by
    /// merges, so it returns whether this node ends with fewer children than it started with.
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
        plan.write(link.leaf_mut(store), left.len, right, Trend::Mixed);
        plan.write(self.child_mut(i).leaf_mut(store), 0, left, *trend);
        self.split_child(isa, i, Child { least_key: right.first, weight: right.weight, link });

        if !is_uneven {
            return Ok(false);
        }
        // Either new leaf may belong with the rest of its run in the adjacent leaf. So may a leaf
        // from an earlier split here, if an outlier has kept the two apart until now.
        let merged = self.merge_leaves(isa, store, i + 2..=i + 3, MergePolicy::WithSlack)
            + self.merge_leaves(isa, store, i.saturating_sub(1)..=i, MergePolicy::WithSlack);
        Ok(merged > 1)
    }
}
