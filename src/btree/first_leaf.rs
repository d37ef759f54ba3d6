//! Shortcuts for queues and sliding windows, which find and remove the least key again and again.
//!
//! The first leaf is reached by following the first child at each level, without a search. So one
//! call need not wait for the stores of the previous call to finish.

use super::config::{TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::store::NodeRef;
use super::tree::Tree;
use crate::leaf::{Entry, Leaf, RemoveOutcome};
use crate::node::TreeKey;
use crate::sys::simd::Isa;

impl<C: TreeConfig> Tree<C> {
    /// A quick guess at whether `key` is in the first leaf. Only sets and multisets with vector
    /// nodes take these shortcuts; fusion nodes keep to the paper's algorithms.
    #[inline(always)]
    pub(super) fn may_be_in_first_leaf(&self, key: C::Key) -> bool {
        C::Leaf::IS_COMPRESSED && key < self.first_leaf_end
    }

    /// The first leaf, if `key` belongs to it.
    #[inline(always)]
    fn first_leaf_for(&self, key: C::Key) -> Option<&C::Leaf> {
        let mut link = &self.root;
        loop {
            match link.get() {
                NodeRef::Inner(inner) if key < inner.least_key(1) => link = inner.child(0),
                NodeRef::Leaf(leaf) => return Some(leaf),
                _ => return None,
            }
        }
    }

    #[inline(always)]
    pub(super) fn leads_to_first_leaf(&self, key: C::Key) -> bool {
        self.first_leaf_for(key).is_some()
    }

    /// Called after the least key is removed. Records where the first leaf ends, and prefetches the
    /// second leaf.
    #[inline(never)]
    pub(super) fn remember_first_leaf(&mut self) {
        let (mut link, mut next) = (&self.root, None);
        self.first_leaf_end = C::Key::ZERO;
        while let NodeRef::Inner(inner) = link.get() {
            (self.first_leaf_end, link, next) =
                (inner.least_key(1), inner.child(0), Some(inner.child(1)));
        }
        next.inspect(|leaf| leaf.prefetch(size_of::<C::Leaf>()));
    }

    /// Removes one copy of `key`, and returns whether there was one. The key must lead to the first
    /// leaf, and the counts must fit 32 bits.
    #[inline(always)]
    pub(super) fn remove_from_first_leaf(&mut self, key: C::Key) -> bool {
        with_isa!(self.isa, |isa| {
            if !isa.has_vectors() {
                return self.remove_copies(Entry::one(key));
            }
            let hint = self.hints.layout;
            let Some(leaf) = self.descend_counting(isa, CountMode::Bits32, -1, |_| 0) else {
                return self.remove_again(Entry::one(key));
            };
            let (was_first, try_merge) = match leaf.remove(isa, hint, Entry::one(key)) {
                RemoveOutcome::Absent => return self.undo_remove(key),
                RemoveOutcome::Decremented => return true,
                RemoveOutcome::Removed { was_first, try_merge } => (was_first, try_merge),
            };
            let len = leaf.len();
            self.adjust_distinct(-1);
            let is_finished =
                if was_first { len != 0 && len != C::Leaf::MIN_LEN - 1 } else { !try_merge };
            is_finished || self.after_removal(Entry::one(key), was_first, try_merge, len)
        })
    }

    /// The ceiling of `key`, if the first leaf can find it without a search. `None` means that the
    /// caller must search.
    #[inline(always)]
    pub(super) fn ceiling_in_first_leaf(&self, key: C::Key) -> Option<C::Key> {
        with_isa!(self.isa, |isa| {
            self.first_leaf_for(key)?.quick_ceiling(isa, self.hints.layout, key)
        })
    }
}
