//! The keys of a small set, or of a multiset that has so few copies that it stores each of them.

use std::ops::Range;

use super::queries::SetQueries;
use super::set_array::{SMALL_BLOCK_LEN, SetArray};
use crate::btree::End;
use crate::raw::sorted_array::{self, count_at_most, indices_in, search, tail};
use crate::stream::{BitmapWord, KeyCount, Source, key_counts_of, words_of};
use crate::sys::memory::{Allocator, Out, OutOfMemory};
use crate::sys::simd::cold_path;

/// The most keys inside a `RawSet`, which with these takes 128 bytes of glibc's heap.
const INLINE_CAPACITY: usize = 8;
/// A shrinking set moves its keys back inline at this length. It is well below the capacity, so
/// that inserting and removing one key does not move them each time.
pub(super) const INLINE_LEN: usize = 4;

/// The capacities through which an array on the heap grows. Each limit in `small_set.rs` is one of
/// them, because the limits are only looked at when an array is full.
const CAPACITIES: [usize; 6] = [17, 19, 32, 44, 72, 104];

fn capacity_for(len: usize) -> usize {
    CAPACITIES.into_iter().find(|&capacity| capacity >= len).expect("so many keys are a tree")
}

/// Sorted keys, which may repeat if `multi` is true. Inline, the unused slots hold `u64::MAX`, so
/// that a search can cover all of them in a fixed number of steps.
pub(super) enum KeyArray {
    Inline { keys: [u64; INLINE_CAPACITY], len: u8, multi: bool },
    Heap { keys: SetArray<u64>, multi: bool },
}

impl KeyArray {
    #[inline]
    pub(super) fn inline(multi: bool, few: &[u64]) -> Self {
        let mut keys = [u64::MAX; INLINE_CAPACITY];
        keys[..few.len()].copy_from_slice(few);
        Self::Inline { keys, len: few.len() as u8, multi }
    }

    #[inline]
    pub(super) fn new(
        allocator: Allocator,
        multi: bool,
        keys: &[u64],
    ) -> Result<Self, OutOfMemory> {
        Ok(match keys.len() {
            ..=INLINE_CAPACITY => Self::inline(multi, keys),
            len => Self::Heap { keys: SetArray::new(allocator, keys, capacity_for(len))?, multi },
        })
    }

    #[inline(always)]
    pub(super) fn keys(&self) -> &[u64] {
        match self {
            Self::Inline { keys, len, .. } => &keys[..usize::from(*len).min(INLINE_CAPACITY)],
            Self::Heap { keys, .. } => keys,
        }
    }

    #[inline(always)]
    fn is_multi(&self) -> bool {
        let (Self::Inline { multi, .. } | Self::Heap { multi, .. }) = *self;
        multi
    }

    /// Returns the number of keys less than `key`, and whether `key` is present.
    #[inline(always)]
    fn search(&self, key: u64) -> (usize, bool) {
        match self {
            Self::Inline { keys, len, .. } => {
                let (i, found) = search(keys, key);
                (i, found & (i < usize::from(*len)))
            }
            Self::Heap { keys, .. } => search(keys, key),
        }
    }

    /// How many more keys fit.
    #[inline(always)]
    fn room(&self) -> usize {
        match self {
            Self::Inline { len, .. } => INLINE_CAPACITY - usize::from(*len),
            Self::Heap { keys, .. } => keys.capacity() - keys.len(),
        }
    }

    /// Moves the keys to the heap, with room for at least `capacity`.
    pub(super) fn grow(
        &mut self,
        allocator: Allocator,
        capacity: usize,
    ) -> Result<(), OutOfMemory> {
        let capacity = capacity_for(capacity);
        if let Self::Heap { keys, .. } = self {
            return keys.grow(allocator, capacity);
        }
        let keys = SetArray::new(allocator, self.keys(), capacity)?;
        *self = Self::Heap { keys, multi: self.is_multi() };
        Ok(())
    }

    /// Whether the keys have become few enough for a smaller place.
    #[inline(always)]
    pub(super) fn should_shrink(&self) -> bool {
        let Self::Heap { keys, .. } = self else { return false };
        keys.len() <= SMALL_BLOCK_LEN && (keys.len() <= INLINE_LEN || keys.has_reserve())
    }

