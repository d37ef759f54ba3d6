//! The queries within one block of a frozen file.

use std::hint::select_unpredictable;
use std::num::NonZero;

use super::entry::{BITMAP, Entry, RUN};
use super::header::Container;
use crate::node::first_index_where;
use crate::stream::BitmapWord;
use crate::sys::simd::{Isa, LINE, Portable, prefetch};

/// An *index* in a block counts its distinct keys, and a *weight* counts their copies.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    /// Its position in the directory.
    pub(super) number: usize,
    pub(super) entry: Entry,
    /// The number of distinct keys, which is at least 1.
    pub(super) len: u64,
    is_multi: bool,
    /// The file from 8 bytes before the body, so that any number can be read as the top of a `u64`.
    bytes: &'a [u8],
}

impl<'a> Block<'a> {
    /// `end_rank` is the rank of the next block, and at most the length.
    #[inline(always)]
    pub(super) fn new(
        file: &'a [u8],
        container: Container,
        number: usize,
        entry: Entry,
        end_rank: u64,
    ) -> Self {
        let len = match container {
            Container::PlainSet => end_rank.saturating_sub(entry.rank).max(1),
            _ => entry.count as u64,
        };
        let bytes = file.get((entry.offset as usize).wrapping_sub(8)..).unwrap_or_default();
        Self { number, entry, len, is_multi: container == Container::Multiset, bytes }
    }

    /// Starts loading the keys, so that the steps of a search do not miss one after another.
    #[inline(always)]
    pub(super) fn prefetch_keys(&self) {
        /// The writer's keys take at most 368 bytes in a plain set, which can touch 7 lines.
        const LINES: usize = 7;
        if self.entry.coding != RUN && self.entry.coding != BITMAP {
            prefetch(self.bytes.as_ptr().wrapping_add(8), LINES * LINE);
        }
    }

