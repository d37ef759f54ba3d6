//! A map or a board whose calls are checked against a `BTreeMap` and a sorted vector.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::{Board, Error, Map};

/// A map's `(key, value)`, or a board's `(member, score)`.
pub(crate) type Entry = (u64, u64);

/// One interface to `Map` and `Board`. A board is treated as a map from members to scores.
pub(crate) trait MapLike: Clone + PartialEq + std::fmt::Debug + Sync {
    /// Returns the pair by which entries are sorted. Ranges refer to its first field, which is the
    /// key in a map and the score in a board. The second field breaks ties.
    fn sort_key(entry: Entry) -> (u64, u64);
    /// Counts the entries for which the first field of the sort key is less than `x`.
    fn count_below(&self, x: u64) -> u64;
    fn rank_of(&self, key: u64) -> Option<u64>;

    fn is_valid(&self) -> bool;
    fn memory_bytes(&self) -> usize;
    fn put(&mut self, entry: Entry) -> Result<Option<u64>, Error>;
    fn put_many(&mut self, keys: &[u64], values: &[u64]) -> Result<u64, Error>;
    fn pop(&mut self, is_last: bool) -> Option<Entry>;
    fn delete(&mut self, key: u64) -> Option<u64>;
    fn delete_range(&mut self, range: RangeInclusive<u64>) -> u64;
    fn value_of(&self, key: u64) -> Option<u64>;
    fn entry_at(&self, rank: u64) -> Option<Entry>;
    /// Returns what `count_range` says of `range`, and the entries that iterating over it yields.
    fn count_and_collect(&self, range: RangeInclusive<u64>) -> (u64, Vec<Entry>);
    fn to_bytes(&self) -> Vec<u8>;
    fn from_bytes(bytes: &[u8]) -> Self;

    fn entries(&self) -> Vec<Entry> {
        self.count_and_collect(0..=u64::MAX).1
    }
}

/// Implements the methods whose code is the same for `Map` and `Board`.
macro_rules! common_methods {
    () => {
        fn is_valid(&self) -> bool {
            self.check()
        }

        fn memory_bytes(&self) -> usize {
            self.memory_usage()
        }

        fn put(&mut self, (key, value): Entry) -> Result<Option<u64>, Error> {
            self.try_insert(key, value)
        }

        fn put_many(&mut self, keys: &[u64], values: &[u64]) -> Result<u64, Error> {
            self.insert_many(keys, values)
        }

        fn pop(&mut self, is_last: bool) -> Option<Entry> {
            if is_last { self.pop_last() } else { self.pop_first() }
        }

        fn delete(&mut self, key: u64) -> Option<u64> {
            self.remove(key)
        }

        fn delete_range(&mut self, range: RangeInclusive<u64>) -> u64 {
            self.remove_range(range)
        }

        fn value_of(&self, key: u64) -> Option<u64> {
            self.get(key)
        }

        fn entry_at(&self, rank: u64) -> Option<Entry> {
            self.select(rank)
        }

        fn count_and_collect(&self, range: RangeInclusive<u64>) -> (u64, Vec<Entry>) {
            (self.count_range(range.clone()), self.range(range).collect())
        }

        fn to_bytes(&self) -> Vec<u8> {
            let mut bytes = vec![0; self.serialized_size()];
            assert_eq!(self.serialize(&mut bytes).unwrap(), bytes.len());
            bytes
        }

        fn from_bytes(bytes: &[u8]) -> Self {
            Self::deserialize(bytes).unwrap()
        }
    };
}

impl MapLike for Map {
    fn sort_key((key, _): Entry) -> (u64, u64) {
        (key, 0)
    }

    fn count_below(&self, key: u64) -> u64 {
        self.rank(key)
    }

    fn rank_of(&self, key: u64) -> Option<u64> {
        self.contains_key(key).then(|| self.rank(key))
    }

    common_methods!();
}

impl MapLike for Board {
    fn sort_key((member, score): Entry) -> (u64, u64) {
        (score, member)
    }

    fn count_below(&self, score: u64) -> u64 {
        self.below(score)
    }

    fn rank_of(&self, member: u64) -> Option<u64> {
        self.rank(member)
    }