    /// Inserts one copy of `key`, and returns whether it was added. Returns `None` if it is needed
    /// but does not fit.
    #[inline(always)]
    pub(super) fn insert(&mut self, key: u64) -> Option<bool> {
        let (i, found) = self.search(key);
        if found && !self.is_multi() {
            return Some(false);
        }
        if self.room() == 0 {
            return None;
        }
        match self {
            Self::Inline { keys, len, .. } => {
                keys.copy_within(i..usize::from(*len), i + 1);
                (keys[i], *len) = (key, *len + 1);
            }
            Self::Heap { keys, .. } => keys.insert(i, key),
        }
        Some(true)
    }

    /// Adds copies of a key to a multiset. Returns `false`, and changes nothing, unless all fit.
    pub(super) fn insert_key_count(&mut self, KeyCount { key, copies }: KeyCount) -> bool {
        copies <= self.room() as u64 && (0..copies).all(|_| self.insert(key).is_some())
    }

    /// Removes copies of a key, which must have all of them or none. Returns whether it had them.
    #[inline(always)]
    pub(super) fn remove(&mut self, KeyCount { key, copies }: KeyCount) -> bool {
        let (i, found) = self.search(key);
        if found {
            self.remove_at(i..i + copies as usize);
        }
        found
    }

    /// Removes one copy of the key at `end`, and returns it.
    pub(super) fn pop(&mut self, end: End) -> Option<u64> {
        let i = end.index_in(self.len())? as usize;
        let key = self.keys()[i];
        self.remove_at(i..i + 1);
        Some(key)
    }

    /// Removes the keys in `lo..=hi`, and returns their number.
    pub(super) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let indices = indices_in(self.keys(), lo, hi);
        self.remove_at(indices.clone());
        indices.len() as u64
    }

    #[inline(always)]
    fn remove_at(&mut self, indices: Range<usize>) {
        match self {
            Self::Inline { keys, len, .. } => {
                keys.copy_within(indices.end.., indices.start);
                keys[INLINE_CAPACITY - indices.len()..].fill(u64::MAX);
                *len -= indices.len() as u8;
            }
            Self::Heap { keys, .. } => keys.remove(indices),
        }
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        if let Self::Heap { keys, .. } = self { keys.allocated_bytes() } else { 0 }
    }

    pub(super) fn snapshot(&self, allocator: Allocator) -> Result<Self, OutOfMemory> {
        Ok(match *self {
            Self::Inline { keys, len, multi } => Self::Inline { keys, len, multi },
            Self::Heap { ref keys, multi } => Self::Heap { keys: keys.snapshot(allocator)?, multi },
        })
    }
}

impl SetQueries for KeyArray {
    #[inline]
    fn len(&self) -> u64 {
        self.keys().len() as u64
    }

    fn distinct(&self) -> u64 {
        if self.is_multi() { key_counts_of(self.keys()).count() as u64 } else { self.len() }
    }

    fn check(&self) -> bool {
        let is_padded = match self {
            Self::Inline { keys, len, .. } => {
                keys[usize::from(*len)..].iter().all(|&pad| pad == u64::MAX)
            }
            Self::Heap { .. } => true,
        };
        is_padded
            && self.keys().is_sorted_by(|a, b| a < b || self.is_multi() && a == b)
            && !self.should_shrink()
    }

    #[inline(never)]
    fn count(&self, key: u64) -> u64 {
        if self.is_multi() {
            return self.keys().iter().filter(|&&held| held == key).count() as u64;
        }
        self.search(key).1.into()
    }

    #[inline(never)]
    fn rank(&self, key: u64) -> u64 {
        self.search(key).0 as u64
    }

    #[inline]
    fn select(&self, rank: u64) -> Option<u64> {
        let keys = if let Self::Heap { keys, .. } = self { keys } else { cold_path(self).keys() };
        keys.get(usize::try_from(rank).ok()?).copied()
    }

    fn floor(&self, key: u64) -> Option<u64> {
        self.keys()[..count_at_most(self.keys(), key)].last().copied()
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        self.select(self.rank(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        sorted_array::select_absent(self.keys(), rank)
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        sorted_array::slice(self.keys(), rank, out)
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        let keys = tail(self.keys(), rank);
        if self.is_multi() {
            return key_counts_of(keys).fill(out);
        }
        out.iter_mut().zip(keys).for_each(|(out, &key)| *out = KeyCount::one(key));
        keys.len().min(out.len())
    }

    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        words_of(tail(self.keys(), self.rank(start))).fill(out)
    }
}
