//! What a block stores of an entry: its key, and perhaps one number in a column beside the keys.

use super::limits::{BLOCK_KEYS, COLUMN_KEYS};
use crate::leaf::{Entry, KeyValue};
use crate::stream::KeyCount;

pub(super) trait SavedEntry: Entry<Key = u64> {
    /// The most bits of a number.
    const MAX_COLUMN_BITS: u8;
    /// The most in a block. An entry that takes much memory must not come too cheaply.
    const MAX_PER_BLOCK: usize;

    fn column_value(self) -> u64;

    /// `column_value` has at most [`MAX_COLUMN_BITS`](Self::MAX_COLUMN_BITS) bits.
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
