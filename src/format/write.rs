//! Cuts a set into blocks and writes them.
//!
//! A block is the longest stretch of keys whose cheaper coding takes at most [`PAYLOAD`] bytes.
//! The keys of any leaf would do, so there are no more blocks than leaves, and no block is larger
//! than a leaf: a saved set is never larger than the set.

use super::bits::{pack, packed_size, width_of};
use super::{BITMAP, BLOCK_KEYS};
use crate::error::Error;
use crate::leaf::Run;
use crate::set::Set;

/// The most bytes that the gaps or bitmap of a block take.
const PAYLOAD: usize = 368;
/// The most distinct keys in a block of a multiset, which bounds the bytes of their copies.
const MULTI_KEYS: usize = 128;
/// The first key, the number of keys and the coding.
const BLOCK_HEADER: usize = 11;
/// No block is larger, with the spare bytes that `pack` needs.
const MAX_BLOCK: usize = BLOCK_HEADER + PAYLOAD + 1 + 8 * MULTI_KEYS + 8;

pub(super) type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Buffers bytes on their way to a sink, and sums them.
pub(super) struct Output<'a, 's> {
    sink: &'a mut Sink<'s>,
    checksum: crc32fast::Hasher,
    buffer: [u8; 16 << 10],
    len: usize,
}

impl<'a, 's> Output<'a, 's> {
    pub(super) fn new(sink: &'a mut Sink<'s>) -> Self {
        Self { sink, checksum: crc32fast::Hasher::new(), buffer: [0; _], len: 0 }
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

struct Block<'a> {
    keys: &'a [u64],
    /// Empty in a set.
    copies: &'a [u64],
    /// The bits of the widest gap, and at least one.
    width: u32,
}

impl Block<'_> {
    fn gaps_size(&self) -> usize {
        packed_size(self.keys.len() - 1, self.width)
    }

    /// The bitmap has a bit for each value after the first key, up to the last.
    fn bitmap_size(&self) -> u64 {
        (self.keys[self.keys.len() - 1] - self.keys[0]).div_ceil(8)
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
        let first = self.keys[0];
        out.put(&first.to_le_bytes());
        out.put(&(self.keys.len() as u16).to_le_bytes());
        if self.bitmap_size() < self.gaps_size() as u64 {
            out.put(&[BITMAP]);
            let size = self.bitmap_size() as usize;
            let bitmap = &mut out.advance(size)[..size];
            bitmap.fill(0);
            for bit in self.keys[1..].iter().map(|key| (key - first - 1) as usize) {
                bitmap[bit / 8] |= 1 << (bit % 8);
            }
        } else {
            out.put(&[self.width as u8]);
            let gaps = self.keys.windows(2).map(|pair| pair[1] - pair[0] - 1);
            pack(gaps, self.width, out.advance(self.gaps_size()));
        }
        if !self.copies.is_empty() {
            let width = self.copies_width();
            out.put(&[width as u8]);
            let extra = self.copies.iter().map(|copies| copies - 1);
            pack(extra, width, out.advance(packed_size(self.copies.len(), width)));
        }
    }
}

fn for_each_block<E>(
    set: &Set,
    mut visit: impl FnMut(Block<'_>) -> Result<(), E>,
) -> Result<(), E> {
    const BITS: u64 = 8 * PAYLOAD as u64;
    const { assert!(BITS < BLOCK_KEYS as u64) };
    let multi = set.options().is_multi();
    let (mut keys, mut copies) = ([0; BITS as usize + 1], [0; MULTI_KEYS]);
    let most = if multi { copies.len() } else { keys.len() };

    let mut runs = set.runs();
    let mut next = runs.next();
    while let Some(first) = next {
        let (mut len, mut previous, mut all_gaps) = (0, first.key, 1);
        while let Some(Run { key, copies: count }) = next {
            let with_gap = all_gaps | (key - previous).saturating_sub(1);
            let fits =
                key - first.key <= BITS || len as u64 * u64::from(width_of(with_gap)) <= BITS;
            if len == most || !fits {
                break;
            }
            (keys[len], copies[len % MULTI_KEYS]) = (key, count);
            (len, previous, all_gaps, next) = (len + 1, key, with_gap, runs.next());
        }
        let copies = &copies[..if multi { len } else { 0 }];
        visit(Block { keys: &keys[..len], copies, width: width_of(all_gaps) })?;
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
