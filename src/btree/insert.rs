//! Insertion: one walk, which counts the new key on the way down and hands it to the leaf. If the
//! leaf has no room, `split` takes over.

use super::config::{EntryOf, TreeConfig};
use super::count_mode::CountMode;
use super::tree::{InsertError, MAX_LEN, Tree};
use crate::leaf::{Entry, InsertOutcome, Leaf};
use crate::node::MAX_32_BIT_TOTAL;
use crate::sys::simd::{compiled_for, out_of_line};

impl<C: TreeConfig> Tree<C> {
    /// Whether the key was added.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: C::Key) -> Result<bool, InsertError> {
        self.insert_one(key, Entry::one)
    }

    /// `insert`, for the single copy that `entry` makes of the key.
    #[inline(always)]
    pub(crate) fn insert_one(
        &mut self,
        key: C::Key,
        entry: impl FnOnce(C::Key) -> EntryOf<C>,
    ) -> Result<bool, InsertError> {
        match self.count_mode() {
            CountMode::Bits32 if key > self.max_key_bound => self.append(key, entry),
            CountMode::Bits32 => {
                compiled_for!(self.isa, self.insert_with_mode(CountMode::Bits32, entry(key)))
            }
            CountMode::Bits64 => out_of_line(move || self.insert_entry(entry(key))),
        }
    }

    /// `insert`, for an entry that in a multiset has any number of copies but 0.
    #[inline(never)]
    pub(crate) fn insert_entry(&mut self, entry: EntryOf<C>) -> Result<bool, InsertError> {
        if entry.copies() > MAX_LEN - self.len {
            return Err(InsertError::Limit);
        }
        self.max_key_bound = self.max_key_bound.max(entry.key());
        if C::Leaf::MULTI && self.len + entry.copies() <= MAX_32_BIT_TOTAL {
            return compiled_for!(self.isa, self.insert_with_mode(CountMode::Bits32, entry));
        }
        compiled_for!(self.isa, self.insert_with_mode(CountMode::Bits64, entry))
    }

    #[inline(always)]
    fn insert_with_mode(
        &mut self,
        mode: CountMode,
        entry: EntryOf<C>,
    ) -> Result<bool, InsertError> {
        let (isa, hint) = (self.isa, self.hints.layout);
        let Some(leaf) = self.descend_to_key_counting(mode, entry.key(), entry.copies() as i64)
        else {
            return self.insert_overflowing(entry);
        };
        match leaf.insert(isa, hint, entry) {
            InsertOutcome::Inserted => self.adjust_distinct(1),
            InsertOutcome::Present if C::Leaf::MULTI => {}
            InsertOutcome::Present => return self.undo_insert(entry.key()),
            InsertOutcome::Overflow => return self.insert_overflowing(entry),
        }
        Ok(true)
    }

    /// Inserts a key greater than all others, which needs no search. Clocks and counters make such
    /// keys, and a search would stall on the leaf that the last call has only just written.
    #[inline(always)]
    fn append(
        &mut self,
        key: C::Key,
        entry: impl FnOnce(C::Key) -> EntryOf<C>,
    ) -> Result<bool, InsertError> {
        self.max_key_bound = key;
        let isa = self.isa;
        compiled_for!(isa, {
            let entry = entry(key);
            let leaf = self.descend_counting(CountMode::Bits32, 1, |inner| inner.len() - 1);
            let Some(InsertOutcome::Inserted) = leaf.map(
                #[inline(always)]
                |leaf| leaf.push(isa, entry),
            ) else {
                return self.insert_overflowing(entry);
            };
            self.adjust_distinct(1);
            Ok(true)
        })
    }

    /// Uncounts a key that turned out to be there already.
    #[inline(never)]
    fn undo_insert(&mut self, key: C::Key) -> Result<bool, InsertError> {
        compiled_for!(self.isa, {
            self.descend_to_key_counting(self.count_mode(), key, -1);
            Ok(false)
        })
    }
}
