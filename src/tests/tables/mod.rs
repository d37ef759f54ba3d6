//! Maps and boards. The two answer most calls alike, so each test is written once for both.

mod allocation;
mod api;
mod format;
mod model;

use std::ops::RangeInclusive;

use super::configs;
use crate::engine::{Config, Tables};
use crate::memory::Allocator;
use crate::{Board, Error, Map};

type Entry = (u64, u64);

/// A map, or a board, whose members count as its keys and whose scores as its values.
trait Subject: Clone + PartialEq + std::fmt::Debug + Sync {
    /// The code of its container in a saved header.
    const CODE: u32;

    fn configs() -> Vec<Config>;
    /// What ranks and ranges go by, and what breaks its ties.
    fn order(entry: Entry) -> (u64, u64);
    /// How many entries have an order that starts with less than `x`.
    fn below(&self, x: u64) -> u64;
    fn rank_of(&self, key: u64) -> Option<u64>;

    fn create(config: Config) -> Result<Self, Error>;
    fn copy(&self) -> Result<Self, Error>;
    fn tables(&self) -> &Tables;
    fn put(&mut self, entry: Entry) -> Result<Option<u64>, Error>;
    fn take(&mut self, key: u64) -> Option<u64>;
    fn take_range(&mut self, range: RangeInclusive<u64>) -> u64;
    fn value(&self, key: u64) -> Option<u64>;
    fn at(&self, rank: u64) -> Option<Entry>;
    fn within(&self, range: RangeInclusive<u64>) -> (u64, Vec<Entry>);
    fn saved(&self) -> Vec<u8>;
    fn loaded(bytes: &[u8], allocator: Allocator) -> Result<Self, Error>;

    fn entries(&self) -> Vec<Entry> {
        self.within(0..=u64::MAX).1
    }

    fn of(config: Config, entries: impl IntoIterator<Item = Entry>) -> Self {
        let mut subject = Self::create(config).unwrap();
        entries.into_iter().for_each(|entry| _ = subject.put(entry).unwrap());
        subject
    }
}

/// The methods that have the same name in both.
macro_rules! twins {
    () => {
        fn create(config: Config) -> Result<Self, Error> {
            Self::with_config(config)
        }

        fn copy(&self) -> Result<Self, Error> {
            self.try_clone()
        }

        fn tables(&self) -> &Tables {
            &self.tables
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

        fn loaded(bytes: &[u8], allocator: Allocator) -> Result<Self, Error> {
            Self::deserialize_in(bytes, allocator)
        }
    };
}

impl Subject for Map {
    const CODE: u32 = 1;

    fn configs() -> Vec<Config> {
        configs(false)
    }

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

impl Subject for Board {
    const CODE: u32 = 2;

    fn configs() -> Vec<Config> {
        configs(false).into_iter().filter(|config| !config.fusion).collect()
    }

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

/// Makes two tests of each generic function.
macro_rules! for_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn in_a_map() {
                super::$test::<crate::Map>();
            }

            #[test]
            fn in_a_board() {
                super::$test::<crate::Board>();
            }
        }
    )*};
}
use for_both;
