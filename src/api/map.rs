//! An ordered map with rank and select, and its iterators.

mod iter;

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::RangeBounds;

pub use iter::{IntoIter, Iter, Keys, Values};

use crate::api::common::{
    IterState, Ranked, answer_all, encode_all, impl_map_methods, inclusive_bounds,
};
use crate::api::key::{Key, KeyType, Value};
use crate::api::options::Options;
use crate::btree::{BATCH, answer_copy};
use crate::error::{Error, or_panic};
use crate::leaf::KeyValue;
use crate::raw::{ContainerConfig, Tables};
use crate::sys::memory::{Allocator, Boxed};

/// The map of raw keys and values, which is also the C library's.
pub type Map = MapOf<u64, u64>;

/// An ordered map from numbers to numbers, with rank and select.
///
/// It is used like a `BTreeMap`, except that keys and values are passed and returned by value. A
/// call on one key or rank takes O(log n) time in the worst case.
///
/// The methods shaped after `BTreeMap`'s panic when memory runs out. `new`, `insert` and `clone`
/// have twins that return an [`Error`] and leave the map as it was. Removal never allocates.
///
/// ```
/// let mut offsets = fusionset::MapOf::from([(-10, 0.0), (40, 0.5), (70, 2.0)]);
/// assert_eq!(offsets.insert(40, 1.0), Some(0.5));
///
/// assert_eq!(offsets.floor(55), Some((40, 1.0)));
/// assert_eq!((offsets.rank(70), offsets.select(0)), (2, Some((-10, 0.0))));
/// assert!(offsets.range(40..).eq([(40, 1.0), (70, 2.0)]));
/// ```
pub struct MapOf<K: Key, V: Value> {
    /// The box is the map's C handle too, so no method replaces it.
    pub(crate) tables: Boxed<Tables>,
    types: PhantomData<(K, V)>,
}

impl_map_methods!(MapOf<K: Key, V: Value> => (K, V), by K, "key");

impl Options {
    /// An empty [`Map`] with these options, as [`MapOf::with_options`] makes.
    pub fn create_map(self) -> Result<Map, Error> {
        Map::with_options(self)
    }
}

impl<V: Value> MapOf<u64, V> {
    /// Says how the raw keys are meant, as [`SetOf::label_keys`](crate::SetOf::label_keys) does.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.tables.label(key_type);
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    /// An empty map with vector nodes. [`with_options`](Self::with_options) is the fallible twin.
    pub fn new() -> Self {
        or_panic(Self::with_options(Options::new()))
    }

