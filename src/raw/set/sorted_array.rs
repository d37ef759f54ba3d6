//! A sorted array, for a set that has too few keys to need a tree.

use super::queries::SetQueries;

use crate::stream::{BitmapWord, KeyCount, Source, key_counts_of, words_of};
use crate::sys::memory::Out;

/// Up to `N` keys. In a multiset, each copy is stored separately. The unused slots hold `u64::MAX`,
/// so a search can always cover the whole array, in the same number of steps.
#[derive(Clone, Copy)]
pub(super) struct SortedArray<const N: usize> {
    keys: [u64; N],
    len: u8,
    multi: bool,
}

impl<const N: usize> SortedArray<N> {
    pub(super) fn new(multi: bool) -> Self {
        Self { keys: [u64::MAX; N], len: 0, multi }
    }

    /// Makes an array of the sorted keys that `slice` writes. It returns their number.
    pub(super) fn from_slice_fn(multi: bool, slice: impl FnOnce(&[Out<u64>]) -> usize) -> Self {
        let mut array = Self::new(multi);
        array.len = slice(Out::from_slice(&mut array.keys)) as u8;
        array
    }

    pub(super) fn keys(&self) -> &[u64] {
        &self.keys[..usize::from(self.len).min(N)]
    }

    fn all_key_counts(&self) -> impl Iterator<Item = KeyCount> {
        key_counts_of(self.keys())
    }

    /// Inserts one copy of `key`, and returns whether it was added. Returns `None` if it is needed
    /// but does not fit.
    #[inline]
    pub(super) fn insert(&mut self, key: u64) -> Option<bool> {
        let (len, (i, found)) = (self.keys().len(), self.search(key));
        if found && !self.multi {
            return Some(false);
        }
        if len == N {
            return None;
        }
        self.keys.copy_within(i..len, i + 1);
        (self.keys[i], self.len) = (key, self.len + 1);
        Some(true)
    }

    /// Adds copies of a key to a multiset. Returns `false`, and changes nothing, unless all fit.
    pub(super) fn insert_key_count(&mut self, key_count: KeyCount) -> bool {
        key_count.copies <= N as u64 - self.len()
            && (0..key_count.copies).all(|_| self.insert(key_count.key).is_some())
    }

    /// Removes copies of a key from a multiset, which must have them.
    pub(super) fn remove_key_count(&mut self, key_count: KeyCount) {
        for _ in 0..key_count.copies {
            self.remove(key_count.key);
        }
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, key: u64) -> bool {
        let (len, (i, found)) = (self.keys().len(), self.search(key));
        if found {
            self.keys.copy_within(i + 1..len, i);
            (self.keys[len - 1], self.len) = (u64::MAX, self.len - 1);
        }
        found
    }

    pub(super) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let old = *self;
        let in_range = old.keys().iter().filter(|key| (lo..=hi).contains(key));
        in_range.map(|&key| u64::from(self.remove(key))).sum()
    }

    /// Returns the number of keys less than `key`, and whether `key` is present.
    #[inline(always)]
    fn search(&self, key: u64) -> (usize, bool) {
        let i = self.keys.partition_point(|&held| held < key);
        (i, self.keys().get(i) == Some(&key))
    }

    /// The number of keys that are at most `key`.
    fn count_at_most(&self, key: u64) -> u64 {
        key.checked_add(1).map_or(self.len(), |next| self.rank(next))
    }

    fn keys_from_rank(&self, rank: u64) -> &[u64] {
        &self.keys()[rank.min(self.len()) as usize..]
    }
}

impl<const N: usize> SetQueries for SortedArray<N> {
    fn len(&self) -> u64 {
        self.len.into()
    }

    fn distinct(&self) -> u64 {
        self.all_key_counts().count() as u64
    }

    fn check(&self) -> bool {
        self.keys.is_sorted()
            && self
                .keys
                .get(self.len.into()..)
                .is_some_and(|rest| rest.iter().all(|&pad| pad == u64::MAX))
            && (self.multi || self.all_key_counts().all(|key_count| key_count.copies == 1))
    }

    fn count(&self, key: u64) -> u64 {
        self.count_at_most(key) - self.rank(key)
    }

    fn rank(&self, key: u64) -> u64 {
        self.search(key).0 as u64
    }

    fn select(&self, rank: u64) -> Option<u64> {
        self.keys_from_rank(rank).first().copied()
    }

    fn floor(&self, key: u64) -> Option<u64> {
        self.select(self.count_at_most(key).checked_sub(1)?)
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        self.select(self.rank(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        // Each key at or below the candidate moves the candidate up by one.
        self.keys().iter().try_fold(rank, |value, &key| value.checked_add((key <= value).into()))
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        out.iter().zip(self.keys_from_rank(rank)).map(|(out, &key)| out.set(key)).count()
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        key_counts_of(self.keys_from_rank(rank)).fill(out)
    }

    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        words_of(self.keys_from_rank(self.rank(start))).fill(out)
    }
}
