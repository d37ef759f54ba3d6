//! An ordered map with rank and select, and its iterators.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{
    End, IterState, Ranked, answer_all, encode_all, impl_into_iterator, impl_iterator,
    impl_map_methods, inclusive_bounds, or_panic,
};
use crate::api::key::{Key, Value};
use crate::api::options::Options;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::KeyValue;
use crate::raw::{ContainerConfig, RawMap};
use crate::sys::memory::{Allocator, Boxed, Out};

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
    pub(crate) raw: Boxed<RawMap>,
    types: PhantomData<(K, V)>,
}

impl_map_methods!(MapOf<K: Key, V: Value> => (K, V), in RawMap, by K, "key");

impl Options {
    /// An empty [`Map`] with these options, as [`MapOf::with_options`] makes.
    pub fn create_map(self) -> Result<Map, Error> {
        Map::with_options(self)
    }
}

impl<V: Value> MapOf<u64, V> {
    /// Says how the raw keys are meant, as [`SetOf::label_keys`](crate::SetOf::label_keys) does.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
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
        Ok(Self::from_box(RawMap::new(config)?))
    }

    /// The options that the map was made with.
    pub fn options(&self) -> Options {
        Options::new().fusion(self.raw.config().fusion)
    }

    /// Gives `key` the `value`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        or_panic(self.raw.put(key.encode_or_panic(), value.pack()).map_err(Error::from))
            .map(V::unpack)
    }

    /// The fallible twin of [`insert`](Self::insert). It replaces a value too, and that cannot
    /// fail.
    #[inline]
    pub fn try_insert(&mut self, key: K, value: V) -> Result<Option<V>, Error> {
        Ok(self.raw.put(key.encode().ok_or(Error::Argument)?, value.pack())?.map(V::unpack))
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
        let before = self.len();
        self.raw.put_many(&encode_all(keys)?, values.iter().map(|value| value.pack()))?;
        Ok(self.len() - before)
    }

    /// Removes `key`, and returns the value that it had.
    #[inline]
    pub fn remove(&mut self, key: K) -> Option<V> {
        self.raw.remove(key.encode()?).map(V::unpack)
    }

    /// Removes the keys in `range`, and says how many. Its cost follows the nodes that it frees.
    pub fn remove_range(&mut self, range: impl RangeBounds<K>) -> u64 {
        inclusive_bounds(range).map_or(0, |(lo, hi)| self.raw.tree.remove_range(lo, hi))
    }

    /// Keeps only the entries that pass `keep`, which sees them in order and may change a value.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.retain_items(|map, pair| {
            let (key, mut value) = Self::decode(pair);
            let is_kept = keep(&key, &mut value);
            if !is_kept {
                map.raw.tree.remove(pair.key);
            } else if value.pack() != pair.value {
                map.raw.tree.replace(KeyValue { value: value.pack(), ..pair });
            }
            is_kept
        });
    }

    /// The value of `key`.
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.raw.tree.get(key.encode()?).map(V::unpack)
    }

    /// [`get`](Self::get) for each key, with their cache misses overlapped. It panics unless `out`
    /// is as long as `keys`.
    pub fn get_many(&self, keys: &[K], out: &mut [Option<V>]) {
        let wrap = |word, found: bool| found.then(|| V::unpack(word));
        answer_all(keys, out, K::encode, |keys| self.raw.get_batch(keys), wrap);
    }

    /// Whether `key` has a value.
    #[inline]
    pub fn contains_key(&self, key: K) -> bool {
        self.get(key).is_some()
    }

    /// How many keys are less than `key`.
    #[inline]
    pub fn rank(&self, key: K) -> u64 {
        self.raw.tree.rank(key.encode_or_panic())
    }

    /// The entry at position `rank` in ascending order of the keys, counting from 0.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(K, V)> {
        self.item_at(rank).map(Self::decode)
    }

    /// The entry with the largest key less than `key`.
    #[inline]
    pub fn pred(&self, key: K) -> Option<(K, V)> {
        self.raw.tree.floor(key.encode_or_panic().checked_sub(1)?).map(Self::decode)
    }

    /// The entry with the largest key less than or equal to `key`.
    #[inline]
    pub fn floor(&self, key: K) -> Option<(K, V)> {
        self.raw.tree.floor(key.encode_or_panic()).map(Self::decode)
    }

    /// The entry with the smallest key greater than *or equal to* `key`, as in the paper.
    #[inline]
    pub fn succ(&self, key: K) -> Option<(K, V)> {
        self.raw.tree.ceiling(key.encode_or_panic()).map(Self::decode)
    }

    /// The entry with the smallest key greater than `key`.
    #[inline]
    pub fn higher(&self, key: K) -> Option<(K, V)> {
        self.raw.tree.ceiling(key.encode_or_panic().checked_add(1)?).map(Self::decode)
    }

    /// The entry with the least key.
    pub fn first_key_value(&self) -> Option<(K, V)> {
        self.select(0)
    }

    /// The entry with the greatest key.
    pub fn last_key_value(&self) -> Option<(K, V)> {
        self.raw.tree.floor(u64::MAX).map(Self::decode)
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

/// The keys and values of a [`MapOf`], or of a range of it, in ascending order of the keys.
#[derive(Clone)]
pub struct Iter<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// The keys and values of a [`MapOf`] that it has consumed, in ascending order of the keys.
pub struct IntoIter<K: Key = u64, V: Value = u64> {
    container: MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// The keys of a [`MapOf`], in ascending order.
#[derive(Clone)]
pub struct Keys<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

/// The values of a [`MapOf`], in the order of their keys.
#[derive(Clone)]
pub struct Values<'a, K: Key = u64, V: Value = u64> {
    container: &'a MapOf<K, V>,
    state: IterState<KeyValue>,
}

impl_into_iterator!(MapOf<K: Key, V: Value> => (K, V), MapOf::decode, ascending);
impl_iterator!(
    [K: Key, V: Value] Keys<'_, K, V>, of MapOf<K, V> => K, |pair| K::decode(pair.key), ascending
);
impl_iterator!(
    [K: Key, V: Value] Values<'_, K, V>, of MapOf<K, V> => V, |pair| V::unpack(pair.value)
);

impl<K: Key, V: Value> MapOf<K, V> {
    /// The keys in ascending order.
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys { container: self, state: self.iter().state }
    }

    /// The values in the order of their keys.
    pub fn values(&self) -> Values<'_, K, V> {
        Values { container: self, state: self.iter().state }
    }
}

impl<K: Key, V: Value> Ranked for MapOf<K, V> {
    type Item = KeyValue;

    fn items_below(&self, key: Option<u64>) -> u64 {
        key.map_or_else(|| self.len(), |key| self.raw.tree.rank(key))
    }

    fn slice_into(&self, rank: u64, out: &mut [KeyValue]) -> usize {
        self.raw.tree.slice(rank, Out::from_slice(out))
    }

    fn item_at(&self, rank: u64) -> Option<KeyValue> {
        self.raw.tree.select(rank)
    }

    #[inline]
    fn end_of(&self, lo: u64, hi: u64, end: End) -> Option<KeyValue> {
        match end {
            End::Front => self.raw.tree.ceiling(lo).filter(|pair| pair.key <= hi),
            End::Back => self.raw.tree.floor(hi).filter(|pair| pair.key >= lo),
        }
    }
}
