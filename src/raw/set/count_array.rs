//! The distinct keys of a small multiset, with their prefix counts.

use super::queries::SetQueries;
use super::set_array::{SMALL_BLOCK_LEN, SetArray};
use crate::btree::MAX_LEN;
use crate::leaf::KeyValue;
use crate::raw::sorted_array::{
    capacity_for_pairs, count_at_most, count_below, indices_in, search,
};
use crate::stream::{BitmapWord, KeyCount, Source};
use crate::sys::memory::{Allocator, Out, OutOfMemory};

/// The value of each entry is the number of copies of its key and of all lesser keys.
pub(super) struct CountArray(pub(super) SetArray<KeyValue>);

impl CountArray {
    /// Makes an array of `key_counts`, which must ascend, with room for at least `capacity`.
    pub(super) fn new(
        allocator: Allocator,
        key_counts: &mut dyn Iterator<Item = KeyCount>,
        capacity: usize,
    ) -> Result<Self, OutOfMemory> {
        let (mut entries, mut total) =
            (SetArray::new(allocator, &[], capacity_for_pairs(capacity))?, 0);
        for KeyCount { key, copies } in key_counts {
            total += copies;
            entries.extend_from_slice(&[KeyValue { key, value: total }]);
        }
        Ok(Self(entries))
    }

    /// The number of copies in the entries before `index`.
    #[inline(always)]
    fn rank_of(&self, index: usize) -> u64 {
        self.0[..index].last().map_or(0, |entry| entry.value)
    }

    /// The index of the entry that holds `rank`, or the number of entries if none does.
    #[inline(always)]
    fn index_of(&self, rank: u64) -> usize {
        self.0.partition_point(|entry| entry.value <= rank)
    }

    /// Adds `delta` to the prefix counts from `index` on, modulo 2^64.
    #[inline(always)]
    fn add_from(&mut self, index: usize, delta: u64) {
        self.0[index..].iter_mut().for_each(|entry| entry.value = entry.value.wrapping_add(delta));
    }

    /// The keys from `rank` on. The first counts only its copies from that rank.
    pub(super) fn key_counts_from(&self, mut rank: u64) -> impl Iterator<Item = KeyCount> {
        self.0[self.index_of(rank)..].iter().map(move |&KeyValue { key, value }| KeyCount {
            key,
            copies: value - std::mem::replace(&mut rank, value),
        })
    }

    /// Whether the copies have become few enough to be stored one by one.
    #[inline(always)]
    pub(super) fn should_shrink(&self) -> bool {
        self.len() <= SMALL_BLOCK_LEN as u64
    }

    /// Adds copies of a key. Returns `false`, and changes nothing, if the key does not fit or
    /// the length would exceed its limit.
    #[inline(never)]
    pub(super) fn insert_key_count(&mut self, KeyCount { key, copies }: KeyCount) -> bool {
        if copies > MAX_LEN - self.len() {
            return false;
        }
        let (i, found) = search(&self.0, key);
        if !found {
            if self.0.is_full() {
                return false;
            }
            let value = self.rank_of(i);
            self.0.insert(i, KeyValue { key, value });
        }
        self.add_from(i, copies);
        true
    }

    /// Removes copies of a key, which must have all of them or none. Returns whether it had them.
    #[inline(never)]
    pub(super) fn remove(&mut self, KeyCount { key, copies }: KeyCount) -> bool {
        let (i, true) = search(&self.0, key) else { return false };
        let is_last = self.0[i].value - self.rank_of(i) == copies;
        self.add_from(i, copies.wrapping_neg());
        self.0.remove(i..i + usize::from(is_last));
        true
    }

    /// Removes the keys in `lo..=hi`, and returns their number, copies included.
    pub(super) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let indices = indices_in(&self.0, lo, hi);
        let removed = self.rank_of(indices.end) - self.rank_of(indices.start);
        self.add_from(indices.end, removed.wrapping_neg());
        self.0.remove(indices);
        removed
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        self.0.allocated_bytes()
    }
}

impl SetQueries for CountArray {
    #[inline]
    fn len(&self) -> u64 {
        self.rank_of(self.0.len())
    }

    fn distinct(&self) -> u64 {
        self.0.len() as u64
    }

    fn check(&self) -> bool {
        self.0.is_sorted_by(|a, b| a.key < b.key && a.value < b.value)
            && !self.should_shrink()
            && self.0[0].value > 0
    }

    #[inline(never)]
    fn count(&self, key: u64) -> u64 {
        let (i, found) = search(&self.0, key);
        self.rank_of(i + usize::from(found)) - self.rank_of(i)
    }

    #[inline(never)]
    fn rank(&self, key: u64) -> u64 {
        self.rank_of(count_below(&self.0, key))
    }

    #[inline(never)]
    fn select(&self, rank: u64) -> Option<u64> {
        self.0.get(self.index_of(rank)).map(|entry| entry.key)
    }

    #[inline(never)]
    fn floor(&self, key: u64) -> Option<u64> {
        self.0[..count_at_most(&self.0, key)].last().map(|entry| entry.key)
    }

    #[inline(never)]
    fn ceiling(&self, key: u64) -> Option<u64> {
        self.0.get(count_below(&self.0, key)).map(|entry| entry.key)
    }

    fn select_absent(&self, _: u64) -> Option<u64> {
        unreachable!("only a plain set is asked for its gaps")
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        let keys = self.key_counts_from(rank).flat_map(|run| (0..run.copies).map(move |_| run.key));
        out.iter().zip(keys).map(|(out, key)| out.set(key)).count()
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        self.key_counts_from(rank).fill(out)
    }

    fn entries_ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        let end = self.index_of(rank) + 1;
        (self.rank_of(end.saturating_sub(most)), end.min(most))
    }

    fn words(&self, _: u64, _: &mut [BitmapWord]) -> usize {
        unreachable!("only a plain set is read as words")
    }
}
