//! Mending nodes that have lost keys or children. It never allocates.
//!
//! A leaf only ever merges. If it fits with neither sibling it stays as it is, however thin: those
//! siblings are then not thin, and they pay for its room.

use std::ops::RangeInclusive;

use super::inner::Child;
use super::path::Edge;
use super::store::{Node, Store};
use super::{EntryOf, Inner, Kind, Tree};
use crate::leaf::{Extent, Leaf, Part, Trend};
use crate::node::{Counts, Key, MAX_CAPACITY};
use crate::simd::compiled_for;

/// Which pairs of leaves to merge, besides two thin ones.
#[derive(Clone, Copy)]
pub(super) enum Merges<E> {
    NoOthers,
    /// Those that fit with room to spare.
    Any,
    /// Those that would also have room for this entry, which has just left and may well be back.
    AnyThatCanTake(E),
}

impl<K: Kind> Tree<K> {
    /// Mends the nodes on the path of `key`, from the leaf up.
    pub(super) fn rebalance(&mut self, key: K::Key, merges: Merges<EntryOf<K>>) {
        if let Node::Inner(root) = self.root.get_mut() {
            root.mend_below(self.isa, &mut self.store, key, Edge::ROOT, merges);
        }
        self.lower_root();
    }

    /// Drops a root that has a single child.
    pub(super) fn lower_root(&mut self) {
        while let Node::Inner(root) = self.root.get_mut()
            && !root.has_child(1)
        {
            let child = std::mem::take(root.child_mut(0));
            self.store.free(std::mem::replace(&mut self.root, child));
        }
    }
}

impl<K: Kind> Inner<K> {
    /// Mends the descendants of this node on the path of `key`. Removing a subtree can leave a node
    /// with an only child, but that child is sound, and stays so under [`Merges::NoOthers`].
    fn mend_below(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        key: K::Key,
        edge: Edge,
        merges: Merges<EntryOf<K>>,
    ) {
        compiled_for!(isa, {
            let i = self.child_for(isa, key);
            let edge = edge.of_child(self, i);
            if let Node::Inner(child) = self.child_mut(i).get_mut() {
                child.mend_below(isa, store, key, edge, merges);
                if !child.has_child(edge.min_children::<K>() - 1) {
                    self.regroup_inners(isa, store, i.min(self.lighter_sibling(i)));
                }
            } else {
                self.merge_down(isa, store, i..=i + 1, merges);
            }
        })
    }

    /// Offers each of `leaves` to the one before it, from the last down. Says how many merged.
    #[inline(always)]
    pub(super) fn merge_down(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        leaves: RangeInclusive<usize>,
        merges: Merges<EntryOf<K>>,
    ) -> usize {
        let mut merged = 0;
        for i in leaves.rev().filter(|&i| i > 0) {
            if self.has_child(i) && self.should_merge(isa, i - 1, merges) {
                let right = self.join_children(isa, i - 1);
                absorb::<K>(isa, self.child_mut(i - 1).leaf_mut(), right.leaf());
                store.free(right);
                merged += 1;
            }
        }
        merged
    }

    /// Whether to merge the leaves `i` and `i + 1`.
    #[inline(always)]
    fn should_merge(&self, isa: K::Isa, i: usize, merges: Merges<EntryOf<K>>) -> bool {
        let lens = (self.entries(i), self.entries(i + 1));
        if lens.0.max(lens.1) < K::Leaf::MIN {
            return true;
        }
        // This node knows enough to rule out most pairs without fetching them.
        let (first, last) = (self.least_key(i.max(1)), self.least_key(i + 1));
        let known = Extent { len: lens.0 + lens.1, weight: 0, first, last };
        if matches!(merges, Merges::NoOthers) || !K::Leaf::fits_loosely(known) {
            return false;
        }
        let mut both = self.child(i).leaf().extent(isa).and(self.child(i + 1).leaf().extent(isa));
        if let Merges::AnyThatCanTake(entry) = merges {
            both = both.and(Extent { len: 0, ..Extent::of(&[entry]) });
        }
        K::Leaf::fits_loosely(both)
    }

    /// The number of entries in leaf `i`. In a set, that needs no look at the leaf.
    #[inline(always)]
    pub(super) fn entries(&self, i: usize) -> usize {
        if K::Leaf::MULTI { self.child(i).leaf().len() } else { self.counts.weight(i) as usize }
    }

    /// Deals the children of the inner nodes `i` and `i + 1` out evenly between the two, or gives
    /// all to the first if that leaves it room.
    #[inline(never)]
    pub(super) fn regroup_inners(&mut self, isa: K::Isa, store: &mut Store<K>, i: usize) {
        let mut all: [Child<K>; 2 * MAX_CAPACITY] = Default::default();
        let least_key = self.least_key(i + 1);
        let border = self.child_mut(i).inner_mut().unload(K::Key::ZERO, &mut all);
        let mut len =
            border + self.child_mut(i + 1).inner_mut().unload(least_key, &mut all[border..]);

        // The two children at the border become siblings.
        let is_thin =
            |child: &Child<K>| matches!(child.link.get(), Node::Leaf(leaf) if leaf.is_thin());
        if all[border - 1..=border].iter().all(is_thin) {
            let right = std::mem::take(&mut all[border]);
            all[border..len].rotate_left(1);
            len -= 1;
            all[border - 1].weight += right.weight;
            absorb::<K>(isa, all[border - 1].link.leaf_mut(), right.link.leaf());
            store.free(right.link);
        }

        let (left, right) = all[..len].split_at_mut(if len < Self::FANOUT { len } else { len / 2 });
        *self.child_mut(i).inner_mut() = Self::new(isa, left);
        if right.is_empty() {
            return store.free(self.join_children(isa, i));
        }
        let node = Self::new(isa, right);
        self.move_border(isa, i, right[0].least_key, node.weight());
        *self.child_mut(i + 1).inner_mut() = node;
    }
}

/// Gives `left` the entries of `right` too. They must fit.
fn absorb<K: Kind>(isa: K::Isa, left: &mut K::Leaf, right: &K::Leaf) {
    compiled_for!(isa, {
        let (old, extent) = (left.clone(), left.extent(isa).and(right.extent(isa)));
        left.gather(
            isa,
            &[Part(&old, 0..old.len()), Part(right, 0..right.len())],
            &extent,
            Trend::Mixed,
        );
    })
}
