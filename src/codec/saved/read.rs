//! Reading blocks from untrusted bytes. The reader yields only entries whose keys ascend.
//!
//! Every distinct key takes at least one bit of input, which bounds the time and memory that an
//! input can demand.

use super::bits::{packed_size, unpack};
use super::entry::LoadedItem;
use super::header::Header;
use super::input::Input;
use super::limits::BITMAP;
use crate::btree::InsertError;
use crate::error::Error;
use crate::stream::Source;
use crate::sys::memory::{AllocVec, Allocator};

/// The blocks of a saved container that have not been read yet.
pub(crate) struct Blocks<'a, 'i> {
    input: &'a mut Input<'i>,
    allocator: Allocator,
    has_column: bool,
    /// How many more keys the header says there are, copies included.
    remaining_len: u64,
    /// The last key read, if any was.
    previous: Option<u64>,
}

impl<'a, 'i> Blocks<'a, 'i> {
    pub(super) fn new(input: &'a mut Input<'i>, header: Header, allocator: Allocator) -> Self {
        let (has_column, remaining_len) = (header.has_column(), header.len);
        Self { input, allocator, has_column, remaining_len, previous: None }
    }

    /// Whether they are those of a plain set, and are known to take under 5 bits a key. Sparser
    /// keys load faster one by one than as bitmap words.
    pub(super) fn are_dense(&self) -> bool {
        !self.has_column && (1..self.remaining_len / 8 * 5).contains(&self.input.size)
    }

    /// Calls `build` with the entries as a stream of `T`. The result is an error unless the blocks
    /// were valid, and held exactly as many keys as the header said.
    pub(super) fn load<T: LoadedItem, R>(
        self,
        build: impl FnOnce(&mut dyn Source<T>) -> Result<R, InsertError>,
    ) -> Result<R, Error> {
        let items = self.allocator.vec(0)?;
        let mut reader = BlockReader { blocks: self, items, taken: 0, result: Ok(()) };
        let built = build(&mut reader);
        reader.result.and(built.map_err(Error::from))
    }

    /// Appends the entries of the next block to `items`.
    fn read_block<T: LoadedItem>(&mut self, items: &mut AllocVec<T>) -> Result<(), Error> {
        let [first @ .., len_low, len_high, key_encoding] = self.input.take_array::<11>()?;
        let first = u64::from_le_bytes(first);
        let len = usize::from(u16::from_le_bytes([len_low, len_high]));
        if self.previous >= Some(first)
            || !(1..=T::MAX_PER_BLOCK).contains(&len)
            || key_encoding > 64
        {
            return Err(Error::Corrupt);
        }
        self.remaining_len = self.remaining_len.checked_sub(len as u64).ok_or(Error::Corrupt)?;
        items.try_reserve(len).map_err(|_| Error::Memory)?;
        T::push_keys(items, first, 1);
        self.previous = Some(match key_encoding {
            BITMAP => self.read_bitmap(first, len - 1, items)?,
            width => {
                let gaps = self.take_packed(len - 1, width.into())?;
                read_gaps(gaps, width.into(), first, len - 1, items).ok_or(Error::Corrupt)?
            }
        });
        if self.has_column {
            let start = items.len() - len;
            self.read_column(&mut items[start..])?;
        }
        Ok(())
    }

    /// Consumes `count` numbers of `width` bits. The rest of their last byte must be zero.
    fn take_packed(&mut self, count: usize, width: u32) -> Result<&[u8], Error> {
        let (bits, size) = (count * width as usize, packed_size(count, width));
        let bytes = self.input.take(size)?;
        if unpack(bytes, bits, (8 * size - bits) as u32) == 0 {
            Ok(bytes)
        } else {
            Err(Error::Corrupt)
        }
    }

