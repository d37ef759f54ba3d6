//! A map or a board in step with a `BTreeMap` and a sorted vector.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::{Board, Error, Map};

pub(crate) type Entry = (u64, u64);

/// A map, or a board, whose members count as its keys and whose scores as its values.
pub(crate) trait Table: Clone + PartialEq + std::fmt::Debug + Sync {
    /// What ranks and ranges go by, and what breaks its ties.
    fn order(entry: Entry) -> (u64, u64);
    /// How many entries have an order that starts with less than `x`.
    fn below(&self, x: u64) -> u64;
    fn rank_of(&self, key: u64) -> Option<u64>;

    fn is_sound(&self) -> bool;
    fn bytes(&self) -> usize;
    fn put(&mut self, entry: Entry) -> Result<Option<u64>, Error>;
    fn take(&mut self, key: u64) -> Option<u64>;
    fn take_range(&mut self, range: RangeInclusive<u64>) -> u64;
    fn value(&self, key: u64) -> Option<u64>;
    fn at(&self, rank: u64) -> Option<Entry>;
    fn within(&self, range: RangeInclusive<u64>) -> (u64, Vec<Entry>);
    fn saved(&self) -> Vec<u8>;
    fn restored(bytes: &[u8]) -> Self;

    fn entries(&self) -> Vec<Entry> {
        self.within(0..=u64::MAX).1
    }
}

/// The methods that have the same name in both.
macro_rules! twins {
    () => {
        fn is_sound(&self) -> bool {
            self.check()
        }

        fn bytes(&self) -> usize {
            self.memory_usage()
        }

        fn put(&mut self, (key, value): Entry) -> Result<Option<u64>, Error> {
            self.try_insert(key, value)
        }

        fn take(&mut self, key: u64) -> Option<u64> {
            self.remove(key)
        }

        fn take_range(&mut self, range: RangeInclusive<u64>) -> u64 {
            self.remove_range(range)
        }

        fn value(&self, key: u64) -> Option<u64> {
            self.get(key)
        }

        fn at(&self, rank: u64) -> Option<Entry> {
            self.select(rank)
        }

        fn within(&self, range: RangeInclusive<u64>) -> (u64, Vec<Entry>) {
            (self.count_range(range.clone()), self.range(range).collect())
        }

        fn saved(&self) -> Vec<u8> {
            let mut bytes = vec![0; self.serialized_size()];
            assert_eq!(self.serialize(&mut bytes).unwrap(), bytes.len());
            bytes
        }

        fn restored(bytes: &[u8]) -> Self {
            Self::deserialize(bytes).unwrap()
        }
    };
}

impl Table for Map {
    fn order((key, _): Entry) -> (u64, u64) {
        (key, 0)
    }

    fn below(&self, key: u64) -> u64 {
        self.rank(key)
    }

    fn rank_of(&self, key: u64) -> Option<u64> {
        self.contains_key(key).then(|| self.rank(key))
    }

    twins!();
}

impl Table for Board {
    fn order((member, score): Entry) -> (u64, u64) {
        (score, member)
    }

    fn below(&self, score: u64) -> u64 {
        self.below(score)
    }

    fn rank_of(&self, member: u64) -> Option<u64> {
        self.rank(member)
    }

    twins!();
}

pub(crate) struct Pair<T> {
    pub(crate) subject: T,
    values: BTreeMap<u64, u64>,
    pub(crate) ranked: Vec<Entry>,
}

impl<T: Table> Pair<T> {
    /// `subject` must be empty.
    pub(crate) fn of(subject: T) -> Self {
        Self { subject, values: BTreeMap::new(), ranked: Vec::new() }
    }

    fn rank(&self, entry: Entry) -> usize {
        self.ranked.partition_point(|&other| T::order(other) < T::order(entry))
    }

    /// Takes the key out of the model alone.
    fn forget(&mut self, key: u64) -> Option<u64> {
        self.values.remove(&key).inspect(|&old| _ = self.ranked.remove(self.rank((key, old))))
    }

    /// Puts the entry into the model alone, and gives the key's old value.
    pub(crate) fn expect(&mut self, entry @ (key, value): Entry) -> Option<u64> {
        let old = self.forget(key);
        self.values.insert(key, value);
        self.ranked.insert(self.rank(entry), entry);
        old
    }

    pub(crate) fn put(&mut self, entry: Entry) {
        assert_eq!(self.subject.put(entry).unwrap(), self.expect(entry), "put {entry:?}");
    }

    pub(crate) fn remove(&mut self, key: u64) {
        assert_eq!(self.subject.take(key), self.forget(key), "remove {key}");
    }

    pub(crate) fn remove_range(&mut self, range: RangeInclusive<u64>) {
        let (len, stays) = (self.ranked.len(), |entry| !range.contains(&T::order(entry).0));
        self.ranked.retain(|&entry| stays(entry));
        self.values.retain(|&key, &mut value| stays((key, value)));
        assert_eq!(self.subject.take_range(range), (len - self.ranked.len()) as u64);
    }

    pub(crate) fn query(&self, entry @ (key, _): Entry) {
        let (subject, value) = (&self.subject, self.values.get(&key).copied());
        assert_eq!(subject.value(key), value);
        assert_eq!(subject.rank_of(key), value.map(|value| self.rank((key, value)) as u64));
        let (x, _) = T::order(entry);
        let below = self.ranked.partition_point(|&other| T::order(other).0 < x);
        assert_eq!(subject.below(x), below as u64);
        assert_eq!(subject.at(below as u64), self.ranked.get(below).copied());
    }

    /// Walks everything, and scans `range`.
    pub(crate) fn query_all(&self, range: RangeInclusive<u64>) {
        assert!(self.subject.is_sound() && self.subject.entries() == self.ranked);
        let inside =
            self.ranked.iter().copied().filter(|&entry| range.contains(&T::order(entry).0));
        let inside: Vec<_> = inside.collect();
        assert_eq!(self.subject.within(range), (inside.len() as u64, inside));
    }

    /// The table, saved and loaded.
    pub(crate) fn reloaded(&self) -> T {
        let bytes = self.subject.saved();
        assert!(bytes.len() <= self.subject.bytes());
        let loaded = T::restored(&bytes);
        assert!(loaded.is_sound() && loaded == self.subject);
        loaded
    }
}
