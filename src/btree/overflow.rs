//! Inserting a key that its leaf has no room for.
//!
//! The remedies are tried in this order, and `leaf_overflow.rs` has the code for each:
//! 1. `try_next_leaf` inserts the key in the next leaf, if it lies between the two and is nearer
//!    that one.
//! 2. `try_reencode` rewrites the leaf, if another encoding holds the key with room to spare.
//! 3. `try_redistribute_leaf` shares the keys with a sibling, unless an uneven split suits them.
//! 4. `split_leaf` splits the leaf.
//!
//! Before a split, room for the new leaf is made from the top down: each full ancestor moves
//! children to a sibling, or else splits. Each such step allocates before it changes anything, and
//! leaves a valid tree with the same keys. So running out of memory loses nothing.

use super::config::{EntryOf, TreeConfig};
use super::inner::Child;
use super::leaf_overflow::{Overflow, try_next_leaf, try_reencode};
use super::path::{Path, parent_for, walk};
use super::rebalance::MergePolicy;
use super::split_plan::{MIN_SPLIT_OFF, SplitPlan};
use super::store::{Inner, NodeRef, Store};
use super::tree::{InsertError, Tree};
use crate::leaf::{Entry, Extent, Leaf, Trend};
use crate::node::{MAX_CAPACITY, NodeCounts, TreeKey};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::compiled_for;

/// A full leaf moves keys to a sibling only in a tree of more keys than this. In a smaller tree
/// that would slow inserts by a quarter, to save a few kilobytes.
const MIN_LEN_TO_REDISTRIBUTE: u64 = 1 << 14;

/// How to make room in a full inner node.
#[derive(Clone, Copy)]
enum Remedy {
    /// Split it where this trend suggests. No leaf changes.
    Split(Trend),
    /// Move children to a sibling that has room, or else split it in half. That may merge two
    /// underfull leaves, which an overflowing leaf never is.
    Redistribute,
}

impl<C: TreeConfig> Tree<C> {
    /// Inserts an entry that its leaf could not take, or the first entry of an empty tree. The
    /// caller has already added it to the length and the weights. If memory runs out, that is
    /// undone.
    #[cold]
    #[inline(never)]
    pub(super) fn insert_overflowing(&mut self, entry: EntryOf<C>) -> Result<bool, InsertError> {
        let added_entries = loop {
            match self.try_insert_overflowing(entry) {
                Ok(Some(added_entries)) => break added_entries,
                Ok(None) => {}
                Err(OutOfMemory) => {
                    self.undo_counting(entry.key(), entry.copies() as i64);
                    // `try_next_leaf` may have moved a separator down to the key.
                    self.replace_least_key(entry.key());
                    self.compact(usize::MAX);
                    return Err(InsertError::Memory);
                }
            }
        };
        self.adjust_distinct(added_entries as i64);
        self.record_restructuring();
        Ok(true)
    }

    /// Makes room and inserts the entry. Returns the number of new entries, which is 0 if a
    /// multiset's key only gained copies. Returns `None` if the leaf was split but the entry's many
    /// copies still do not fit, and the caller must then try again.
    #[inline(always)]
    fn try_insert_overflowing(&mut self, entry: EntryOf<C>) -> Result<Option<usize>, OutOfMemory> {
        let (isa, mode, key) = (self.isa, self.count_mode(), entry.key());
        // Each attempt may split, so each needs a reservation of its own.
        self.reserve(None)?;
        match self.root.get_mut(&mut self.store) {
            NodeRef::None => {
                let leaf = || Leaf::new(isa, &[entry], Extent::of(&[entry]), Trend::Mixed);
                self.root = self.store.new_leaf(leaf)?;
                return Ok(Some(1));
            }
            NodeRef::Leaf(leaf) => {
                let old = leaf.clone();
                let plan = &SplitPlan::<C>::new(isa, &old, entry);
                if try_reencode(leaf, plan) {
                    return Ok(Some(plan.added_entries));
                }
                self.raise_root()?;
            }
            NodeRef::Inner(_) => {}
        }

        let Some(Overflow { mut parent, mut i, path, trend }) =
            try_next_leaf(isa, &mut self.store, &mut self.root, mode, entry)
        else {
            return Ok(Some(1));
        };
        if trend == Trend::Rising && path.edge.right {
            // This is the greatest key, so tighten a bound that removals may have left too high.
            self.max_key_bound = key;
        }
        let old = parent.child(i).leaf().clone();
        let plan = &SplitPlan::new(isa, &old, entry);
        if try_reencode(parent.child_mut(i).leaf_mut(&mut self.store), plan) {
            return Ok(Some(plan.added_entries));
        }
        let point = plan.split_point(trend);
        if !point.is_uneven
            && self.len > MIN_LEN_TO_REDISTRIBUTE
            && parent.try_redistribute_leaf(isa, &mut self.store, i, plan)
        {
            return Ok(Some(plan.added_entries));
        }
        if parent.is_full() {
            // An uneven split leaves an inner node nearly empty, which only the tree's edges allow.
            let is_at_edge =
                if trend == Trend::Rising { path.edge.right } else { path.edge.left && i == 0 };
            let is_uneven = is_at_edge && trend != Trend::Mixed;
            let remedy = if is_uneven { Remedy::Split(trend) } else { Remedy::Redistribute };
            self.relieve_full_ancestors(key, &path, remedy)?;
            (parent, i) = parent_for(isa, &mut self.store, &mut self.root, key);
        }
        let parent_shrank = parent.split_leaf(isa, &mut self.store, i, plan, &point)?;
        if parent_shrank {
            self.rebalance(key, MergePolicy::UnderfullOnly);
        }
        Ok(point.admits_entry::<C>().then_some(plan.added_entries))
    }