    /// Reads the `count` keys after `first` from a bitmap, and returns the last. The bitmap's last
    /// byte must not have more.
    fn read_bitmap<T: LoadedItem>(
        &mut self,
        first: u64,
        mut count: usize,
        items: &mut AllocVec<T>,
    ) -> Result<u64, Error> {
        let (mut passed, mut last) = (0u64, first);
        while count > 0 {
            let mut bits = unpack(self.input.peek(8)?, 0, 64);
            let mut size = 8;
            if bits.count_ones() as usize >= count {
                let in_bytes = |size: usize| bits & u64::MAX >> (64 - 8 * size);
                let ends = |&size: &usize| in_bytes(size).count_ones() as usize == count;
                size = (1..=8).find(ends).ok_or(Error::Corrupt)?;
                bits = in_bytes(size);
            }
            self.input.take(size)?;
            if let Some(highest) = bits.checked_ilog2() {
                last = first.checked_add(passed + 1 + u64::from(highest)).ok_or(Error::Corrupt)?;
                T::push_keys(items, first + passed + 1, bits);
            }
            (passed, count) = (passed + 64, count - bits.count_ones() as usize);
        }
        Ok(last)
    }

    fn read_column<T: LoadedItem>(&mut self, items: &mut [T]) -> Result<(), Error> {
        let [width] = self.input.take_array()?;
        if width > T::MAX_COLUMN_BITS {
            return Err(Error::Corrupt);
        }
        let mut remaining_len = self.remaining_len;
        let column = self.take_packed(items.len(), width.into())?;
        for (i, item) in items.iter_mut().enumerate() {
            let repeats =
                item.set_column_value(unpack(column, i * usize::from(width), width.into()));
            remaining_len = remaining_len.checked_sub(repeats).ok_or(Error::Corrupt)?;
        }
        self.remaining_len = remaining_len;
        Ok(())
    }
}

/// Reads the `count` keys after `key` from gaps of `width` bits, and returns the last. Fails if
/// they pass `u64::MAX`.
fn read_gaps<T: LoadedItem>(
    gaps: &[u8],
    width: u32,
    mut key: u64,
    count: usize,
    items: &mut AllocVec<T>,
) -> Option<u64> {
    if width > 1 {
        // The sum has 128 bits, so that one test after the loop finds keys above `u64::MAX`.
        let (mut sum, mut position) = (u128::from(key), 0);
        T::push_each(items, count, || {
            sum += u128::from(unpack(gaps, position, width)) + 1;
            position += width as usize;
            sum as u64
        });
        return sum.try_into().ok();
    }
    // A gap of 1 leaves a hole before its key, so 32 gaps make a bitmap of at most 64 values.
    for i in (0..count).step_by(32) {
        let len = (count - i).min(32) as u32;
        let (mut ones, mut holes, mut span) = (unpack(gaps, i, len), 0, len);
        while ones != 0 {
            holes |= (ones & ones.wrapping_neg()) << (span - len);
            (ones, span) = (ones & (ones - 1), span + 1);
        }
        let last = key.checked_add(span.into())?;
        T::push_keys(items, key + 1, !holes & u64::MAX >> (64 - span));
        key = last;
    }
    Some(key)
}

/// A stream of the entries in the blocks. Invalid input ends it early.
struct BlockReader<'a, 'i, T> {
    blocks: Blocks<'a, 'i>,
    /// The items of the current block, of which `taken` have been yielded.
    items: AllocVec<T>,
    taken: usize,
    result: Result<(), Error>,
}

impl<T: LoadedItem> Source<T> for BlockReader<'_, '_, T> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let mut filled = 0;
        while self.result.is_ok() {
            // The last item waits for the next block, which may have more keys for the same word.
            let is_last_block = self.blocks.remaining_len == 0;
            let ready = self.items.len().saturating_sub(usize::from(!is_last_block));
            let count = (ready - self.taken).min(out.len() - filled);
            out[filled..][..count].copy_from_slice(&self.items[self.taken..][..count]);
            (filled, self.taken) = (filled + count, self.taken + count);
            if filled == out.len() || is_last_block {
                break;
            }
            self.items.drain(..std::mem::take(&mut self.taken));
            self.result = self.blocks.read_block(&mut self.items);
        }
        filled
    }
}
