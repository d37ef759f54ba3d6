//! Restoring the invariants after nodes have lost keys or children. It never allocates.
//!
//! An underfull inner node merges with a sibling, or takes children from it. A leaf only ever
//! merges. If it fits with neither sibling, it stays as it is, however small. Its siblings are then
//! not underfull, so the space is still linear in the number of keys.

use std::ops::RangeInclusive;

use super::config::{EntryOf, TreeConfig};
use super::inner::Child;
use super::path::Edge;
use super::store::{Inner, NodeRef, Store};
use super::tree::Tree;
use crate::leaf::{Extent, Leaf, LeafSlice, Trend};
use crate::node::{MAX_CAPACITY, NodeCounts, TreeKey};
use crate::sys::simd::compiled_for;

/// Which pairs of adjacent leaves to merge. Two underfull leaves are always merged.
#[derive(Clone, Copy)]
pub(super) enum MergePolicy<E> {
    /// No other pairs.
    UnderfullOnly,
    /// Also the pairs that fit one leaf with room to spare.
    WithSlack,
    /// Also the pairs that fit with room to spare even if this entry, which has just been removed,
    /// comes back. So a key that comes and goes does not cause a split and a merge each time.
    WithRoomFor(E),
}

impl<C: TreeConfig> Tree<C> {
    /// Rebalances the nodes on the path to `key`, from the leaf up.
    #[inline(never)]
    pub(super) fn rebalance(&mut self, key: C::Key, policy: MergePolicy<EntryOf<C>>) {
        if let NodeRef::Inner(root) = self.root.get_mut(&mut self.store) {
            root.rebalance_below(self.isa, &mut self.store, key, Edge::ROOT, policy);
        }
        self.lower_root();
    }

    /// Replaces the root with its child, for as long as it has only one.
    #[inline(never)]
    pub(super) fn lower_root(&mut self) {
        while matches!(self.root.get(), NodeRef::Inner(root) if !root.has_child(1)) {
            let child = std::mem::take(self.root.inner_mut(&mut self.store).child_mut(0));
            self.store.free(std::mem::replace(&mut self.root, child));
        }
    }
}

impl<C: TreeConfig> Inner<C> {
    /// Rebalances this node's descendants on the path to `key`.
    ///
    /// Removing a subtree can leave this node with a single child, which has no sibling to merge
    /// with. That child is valid, and under [`MergePolicy::UnderfullOnly`] it stays valid.
    fn rebalance_below(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        key: C::Key,
        edge: Edge,
        policy: MergePolicy<EntryOf<C>>,
    ) {
        compiled_for!(isa, {
            let i = self.child_for(isa, key);
            let edge = edge.of_child(self, i);
            if self.child(i).is_inner() {
                let child = self.child_mut(i).inner_mut(store);
                child.rebalance_below(isa, store, key, edge, policy);
                if !child.has_child(edge.min_children::<C>() - 1) {
                    self.merge_or_redistribute_inners(isa, store, i.min(self.smaller_sibling(i)));
                }
            } else {
                self.merge_leaves(isa, store, i..=i + 1, policy);
            }
        })
    }

    /// Merges each of the child `leaves` into its left sibling, where `policy` allows it, starting
    /// from the last. Returns the number of merges.
    #[inline(never)]
    pub(super) fn merge_leaves(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        leaves: RangeInclusive<usize>,
        policy: MergePolicy<EntryOf<C>>,
    ) -> usize {
        let mut merged = 0;
        for i in leaves.rev().filter(|&i| i > 0) {
            if self.has_child(i) && self.should_merge(isa, i - 1, policy) {
                let right = self.join_children(isa, i - 1);
                merge_into::<C>(isa, self.child_mut(i - 1).leaf_mut(store), right.leaf());
                store.free(right);
                merged += 1;
            }
        }
        merged
    }

    /// Whether to merge the leaves `i` and `i + 1`.
    #[inline(always)]
    fn should_merge(&self, isa: C::Isa, i: usize, policy: MergePolicy<EntryOf<C>>) -> bool {
        let lens = (self.leaf_len(i), self.leaf_len(i + 1));
        if lens.0.max(lens.1) < C::Leaf::MIN_LEN {
            return true;
        }
        // The separators give a lower bound on the pair's span, which rules out most pairs without
        // loading the leaves.
        let (first, last) = (self.least_key(i.max(1)), self.least_key(i + 1));
        let estimate = Extent { len: lens.0 + lens.1, weight: 0, first, last };
        if matches!(policy, MergePolicy::UnderfullOnly) || !C::Leaf::fits_with_slack(estimate) {
            return false;
        }
        let mut both = self.child(i).leaf().extent(isa).union(self.child(i + 1).leaf().extent(isa));
        if let MergePolicy::WithRoomFor(entry) = policy {
            both = both.union(Extent { len: 0, ..Extent::of(&[entry]) });
        }
        C::Leaf::fits_with_slack(both)
    }

    /// The number of entries in leaf `i`. Except in a multiset that is its weight, so the leaf need
    /// not be loaded.
    #[inline(always)]
    pub(super) fn leaf_len(&self, i: usize) -> usize {
        if C::Leaf::MULTI { self.child(i).leaf().len() } else { self.counts.weight(i) as usize }
    }

    /// Merges the inner nodes `i` and `i + 1` if the result is not full, and otherwise shares their
    /// children evenly between them.
    #[inline(never)]
    pub(super) fn merge_or_redistribute_inners(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        i: usize,
    ) {
        let mut all: [Child<C>; 2 * MAX_CAPACITY] = Default::default();
        let least_key = self.least_key(i + 1);
        let boundary = self.child_mut(i).inner_mut(store).take_children(C::Key::ZERO, &mut all);
        let mut len = boundary
            + self.child_mut(i + 1).inner_mut(store).take_children(least_key, &mut all[boundary..]);

        // The children on either side of the boundary may become siblings, and so must not both be
        // underfull leaves.
        let is_underfull = |child: &Child<C>| matches!(child.link.get(), NodeRef::Leaf(leaf) if leaf.is_underfull());
        if all[boundary - 1..=boundary].iter().all(is_underfull) {
            let right = std::mem::take(&mut all[boundary]);
            all[boundary..len].rotate_left(1);
            len -= 1;
            all[boundary - 1].weight += right.weight;
            merge_into::<C>(isa, all[boundary - 1].link.leaf_mut(store), right.link.leaf());
            store.free(right.link);
        }

        let (left, right) = all[..len].split_at_mut(if len < Self::FANOUT { len } else { len / 2 });
        *self.child_mut(i).inner_mut(store) = Self::new(isa, left);
        if right.is_empty() {
            return store.free(self.join_children(isa, i));
        }
        let node = Self::new(isa, right);
        self.move_separator(isa, i, right[0].least_key, node.weight());
        *self.child_mut(i + 1).inner_mut(store) = node;
    }
}

/// Appends the entries of `right` to `left`. They must fit.
#[inline(never)]
pub(super) fn merge_into<C: TreeConfig>(isa: C::Isa, left: &mut C::Leaf, right: &C::Leaf) {
    let (old, extent) = (left.clone(), left.extent(isa).union(right.extent(isa)));
    left.rebuild_from(
        isa,
        &[LeafSlice(&old, 0..old.len()), LeafSlice(right, 0..right.len())],
        &extent,
        Trend::Mixed,
    );
}
