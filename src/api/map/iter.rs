//! The map's iterators.

use super::MapOf;
use crate::api::common::{End, IterState, Ranked, impl_into_iterator, impl_iterator};
use crate::api::key::{Key, Value};
use crate::leaf::KeyValue;
use crate::sys::memory::Out;

/// The keys and values of a [`MapOf`], or of a range of it, in ascending order of the keys.
#[derive(Clone)]
pub struct Iter<'a, K: Key = u64, V: Value = u64> {
    pub(super) container: &'a MapOf<K, V>,
    pub(super) state: IterState<KeyValue>,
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
        key.map_or_else(|| self.len(), |key| self.tables.values.rank(key))
    }

    fn slice_into(&self, rank: u64, out: &mut [KeyValue]) -> usize {
        self.tables.values.slice(rank, Out::from_slice(out))
    }

    fn item_at(&self, rank: u64) -> Option<KeyValue> {
        self.tables.values.select(rank)
    }

    #[inline]
    fn end_of(&self, lo: u64, hi: u64, end: End) -> Option<KeyValue> {
        match end {
            End::Front => self.tables.values.ceiling(lo).filter(|pair| pair.key <= hi),
            End::Back => self.tables.values.floor(hi).filter(|pair| pair.key >= lo),
        }
    }
}
