//! Removing the least or the greatest key, by following one edge of the tree without a search.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::rebalance::MergePolicy;
use super::remove::MOVES_PER_REMOVAL;
use super::tree::Tree;
use crate::leaf::{Entry, Leaf, RemoveOutcome};
use crate::node::TreeKey;
use crate::sys::simd::{Isa, out_of_line};

/// One end of a sorted container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The end with the least key.
    Front,
    /// The end with the greatest key.
    Back,
}

impl End {
    /// The position at this end of `len` items, unless there are none.
    #[inline(always)]
    pub(crate) fn index_in(self, len: u64) -> Option<u64> {
        len.checked_sub(1).map(|last| if self == Self::Front { 0 } else { last })
    }
}

impl<C: TreeConfig> Tree<C> {
    /// Removes one copy of the key at `end`, and returns the entry as it was before. The tree must
    /// not be empty: an entry comes back in registers, but an `Option` of one would go through
    /// memory.
    #[inline(always)]
    pub(crate) fn pop(&mut self, end: End) -> EntryOf<C> {
        match (self.count_mode(), end) {
            (CountMode::Bits32, End::Front) => {
                with_isa!(self.isa, |isa| self.pop_at(isa, End::Front))
            }
            (CountMode::Bits32, End::Back) => {
                with_isa!(self.isa, |isa| self.pop_at(isa, End::Back))
            }
            (CountMode::Bits64, _) => out_of_line(move || {
                let key = end.index_in(self.len).and_then(|rank| self.select(rank));
                let (entry, _) = key.and_then(|key| self.seek(key)).expect("the tree is not empty");
                self.remove(entry.key());
                entry
            }),
        }
    }

    /// [`pop`](Self::pop), for a constant `end` and counts that fit 32 bits.
    #[inline(always)]
    fn pop_at(&mut self, isa: impl Isa, end: End) -> EntryOf<C> {
        let leaf = self.descend_counting(
            isa,
            CountMode::Bits32,
            -1,
            #[inline(always)]
            |inner| if end == End::Front { 0 } else { inner.len() - 1 },
        );
        let Some(leaf) = leaf else { return self.pop_again(end) };
        let index = if end == End::Front { 0 } else { leaf.len() - 1 };
        let entry = leaf.entry_at(isa, index);
        let outcome = leaf.remove_at(isa, index, Entry::one(entry.key()));
        if let (RemoveOutcome::Removed { .. }, len) = (outcome, leaf.len()) {
            self.adjust_distinct(-1);
            if len == 0 || len == C::Leaf::MIN_LEN - 1 {
                self.after_pop(entry.key(), end, len == 0);
            }
        }
        if end == End::Back {
            self.max_key_bound = entry.key();
        }
        entry
    }

    /// Finishes a pop whose descent reached no leaf.
    #[cold]
    #[inline(never)]
    fn pop_again(&mut self, end: End) -> EntryOf<C> {
        let key = if end == End::Front { C::Key::ZERO } else { C::Key::MAX };
        self.undo_counting(key, -1);
        assert!(self.unshare_path(key), "the tree is not empty");
        self.pop(end)
    }

    /// Restores the invariants once the leaf that `key` was popped from is empty or has become
    /// underfull. More pops are likely to empty that leaf, so it is merged only if it must be.
    #[inline(never)]
    fn after_pop(&mut self, key: C::Key, end: End, is_empty: bool) {
        if self.len == 0 {
            return self.clear();
        }
        if is_empty {
            // The leaf goes together with its separator, if it has one.
            self.rebalance_leaf(Entry::one(key), false, false);
        } else {
            self.rebalance(key, MergePolicy::UnderfullOnly);
            self.compact(MOVES_PER_REMOVAL);
        }
        if end == End::Front {
            self.remember_first_leaf();
        }
    }
}