    /// The `N` bytes that start 8 before byte `at` of the body.
    #[inline(always)]
    fn bytes_at<const N: usize>(&self, at: usize) -> Option<&'a [u8; N]> {
        // No body is longer, and the compiler can now drop its test for overflow.
        let at = usize::from(at as u16);
        self.bytes.get(at..at + N)?.first_chunk()
    }

    /// The number of `width` bytes that ends `end` bytes into the body.
    #[inline(always)]
    fn number_ending_at(&self, end: usize, width: u8) -> u64 {
        let word = self.bytes_at(end).map_or(0, |&bytes| u64::from_le_bytes(bytes));
        word.unbounded_shr(64u32.wrapping_sub(8 * u32::from(width)))
    }

    /// Number `i` of the list at the start of the body. The list's first number is 0, and is not
    /// stored.
    #[inline(always)]
    fn listed(&self, i: usize, width: u8) -> u64 {
        let number = self.number_ending_at(i.wrapping_mul(width.into()), width);
        if i == 0 { 0 } else { number }
    }

    /// The key at `index` minus the first key, if the coding is one of offsets.
    #[inline(always)]
    pub(super) fn offset(&self, index: usize) -> u64 {
        self.listed(index, self.entry.coding)
    }

    /// The last offset, if they all lie in the file and strictly ascend. The coding must be one of
    /// offsets.
    pub(super) fn checked_last_offset(&self) -> Option<u64> {
        let width = usize::from(self.entry.coding).clamp(1, 8);
        let mut rest = self.bytes.get(width..self.entry.keys_size() + 8)?;
        let (mut last, mut ascend) = (0, true);
        while let Some(&word) = rest.first_chunk() {
            let offset = u64::from_le_bytes(word) >> (64 - 8 * width);
            (last, ascend, rest) = (offset, ascend & (last < offset), &rest[width..]);
        }
        ascend.then_some(last)
    }

    /// Word `w` of a bitmap.
    #[inline(always)]
    pub(super) fn word(&self, w: usize) -> BitmapWord {
        BitmapWord {
            start: (self.entry.first & !63).wrapping_add(64 * w as u64),
            bits: self.number_ending_at(self.entry.counts_size() + 8 * (w + 1), 8),
        }
    }

    /// The number of keys before word `2 * pair` of a bitmap.
    #[inline(always)]
    pub(super) fn keys_before_pair(&self, pair: usize) -> u64 {
        self.listed(pair, 2)
    }

    /// The word of a bitmap that has the key at `index`, and the number of lesser keys in it.
    #[inline(always)]
    pub(super) fn word_of(&self, index: u64) -> (usize, u32) {
        /// The writer's bitmaps have fewer counts than this, which a few vector compares cover.
        const LANES: usize = 24;
        let counts = self.entry.counts_size() / 2;
        let pair = match self.bytes_at::<{ 2 * LANES }>(8).filter(|_| counts <= LANES) {
            Some(bytes) => {
                let is_passed = |(&count, lane): (&[u8; 2], u16)| {
                    u16::from((lane < counts as u16) & (u16::from_le_bytes(count) <= index as u16))
                };
                bytes.as_chunks().0.iter().zip(0..LANES as u16).map(is_passed).sum::<u16>().into()
            }
            None => {
                first_index_where(1..counts + 1, |pair| self.keys_before_pair(pair) > index) - 1
            }
        };
        let rank = index.wrapping_sub(self.keys_before_pair(pair)) as u32;
        let in_first = self.word(2 * pair).bits.count_ones();
        let is_second = rank >= in_first;
        (2 * pair + usize::from(is_second), (rank - u32::from(is_second) * in_first) % 64)
    }

    #[inline(always)]
    pub(super) fn key_at(&self, isa: impl Isa, index: u64) -> u64 {
        match self.entry.coding {
            RUN => self.entry.first.wrapping_add(index),
            BITMAP => {
                let (w, rank) = self.word_of(index);
                let word = self.word(w);
                word.start.wrapping_add(isa.select_bit(word.bits, rank).into())
            }
            _ => self.entry.first.wrapping_add(self.offset(index as usize)),
        }
    }

    /// [`key_at`](Self::key_at), for the searches that seldom need it.
    #[inline(never)]
    pub(super) fn key_at_cold(self, index: u64) -> u64 {
        self.key_at(Portable, index)
    }

    /// The index of the greatest key that is at most `key`, and that key. `key` must be at least
    /// the first.
    #[inline(always)]
    pub(super) fn floor(&self, key: u64) -> (u64, u64) {
        let Entry { first, count, coding, .. } = self.entry;
        let distance = key.wrapping_sub(first);
        let (index, offset) = match coding {
            RUN => (distance.min(self.len - 1), distance.min(self.len - 1)),
            BITMAP => {
                let w = (key / 64).wrapping_sub(first / 64).min(count as u64 - 1) as usize;
                let word = self.word(w);
                let bits = word.bits_up_to(key.max(word.start));
                let in_pair = (w as u32 % 2) * self.word(w & !1).bits.count_ones();
                let at_most = self.keys_before_pair(w / 2) + u64::from(in_pair + bits.count_ones());
                let index = at_most.saturating_sub(1);
                return match bits.checked_ilog2() {
                    Some(bit) => (index, word.start.wrapping_add(bit.into())),
                    None => (index, self.key_at_cold(index)),
                };
            }
            _ => self.floor_offset(distance),
        };
        (index, first.wrapping_add(offset))
    }

    /// The index of the greatest offset that is at most `distance`, and that offset.
    ///
    /// Few of its instructions wait for the body to arrive from memory, so the CPU has room to
    /// start on the next query meanwhile.
    #[inline(always)]
    fn floor_offset(&self, distance: u64) -> (u64, u64) {
        // Each offset is read as the top bytes of a word, so move the distance there too.
        let width = NonZero::new(u32::from(self.entry.coding)).unwrap_or(NonZero::<u32>::MIN);
        let shift = 64u32.wrapping_sub(8 * width.get()) % 64;
        let limit = !(!distance.min(u64::MAX >> shift) << shift);
        let Some(last_end) = self.bytes.len().checked_sub(8) else { return (0, 0) };
        let (mut end, mut found, mut len) = (0, 0, self.entry.count);
        while len > 1 {
            let middle = end + len / 2 * width.get() as usize;
            if middle > last_end {
                break;
            }
            let word = u64::from_le_bytes(self.bytes[middle..][..8].try_into().unwrap_or_default());
            (end, found) = select_unpredictable(word <= limit, (middle, word), (end, found));
            len -= len / 2;
        }
        ((end as u32 / width).into(), found >> shift)
    }

    /// The bitmap word that covers `key`, if the block is a bitmap that reaches so far.
    #[inline(always)]
    pub(super) fn word_covering(&self, key: u64) -> Option<BitmapWord> {
        let w = (key / 64).wrapping_sub(self.entry.first / 64);
        (self.entry.coding == BITMAP && w < self.entry.count as u64).then(|| self.word(w as usize))
    }

    /// The column's number for the key at `index`.
    #[inline(always)]
    pub(super) fn column(&self, index: u64) -> u64 {
        let width = self.entry.width;
        let end = (index as usize).wrapping_add(1).wrapping_mul(width.into());
        self.number_ending_at(self.entry.keys_size().wrapping_add(end), width)
    }

    /// The copies of the keys before `index`.
    #[inline(always)]
    pub(super) fn weight_before(&self, index: u64) -> u64 {
        if self.is_multi && index > 0 { index.wrapping_add(self.column(index - 1)) } else { index }
    }

    /// The copies of the key at `index`.
    #[inline(always)]
    pub(super) fn copies(&self, index: u64) -> u64 {
        self.weight_before(index.wrapping_add(1)).wrapping_sub(self.weight_before(index))
    }

    /// The index of the key that has `weight` copies before it, or that holds that rank.
    #[inline(always)]
    pub(super) fn index_of(&self, weight: u64) -> u64 {
        if !self.is_multi {
            return weight;
        }
        first_index_where(1..self.entry.count, |i| self.weight_before(i as u64) > weight) as u64 - 1
    }
}
