//! The queries on one key or rank of a frozen file.
//!
//! However damaged the file is, a rank or a number of copies is within the length, a floor or a
//! ceiling is on the right side of its key, and a select succeeds for every rank below the length.

use super::block::Block;
use super::entry::{BITMAP, Entry, RUN};
use super::file::{By, FrozenFile};
use super::header::{ENTRY, FANOUT};
use crate::btree::{BATCH, Batch, Query};
use crate::node::first_index_where;
use crate::stream::{BitmapWord, KeyCount};
use crate::sys::simd::{Isa, Portable, prefetch};

/// A distinct key, by its block and its index there.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub(super) block: Block<'a>,
    pub(super) index: u64,
}

impl Position<'_> {
    #[inline(always)]
    pub(super) fn key(&self, isa: impl Isa) -> u64 {
        self.block.key_at(isa, self.index)
    }

    /// The key's value in a map.
    #[inline(always)]
    pub(super) fn value(&self) -> u64 {
        self.block.column(self.index)
    }

    #[inline(always)]
    fn unchecked_rank(&self) -> u64 {
        self.block.entry.rank.wrapping_add(self.block.weight_before(self.index))
    }
}

/// Finds the block for a key or a rank, as [`FrozenFile::find`] does. A batch has found it already.
pub(super) trait FindBlock<'a>: Fn(By, u64) -> Option<Block<'a>> + Copy {}
impl<'a, F: Fn(By, u64) -> Option<Block<'a>> + Copy> FindBlock<'a> for F {}

