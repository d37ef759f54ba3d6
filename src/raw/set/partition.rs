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
    /// smaller. A shared set copies the upper part, because its removal can fail half way, and must
    /// not lose keys that were to stay.
    pub(crate) fn split_off(&mut self, key: u64) -> Result<Self, InsertError> {
        let below = self.rank(key);
        let copies_low = below < self.len() / 2 && !self.shares_nodes();
        let mut part = match copies_low {
            true if below == 0 => Self::new(self.config()),
            true => self.extract_range(0, key - 1)?,
            false => self.extract_range(key, u64::MAX)?,
        };
        if copies_low {
            self.swap_keys(&mut part);
        }
        Ok(part)
    }

    /// Moves the keys in `lo..=hi` to a new set.
    fn extract_range(&mut self, lo: u64, hi: u64) -> Result<Self, InsertError> {
        let key_counts = &mut Buffer::new(self.reader(lo))
            .take_while(|key_count: &KeyCount| key_count.key <= hi);
        let part = self.build_with_same_config(Stream::KeyCounts(key_counts))?;
        self.remove_range(lo, hi)?;
        Ok(part)
    }
}
