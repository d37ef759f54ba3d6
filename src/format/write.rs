//! Cuts a set into blocks and writes them.
//!
//! A block is the longest stretch of keys whose cheaper coding takes at most [`PAYLOAD`] bytes.
//! The keys of any leaf would do, so there are no more blocks than leaves, and in a set no block is
//! larger than a leaf: a saved set is never larger than the set.
//!
//! In a multiset one heavy key widens the copies of its whole block. But it also leaves room for
//! only 15 keys in its leaf, so two such blocks take three leaves at least. At 51 keys a leaf,
//! those are the larger by all but a few bytes, for as many heavy keys as a length can have.

use super::bits::{pack, packed_size, width_of};
use super::{BITMAP, BLOCK_KEYS};
use crate::error::Error;
use crate::set::Set;
use crate::stream::Run;

/// The most bytes that the gaps or bitmap of a block take.
const PAYLOAD: usize = 368;
/// The most distinct keys in a block of a multiset, which bounds the bytes of their copies.
const MULTI_KEYS: usize = 128;
/// The first key, the number of keys and the coding.
const BLOCK_HEADER: usize = 11;
/// No block is larger, with the spare bytes that `pack` needs.
const MAX_BLOCK: usize = BLOCK_HEADER + PAYLOAD + 1 + 8 * MULTI_KEYS + 8;

/// Room for the header and a block, with some to spare.
pub(super) const MIN_BUFFER: usize = 2 * MAX_BLOCK;

pub(super) type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Buffers bytes on their way to a sink, and sums them.
pub(super) struct Output<'a, 's> {
    sink: &'a mut Sink<'s>,
    checksum: crc32fast::Hasher,
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a, 's> Output<'a, 's> {
    /// `buffer` has at least [`MIN_BUFFER`] bytes.
    pub(super) fn new(sink: &'a mut Sink<'s>, buffer: &'a mut [u8]) -> Self {
        Self { sink, checksum: crc32fast::Hasher::new(), buffer, len: 0 }
    }

    /// There is always room for the header or one block.
    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.advance(bytes.len())[..bytes.len()].copy_from_slice(bytes);
    }

    /// Counts `size` more bytes, and gives the buffer from the first of them onward.
    fn advance(&mut self, size: usize) -> &mut [u8] {
        self.len += size;
        &mut self.buffer[self.len - size..]
    }

    fn make_room(&mut self) -> Result<(), Error> {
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

/// The most keys in a block with a gap of over 16 bits.
const WIDE_KEYS: usize = 256;
const BITS: u64 = 8 * PAYLOAD as u64;

/// The gaps between a block's keys, less one. They are kept both ways, and read as the block's
/// length allows: so they take a third of the stack that whole words would.
struct Gaps {
    wide: [u64; WIDE_KEYS],
    narrow: [u16; BITS as usize],
}

struct Block<'a> {
    first: u64,
    last: u64,
    len: usize,
    gaps: &'a Gaps,
    /// Empty in a set.
    copies: &'a [u64],
    /// The bits of the widest gap, and at least one.
    width: u32,
}

impl Block<'_> {
    fn gaps_size(&self) -> usize {
        packed_size(self.len - 1, self.width)
    }

    /// The bitmap has a bit for each value after the first key, up to the last.
    fn bitmap_size(&self) -> u64 {
        (self.last - self.first).div_ceil(8)
    }

    fn copies_width(&self) -> u32 {
        width_of(self.copies.iter().fold(0, |all, copies| all | (copies - 1)))
    }

    fn size(&self) -> usize {
        let keys = self.bitmap_size().min(self.gaps_size() as u64) as usize;
        let copies = packed_size(self.copies.len(), self.copies_width());
        BLOCK_HEADER + keys + usize::from(!self.copies.is_empty()) + copies
    }

    fn write(&self, out: &mut Output<'_, '_>) {
        out.put(&self.first.to_le_bytes());
        out.put(&(self.len as u16).to_le_bytes());
        match self.gaps.wide.get(..self.len - 1) {
            Some(wide) => self.write_keys(wide.iter().copied(), out),
            None => {
                self.write_keys(self.gaps.narrow[..self.len - 1].iter().map(|&gap| gap.into()), out)
            }
        }
        if !self.copies.is_empty() {
            let width = self.copies_width();
            out.put(&[width as u8]);
            let extra = self.copies.iter().map(|copies| copies - 1);
            pack(extra, width, out.advance(packed_size(self.copies.len(), width)));
        }
    }

    fn write_keys(&self, gaps: impl Iterator<Item = u64>, out: &mut Output<'_, '_>) {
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

#[inline(never)]
fn for_each_block<E>(
    set: &Set,
    mut visit: impl FnMut(Block<'_>) -> Result<(), E>,
) -> Result<(), E> {
    const { assert!(BITS < BLOCK_KEYS as u64 && 16 * WIDE_KEYS as u64 > BITS) };
    let multi = set.options().is_multi();
    let (gaps, copies) = (&mut Gaps { wide: [0; _], narrow: [0; _] }, &mut [0; MULTI_KEYS]);
    let most = if multi { copies.len() } else { gaps.narrow.len() + 1 };

    let mut runs = set.runs();
    while let Some(Run { key: first, copies: count }) = runs.next() {
        let (mut len, mut last, mut all_gaps, mut is_full) = (1, first, 1, false);
        copies[0] = count;
        while !is_full && let next @ [_, ..] = runs.peek() {
            let len_before = len;
            for &Run { key, copies: count } in next {
                let gap = key - last - 1;
                let fits =
                    key - first <= BITS || len as u64 * u64::from(width_of(all_gaps | gap)) <= BITS;
                is_full = len == most || !fits;
                if is_full {
                    break;
                }
                (gaps.wide[(len - 1) % WIDE_KEYS], gaps.narrow[len - 1]) = (gap, gap as u16);
                copies[len % MULTI_KEYS] = count;
                (len, last, all_gaps) = (len + 1, key, all_gaps | gap);
            }
            runs.consume(len - len_before);
        }
        let copies = &copies[..if multi { len } else { 0 }];
        visit(Block { first, last, len, gaps, copies, width: width_of(all_gaps) })?;
    }
    Ok(())
}

pub(super) fn size_of_blocks(set: &Set) -> usize {
    let mut size = 0;
    let Ok(()) = for_each_block::<std::convert::Infallible>(set, |block| {
        size += block.size();
        Ok(())
    });
    size
}

pub(super) fn write_blocks(set: &Set, out: &mut Output<'_, '_>) -> Result<(), Error> {
    for_each_block(set, |block| {
        block.write(out);
        out.make_room()
    })
}
