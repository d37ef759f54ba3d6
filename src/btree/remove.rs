//! Removal of one key. It never allocates: any copies of shared nodes go in reserved slots.
//!
//! The common case is one descent, which subtracts the key from the weights on its way down and
//! then removes it from the leaf. If the key was absent, a second descent undoes the counting. If
//! it was the leaf's least key, a separator is updated. If the leaf has become small enough,
//! `rebalance.rs` tries to merge it.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::leaf_calls;
use super::path::parent_for;
use super::rebalance::MergePolicy;
use super::store::Inner;
use super::tree::Tree;
use crate::leaf::{Entry, Leaf, RemoveOutcome};
use crate::sys::simd::{Isa, compiled_for, out_of_line};

/// The most nodes of each type that one removal moves to compact the pools. On average a merge
/// frees fewer nodes than this, so memory shrinks with the keys. The limit keeps a cascade of
/// merges from causing a cascade of moves.
pub(super) const MOVES_PER_REMOVAL: usize = 2;

impl<C: TreeConfig> Tree<C> {
    /// Removes one copy of `key`, and returns whether there was one.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: C::Key) -> bool {
        if self.count_mode() == CountMode::Bits64 {
            return out_of_line(move || self.remove_copies(Entry::one(key)));
        }
        if self.may_be_in_first_leaf(key) && self.leads_to_first_leaf(key) {
            return self.remove_from_first_leaf(key);
        }
        with_isa!(self.isa, |isa| {
            let (entry, hint) = (Entry::one(key), self.hints.layout);
            if !isa.has_vectors() {
                return self.remove_copies(entry);
            }
            let leaf = self.descend_to_key_counting(isa, CountMode::Bits32, key, -1);
            let Some(leaf) = leaf else { return self.remove_again(entry) };
            let (outcome, len) = (leaf.remove(isa, hint, entry), leaf.len());
            self.finish_removal(entry, outcome, len)
        })
    }

    /// Removes the copies of `entry` from a tree of any length, and returns whether there were any.
    /// If `entry` has several, the tree must have at least that many.
    #[inline(never)]
    pub(crate) fn remove_copies(&mut self, entry: EntryOf<C>) -> bool {
        let isa = self.isa;
        let Some(leaf) = self.count_towards(entry.key(), -(entry.copies() as i64)) else {
            return self.remove_again(entry);
        };
        let (outcome, len) = (leaf_calls::remove::<C>(isa, leaf, entry), leaf.len());
        self.finish_removal(entry, outcome, len)
    }

    /// Finishes a removal whose descent reached no leaf.
    #[cold]
    #[inline(never)]
    pub(super) fn remove_again(&mut self, entry: EntryOf<C>) -> bool {
        self.undo_counting(entry.key(), -(entry.copies() as i64));
        self.unshare_path(entry.key()) && self.remove_copies(entry)
    }

    /// Deals with the `outcome` of removing `entry` from its leaf, which now has `len` entries.
    #[inline(always)]
    fn finish_removal(&mut self, entry: EntryOf<C>, outcome: RemoveOutcome, len: usize) -> bool {
        match outcome {
            RemoveOutcome::Absent => self.undo_remove(entry.key()),
            RemoveOutcome::Decremented => true,
            RemoveOutcome::Removed { was_first: false, try_merge: false } => {
                self.adjust_distinct(-1);
                true
            }
            RemoveOutcome::Removed { was_first, try_merge } => {
                self.adjust_distinct(-1);
                self.after_removal(entry, was_first, try_merge, len)
            }
        }
    }

    /// Adds back to the weights a key that turned out to be absent. Returns `false`.
    #[inline(never)]
    pub(super) fn undo_remove(&mut self, key: C::Key) -> bool {
        self.undo_counting(key, -1);
        false
    }

    /// Restores the invariants once `entry` has left a leaf, which now has `len` entries. The flags
    /// are those of [`RemoveOutcome::Removed`]. Returns `true`.
    #[inline(never)]
    pub(super) fn after_removal(
        &mut self,
        entry: EntryOf<C>,
        was_first: bool,
        try_merge: bool,
        len: usize,
    ) -> bool {
        // A queue or a sliding window removes the tree's least key every time. That key is no
        // separator, and its leaf will soon be empty, so it is rebalanced only when it has to be.
        let was_least = was_first && self.leads_to_first_leaf(entry.key());
        if self.len == 0 {
            self.clear();
        } else if self.root.is_inner() && (!was_least || len == 0 || len == C::Leaf::MIN_LEN - 1) {
            self.rebalance_leaf(entry, was_first && !was_least, try_merge);
        }
        if was_least {
            self.remember_first_leaf();
        }
        true
    }

    /// Frees the leaf that `entry` was removed from if it is empty, or else merges it if
    /// `try_merge` is set and a sibling has room. `is_separator` says that an ancestor records the
    /// removed key as the least of a child, and needs the new least key.
    #[inline(always)]
    pub(super) fn rebalance_leaf(
        &mut self,
        entry: EntryOf<C>,
        is_separator: bool,
        try_merge: bool,
    ) {
        let (isa, key) = (self.isa, entry.key());
        let (parent, i) = parent_for(isa, &mut self.store, &mut self.root, key);
        let is_empty = parent.child(i).leaf().len() == 0;
        let mut leaves_freed = usize::from(is_empty);
        if is_empty {
            self.store.free(parent.remove_child(isa, i));
        } else {
            if is_separator && i > 0 {
                parent.set_least_key(isa, i, parent.child(i).leaf().first(isa));
            }
            if try_merge {
                leaves_freed = parent.merge_leaves(
                    isa,
                    &mut self.store,
                    i..=i + 1,
                    MergePolicy::WithRoomFor(entry),
                );
            }
        }
        // By now `key` may lead to an adjacent leaf, but one under the same parent.
        let is_underfull = leaves_freed > 0 && !parent.has_child(Inner::<C>::MIN_CHILDREN - 1);
        let path_key = if is_separator && i == 0 { self.replace_least_key(key) } else { key };
        if is_underfull {
            self.rebalance(path_key, MergePolicy::UnderfullOnly);
        }
        if leaves_freed > 0 {
            self.compact(MOVES_PER_REMOVAL);
        }
    }

    /// Finds the separator that records `old`, a removed key, as the least key of a child, and sets
    /// it to that child's present least key. Returns a key that leads to where `old` led.
    #[cold]
    pub(super) fn replace_least_key(&mut self, old: C::Key) -> C::Key {
        let isa = self.isa;
        compiled_for!(isa, {
            let mut link = &mut self.root;
            while link.is_inner() {
                let inner = link.inner_mut(&mut self.store);
                let i = inner.child_for(isa, old);
                if i > 0 && inner.least_key(i) == old {
                    let new = inner.child(i).first_leaf().first(isa);
                    inner.set_least_key(isa, i, new);
                    return new;
                }
                link = inner.child_mut(i);
            }
            old
        })
    }
}
