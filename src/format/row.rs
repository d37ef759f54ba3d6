//! What a block stores of an entry: its key, and perhaps one number in a column beside the keys.

use super::{BLOCK_KEYS, COLUMN_KEYS};
use crate::leaf::{Entry, Pair};
use crate::stream::Run;

pub(super) trait Row: Entry<Key = u64> {
    /// The most bits of a number.
    const WIDEST: u8;
    /// The most in a block. An entry that takes much memory must not come too cheaply.
    const MOST: usize;

    fn number(self) -> u64;

    /// `number` has at most [`WIDEST`](Self::WIDEST) bits.
    fn set_number(&mut self, number: u64);
}

impl Row for Run {
    const WIDEST: u8 = 63;
    const MOST: usize = BLOCK_KEYS;

    #[inline(always)]
    fn number(self) -> u64 {
        self.copies - 1
    }

    #[inline(always)]
    fn set_number(&mut self, number: u64) {
        self.copies = number + 1;
    }
}

impl Row for Pair {
    const WIDEST: u8 = 64;
    const MOST: usize = COLUMN_KEYS;

    #[inline(always)]
    fn number(self) -> u64 {
        self.value
    }

    #[inline(always)]
    fn set_number(&mut self, number: u64) {
        self.value = number;
    }
}
