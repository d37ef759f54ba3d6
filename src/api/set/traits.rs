//! The set's implementations of the standard traits.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::SetOf;
use crate::api::common::or_panic;
use crate::api::key::Key;
use crate::error::Error;

impl<K: Key> Default for SetOf<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Key> Clone for SetOf<K> {
    fn clone(&self) -> Self {
        or_panic(self.try_clone())
    }
}

impl<K: Key> fmt::Debug for SetOf<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Two sets are equal if they hold the same keys with the same numbers of copies, whatever their
/// options and labels.
impl<K: Key> PartialEq for SetOf<K> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.is_subset(other)
    }
}

impl<K: Key> Eq for SetOf<K> {}

/// Sets are compared lexicographically as sequences of keys, as `BTreeSet`s are. `<` is not a
/// subset test.
impl<K: Key> Ord for SetOf<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.raw.compare(&other.raw)
    }
}

impl<K: Key> PartialOrd for SetOf<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Key> Hash for SetOf<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.raw
            .all_key_counts()
            .for_each(|key_count| (key_count.key, key_count.copies).hash(state));
    }
}

impl<K: Key> UnwindSafe for SetOf<K> {}
impl<K: Key> RefUnwindSafe for SetOf<K> {}

impl<K: Key> Extend<K> for SetOf<K> {
    /// Adds every key of `keys`. It collects them into batches about as large as the set (currently
    /// from 2^20 to 2^26 keys), so that they are bulk loaded, while a long stream of repeated keys
    /// still takes little memory.
    ///
    /// # Panics
    /// Panics if a key is NaN, an allocation in the set fails, or the length would exceed 2^63 - 1.
    fn extend<T: IntoIterator<Item = K>>(&mut self, keys: T) {
        let (mut keys, mut batch) = (keys.into_iter(), Vec::new());
        loop {
            let size = self.distinct().clamp(1 << 20, 1 << 26) as usize;
            batch.clear();
            batch.extend(keys.by_ref().take(size).map(K::encode_or_panic));
            or_panic(self.raw.insert_many(&batch).map_err(Error::from));
            if batch.len() < size {
                return;
            }
        }
    }
}

impl<'a, K: Key> Extend<&'a K> for SetOf<K> {
    fn extend<T: IntoIterator<Item = &'a K>>(&mut self, keys: T) {
        self.extend(keys.into_iter().copied());
    }
}

impl<K: Key> FromIterator<K> for SetOf<K> {
    fn from_iter<T: IntoIterator<Item = K>>(keys: T) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

impl<K: Key, const N: usize> From<[K; N]> for SetOf<K> {
    fn from(keys: [K; N]) -> Self {
        keys.into_iter().collect()
    }
}