    common_methods!();
}

/// A container and its model.
pub(crate) struct CheckedMap<T> {
    pub(crate) container: T,
    /// The model's value for each key.
    values: BTreeMap<u64, u64>,
    /// The model's entries, in order of rank.
    pub(crate) ranked: Vec<Entry>,
}

impl<T: MapLike> CheckedMap<T> {
    /// `container` must be empty.
    pub(crate) fn new(container: T) -> Self {
        Self { container, values: BTreeMap::new(), ranked: Vec::new() }
    }

    fn rank(&self, entry: Entry) -> usize {
        self.ranked.partition_point(|&other| T::sort_key(other) < T::sort_key(entry))
    }

    /// Removes the key from the model only, and returns its value.
    pub(crate) fn remove_from_model(&mut self, key: u64) -> Option<u64> {
        self.values.remove(&key).inspect(|&old| _ = self.ranked.remove(self.rank((key, old))))
    }

    /// Inserts the entry into the model only, and returns the key's old value.
    pub(crate) fn add_to_model(&mut self, entry @ (key, value): Entry) -> Option<u64> {
        let old = self.remove_from_model(key);
        self.values.insert(key, value);
        self.ranked.insert(self.rank(entry), entry);
        old
    }

    pub(crate) fn put(&mut self, entry: Entry) {
        assert_eq!(self.container.put(entry).unwrap(), self.add_to_model(entry), "put {entry:?}");
    }

    pub(crate) fn put_many(&mut self, keys: &[u64], values: &[u64]) {
        let entries = keys.iter().copied().zip(values.iter().copied());
        let added = entries.filter(|&entry| self.add_to_model(entry).is_none()).count();
        assert_eq!(self.container.put_many(keys, values).unwrap(), added as u64);
    }

    /// Pops the last entry if `is_last`, and otherwise the first.
    pub(crate) fn pop(&mut self, is_last: bool) {
        let expected = if is_last { self.ranked.last() } else { self.ranked.first() }.copied();
        assert_eq!(self.container.pop(is_last), expected);
        expected.and_then(|(key, _)| self.remove_from_model(key));
    }

    pub(crate) fn remove(&mut self, key: u64) {
        assert_eq!(self.container.delete(key), self.remove_from_model(key), "remove {key}");
    }

    pub(crate) fn remove_range(&mut self, range: RangeInclusive<u64>) {
        let (len, stays) = (self.ranked.len(), |entry| !range.contains(&T::sort_key(entry).0));
        self.ranked.retain(|&entry| stays(entry));
        self.values.retain(|&key, &mut value| stays((key, value)));
        assert_eq!(self.container.delete_range(range), (len - self.ranked.len()) as u64);
    }

    pub(crate) fn query(&self, entry @ (key, _): Entry) {
        let (container, value) = (&self.container, self.values.get(&key).copied());
        assert_eq!(container.value_of(key), value);
        assert_eq!(container.rank_of(key), value.map(|value| self.rank((key, value)) as u64));
        let (x, _) = T::sort_key(entry);
        let below = self.ranked.partition_point(|&other| T::sort_key(other).0 < x);
        assert_eq!(container.count_below(x), below as u64);
        assert_eq!(container.entry_at(below as u64), self.ranked.get(below).copied());
    }

    /// Validates the container, and compares all its entries and those in `range` with the model.
    pub(crate) fn query_all(&self, range: RangeInclusive<u64>) {
        assert!(self.container.is_valid() && self.container.entries() == self.ranked);
        let inside =
            self.ranked.iter().copied().filter(|&entry| range.contains(&T::sort_key(entry).0));
        let inside: Vec<_> = inside.collect();
        assert_eq!(self.container.count_and_collect(range), (inside.len() as u64, inside));
    }

    /// Serializes and deserializes the container, asserts that the copy equals it, and returns the
    /// copy.
    pub(crate) fn round_trip(&self) -> T {
        let bytes = self.container.to_bytes();
        assert!(bytes.len() <= self.container.memory_bytes());
        let loaded = T::from_bytes(&bytes);
        assert!(loaded.is_valid() && loaded == self.container);
        loaded
    }
}
