//! Section 2, "Indexing": items stay in the slots where they were put, and one word records their
//! order.

use super::bits::low;

/// `INDEX`: field `i`, of four bits, is the slot of rank `i`.
#[derive(Clone, Copy)]
pub(super) struct Index(u64);

/// Ones in the first `i` fields, for `i` below 16.
#[inline(always)]
fn fields(i: usize) -> u64 {
    low(4 * i as u32)
}

impl Index {
    pub(super) const IN_ORDER: Self = Self(0xFEDC_BA98_7654_3210);

    #[inline(always)]
    pub(super) fn slot(self, i: usize) -> usize {
        (self.0 >> (4 * i)) as usize % 16
    }

    /// Gives `slot` the rank `i`. The later ranks move up.
    #[inline(always)]
    pub(super) fn insert(&mut self, i: usize, slot: usize) {
        self.0 = (self.0 & fields(i)) | (slot as u64) << (4 * i) | (self.0 & !fields(i)) << 4;
    }

    /// Drops rank `i`. The later ranks move down.
    #[inline(always)]
    pub(super) fn remove(&mut self, i: usize) {
        self.0 = (self.0 & fields(i)) | (self.0 >> 4 & !fields(i));
    }
}
