//! Insertion.
//!
//! The common case is one descent, which adds the new key to the weights on its way down and then
//! inserts it in the leaf. A key above all others is appended without a search. If the key was
//! already there, a second descent undoes the counting. If the leaf has no room for it,
//! `overflow.rs` takes over.

use super::config::{EntryOf, TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::leaf_calls;
use super::tree::{InsertError, MAX_LEN, Tree};
use crate::leaf::{Entry, InsertOutcome, Leaf};
use crate::sys::simd::{Isa, out_of_line};

impl<C: TreeConfig> Tree<C> {
    /// Inserts one copy of `key`. Returns whether it was added, which in a multiset it always is.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: C::Key) -> Result<bool, InsertError> {
        match self.count_mode() {
            CountMode::Bits32 if key > self.max_key_bound => self.append(key, Entry::one),
            CountMode::Bits32 => with_isa!(self.isa, |isa| {
                let (entry, hint) = (Entry::one(key), self.hints.layout);
                if !isa.has_vectors() {
                    return self.insert_copies(entry);
                }
                let leaf = self.descend_to_key_counting(isa, CountMode::Bits32, key, 1);
                let Some(leaf) = leaf else { return self.insert_again(entry) };
                let outcome = leaf.insert(isa, hint, entry);
                self.finish_insert(entry, outcome)
            }),
            CountMode::Bits64 => out_of_line(move || self.insert_copies(Entry::one(key))),
        }
    }

    /// Inserts an entry of one copy or more into a tree of any length, and returns whether it was
    /// added.
    #[inline(never)]
    pub(crate) fn insert_copies(&mut self, entry: EntryOf<C>) -> Result<bool, InsertError> {
        if entry.copies() > MAX_LEN - self.len {
            return Err(InsertError::Limit);
        }
        self.max_key_bound = self.max_key_bound.max(entry.key());
        let isa = self.isa;
        let Some(leaf) = self.count_towards(entry.key(), entry.copies() as i64) else {
            return self.insert_again(entry);
        };
        let outcome = leaf_calls::insert::<C>(isa, leaf, entry);
        self.finish_insert(entry, outcome)
    }

    /// Deals with the `outcome` of inserting `entry`, which has been counted, in its leaf.
    #[inline(always)]
    fn finish_insert(
        &mut self,
        entry: EntryOf<C>,
        outcome: InsertOutcome,
    ) -> Result<bool, InsertError> {
        match outcome {
            InsertOutcome::Inserted => self.adjust_distinct(1),
            InsertOutcome::Present if C::Leaf::MULTI => {}
            InsertOutcome::Present => return self.undo_insert(entry.key()),
            InsertOutcome::Overflow => return self.insert_overflowing(entry),
        }
        Ok(true)
    }

    /// Inserts a key greater than all others, by following the last child at each level. Timestamps
    /// and counters produce such keys, and a search would stall on the leaf that the previous
    /// insert has just written. The counts must fit 32 bits.
    ///
    /// The entry is made by a closure so that a multiset's code sees its one copy as a constant.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        key: C::Key,
        entry: impl FnOnce(C::Key) -> EntryOf<C>,
    ) -> Result<bool, InsertError> {
        self.max_key_bound = key;
        with_isa!(self.isa, |isa| {
            let entry = entry(key);
            let Some(leaf) =
                self.descend_counting(isa, CountMode::Bits32, 1, |inner| inner.len() - 1)
            else {
                return self.insert_again(entry);
            };
            let InsertOutcome::Inserted = leaf.push(isa, entry) else {
                return self.insert_overflowing(entry);
            };
            self.adjust_distinct(1);
            Ok(true)
        })
    }

    /// Finishes an insert whose descent reached no leaf.
    #[cold]
    #[inline(never)]
    fn insert_again(&mut self, entry: EntryOf<C>) -> Result<bool, InsertError> {
        if self.root.is_null() {
            return self.insert_overflowing(entry);
        }
        self.undo_counting(entry.key(), entry.copies() as i64);
        self.unshare_path(entry.key());
        self.insert_copies(entry)
    }

    /// Subtracts from the weights a key that turned out to be present already.
    #[inline(never)]
    fn undo_insert(&mut self, key: C::Key) -> Result<bool, InsertError> {
        self.undo_counting(key, 1);
        Ok(false)
    }
}
