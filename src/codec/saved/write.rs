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
use super::limits::{BITMAP, BLOCK_KEYS, COLUMN_KEYS};
use crate::error::Error;
use crate::stream::{Buffer, Source};

/// The most bytes that the gaps or bitmap of a block take.
const PAYLOAD: usize = 368;
/// The bytes of a block's first key, its number of keys, and its key encoding.
const BLOCK_HEADER: usize = 11;
/// The most bytes in a block, plus the spare bytes that `pack` needs.
const MAX_BLOCK: usize = BLOCK_HEADER + PAYLOAD + 1 + 8 * COLUMN_KEYS + 8;

/// The smallest output buffer: enough for the header and a block.
pub(super) const MIN_BUFFER: usize = 2 * MAX_BLOCK;

pub(super) type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;
pub(super) type BlockVisitor<'a> = dyn FnMut(BlockPlan<'_>) -> Result<(), Error> + 'a;

/// Buffers bytes on their way to a sink, and computes their checksum.
pub(super) struct ChecksumWriter<'a, 's> {
    sink: &'a mut Sink<'s>,
    checksum: crc32fast::Hasher,
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a, 's> ChecksumWriter<'a, 's> {
    /// `buffer` has at least [`MIN_BUFFER`] bytes.
    pub(super) fn new(sink: &'a mut Sink<'s>, buffer: &'a mut [u8]) -> Self {
        Self { sink, checksum: crc32fast::Hasher::new(), buffer, len: 0 }
    }

    /// Appends `bytes`. The buffer always has room for the header or for one block.
    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.advance(bytes.len())[..bytes.len()].copy_from_slice(bytes);
    }

    /// Reserves `size` more bytes, and returns the buffer from the first of them to its end.
    fn advance(&mut self, size: usize) -> &mut [u8] {
        self.len += size;
        &mut self.buffer[self.len - size..]
    }

    /// Flushes the buffer unless it has room for another block.
    fn flush_if_full(&mut self) -> Result<(), Error> {
        if self.buffer.len() - self.len < MAX_BLOCK { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let bytes = &self.buffer[..std::mem::take(&mut self.len)];
        self.checksum.update(bytes);
        (self.sink)(bytes)
    }

    pub(super) fn finish(&mut self) -> Result<(), Error> {
        self.flush()?;
        (self.sink)(&self.checksum.clone().finalize().to_le_bytes())
    }
}

/// An upper bound on the keys in a block that has a gap of over 16 bits.
const WIDE_KEYS: usize = 256;
const PAYLOAD_BITS: u64 = 8 * PAYLOAD as u64;

/// The differences between a block's consecutive keys, less one.
///
/// A block has either few gaps or narrow ones. So each gap is stored in both arrays, and the
/// block's length says which to read. That takes a third of the stack that one long array of `u64`
/// would.
struct Gaps {
    wide: [u64; WIDE_KEYS],
    narrow: [u16; PAYLOAD_BITS as usize],
}

/// A block that has been cut, and can be measured or written.
pub(crate) struct BlockPlan<'a> {
    first: u64,
    last: u64,
    len: usize,
    gaps: &'a Gaps,
    /// It is empty in a plain set.
    column: &'a [u64],
    /// The bits of the widest gap, and at least one.
    width: u32,
}

impl BlockPlan<'_> {
    fn gaps_size(&self) -> usize {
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
        match self.gaps.wide.get(..self.len - 1) {
            Some(wide) => self.write_keys(wide.iter().copied(), out),
            None => {
                self.write_keys(self.gaps.narrow[..self.len - 1].iter().map(|&gap| gap.into()), out)
            }
        }
        if !self.column.is_empty() {
            let width = self.column_width();
            out.put(&[width as u8]);
            pack(self.column.iter().copied(), width, out.advance(packed_size(self.len, width)));
        }
        out.flush_if_full()
    }

    fn write_keys(&self, gaps: impl Iterator<Item = u64>, out: &mut ChecksumWriter<'_, '_>) {
        if self.bitmap_size() < self.gaps_size() as u64 {
            out.put(&[BITMAP]);
            let size = self.bitmap_size() as usize;
            let (bitmap, mut next) = (&mut out.advance(size)[..size], 0);
            bitmap.fill(0);
            for gap in gaps {
                let bit = next + gap as usize;
                (bitmap[bit / 8], next) = (bitmap[bit / 8] | 1 << (bit % 8), bit + 1);
            }
        } else {
            out.put(&[self.width as u8]);
            pack(gaps, self.width, out.advance(self.gaps_size()));
        }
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
                let fits = key - first <= PAYLOAD_BITS
                    || len as u64 * u64::from(width_of(all_gaps | gap)) <= PAYLOAD_BITS;
                is_full = len == max_len || !fits;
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
        visit(BlockPlan { first, last, len, gaps, column, width: width_of(all_gaps) })?;
    }
    Ok(())
}
