//! What a block stores for each type of entry: its key, and one number in the block's column.

use super::limits::{BLOCK_KEYS, COLUMN_KEYS};
use crate::leaf::{Entry, KeyValue};
use crate::stream::{BitmapWord, KeyCount};
use crate::sys::memory::AllocVec;

/// An entry that blocks are cut from.
pub(super) trait SavedEntry: Entry<Key = u64> {
    /// The value of a map's entry, or one less than a key's copies.
    fn column_value(self) -> u64;
}

impl SavedEntry for KeyCount {
    #[inline(always)]
    fn column_value(self) -> u64 {
        self.copies - 1
    }
}

impl SavedEntry for KeyValue {
    #[inline(always)]
    fn column_value(self) -> u64 {
        self.value
    }
}

/// An item of the stream that blocks are read into.
pub(super) trait LoadedItem: Copy {
    /// The most bits of a column value.
    const MAX_COLUMN_BITS: u8;
    /// The most keys that the reader accepts in a block. It is lower for entries that take much
    /// memory, so that a small file cannot claim a lot of it.
    const MAX_PER_BLOCK: usize;

    /// Appends the key `start + i` for each set bit `i` of `bits`, of which there is at least one.
    /// `items` has room for an item for each.
    fn push_keys(items: &mut AllocVec<Self>, start: u64, bits: u64);

    /// Appends `count` keys, for each of which it calls `next_key`. `items` has room for them.
    #[inline(always)]
    fn push_each(items: &mut AllocVec<Self>, count: usize, mut next_key: impl FnMut() -> u64) {
        (0..count).for_each(|_| Self::push_keys(items, next_key(), 1));
    }

    /// Returns how many copies that adds. The argument must have at most
    /// [`MAX_COLUMN_BITS`](Self::MAX_COLUMN_BITS) bits.
    fn set_column_value(&mut self, column_value: u64) -> u64;
}

/// Implements the methods that append entries of one key each.
macro_rules! push_entries {
    () => {
        #[inline(always)]
        fn push_keys(items: &mut AllocVec<Self>, start: u64, bits: u64) {
            BitmapWord { start, bits }.drain().for_each(|key| items.push(Self::one(key)));
        }

        /// Filling a slice avoids the test of the capacity that each push makes.
        #[inline(always)]
        fn push_each(items: &mut AllocVec<Self>, count: usize, mut next_key: impl FnMut() -> u64) {
            let start = items.len();
            items.resize(start + count, Self::default());
            items[start..].fill_with(|| Self::one(next_key()));
        }
    };
}

impl LoadedItem for KeyCount {
    const MAX_COLUMN_BITS: u8 = 63;
    const MAX_PER_BLOCK: usize = BLOCK_KEYS;

    push_entries!();

    #[inline(always)]
    fn set_column_value(&mut self, column_value: u64) -> u64 {
        self.copies = column_value + 1;
        column_value
    }
}

impl LoadedItem for KeyValue {
    const MAX_COLUMN_BITS: u8 = 64;
    const MAX_PER_BLOCK: usize = COLUMN_KEYS;

    push_entries!();

    #[inline(always)]
    fn set_column_value(&mut self, column_value: u64) -> u64 {
        self.value = column_value;
        0
    }
}

impl LoadedItem for BitmapWord {
    const MAX_COLUMN_BITS: u8 = 0;
    const MAX_PER_BLOCK: usize = BLOCK_KEYS;

    #[inline(always)]
    fn push_keys(items: &mut AllocVec<Self>, start: u64, bits: u64) {
        let (shift, start) = (start as u32 % 64, start & !63);
        let (low, high) = (bits << shift, bits.unbounded_shr(64 - shift));
        match items.last_mut() {
            Some(last) if last.start == start => last.bits |= low,
            _ if low != 0 => items.push(Self { start, bits: low }),
            _ => {}
        }
        if high != 0 {
            items.push(Self { start: start + 64, bits: high });
        }
    }

    fn set_column_value(&mut self, _: u64) -> u64 {
        unreachable!("a plain set has no column")
    }
}
