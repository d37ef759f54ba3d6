//! Reading blocks from untrusted bytes. The reader yields only entries whose keys ascend.
//!
//! Every distinct key takes at least one bit of input, which bounds the time and memory that an
//! input can demand.

use super::bits::{packed_size, unpack};
use super::entry::SavedEntry;
use super::limits::BITMAP;
use crate::stream::Source;

/// A stream of the entries in a sequence of blocks.
pub(crate) struct BlockReader<'a> {
    /// The blocks after the current one.
    rest: &'a [u8],
    has_column: bool,
    /// How many more keys the header says there are, copies included.
    remaining_len: u64,
    block: EncodedBlock<'a>,
    /// The last key read, if any was.
    previous: Option<u64>,
    failed: bool,
}

/// The block being read.
#[derive(Default)]
struct EncodedBlock<'a> {
    first: u64,
    len: usize,
    /// How many keys have been read.
    done: usize,
    key_encoding: u8,
    keys: &'a [u8],
    column_width: u32,
    column: &'a [u8],
}

impl<'a> BlockReader<'a> {
    pub(super) fn new(blocks: &'a [u8], has_column: bool, len: u64) -> Self {
        let block = EncodedBlock::default();
        Self { rest: blocks, has_column, remaining_len: len, block, previous: None, failed: false }
    }

    /// Whether all blocks were valid, and held exactly as many keys as the header said.
    pub(super) fn is_complete(&self) -> bool {
        !self.failed && self.remaining_len == 0
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    /// Consumes `count` numbers of `width` bits. The rest of their last byte must be zero.
    fn take_packed(&mut self, count: usize, width: u32) -> Option<&'a [u8]> {
        let bytes = self.rest.split_off(..packed_size(count, width))?;
        (unpack(bytes, count * width as usize, 8) == 0).then_some(bytes)
    }

    /// Consumes bytes until they have `count` set bits. The last byte must not overshoot that.
    fn take_bitmap(&mut self, count: usize) -> Option<&'a [u8]> {
        let (mut size, mut seen) = (0, 0);
        while seen < count {
            seen += self.rest.get(size)?.count_ones() as usize;
            size += 1;
        }
        // The position of every bit must fit a `usize`.
        self.rest.split_off(..size).filter(|_| seen == count && size < usize::MAX / 16)
    }

    fn start_block<T: SavedEntry>(&mut self) -> Option<()> {
        let first = u64::from_le_bytes(self.take()?);
        let len = usize::from(u16::from_le_bytes(self.take()?));
        let [key_encoding] = self.take()?;
        if self.previous >= Some(first)
            || !(1..=T::MAX_PER_BLOCK).contains(&len)
            || key_encoding > 64
        {
            return None;
        }
        let keys = match key_encoding {
            BITMAP => self.take_bitmap(len - 1)?,
            width => self.take_packed(len - 1, width.into())?,
        };
        let [column_width] = if self.has_column {
            self.take().filter(|&[width]| width <= T::MAX_COLUMN_BITS)?
        } else {
            [0]
        };
        let column = self.take_packed(len, column_width.into())?;
        self.block = EncodedBlock {
            first,
            len,
            done: 0,
            key_encoding,
            keys,
            column_width: column_width.into(),
            column,
        };
        Some(())
    }

    /// Reads at least one entry into `out`, all from one block, and returns their number.
    fn read_some<T: SavedEntry>(&mut self, out: &mut [T]) -> Option<usize> {
        if self.block.done == self.block.len {
            self.start_block::<T>()?;
        }
        let block = &mut self.block;
        let count = out.len().min(block.len - block.done);
        let out = &mut out[..count];
        block.read_keys(self.previous, out)?;
        if self.has_column {
            let width = block.column_width;
            for (i, entry) in (block.done..).zip(out.iter_mut()) {
                entry.set_column_value(unpack(block.column, i * width as usize, width));
            }
        }
        self.remaining_len = out
            .iter()
            .try_fold(self.remaining_len, |left, entry| left.checked_sub(entry.copies()))?;
        self.previous = Some(out[count - 1].key());
        block.done += count;
        Some(count)
    }
}

impl EncodedBlock<'_> {
    /// Fills `out` with the next keys, one copy each. Fails if they pass `u64::MAX`.
    fn read_keys<T: SavedEntry>(&self, previous: Option<u64>, mut out: &mut [T]) -> Option<()> {
        let mut key = previous.filter(|_| self.done > 0).unwrap_or(self.first);
        if self.done == 0 {
            *out.split_off_first_mut()? = T::one(key);
        }
        if self.key_encoding == BITMAP {
            // `take_bitmap` has counted the set bits, so there is always another to find.
            let mut start = (key - self.first) as usize;
            let mut word = unpack(self.keys, start, 64);
            for entry in out {
                while word == 0 {
                    start += 64;
                    word = unpack(self.keys, start, 64);
                }
                let offset = start as u64 + u64::from(word.trailing_zeros()) + 1;
                *entry = T::one(self.first.checked_add(offset)?);
                word &= word - 1;
            }
        } else {
            let width = u32::from(self.key_encoding);
            for (gap, entry) in (self.done.saturating_sub(1)..).zip(out) {
                key = key
                    .checked_add(unpack(self.keys, gap * width as usize, width))?
                    .checked_add(1)?;
                *entry = T::one(key);
            }
        }
        Some(())
    }
}

/// Invalid input ends the stream early, and [`BlockReader::is_complete`] then returns `false`.
impl<T: SavedEntry> Source<T> for BlockReader<'_> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let mut filled = 0;
        while filled < out.len()
            && !self.failed
            && !(self.rest.is_empty() && self.block.done == self.block.len)
        {
            match self.read_some(&mut out[filled..]) {
                Some(count) => filled += count,
                None => self.failed = true,
            }
        }
        filled
    }
}