    /// An empty map. A map keeps no duplicates, so [`Options::multi`] is [`Error::Argument`].
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: K::LABEL,
            ..options.config(Allocator::SYSTEM)
        })
    }

    pub(crate) fn with_config(config: ContainerConfig) -> Result<Self, Error> {
        if config.multi {
            return Err(Error::Argument);
        }
        Ok(Self::holding(Tables::new(config, false)?))
    }

    /// The options that the map was made with.
    pub fn options(&self) -> Options {
        Options::new().fusion(self.tables.config().fusion)
    }

    /// Gives `key` the `value`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        or_panic(self.put(key.encode_or_panic(), value))
    }

    /// The fallible twin of [`insert`](Self::insert). It replaces a value too, and that cannot
    /// fail.
    #[inline]
    pub fn try_insert(&mut self, key: K, value: V) -> Result<Option<V>, Error> {
        self.put(key.encode().ok_or(Error::Argument)?, value)
    }

    #[inline]
    fn put(&mut self, key: u64, value: V) -> Result<Option<V>, Error> {
        let (table, pair) = (&mut *self.tables.values, KeyValue { key, value: value.pack() });
        let old = table.replace(pair);
        if old.is_none() {
            table.insert(pair)?;
        }
        Ok(old.map(V::unpack))
    }

    /// Gives each of `keys` the value beside it, and says how many were new. Of a key's several
    /// values the last wins. Ascending keys into an empty map are the fastest.
    ///
    /// Slices of different lengths and NaN are [`Error::Argument`], and change nothing. After
    /// another error, the pairs up to some point have been put and the others have not.
    pub fn insert_many(&mut self, keys: &[K], values: &[V]) -> Result<u64, Error> {
        if keys.len() != values.len() {
            return Err(Error::Argument);
        }
        let (before, keys) = (self.len(), encode_all(keys)?);
        if self.is_empty() && keys.is_sorted_by(|a, b| a < b) {
            let pair = |(&key, value): (_, &V)| KeyValue { key, value: value.pack() };
            self.tables.values.build(&mut keys.iter().zip(values).map(pair))?;
        } else {
            for (keys, values) in keys.chunks(BATCH).zip(values.chunks(BATCH)) {
                // Asking first brings the paths into the cache together.
                self.get_each(keys);
                for (&key, &value) in keys.iter().zip(values) {
                    self.put(key, value)?;
                }
            }
        }
        Ok(self.len() - before)
    }

    /// Removes `key`, and returns the value that it had.
    #[inline]
    pub fn remove(&mut self, key: K) -> Option<V> {
        self.get(key).filter(|_| self.tables.values.remove(key.encode_or_panic()))
    }

    /// Removes the keys in `range`, and says how many. Its cost follows the nodes that it frees.
    pub fn remove_range(&mut self, range: impl RangeBounds<K>) -> u64 {
        inclusive_bounds(range).map_or(0, |(lo, hi)| self.tables.values.remove_range(lo, hi))
    }

    /// Keeps only the entries that pass `keep`, which sees them in order and may change a value.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.retain_items(|map, pair| {
            let (key, mut value) = Self::decode(pair);
            let is_kept = keep(&key, &mut value);
            if !is_kept {
                map.tables.values.remove(pair.key);
            } else if value.pack() != pair.value {
                map.tables.values.replace(KeyValue { value: value.pack(), ..pair });
            }
            is_kept
        });
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.tables.values.get(key.encode()?).map(V::unpack)
    }

    /// [`get`](Self::get) for each key, with their cache misses overlapped. It panics unless `out`
    /// is as long as `keys`.
    pub fn get_many(&self, keys: &[K], out: &mut [Option<V>]) {
        let wrap = |word, found: bool| found.then(|| V::unpack(word));
        answer_all(keys, out, K::encode, |keys| self.get_each(keys), wrap);
    }

    /// The values of up to [`BATCH`] keys, and a bit for each that has one.
    #[inline]
    pub(crate) fn get_each(&self, keys: &[u64]) -> ([u64; BATCH], u64) {
        answer_copy(keys, |keys| self.tables.values.get_each(keys))
    }

    /// Whether `key` has a value.
    #[inline]
    pub fn contains_key(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    /// How many keys are less than `key`.
    #[inline]
    pub fn rank(&self, key: K) -> u64 {
        self.tables.values.rank(key.encode_or_panic())
    }

    /// The entry at position `rank` in ascending order of the keys, counting from 0.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(K, V)> {
        self.item_at(rank).map(Self::decode)
    }

    /// The entry with the largest key less than `key`.
    #[inline]
    pub fn pred(&self, key: K) -> Option<(K, V)> {
        self.tables.values.floor(key.encode_or_panic().checked_sub(1)?).map(Self::decode)
    }

    /// The entry with the largest key less than or equal to `key`.
    #[inline]
    pub fn floor(&self, key: K) -> Option<(K, V)> {
        self.tables.values.floor(key.encode_or_panic()).map(Self::decode)
    }

    /// The entry with the smallest key greater than *or equal to* `key`, as in the paper.
    #[inline]
    pub fn succ(&self, key: K) -> Option<(K, V)> {
        self.tables.values.ceiling(key.encode_or_panic()).map(Self::decode)
    }

    /// The entry with the smallest key greater than `key`.
    #[inline]
    pub fn higher(&self, key: K) -> Option<(K, V)> {
        self.tables.values.ceiling(key.encode_or_panic().checked_add(1)?).map(Self::decode)
    }

    /// The entry with the least key.
    pub fn first_key_value(&self) -> Option<(K, V)> {
        self.select(0)
    }

    /// The entry with the greatest key.
    pub fn last_key_value(&self) -> Option<(K, V)> {
        self.tables.values.floor(u64::MAX).map(Self::decode)
    }

    #[inline]
    fn decode(pair: KeyValue) -> (K, V) {
        (K::decode(pair.key), V::unpack(pair.value))
    }
}

impl<K: Key, V: Value + Eq> Eq for MapOf<K, V> {}

/// As sequences of entries, like `BTreeMap`.
impl<K: Key, V: Value> PartialOrd for MapOf<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other)
    }
}

impl<K: Key, V: Value + Ord> Ord for MapOf<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().partial_cmp(other).expect("no key is NaN")
    }
}
