//! A loaded container as one of typed keys, if its label and its numbers allow that.

use crate::api::board::{Board, BoardOf};
use crate::api::key::{Key, KeyType, Value};
use crate::api::map::{Map, MapOf};
use crate::api::set::{Set, SetOf};
use crate::error::Error;

/// The label of `keys` once they are taken as `K`s. A `u64` takes any, and keeps their label.
fn relabel<K: Key>(saved: KeyType, mut keys: impl Iterator<Item = u64>) -> Result<KeyType, Error> {
    if K::LABEL == KeyType::Unlabelled {
        Ok(saved)
    } else if saved != K::LABEL && saved != KeyType::Unlabelled {
        Err(Error::KeyType { saved, wanted: K::NAME })
    } else if keys.all(K::is_encoded) {
        Ok(K::LABEL)
    } else {
        Err(Error::Unfit { wanted: K::NAME })
    }
}

impl<K: Key> SetOf<K> {
    pub(crate) fn from_raw(mut raw: Set) -> Result<Self, Error> {
        raw.label_keys(relabel::<K>(raw.key_type(), raw.counts(..).map(|(key, _)| key))?);
        Ok(Self::from_box(raw.raw))
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    pub(super) fn from_raw(mut raw: Map) -> Result<Self, Error> {
        raw.label_keys(relabel::<K>(raw.key_type(), raw.keys())?);
        if size_of::<V>() < size_of::<u64>() && !raw.values().all(V::is_packed) {
            return Err(Error::Unfit { wanted: V::NAME });
        }
        Ok(Self::holding(raw.tables))
    }
}

impl<S: Key> BoardOf<S> {
    pub(super) fn from_raw(mut raw: Board) -> Result<Self, Error> {
        raw.label_keys(relabel::<S>(raw.key_type(), raw.iter().map(|(_, score)| score))?);
        Ok(Self::holding(raw.tables))
    }
}
