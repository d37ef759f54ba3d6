//! The operations of a map or a board that is small enough for a sorted array.

use super::dyn_tree::{MapQueries, TreeQueries};
use super::sorted_array::{
    self, SortedArray, count_at_most, count_below, indices_in, search, tail,
};
use crate::btree::{Batch, End};
use crate::leaf::{KeyValue, MapEntry};
use crate::sys::memory::Out;

impl<E: MapEntry> SortedArray<E> {
    /// Removes `key`, and returns its value.
    #[inline(never)]
    pub(super) fn remove_key(&mut self, key: E::Key) -> Option<E::Value> {
        let (i, true) = search(self, key) else { return None };
        Some(self.take(i).value())
    }

    /// Removes the entry at `end`.
    #[inline(never)]
    pub(super) fn pop(&mut self, end: End) -> Option<E> {
        Some(self.take(end.index_in(self.len())? as usize))
    }

    /// Removes the keys in `lo..=hi`, and returns their number.
    pub(super) fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> u64 {
        let indices = indices_in(self, lo, hi);
        self.remove(indices.clone());
        self.free_if_empty();
        indices.len() as u64
    }

    #[inline(always)]
    fn take(&mut self, index: usize) -> E {
        let entry = self[index];
        self.remove(index..index + 1);
        self.free_if_empty();
        entry
    }

    #[inline(always)]
    fn free_if_empty(&mut self) {
        if self.is_empty() {
            *self = Self::default();
        }
    }
}

impl<E: MapEntry> TreeQueries<E> for SortedArray<E> {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }

    fn check(&self) -> bool {
        self.is_sorted_by(|a, b| a.key() < b.key()) && self.is_empty() == (self.bytes() == 0)
    }

    fn rank(&self, key: E::Key) -> u64 {
        count_below(self, key) as u64
    }

    fn seek(&self, key: E::Key) -> Option<(E, u64)> {
        let rank = self.rank(key);
        Some((self.select(rank)?, rank))
    }

    fn select(&self, rank: u64) -> Option<E> {
        tail(self, rank).first().copied()
    }

    fn slice(&self, rank: u64, out: &[Out<E>]) -> usize {
        sorted_array::slice(self, rank, out)
    }
}

impl MapQueries for SortedArray<KeyValue> {
    fn get(&self, key: u64) -> Option<u64> {
        let (i, found) = search(self, key);
        found.then(|| self[i].value)
    }

    fn get_each(&self, batch: Batch<'_>) {
        batch.answer_each(|_, key| self.get(key))
    }

    fn floor(&self, key: u64) -> Option<KeyValue> {
        self[..count_at_most(self, key)].last().copied()
    }

    fn ceiling(&self, key: u64) -> Option<KeyValue> {
        self.select(self.rank(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        sorted_array::select_absent(self, rank)
    }
}
