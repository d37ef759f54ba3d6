//! Cutting a container into blocks, and writing them.
//!
//! A block is the longest sequence of keys that takes at most [`PAYLOAD`] bytes, as gaps or as a
//! bitmap.
//!
//! The API promises that a saved container is never larger than the container in memory:
//! - In a set, the keys of any one leaf would fit a block. So there are no more blocks than leaves,
//!   and no block is larger than a leaf.
//! - In a multiset, one key with very many copies widens the column of its whole block. But it also
//!   limits its leaf to 15 keys, so two such blocks take at least three leaves. With at most 51
//!   keys in a leaf, those leaves are larger than the blocks, to within a few bytes. The limit on a
//!   multiset's length allows too few such keys for those bytes to add up.
//! - An entry of a map takes at least 16 bytes in memory, and less than that in a block.

use super::bits::{pack, packed_size, width_of};
use super::entry::SavedEntry;
use super::limits::{BITMAP, BLOCK_KEYS, COLUMN_KEYS, PAYLOAD, PAYLOAD_BITS};
use crate::codec::output::{ChecksumWriter, MAX_PIECE};
use crate::error::Error;
use crate::stream::{Buffer, Source};

/// The bytes of a block's first key, its number of keys, and its key encoding.
const BLOCK_HEADER: usize = 11;
/// The file's header, a block and the spare bytes that packing needs make one piece of output.
const _: () = assert!(32 + BLOCK_HEADER + PAYLOAD + 1 + 8 * COLUMN_KEYS + 16 <= MAX_PIECE);

pub(super) type BlockVisitor<'a> = dyn FnMut(BlockPlan<'_>) -> Result<(), Error> + 'a;

/// The keys of a block after the first. Each method may overwrite 16 bytes more than they take.
pub(super) trait BlockKeys {
    /// Writes the gaps of `block` to the start of `out`.
    fn write_gaps(&self, block: &BlockPlan<'_>, out: &mut [u8]);
    /// Sets the bits of `block` at the start of `out`, which is zeroed.
    fn write_bitmap(&self, block: &BlockPlan<'_>, out: &mut [u8]);
}

/// Whether a block that has `len` keys has room for one more. That key is `span` above the first,
/// and `all_gaps` is the bitwise or of 1 and of the gaps up to it.
#[inline(always)]
pub(super) fn has_room(len: usize, span: u64, all_gaps: u64) -> bool {
    span <= PAYLOAD_BITS || len as u64 * u64::from(width_of(all_gaps)) <= PAYLOAD_BITS
}

/// An upper bound on the keys in a block that has a gap of over 16 bits.
const WIDE_KEYS: usize = 256;

/// The differences between a block's consecutive keys, less one.
///
/// A block has either few gaps or narrow ones. So each gap is stored in both arrays, and the
/// block's length says which to read. That takes a third of the stack that one long array of `u64`
/// would.
struct Gaps {
    wide: [u64; WIDE_KEYS],
    narrow: [u16; PAYLOAD_BITS as usize],
}

impl BlockKeys for Gaps {
    fn write_gaps(&self, block: &BlockPlan<'_>, out: &mut [u8]) {
        match self.wide.get(..block.len - 1) {
            Some(wide) => pack(wide.iter().copied(), block.width, out),
            None => {
                pack(self.narrow[..block.len - 1].iter().map(|&gap| gap.into()), block.width, out)
            }
        }
    }

    /// The gaps of a bitmap are all narrow.
    fn write_bitmap(&self, block: &BlockPlan<'_>, out: &mut [u8]) {
        let mut next = 0;
        for &gap in &self.narrow[..block.len - 1] {
            let bit = next + usize::from(gap);
            (out[bit / 8], next) = (out[bit / 8] | 1 << (bit % 8), bit + 1);
        }
    }
}

/// A block that has been cut, and can be measured or written.
pub(crate) struct BlockPlan<'a> {
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) len: usize,
    pub(super) keys: &'a dyn BlockKeys,
    /// It is empty in a plain set.
    pub(super) column: &'a [u64],
    /// The bits of the widest gap, and at least one.
    pub(super) width: u32,
}

impl BlockPlan<'_> {
    pub(super) fn gaps_size(&self) -> usize {
        packed_size(self.len - 1, self.width)
    }

    /// The bitmap has a bit for each value after the first key, up to the last.
    fn bitmap_size(&self) -> u64 {
        (self.last - self.first).div_ceil(8)
    }

    fn column_width(&self) -> u32 {
        width_of(self.column.iter().fold(0, |all, column_value| all | column_value))
    }

    pub(super) fn size(&self) -> usize {
        let keys = self.bitmap_size().min(self.gaps_size() as u64) as usize;
        let column = packed_size(self.column.len(), self.column_width());
        BLOCK_HEADER + keys + usize::from(!self.column.is_empty()) + column
    }

    pub(super) fn write(&self, out: &mut ChecksumWriter<'_, '_>) -> Result<(), Error> {
        out.put(&self.first.to_le_bytes());
        out.put(&(self.len as u16).to_le_bytes());
        if self.bitmap_size() < self.gaps_size() as u64 {
            out.put(&[BITMAP]);
            let bitmap = out.advance(self.bitmap_size() as usize);
            bitmap[..self.bitmap_size() as usize].fill(0);
            self.keys.write_bitmap(self, bitmap);
        } else {
            out.put(&[self.width as u8]);
            self.keys.write_gaps(self, out.advance(self.gaps_size()));
        }
        if !self.column.is_empty() {
            let width = self.column_width();
            out.put(&[width as u8]);
            pack(self.column.iter().copied(), width, out.advance(packed_size(self.len, width)));
        }
        out.flush_if_full()
    }
}

/// Cuts `entries` into blocks, and passes each to `visit`.
#[inline(never)]
pub(super) fn for_each_block<T: SavedEntry>(
    entries: &mut Buffer<T, impl Source<T>>,
    has_column: bool,
    visit: &mut BlockVisitor<'_>,
) -> Result<(), Error> {
    const { assert!(PAYLOAD_BITS < BLOCK_KEYS as u64 && 16 * WIDE_KEYS as u64 > PAYLOAD_BITS) };
    let (gaps, column) = (&mut Gaps { wide: [0; _], narrow: [0; _] }, &mut [0; COLUMN_KEYS]);
    let max_len = if has_column { column.len() } else { gaps.narrow.len() + 1 };

    while let Some(entry) = entries.next() {
        let first = entry.key();
        let (mut len, mut last, mut all_gaps, mut is_full) = (1, first, 1, false);
        column[0] = entry.column_value();
        while !is_full && let next @ [_, ..] = entries.peek() {
            let len_before = len;
            for entry in next {
                let (key, gap) = (entry.key(), entry.key() - last - 1);
                is_full = len == max_len || !has_room(len, key - first, all_gaps | gap);
                if is_full {
                    break;
                }
                (gaps.wide[(len - 1) % WIDE_KEYS], gaps.narrow[len - 1]) = (gap, gap as u16);
                column[len % COLUMN_KEYS] = entry.column_value();
                (len, last, all_gaps) = (len + 1, key, all_gaps | gap);
            }
            entries.consume(len - len_before);
        }
        let column = &column[..if has_column { len } else { 0 }];
        visit(BlockPlan { first, last, len, keys: gaps, column, width: width_of(all_gaps) })?;
    }
    Ok(())
}
