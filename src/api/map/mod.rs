//! An ordered map with rank and select, and its iterators.

mod removal;

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{
    IterState, Ranked, encode_all, impl_into_iterator, impl_iterator, impl_map_methods,
    inclusive_bounds, or_panic, query_many,
};
use crate::api::key::{Integer, Key, Value};
use crate::api::options::Options;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::KeyValue;
use crate::raw::{ContainerConfig, NodeKind, RawMap, Shareable};
use crate::sys::memory::{Allocator, Boxed};

/// A [`MapOf`] with raw `u64` keys and values. It is the map that the C library uses.
pub type Map = MapOf<u64, u64>;

/// An ordered map from numbers to numbers, with rank and select. [`Map`] is its alias for `u64`.
///
/// It is used like a `BTreeMap`, except that keys and values are passed and returned by value, and
/// keys may be floats; see [`Key`] for the rules on NaN and -0.0. A call on one key or rank takes
/// O(log n) time in the worst case.
///
/// The methods modelled on `BTreeMap`'s panic if an allocation fails.
/// [`with_options`](Self::with_options), [`try_insert`](Self::try_insert) and
/// [`try_clone`](Self::try_clone) return an [`Error`] instead, and leave the map unchanged. Removal
/// allocates only while a [`Snapshot`](crate::Snapshot) lives, and has `try_` forms too.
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
    /// A C handle to the map is the pointer in this box, so no method may replace the box.
    pub(crate) raw: Boxed<RawMap>,
    types: PhantomData<(K, V)>,
}

impl<K: Key, V: Value> MapOf<K, V> {
    /// Creates an empty map with vector nodes.
    ///
    /// # Panics
    /// Panics if an allocation fails. [`with_options`](Self::with_options) returns an error
    /// instead.
    pub fn new() -> Self {
        or_panic(Self::with_options(Options::new()))
    }

    /// Creates an empty map with the given options.
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if [`Options::multi`] or [`Options::worst_case`] is set, because
    /// those are only for sets, or [`Error::Memory`] if an allocation fails.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: K::LABEL,
            ..options.config(Allocator::SYSTEM)?
        })
    }

    pub(crate) fn with_config(config: ContainerConfig) -> Result<Self, Error> {
        if config.multi || config.nodes == NodeKind::WorstCase {
            return Err(Error::Argument);
        }
        Ok(Self::from_box(RawMap::new(config)?))
    }

    /// Returns the options that the map was created with.
    pub fn options(&self) -> Options {
        Options::of(self.raw.config())
    }

    /// Sets the value of `key`, and returns its previous value, or `None` if the key is new.
    ///
    /// # Panics
    /// Panics if `key` is NaN, or an allocation fails. [`try_insert`](Self::try_insert) returns an
    /// error instead.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        or_panic(self.raw.put(key.encode_or_panic(), value.pack()).map_err(Error::from))
            .map(V::unpack)
    }

    /// Sets the value of `key`, and returns its previous value, or `None` if the key is new. Unlike
    /// `BTreeMap::try_insert`, it replaces an existing value, which allocates only while a snapshot
    /// lives.
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if `key` is NaN, or [`Error::Memory`] if an allocation fails.
    /// The map is then unchanged.
    #[inline]
    pub fn try_insert(&mut self, key: K, value: V) -> Result<Option<V>, Error> {
        Ok(self.raw.put(key.encode().ok_or(Error::Argument)?, value.pack())?.map(V::unpack))
    }

    /// Sets the value of each `keys[i]` to `values[i]`, and returns the number of keys added. If a
    /// key repeats, its last value wins. It is fastest when the map is empty and the keys are
    /// strictly ascending.
    ///
    /// # Errors
    /// - [`Error::Argument`] if the slices differ in length, or a key is NaN. The map is unchanged.
    /// - [`Error::Memory`] if an allocation fails. The pairs before some index have been stored,
    ///   and the rest have not.
    pub fn insert_many(&mut self, keys: &[K], values: &[V]) -> Result<u64, Error> {
        if keys.len() != values.len() {
            return Err(Error::Argument);
        }
        let before = self.len();
        self.raw.put_many(&encode_all(keys)?, values.iter().map(|value| value.pack()))?;
        Ok(self.len() - before)
    }

    /// Returns the value of `key`, or `None` if it is not in the map.
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.raw.storage.get(key.encode()?).map(V::unpack)
    }

    /// Sets each `out[i]` to the value of `keys[i]`, or to `None` if that key is not in the map.
    /// The lookups go down the tree together so that their cache misses overlap.
    ///
    /// # Panics
    /// Panics if `out` and `keys` differ in length.
    pub fn get_many(&self, keys: &[K], out: &mut [Option<V>]) {
        let decode = |word, found: bool| found.then(|| V::unpack(word));
        query_many(keys, out, K::encode, |batch| self.raw.get_each(batch), decode);
    }

    /// Returns `true` if `key` is in the map.
    #[inline]
    pub fn contains_key(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    /// Returns the number of keys less than `key`, which need not be in the map.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn rank(&self, key: K) -> u64 {
        self.raw.storage.rank(key.encode_or_panic())
    }

    /// Returns the entry at position `rank` in ascending order of key, counting from 0, or `None`
    /// if `rank` is not less than the length.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(K, V)> {
        self.entry_at(rank).map(Self::decode)
    }

    /// Returns the entry with the largest key less than `key`, or `None` if there is none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn pred(&self, key: K) -> Option<(K, V)> {
        self.raw.storage.floor(key.encode_or_panic().checked_sub(1)?).map(Self::decode)
    }

    /// Returns the entry with the largest key less than or equal to `key`, or `None` if there is
    /// none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn floor(&self, key: K) -> Option<(K, V)> {
        self.raw.storage.floor(key.encode_or_panic()).map(Self::decode)
    }

    /// Returns the entry with the smallest key greater than *or equal to* `key`, or `None` if there
    /// is none. That is how Pătraşcu and Thorup define the successor; for a strictly greater key,
    /// use [`higher`](Self::higher).
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn succ(&self, key: K) -> Option<(K, V)> {
        self.raw.storage.ceiling(key.encode_or_panic()).map(Self::decode)
    }

    /// Returns the entry with the smallest key greater than `key`, or `None` if there is none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn higher(&self, key: K) -> Option<(K, V)> {
        self.raw.storage.ceiling(key.encode_or_panic().checked_add(1)?).map(Self::decode)
    }

    /// Returns the entry with the smallest key, or `None` if the map is empty.
    pub fn first_key_value(&self) -> Option<(K, V)> {
        self.select(0)
    }

    /// Returns the entry with the largest key, or `None` if the map is empty.
    pub fn last_key_value(&self) -> Option<(K, V)> {
        self.raw.storage.floor(u64::MAX).map(Self::decode)
    }

    /// Returns an iterator over the keys, in ascending order.
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys { container: self, state: self.iter().state }
    }

    /// Returns an iterator over the values, in ascending order of their keys.
    pub fn values(&self) -> Values<'_, K, V> {
        Values { container: self, state: self.iter().state }
    }

    #[inline]
    fn decode(entry: KeyValue) -> (K, V) {
        (K::decode(entry.key), V::unpack(entry.value))
    }
}

