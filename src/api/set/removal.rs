//! The set's methods that remove keys. Each has a `try_` form, because a removal may need memory
//! while a snapshot lives.

use std::ops::RangeBounds;

use super::SetOf;
use crate::api::common::{inclusive_bounds, or_panic};
use crate::api::key::Key;
use crate::btree::End;
use crate::error::Error;

impl<K: Key> SetOf<K> {
    /// Removes `key`, or one copy of it from a multiset. Returns `true` if it was there.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_remove`](Self::try_remove) returns an error instead.
    #[inline]
    pub fn remove(&mut self, key: K) -> bool {
        or_panic(self.try_remove(key))
    }

    /// Does what [`remove`](Self::remove) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Nothing has then changed.
    #[inline]
    pub fn try_remove(&mut self, key: K) -> Result<bool, Error> {
        Ok(key.encode().map_or(Ok(false), |key| self.raw.remove(key))?)
    }

    /// Removes and returns the smallest key, or returns `None` if the set is empty. A multiset
    /// loses one copy.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_pop_first`](Self::try_pop_first) returns an error instead.
    #[inline]
    pub fn pop_first(&mut self) -> Option<K> {
        or_panic(self.try_pop_first())
    }

    /// Does what [`pop_first`](Self::pop_first) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Nothing has then changed.
    #[inline]
    pub fn try_pop_first(&mut self) -> Result<Option<K>, Error> {
        Ok(self.raw.pop(End::Front)?.map(K::decode))
    }

    /// Removes and returns the largest key, or returns `None` if the set is empty. A multiset
    /// loses one copy.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_pop_last`](Self::try_pop_last) returns an error instead.
    #[inline]
    pub fn pop_last(&mut self) -> Option<K> {
        or_panic(self.try_pop_last())
    }

    /// Does what [`pop_last`](Self::pop_last) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Nothing has then changed.
    #[inline]
    pub fn try_pop_last(&mut self) -> Result<Option<K>, Error> {
        Ok(self.raw.pop(End::Back)?.map(K::decode))
    }

    /// Removes every key in `range`, and returns the number removed, copies included. It drops
    /// whole subtrees, so it takes O(log n) time plus O(log n) for each node that it frees.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN, or an allocation fails while a
    /// [`Snapshot`](crate::Snapshot) lives. [`try_remove_range`](Self::try_remove_range) returns an
    /// error for the latter.
    pub fn remove_range(&mut self, range: impl RangeBounds<K>) -> u64 {
        or_panic(self.try_remove_range(range))
    }

    /// Does what [`remove_range`](Self::remove_range) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Some of the keys may then have been removed.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN.
    pub fn try_remove_range(&mut self, range: impl RangeBounds<K>) -> Result<u64, Error> {
        Ok(inclusive_bounds(range).map_or(Ok(0), |(lo, hi)| self.raw.remove_range(lo, hi))?)
    }

    /// Removes `keys`, which may be in any order and may repeat, and returns the number removed. A
    /// multiset loses one copy for each element. Keys that are not in the set are skipped.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_remove_many`](Self::try_remove_many) returns an error instead.
    pub fn remove_many(&mut self, keys: &[K]) -> u64 {
        or_panic(self.try_remove_many(keys))
    }

    /// Does what [`remove_many`](Self::remove_many) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Each key then has either its old number of copies or its new one.
    pub fn try_remove_many(&mut self, keys: &[K]) -> Result<u64, Error> {
        let before = self.len();
        self.raw.remove_many(keys.iter().filter_map(|key| key.encode()))?;
        Ok(before - self.len())
    }

    /// Removes the keys for which `keep` returns `false`. It visits the keys in ascending order. In
    /// a multiset it calls `keep` once for each distinct key, and keeps or removes all the copies.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_retain`](Self::try_retain) returns an error instead.
    pub fn retain(&mut self, keep: impl FnMut(&K) -> bool) {
        or_panic(self.try_retain(keep));
    }

    /// Does what [`retain`](Self::retain) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. The key that was last passed to `keep`, and all later ones, are then still there.
    pub fn try_retain(&mut self, mut keep: impl FnMut(&K) -> bool) -> Result<(), Error> {
        Ok(self.raw.retain(|key| keep(&K::decode(key)))?)
    }
}