impl<'a> FrozenFile<'a> {
    /// The search for a single query.
    #[inline(always)]
    pub(super) fn finder(&self, isa: impl Isa) -> impl FindBlock<'a> {
        #[inline(always)]
        move |by, target| self.find(isa, by, target)
    }

    /// The position after the last key that is at most `key`. Its index may be the block's length.
    #[inline(always)]
    fn after(&self, find: impl FindBlock<'a>, key: u64) -> Option<Position<'a>> {
        let block = find(By::Key, key)?;
        block.prefetch_keys();
        let index = if key < block.entry.first { 0 } else { block.floor(key).0 + 1 };
        Some(Position { block, index })
    }

    #[inline(always)]
    pub(super) fn rank(&self, find: impl FindBlock<'a>, key: u64) -> u64 {
        let Some(previous) = key.checked_sub(1) else { return 0 };
        self.after(find, previous).map_or(0, |it| it.unchecked_rank().min(self.header.len))
    }

    #[inline(always)]
    pub(super) fn select(&self, find: impl FindBlock<'a>, rank: u64) -> Option<Position<'a>> {
        if rank >= self.header.len {
            return None;
        }
        let block = find(By::Rank, rank)?;
        Some(Position { block, index: block.index_of(rank.wrapping_sub(block.entry.rank)) })
    }

    /// The greatest key that is at most `key`, and its position.
    #[inline(always)]
    pub(super) fn floor(&self, find: impl FindBlock<'a>, key: u64) -> Option<(u64, Position<'a>)> {
        let block = find(By::Key, key).filter(|block| block.entry.first <= key)?;
        block.prefetch_keys();
        let (index, found) = block.floor(key);
        (found <= key).then_some((found, Position { block, index }))
    }

    /// The least key that is at least `key`, and its position.
    #[inline(always)]
    pub(super) fn ceiling(
        &self,
        find: impl FindBlock<'a>,
        key: u64,
    ) -> Option<(u64, Position<'a>)> {
        let mut position = self.after(find, key.saturating_sub(1))?;
        let Position { block, index } = position;
        let found = match block.word_covering(key).map_or(0, |word| word.bits >> (key % 64)) {
            _ if key == 0 => {
                position.index = 0;
                block.entry.first
            }
            _ if index >= block.len => {
                position = Position { block: self.block(block.number + 1)?, index: 0 };
                position.block.entry.first
            }
            0 if block.entry.coding == BITMAP => block.key_at_cold(index),
            0 => position.key(Portable),
            bits => key + u64::from(bits.trailing_zeros()),
        };
        (found >= key).then_some((found, position))
    }

    #[inline(always)]
    pub(super) fn count(&self, find: impl FindBlock<'a>, key: u64) -> u64 {
        let Some(block) = find(By::Key, key) else { return 0 };
        if let Some(word) = block.word_covering(key) {
            return u64::from(word.bits & BitmapWord::one(key).bits != 0);
        }
        match self.floor(|_, _| Some(block), key) {
            Some((found, at)) if found == key => block.copies(at.index).min(self.header.len),
            _ => 0,
        }
    }

    /// The least key that is at least `key`, with its copies, and then its rank and its position.
    pub(super) fn seek(&self, key: u64) -> Option<(KeyCount, u64, Position<'a>)> {
        let (key, position) = self.ceiling(self.finder(Portable), key)?;
        let rank = position.unchecked_rank().min(self.header.len - 1);
        let copies = position.block.copies(position.index).clamp(1, self.header.len - rank);
        Some((KeyCount { key, copies }, rank, position))
    }

    /// Finds from 1 to `most` distinct keys that end with the one that holds `rank`. Returns the
    /// rank of the first, which is at most `rank`, and their number.
    pub(super) fn entries_ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        let Some(Position { block, index }) = self.select(self.finder(Portable), rank) else {
            return (rank, 1);
        };
        let before = index.min(most as u64 - 1);
        let first = Position { block, index: index - before };
        (first.unchecked_rank().min(rank), before as usize + 1)
    }

    /// The absent value that has `rank` absent values below it. A key `x` of rank `r` has `x - r`
    /// of those, a number that never falls from one key to the next.
    pub(super) fn select_absent(&self, rank: u64) -> Option<u64> {
        let lies_above = |key: u64, keys_below: u64| key.wrapping_sub(keys_below) > rank;
        let blocks_below = first_index_where(0..self.directory.len(), |number| {
            let entry = Entry::from_bytes(&self.directory[number]);
            lies_above(entry.first, entry.rank)
        });
        let Some(block) = self.block(blocks_below.wrapping_sub(1)) else { return Some(rank) };
        let in_block = match block.entry.coding {
            RUN => block.len,
            _ => first_index_where(0..block.len as usize, |i| {
                lies_above(block.key_at_cold(i as u64), block.entry.rank.wrapping_add(i as u64))
            }) as u64,
        };
        rank.checked_add(block.entry.rank.wrapping_add(in_block))
    }

    /// Answers up to [`BATCH`] queries, as [`Tree::answer`](crate::btree::Tree::answer) does.
    pub(super) fn answer(&self, query: Query, batch: Batch<'_>) {
        let isa = Portable;
        let blocks = match query {
            Query::Select => self.find_each(By::Rank, 0, batch.values),
            Query::Contains => self.find_each(By::Key, 0, batch.values),
            Query::Rank | Query::Pred | Query::Succ => self.find_each(By::Key, 1, batch.values),
        };
        batch.answer_each(
            #[inline(always)]
            |q, x| {
                let block = self.block(blocks[q]);
                let find = |_, _| block;
                match query {
                    Query::Contains => (self.count(find, x) > 0).then_some(x),
                    Query::Rank => Some(self.rank(find, x)),
                    Query::Select => Some(self.select(find, x)?.key(isa)),
                    Query::Pred => Some(self.floor(find, x.checked_sub(1)?)?.0),
                    Query::Succ => Some(self.ceiling(find, x)?.0),
                }
            },
        )
    }

    /// Finds the number of the block for each of up to [`BATCH`] `targets`, less `less`. It goes in
    /// rounds, so that the cache misses of the searches overlap.
    pub(super) fn find_each(&self, by: By, less: u64, targets: &[u64]) -> [usize; BATCH] {
        let mut numbers = [0; BATCH];
        for (number, target) in numbers.iter_mut().zip(targets) {
            *number = self.search_index(Portable, by, target.saturating_sub(less));
            prefetch(self.directory.as_ptr().wrapping_add(*number), FANOUT * ENTRY);
        }
        for (number, target) in numbers.iter_mut().zip(targets) {
            *number = self.search_directory(by, target.saturating_sub(less), *number);
            self.block(*number).inspect(Block::prefetch_keys);
        }
        numbers
    }
}