impl_map_methods!(MapOf<K: Key, V: Value> => (K, V), in RawMap, by K, "key", "key");

impl<K: Integer, V: Value> MapOf<K, V> {
    /// Returns the smallest value greater than or equal to `key` that is *not* a key of the map, or
    /// `None` if every value of `K` from `key` up is one.
    pub fn next_absent(&self, key: K) -> Option<K> {
        let absent =
            self.raw.storage.select_absent(key.encode_or_panic().wrapping_sub(self.rank(key)));
        absent.filter(|&key| key <= K::RAW_BOUNDS.1).map(K::decode)
    }
}

impl<V: Value> MapOf<u64, V> {
    /// Sets the label, which records what the raw `u64` keys stand for, so that a program that
    /// loads the saved map need not guess. The label does not affect any query or equality, and is
    /// not checked against the keys. It survives clearing, cloning and saving.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
    }
}

impl Options {
    /// Creates an empty [`Map`] with these options. For other key and value types, use
    /// [`MapOf::with_options`].
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if [`multi`](Self::multi) or [`worst_case`](Self::worst_case) is
    /// set, or [`Error::Memory`] if an allocation fails.
    pub fn create_map(self) -> Result<Map, Error> {
        Map::with_options(self)
    }
}

impl<K: Key, V: Value + Eq> Eq for MapOf<K, V> {}

/// Maps are compared lexicographically as sequences of entries, as `BTreeMap`s are.
impl<K: Key, V: Value> PartialOrd for MapOf<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other)
    }
}

impl<K: Key, V: Value + Ord> Ord for MapOf<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        // The raw keys have the same order, and never a NaN, even in a damaged view.
        let entry = |entry: KeyValue| (entry.key, V::unpack(entry.value));
        self.raw.entries().map(entry).cmp(other.raw.entries().map(entry))
    }
}

/// An iterator over the entries of a [`MapOf`], or of a range of it, in ascending order of key.
#[derive(Clone)]
pub struct Iter<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// An owning iterator over the entries of a [`MapOf`], in ascending order of key.
pub struct IntoIter<K: Key = u64, V: Value = u64> {
    container: MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// An iterator over the keys of a [`MapOf`], in ascending order.
#[derive(Clone)]
pub struct Keys<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// An iterator over the values of a [`MapOf`], in ascending order of their keys.
#[derive(Clone)]
pub struct Values<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

impl_into_iterator!(MapOf<K: Key, V: Value> => (K, V), by K, "key", MapOf::decode, ascending);
impl_iterator!(
    [K: Key, V: Value] Keys<'_, K, V>, of MapOf<K, V> => K, |entry| K::decode(entry.key), ascending
);
impl_iterator!(
    [K: Key, V: Value] Values<'_, K, V>, of MapOf<K, V> => V, |entry| V::unpack(entry.value)
);

impl<K: Key, V: Value> Ranked for MapOf<K, V> {
    type Entry = KeyValue;
    type Raw = RawMap;

    fn raw(&self) -> &RawMap {
        &self.raw
    }

    fn sort_key(entry: KeyValue) -> u64 {
        entry.key
    }

    fn least_with(key: u64) -> u64 {
        key
    }

    fn count_below(&self, key: u64) -> u64 {
        self.raw.storage.rank(key)
    }

    #[inline]
    fn last_at_most(&self, key: u64) -> Option<KeyValue> {
        self.raw.storage.floor(key)
    }
}
