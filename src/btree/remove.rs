//! Removal of one key. It never allocates: any copies of shared nodes go in reserved slots.
//!
//! The common case is one descent, which subtracts the key from the weights on its way down and
//! then removes it from the leaf. If the key was absent, a second descent undoes the counting. If
//! it was the leaf's least key, a separator is updated. If the leaf has become small enough,
//! `rebalance.rs` tries to merge it.

use super::config::{EntryOf, TreeConfig};
use super::count_mode::{CountMode, with_count_mode};
use super::path::{Path, parent_for};
use super::rebalance::MergePolicy;
use super::store::Inner;
use super::tree::Tree;
use crate::leaf::{Entry, Leaf, RemoveOutcome};
use crate::sys::simd::compiled_for;

/// The most nodes of each type that one removal moves to compact the pools. On average a merge
/// frees fewer nodes than this, so memory shrinks with the keys. The limit keeps a cascade of
/// merges from causing a cascade of moves.
pub(super) const MOVES_PER_REMOVAL: usize = 2;

impl<C: TreeConfig> Tree<C> {
    /// Removes one copy of `key`, and returns whether there was one.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: C::Key) -> bool {
        if self.may_be_in_first_leaf(key)
            && self.count_mode() == CountMode::Bits32
            && self.leads_to_first_leaf(key)
        {
            return self.remove_from_first_leaf(key);
        }
        with_count_mode!(self, mode => self.remove_with_mode(mode, Entry::one(key)))
    }

    /// Removes the copies of `entry` from a multiset, which must have at least that many.
    pub(crate) fn remove_copies(&mut self, entry: EntryOf<C>) {
        assert!(C::Leaf::MULTI);
        with_count_mode!(self, mode => self.remove_with_mode(mode, entry));
    }

    /// Finishes a removal whose descent reached no leaf.
    #[cold]
    #[inline(never)]
    pub(super) fn remove_again(&mut self, entry: EntryOf<C>) -> bool {
        self.undo_counting(entry.key(), -(entry.copies() as i64));
        if !self.unshare_path(entry.key()) {
            return false;
        }
        if !C::Leaf::MULTI || entry.copies() == 1 {
            return self.remove(entry.key());
        }
        self.remove_copies(entry);
        true
    }

    #[inline(always)]
    fn remove_with_mode(&mut self, mode: CountMode, entry: EntryOf<C>) -> bool {
        let (isa, hint) = (self.isa, self.hints.layout);
        let Some(leaf) = self.descend_to_key_counting(mode, entry.key(), -(entry.copies() as i64))
        else {
            return self.remove_again(entry);
        };
        match leaf.remove(isa, hint, entry) {
            RemoveOutcome::Absent => self.undo_remove(entry.key()),
            RemoveOutcome::Decremented => true,
            RemoveOutcome::Removed { was_first: false, try_merge: false } => {
                self.adjust_distinct(-1);
                true
            }
            RemoveOutcome::Removed { was_first, try_merge } => {
                let len = leaf.len();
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
        compiled_for!(isa, {
            let (parent, Path { i, .. }) = parent_for(isa, &mut self.store, &mut self.root, key);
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
        })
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
