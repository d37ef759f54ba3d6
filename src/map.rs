//! An ordered map with rank and select, and its iterators.

use std::ops::{Range, RangeBounds};

use crate::engine::{Config, Tables};
use crate::error::{Error, or_panic};
use crate::leaf::Pair;
use crate::memory::{Allocator, Boxed, Slot};
use crate::set::Options;
use crate::shared::{Cursor, Sliced, impl_iterator, impl_twins, inclusive, ranks_of};
use crate::tree::{BATCH, answer_batch};

/// An ordered map from `u64` keys to `u64` values, with rank and select.
///
/// It is used like a `BTreeMap<u64, u64>`, except that keys and values are passed and returned by
/// value. A call on one key or rank takes O(log n) time in the worst case.
///
/// The methods shaped after `BTreeMap`'s panic when memory runs out. `new`, `insert` and `clone`
/// have twins that return an [`Error`] and leave the map as it was. Removal never allocates.
///
/// ```
/// let mut offsets = fusionset::Map::from([(10, 0), (40, 512), (70, 2048)]);
/// assert_eq!(offsets.insert(40, 1024), Some(512));
///
/// assert_eq!(offsets.floor(55), Some((40, 1024)));
/// assert_eq!((offsets.rank(70), offsets.select(0)), (2, Some((10, 0))));
/// assert!(offsets.range(40..).eq([(40, 1024), (70, 2048)]));
/// ```
pub struct Map {
    /// The box is the map's C handle too, so no method replaces it.
    pub(crate) tables: Boxed<Tables>,
}

impl_twins!(Map, "keys");

impl Options {
    /// An empty map with these options. A map keeps no duplicates, so [`multi`](Self::multi) is
    /// [`Error::Argument`].
    pub fn create_map(self) -> Result<Map, Error> {
        Map::with_config(self.config(Allocator::SYSTEM))
    }
}

impl Map {
    /// An empty map with vector nodes. [`Options::create_map`] is the fallible twin.
    pub fn new() -> Self {
        or_panic(Options::new().create_map())
    }

    pub(crate) fn with_config(config: Config) -> Result<Self, Error> {
        if config.multi {
            return Err(Error::Argument);
        }
        Ok(Self { tables: Tables::new(config, false)? })
    }

    /// The options that the map was made with.
    pub fn options(&self) -> Options {
        Options::new().fusion(self.tables.config().fusion)
    }

