//! Cutting a container into the blocks of a frozen file.
//!
//! The API promises that a frozen file is no larger than its container in memory. Each block takes
//! as many keys as fit, and the keys of any one leaf would fit, so there are no more blocks than
//! leaves. A body with its share of the directory and the indexes takes at most 27 bytes more than
//! the limits below. That is less than a leaf with its share of the inner nodes.

use super::entry::{BITMAP, Entry, RUN};
use super::header::{Container, Header};
use crate::error::Error;
use crate::leaf::KeyValue;
use crate::node::first_index_where;
use crate::raw::{RawMap, RawSet, Sequence};
use crate::stream::{BitmapWord, KeyCount};
use crate::sys::memory::{HasAllocator, Out};

/// The most bytes of a plain set's offsets, and of any other container's offsets and column. Both
/// count the first key's offset, as a leaf does, although it is not stored.
const PLAIN_BYTES: usize = 368;
const COLUMN_BYTES: usize = 496;
/// The most keys in a block with a column.
const COLUMN_KEYS: usize = 128;
/// The most keys as offsets, which are then single bytes.
const MAX_OFFSETS: usize = 256;
/// A bitmap's last key is less than this far above its first.
const BITMAP_SPAN: u64 = 2560;
const BITMAP_WORDS: usize = BITMAP_SPAN as usize / 64 + 1;

/// The keys are read this many at a time, which is more than most blocks take.
const CHUNK: usize = 64;

/// A block that has been cut, and can be measured or written.
pub(crate) struct BlockPlan<'a> {
    /// Its offset is not set.
    pub(super) entry: Entry,
    /// The keys, if the block has offsets.
    pub(super) keys: &'a [u64],
    pub(super) words: &'a [u64],
    pub(super) column: &'a [u64],
}

pub(super) type BlockVisitor<'a> = dyn FnMut(BlockPlan<'_>) -> Result<(), Error> + 'a;

/// A container that can be frozen. The writer takes it as a `dyn`, and so is compiled only once.
pub(crate) trait Freezable: HasAllocator {
    /// The header, but for its number of blocks. A damaged view is [`Error::Corrupt`].
    fn header(&self) -> Result<Header, Error>;

    /// Cuts the entries into blocks, and passes each to `visit` in order.
    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error>;
}

impl Freezable for RawSet {
    fn header(&self) -> Result<Header, Error> {
        self.verify()?;
        let container = if self.is_multi() { Container::Multiset } else { Container::PlainSet };
        let (key_type, len, distinct) = (self.config().key_type, self.len(), self.distinct());
        Ok(Header { container, key_type, blocks: 0, len, distinct })
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        if !self.is_multi() {
            return cut_plain_set(self, visit);
        }
        let column_value = |before: u64, entry: KeyCount| before + (entry.copies - 1);
        cut_with_column(self, column_value, visit)
    }
}

impl Freezable for RawMap {
    fn header(&self) -> Result<Header, Error> {
        self.storage.verify()?;
        let (key_type, len) = (self.config().key_type, self.len());
        Ok(Header { container: Container::Map, key_type, blocks: 0, len, distinct: len })
    }

    fn for_each_block(&self, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
        cut_with_column(self, |_, entry: KeyValue| entry.value, visit)
    }
}

fn bytes_for(number: u64) -> u8 {
    (u64::BITS - number.leading_zeros()).div_ceil(8) as u8
}

/// The coding of `count` keys that span `first..=last`, if they are not a bitmap.
fn coding_for(first: u64, last: u64, count: u64) -> u8 {
    if last - first == count - 1 { RUN } else { bytes_for(last - first) }
}

/// `column_value` makes an entry's number in the column from the previous one, or from 0.
fn cut_with_column<E: crate::leaf::Entry<Key = u64>>(
    container: &impl Sequence<E>,
    column_value: impl Fn(u64, E) -> u64,
    visit: &mut BlockVisitor<'_>,
) -> Result<(), Error> {
    let (keys, column) = (&mut [0; COLUMN_KEYS], &mut [0; COLUMN_KEYS]);
    let (chunk, mut rank) = (&mut [E::default(); CHUNK], 0);
    while rank < container.rank_count() {
        let mut entry = Entry { first: 0, rank, offset: 0, count: 0, coding: RUN, width: 0 };
        'block: while entry.count < COLUMN_KEYS && rank < container.rank_count() {
            let read = container.read(rank, chunk);
            for &next in &chunk[..read] {
                let (i, count) = (entry.count, entry.count + 1);
                keys[i] = next.key();
                column[i] = column_value(i.checked_sub(1).map_or(0, |i| column[i]), next);
                let coding = coding_for(keys[0], keys[i], count as u64);
                let width = entry.width.max(bytes_for(column[i]));
                if count * usize::from(coding + width) > COLUMN_BYTES {
                    break 'block;
                }
                entry = Entry { first: keys[0], count, coding, width, ..entry };
                rank += next.copies();
            }
        }
        let (keys, column) = (&keys[..entry.count], &column[..entry.count]);
        visit(BlockPlan { entry, keys, words: &[], column })?;
    }
    Ok(())
}

