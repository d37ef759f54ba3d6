//! Reading the keys of a frozen file in order.
//!
//! However damaged the file is, a scan from a rank yields exactly the copies that the length leaves
//! after that rank, and its keys ascend until they reach `u64::MAX`.

use super::block::Block;
use super::entry::{BITMAP, RUN};
use super::file::{By, FrozenFile};
use crate::leaf::KeyValue;
use crate::stream::{BitmapWord, KeyCount, WordCollector, words_of_range};
use crate::sys::memory::Out;
use crate::sys::simd::Portable;

/// An iterator over the distinct keys from some rank on.
struct Scan<'a, 'f> {
    file: &'f FrozenFile<'a>,
    block: Block<'a>,
    /// The index of the next key in the block.
    index: u64,
    /// In a bitmap, the number of the word being read, and its bits that are still to come.
    word: (usize, u64),
    /// The copies of the next key that come before the scan's first rank.
    skipped: u64,
    /// The copies still to come.
    remaining: u64,
    /// The least that the next key may be.
    least: u64,
}

impl<'a, 'f> Scan<'a, 'f> {
    fn new(file: &'f FrozenFile<'a>, rank: u64) -> Option<Self> {
        let remaining = file.header.len.checked_sub(rank)?;
        let block = file.find(Portable, By::Rank, rank)?;
        let weight = rank.wrapping_sub(block.entry.rank);
        let index = block.index_of(weight);
        let mut word = (0, 0);
        if block.entry.coding == BITMAP {
            let (w, lesser) = block.word_of(index);
            word = (w, (0..lesser).fold(block.word(w).bits, |bits, _| without_lowest(bits)));
        }
        let skipped = weight.wrapping_sub(block.weight_before(index));
        Some(Self { file, block, index, word, skipped, remaining, least: 0 })
    }

    /// Only damage can make the blocks end before the length does. The last is then read again.
    fn start_next_block(&mut self) {
        self.block = self.file.block(self.block.number + 1).unwrap_or(self.block);
        (self.index, self.word) = (0, (0, self.block.word(0).bits));
    }

    #[inline(always)]
    fn next_in_bitmap(&mut self) -> u64 {
        let (mut w, mut bits) = self.word;
        while bits == 0 && w + 1 < self.block.entry.count {
            w += 1;
            bits = self.block.word(w).bits;
        }
        self.word = (w, without_lowest(bits));
        self.block.word(w).start.wrapping_add(bits.trailing_zeros().into())
    }

    /// The value of the key that was yielded last, in a map.
    #[inline(always)]
    fn value(&self) -> u64 {
        self.block.column(self.index - 1)
    }
}

impl Iterator for Scan<'_, '_> {
    type Item = KeyCount;

    #[inline(always)]
    fn next(&mut self) -> Option<KeyCount> {
        if self.remaining == 0 {
            return None;
        }
        if self.index >= self.block.len {
            self.start_next_block();
        }
        let stored = match self.block.entry.coding {
            BITMAP => self.next_in_bitmap(),
            _ => self.block.key_at(Portable, self.index),
        };
        let copies = self.block.copies(self.index).wrapping_sub(std::mem::take(&mut self.skipped));
        let (key, copies) = (stored.max(self.least), copies.clamp(1, self.remaining));
        self.least = key.saturating_add(1);
        self.remaining -= copies;
        self.index += 1;
        Some(KeyCount { key, copies })
    }
}

#[inline(always)]
fn without_lowest(bits: u64) -> u64 {
    bits & bits.wrapping_sub(1)
}

/// Each method means what the method of that name on [`Tree`](crate::btree::Tree) does.
impl FrozenFile<'_> {
    pub(super) fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        let Some(mut scan) = Scan::new(self, rank) else { return 0 };
        let mut current = KeyCount::default();
        for (written, out) in out.iter().enumerate() {
            if current.copies == 0 {
                let Some(next) = scan.next() else { return written };
                current = next;
            }
            out.set(current.key);
            current.copies -= 1;
        }
        out.len()
    }

    pub(super) fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        let Some(scan) = Scan::new(self, rank) else { return 0 };
        out.iter_mut().zip(scan).map(|(out, key_count)| *out = key_count).count()
    }

    pub(super) fn entries(&self, rank: u64, out: &[Out<KeyValue>]) -> usize {
        let Some(mut scan) = Scan::new(self, rank) else { return 0 };
        let entries =
            std::iter::from_fn(|| Some(KeyValue { key: scan.next()?.key, value: scan.value() }));
        out.iter().zip(entries).map(|(out, entry)| out.set(entry)).count()
    }

    /// The words of a damaged file may be in any order, so every caller checks it first.
    pub(super) fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        let (mut collector, mut next) =
            (WordCollector::new(out), self.find(Portable, By::Key, start));
        while let Some(block) = next.filter(|_| collector.wanted() > 0) {
            let (first, count) = (block.entry.first, block.entry.count);
            let is_wanted = |word: &BitmapWord| word.start >= start && word.bits != 0;
            match block.entry.coding {
                RUN => {
                    let (lo, hi) = (first.max(start), first.saturating_add(block.len - 1));
                    if lo <= hi {
                        collector.extend(words_of_range(lo, hi));
                    }
                }
                BITMAP => collector.extend((0..count).map(|w| block.word(w)).filter(is_wanted)),
                _ => {
                    let keys = (0..count).map(|i| first.wrapping_add(block.offset(i)));
                    collector.extend(keys.map(BitmapWord::one).filter(is_wanted));
                }
            }
            next = self.block(block.number + 1);
        }
        collector.len()
    }
}
