//! A block's entry in the directory of a frozen file.

use super::header::ENTRY;

/// The coding of consecutive keys, which take no bytes.
pub(super) const RUN: u8 = 0;
/// The coding of a bitmap. The codings between the two are the bytes in each key's offset.
pub(super) const BITMAP: u8 = 9;

/// A directory entry.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) first: u64,
    pub(super) rank: u64,
    /// Where the body starts in the file.
    pub(super) offset: u64,
    /// The words of a bitmap, 1 in a plain set's run, and otherwise the distinct keys.
    pub(super) count: usize,
    pub(super) coding: u8,
    /// The bytes in each number of the column.
    pub(super) width: u8,
}

impl Entry {
    #[inline(always)]
    pub(super) fn from_bytes(bytes: &[u8; ENTRY]) -> Self {
        let word = |i: usize| u64::from_le_bytes(bytes.as_chunks().0[i]);
        Self {
            first: word(0),
            rank: word(1),
            offset: word(2) & u64::MAX >> 16,
            count: usize::from(bytes[22]) + 1,
            coding: bytes[23] & 15,
            width: bytes[23] >> 4,
        }
    }

    pub(super) fn to_bytes(self) -> [u8; ENTRY] {
        let mut bytes = [0; ENTRY];
        let words = [self.first, self.rank, self.offset].map(u64::to_le_bytes);
        bytes.copy_from_slice(words.as_flattened());
        (bytes[22], bytes[23]) = ((self.count - 1) as u8, self.width << 4 | self.coding);
        bytes
    }

    /// The bytes of a bitmap's prefix counts, which come before its words.
    #[inline(always)]
    pub(super) fn counts_size(self) -> usize {
        (self.count - 1) / 2 * 2
    }

    #[inline(always)]
    pub(super) fn keys_size(self) -> usize {
        match self.coding {
            BITMAP => self.counts_size() + 8 * self.count,
            coding => (self.count - 1) * usize::from(coding),
        }
    }

    /// The bytes of the body.
    #[inline(always)]
    pub(super) fn size(self) -> usize {
        self.keys_size() + self.count * usize::from(self.width)
    }
}