fn cut_plain_set(set: &RawSet, visit: &mut BlockVisitor<'_>) -> Result<(), Error> {
    let (keys, mut rank) = (&mut [0; MAX_OFFSETS], 0);
    while rank < set.len() {
        let fit_as_offsets = read_offsets(set, rank, keys);
        let (first, len) = (keys[0], plain_block_len(set, rank, &keys[..fit_as_offsets]));
        let last = match len <= fit_as_offsets as u64 {
            true => keys[len as usize - 1],
            false => key_at(set, rank + len - 1),
        };
        let coding = coding_for(first, last, len);
        let offsets = Entry { first, rank, offset: 0, count: len as usize, coding, width: 0 };
        let bitmap =
            Entry { count: (last / 64 - first / 64 + 1) as usize, coding: BITMAP, ..offsets };
        let plan = |entry| BlockPlan { entry, keys: &[], words: &[], column: &[] };
        if coding == RUN {
            visit(plan(Entry { count: 1, ..offsets }))?;
        } else if last - first < BITMAP_SPAN
            && (len > fit_as_offsets as u64 || bitmap.size() < offsets.size())
        {
            let words = &read_bitmap(set, first, last)[..bitmap.count];
            visit(BlockPlan { words, ..plan(bitmap) })?;
        } else {
            visit(BlockPlan { keys: &keys[..offsets.count], ..plan(offsets) })?;
        }
        rank += len;
    }
    Ok(())
}

fn key_at(set: &RawSet, rank: u64) -> u64 {
    set.select(rank).expect("the rank is below the length")
}

/// Reads the keys from `rank` on that fit a block as offsets, and returns their number.
fn read_offsets(set: &RawSet, rank: u64, keys: &mut [u64; MAX_OFFSETS]) -> usize {
    let mut len = 0;
    loop {
        let read = set.slice(rank + len as u64, Out::from_slice(&mut keys[len..][..CHUNK]));
        let overflows =
            |i: usize| (i + 1) * usize::from(bytes_for(keys[i] - keys[0])) > PLAIN_BYTES;
        let fitting = first_index_where(len..len + read, overflows);
        if fitting < len + CHUNK || fitting == MAX_OFFSETS {
            return fitting;
        }
        len = fitting;
    }
}

/// The number of keys in the block of a plain set that starts at `rank`. `keys` are those that fit
/// as offsets.
fn plain_block_len(set: &RawSet, rank: u64, keys: &[u64]) -> u64 {
    let (first, mut len) = (keys[0], keys.len() as u64);
    let rank_of = |key: Option<u64>| key.map_or(set.len(), |key| set.rank(key));
    if keys[keys.len() - 1] - first < BITMAP_SPAN {
        len = rank_of(first.checked_add(BITMAP_SPAN)) - rank;
    }
    if len == BITMAP_SPAN {
        return rank_of(set.select_absent(first - rank)) - rank;
    }
    // The keys of a run all have the same number of absent values below them.
    let absent_below = |i: u64| set.select(rank + i).map(|key| key - (rank + i));
    let of_last = absent_below(len - 1);
    if absent_below(len - 1 + BITMAP_SPAN) != of_last {
        return len;
    }
    // The block would end early in a long run, which is better left whole for the next.
    first_index_where(1..len as usize, |i| absent_below(i as u64) == of_last) as u64
}

/// The words from that of `first` to that of `last`, empty ones too, with only the keys between.
fn read_bitmap(set: &RawSet, first: u64, last: u64) -> [u64; BITMAP_WORDS] {
    let (mut found, mut words) = ([BitmapWord::default(); BITMAP_WORDS], [0; _]);
    let count = set.words(first & !63, &mut found);
    for &word in found[..count].iter().take_while(|word| word.start <= last) {
        words[(word.start / 64 - first / 64) as usize] = word.bits_up_to(last);
    }
    words[0] &= u64::MAX << (first % 64);
    words
}