    /// Adds a copy of `leaf`, which has this `extent`, after the leaf of `key`. The caller must
    /// see to it that the keys are in order, and that no two adjacent leaves are underfull. No
    /// other leaf changes, even if memory runs out.
    #[inline(never)]
    pub(super) fn add_leaf_after(
        &mut self,
        key: C::Key,
        leaf: &C::Leaf,
        extent: Extent<C::Key>,
    ) -> Result<(), OutOfMemory> {
        let link = self.make_room_for_leaf(key).and_then(|()| self.store.new_leaf(|| leaf.clone()));
        let link = link.inspect_err(|_| self.compact(usize::MAX))?;
        self.add_weight_towards(key, extent.weight as i64);
        let (parent, i) = parent_for(self.isa, &mut self.store, &mut self.root, key);
        parent.split_child(
            self.isa,
            i,
            Child { least_key: extent.first, weight: extent.weight, link },
        );
        self.record_restructuring();
        Ok(())
    }

    /// Gives the leaf of `key` a parent that is not full.
    #[inline(always)]
    fn make_room_for_leaf(&mut self, key: C::Key) -> Result<(), OutOfMemory> {
        if !self.root.is_inner() {
            return self.raise_root();
        }
        let (_, path) = walk(self.isa, &mut self.store, &mut self.root, key);
        let trend = if path.edge.right { Trend::Rising } else { Trend::Mixed };
        if path.full_ancestors > 0 {
            self.relieve_full_ancestors(key, &path, Remedy::Split(trend))?;
        }
        Ok(())
    }

    /// Adds a level: a new root, whose only child is the old one.
    #[inline(never)]
    fn raise_root(&mut self) -> Result<(), OutOfMemory> {
        let (isa, weight, root) = (self.isa, self.len, &mut self.root);
        *root = self.store.new_inner(|| {
            Inner::new(
                isa,
                &mut [Child { least_key: C::Key::ZERO, weight, link: std::mem::take(root) }],
            )
        })?;
        Ok(())
    }

    /// Makes room for one more child in the full parent of the leaf of `key`, by making room in
    /// each of the full nodes directly above it first.
    fn relieve_full_ancestors(
        &mut self,
        key: C::Key,
        path: &Path<C::Key>,
        remedy: Remedy,
    ) -> Result<(), OutOfMemory> {
        let (isa, mut height) = (self.isa, path.height);
        if path.full_ancestors == height {
            self.raise_root()?;
            height += 1;
        }
        compiled_for!(isa, {
            let mut node = self.root.inner_mut(&mut self.store);
            for child_height in (1..height).rev() {
                if child_height <= path.full_ancestors {
                    node.split_or_redistribute_inner(
                        isa,
                        &mut self.store,
                        node.child_for(isa, key),
                        remedy,
                    )?;
                }
                node = node.child_mut(node.child_for(isa, key)).inner_mut(&mut self.store);
            }
            Ok(())
        })
    }
}

impl<C: TreeConfig> Inner<C> {
    /// Makes room in child `i`, a full inner node, by moving some of its children to a sibling or
    /// by splitting it. This node must not be full.
    #[inline(never)]
    fn split_or_redistribute_inner(
        &mut self,
        isa: C::Isa,
        store: &mut Store<C>,
        i: usize,
        remedy: Remedy,
    ) -> Result<(), OutOfMemory> {
        if matches!(remedy, Remedy::Redistribute) && self.has_child(1) {
            let sibling = self.smaller_sibling(i);
            if self.child(sibling).inner().len() <= Self::FANOUT * 3 / 4 {
                self.merge_or_redistribute_inners(isa, store, i.min(sibling));
                return Ok(());
            }
        }
        let point = match remedy {
            Remedy::Redistribute | Remedy::Split(Trend::Mixed) => Self::FANOUT / 2,
            Remedy::Split(Trend::Rising) => Self::FANOUT - MIN_SPLIT_OFF,
            Remedy::Split(Trend::Falling) => MIN_SPLIT_OFF,
        };
        let node = self.child_mut(i).inner_mut(store);
        let (least_key, weight) =
            (node.least_key(point), node.weight() - node.counts.weight_before(point));
        let link = store.new_inner(|| {
            let mut all: [Child<C>; MAX_CAPACITY] = Default::default();
            let len = node.take_children(C::Key::ZERO, &mut all);
            *node = Self::new(isa, &mut all[..point]);
            Self::new(isa, &mut all[point..len])
        })?;
        self.split_child(isa, i, Child { least_key, weight, link });
        Ok(())
    }
}
