//! What a block stores for each type of entry: its key, and one number in the block's column.

use super::limits::{BLOCK_KEYS, COLUMN_KEYS};
use crate::leaf::{Entry, KeyValue};
use crate::stream::KeyCount;

pub(super) trait SavedEntry: Entry<Key = u64> {
    /// The most bits of a column value.
    const MAX_COLUMN_BITS: u8;
    /// The most entries that the reader accepts in a block. It is lower for entries that take much
    /// memory, so that a small file cannot claim a lot of it.
    const MAX_PER_BLOCK: usize;

    /// The value of a map's entry, or one less than a key's copies.
    fn column_value(self) -> u64;

    /// The argument must have at most [`MAX_COLUMN_BITS`](Self::MAX_COLUMN_BITS) bits.
    fn set_column_value(&mut self, column_value: u64);
}

impl SavedEntry for KeyCount {
    const MAX_COLUMN_BITS: u8 = 63;
    const MAX_PER_BLOCK: usize = BLOCK_KEYS;

    #[inline(always)]
    fn column_value(self) -> u64 {
        self.copies - 1
    }

    #[inline(always)]
    fn set_column_value(&mut self, column_value: u64) {
        self.copies = column_value + 1;
    }
}

impl SavedEntry for KeyValue {
    const MAX_COLUMN_BITS: u8 = 64;
    const MAX_PER_BLOCK: usize = COLUMN_KEYS;

    #[inline(always)]
    fn column_value(self) -> u64 {
        self.value
    }

    #[inline(always)]
    fn set_column_value(&mut self, column_value: u64) {
        self.value = column_value;
    }
}