    /// Gives `key` the `value`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, key: u64, value: u64) -> Option<u64> {
        or_panic(self.try_insert(key, value))
    }

    /// The fallible twin of [`insert`](Self::insert). It replaces a value too, and that cannot
    /// fail.
    #[inline]
    pub fn try_insert(&mut self, key: u64, value: u64) -> Result<Option<u64>, Error> {
        let (table, pair) = (&mut *self.tables.values, Pair { key, value });
        let old = table.replace(pair);
        if old.is_none() {
            table.insert(pair)?;
        }
        Ok(old)
    }

    /// Gives each of `keys` the value beside it, and says how many were new. Of a key's several
    /// values the last wins. Ascending keys into an empty map are the fastest.
    ///
    /// After an error, the pairs up to some point have been put and the others have not. Slices of
    /// different lengths are [`Error::Argument`].
    pub fn insert_many(&mut self, keys: &[u64], values: &[u64]) -> Result<u64, Error> {
        if keys.len() != values.len() {
            return Err(Error::Argument);
        }
        let before = self.len();
        let mut pairs = keys.iter().zip(values).map(|(&key, &value)| Pair { key, value });
        if self.is_empty() && keys.is_sorted_by(|a, b| a < b) {
            self.tables.values.build(&mut pairs)?;
        } else {
            for chunk in keys.chunks(BATCH) {
                // Asking first brings the paths into the cache together.
                self.get_each(chunk);
                for Pair { key, value } in pairs.by_ref().take(BATCH) {
                    self.try_insert(key, value)?;
                }
            }
        }
        Ok(self.len() - before)
    }

    /// Removes `key`, and returns the value that it had.
    #[inline]
    pub fn remove(&mut self, key: u64) -> Option<u64> {
        self.get(key).filter(|_| self.tables.values.remove(key))
    }

    /// Removes the keys in `range`, and says how many. Its cost follows the nodes that it frees.
    pub fn remove_range(&mut self, range: impl RangeBounds<u64>) -> u64 {
        inclusive(range).map_or(0, |(lo, hi)| self.tables.values.remove_range(lo, hi))
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: u64) -> Option<u64> {
        self.tables.values.get(key)
    }

    /// [`get`](Self::get) for each key, with their cache misses overlapped. It panics unless `out`
    /// is as long as `keys`.
    pub fn get_many(&self, keys: &[u64], out: &mut [Option<u64>]) {
        assert_eq!(keys.len(), out.len(), "the output must be as long as the input");
        for (keys, out) in keys.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
            let (values, found) = self.get_each(keys);
            for (i, slot) in out.iter_mut().enumerate() {
                *slot = (found >> i & 1 == 1).then_some(values[i]);
            }
        }
    }

    /// The values of up to [`BATCH`] keys, and a bit for each that has one.
    #[inline]
    pub(crate) fn get_each(&self, keys: &[u64]) -> ([u64; BATCH], u64) {
        answer_batch(keys, |keys| self.tables.values.get_each(keys))
    }

    /// Whether `key` has a value.
    #[inline]
    pub fn contains_key(&self, key: u64) -> bool {
        self.get(key).is_some()
    }

    /// How many keys are less than `key`.
    #[inline]
    pub fn rank(&self, key: u64) -> u64 {
        self.tables.values.rank(key)
    }

    /// The entry at position `rank` in ascending order of the keys, counting from 0.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(u64, u64)> {
        self.tables.values.select(rank).map(Into::into)
    }

    /// The entry with the largest key less than `key`.
    #[inline]
    pub fn pred(&self, key: u64) -> Option<(u64, u64)> {
        self.floor(key.checked_sub(1)?)
    }

    /// The entry with the largest key less than or equal to `key`.
    #[inline]
    pub fn floor(&self, key: u64) -> Option<(u64, u64)> {
        self.tables.values.floor(key).map(Into::into)
    }

    /// The entry with the smallest key greater than *or equal to* `key`, as in the paper.
    #[inline]
    pub fn succ(&self, key: u64) -> Option<(u64, u64)> {
        self.tables.values.ceiling(key).map(Into::into)
    }

    /// The entry with the smallest key greater than `key`.
    #[inline]
    pub fn higher(&self, key: u64) -> Option<(u64, u64)> {
        self.succ(key.checked_add(1)?)
    }

    /// The entry with the least key.
    pub fn first_key_value(&self) -> Option<(u64, u64)> {
        self.select(0)
    }

    /// The entry with the greatest key.
    pub fn last_key_value(&self) -> Option<(u64, u64)> {
        self.floor(u64::MAX)
    }

    /// How many keys lie in `range`. A reversed range is empty.
    pub fn count_range(&self, range: impl RangeBounds<u64>) -> u64 {
        let ranks = self.ranks_of(range);
        ranks.end - ranks.start
    }

    fn ranks_of(&self, range: impl RangeBounds<u64>) -> Range<u64> {
        ranks_of(range, self.len(), |key| self.rank(key))
    }

    /// The entries in ascending order of the keys. `nth` and `count` take no longer for skipping
    /// many.
    pub fn iter(&self) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(0..self.len()) }
    }

    /// The entries whose keys are in `range`. A reversed range is empty.
    pub fn range(&self, range: impl RangeBounds<u64>) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(self.ranks_of(range)) }
    }

    /// The keys in ascending order.
    pub fn keys(&self) -> Keys<'_> {
        Keys { container: self, cursor: Cursor::new(0..self.len()) }
    }

    /// The values in the order of their keys.
    pub fn values(&self) -> Values<'_> {
        Values { container: self, cursor: Cursor::new(0..self.len()) }
    }
}

/// The keys and values of a [`Map`], or of a range of it, in ascending order of the keys.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    container: &'a Map,
    cursor: Cursor<Pair, 64>,
}

/// The keys and values of a [`Map`] that it has consumed, in ascending order of the keys.
#[derive(Debug)]
pub struct IntoIter {
    container: Map,
    cursor: Cursor<Pair, 64>,
}

/// The keys of a [`Map`], in ascending order.
#[derive(Clone, Debug)]
pub struct Keys<'a> {
    container: &'a Map,
    cursor: Cursor<Pair, 64>,
}

/// The values of a [`Map`], in the order of their keys.
#[derive(Clone, Debug)]
pub struct Values<'a> {
    container: &'a Map,
    cursor: Cursor<Pair, 64>,
}

impl_iterator!(Map => (u64, u64));
impl_iterator!(Keys<'_>, of Map => u64, |pair| pair.key);
impl_iterator!(Values<'_>, of Map => u64, |pair| pair.value);

impl Sliced for Map {
    type Item = Pair;

    fn slice_into(&self, rank: u64, out: &mut [Pair]) -> usize {
        self.tables.values.slice(rank, Slot::over(out))
    }
}
