//! Dividing a set's keys in two, by a predicate or at a key.

use super::RawSet;
use crate::btree::InsertError;
use crate::raw::sharing::Shareable;
use crate::stream::{Buffer, KeyCount, Stream, StreamItem};
use crate::sys::memory::OutOfMemory;

impl RawSet {
    /// Removes every copy of each key for which `keep` is false.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(u64) -> bool) -> Result<(), OutOfMemory> {
        let (key_counts, mut next) = (&mut [KeyCount::default(); 64], Some(0));
        while let Some(from) = next {
            let count = self.key_counts(self.rank(from), key_counts);
            next = key_counts[..count].last().and_then(|key_count| key_count.end());
            for &key_count in key_counts[..count].iter().filter(|key_count| !keep(key_count.key)) {
                self.remove_copies(key_count)?;
            }
        }
        Ok(())
    }

    /// Removes the keys from `key` up, and returns them as a new set. It copies whichever part is
    /// smaller. A set with snapshots copies both, because its removal could fail half way.
    pub(crate) fn split_off(&mut self, key: u64) -> Result<Self, InsertError> {
        let has_snapshots = self.has_snapshots();
        if self.shares_nodes() || self.rank(key) >= self.len() / 2 {
            let high = self.copy_keys(key, None)?;
            match has_snapshots {
                true => self.replace_keys(self.copy_keys(0, Some(key))?),
                false => _ = self.remove_range(key, u64::MAX)?,
            }
            return Ok(high);
        }
        let mut part = self.copy_keys(0, Some(key))?;
        if let Some(last) = key.checked_sub(1) {
            self.remove_range(0, last)?;
        }
        self.swap_keys(&mut part);
        Ok(part)
    }

    /// Copies the keys from `start` up, and below `end` if there is one, to a new set.
    fn copy_keys(&self, start: u64, end: Option<u64>) -> Result<Self, InsertError> {
        let key_counts = &mut Buffer::new(self.reader(start))
            .take_while(|key_count: &KeyCount| end.is_none_or(|end| key_count.key < end));
        self.build_with_same_config(Stream::KeyCounts(key_counts))
    }
}
