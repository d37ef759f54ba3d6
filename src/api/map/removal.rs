//! The map's methods that remove entries by key. Each has a `try_` form, because a removal may need
//! memory while a snapshot lives.

use std::ops::RangeBounds;

use super::MapOf;
use crate::api::common::{Ranked, inclusive_bounds, or_panic};
use crate::api::key::{Key, Value};
use crate::error::Error;

impl<K: Key, V: Value> MapOf<K, V> {
    /// Removes `key`, and returns its value, or `None` if it was not in the map.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_remove`](Self::try_remove) returns an error instead.
    #[inline]
    pub fn remove(&mut self, key: K) -> Option<V> {
        or_panic(self.try_remove(key))
    }

    /// Does what [`remove`](Self::remove) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Nothing has then changed.
    #[inline]
    pub fn try_remove(&mut self, key: K) -> Result<Option<V>, Error> {
        Ok(key.encode().map_or(Ok(None), |key| self.raw.remove(key))?.map(V::unpack))
    }

    /// Removes every entry whose key is in `range`, and returns the number removed. It drops whole
    /// subtrees, so it takes O(log n) time plus O(log n) for each node that it frees.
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
    /// lives. Some of the entries may then have been removed.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN.
    pub fn try_remove_range(&mut self, range: impl RangeBounds<K>) -> Result<u64, Error> {
        Ok(inclusive_bounds(range).map_or(Ok(0), |(lo, hi)| self.raw.remove_range(lo, hi))?)
    }

    /// Removes the entries for which `keep` returns `false`. It visits them in ascending order of
    /// key, and `keep` may change the value.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_retain`](Self::try_retain) returns an error instead.
    pub fn retain(&mut self, keep: impl FnMut(&K, &mut V) -> bool) {
        or_panic(self.try_retain(keep));
    }

    /// Does what [`retain`](Self::retain) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. The entry that was last passed to `keep`, and all later ones, are then unchanged.
    pub fn try_retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) -> Result<(), Error> {
        self.retain_entries(|map, entry| {
            let (key, mut value) = Self::decode(entry);
            let is_kept = keep(&key, &mut value);
            if !is_kept {
                map.raw.remove(entry.key)?;
            } else if value.pack() != entry.value {
                map.try_insert(key, value)?;
            }
            Ok(is_kept)
        })
    }
}
