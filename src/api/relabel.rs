//! A loaded container as one of typed keys, if its label and its numbers allow that.

use crate::api::board::{Board, BoardOf};
use crate::api::key::{Key, Value};
use crate::api::map::{Map, MapOf};
use crate::api::set::{Set, SetOf};
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{RawBoard, RawMap, RawSet};
use crate::sys::memory::Boxed;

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
    pub(super) fn from_loaded(raw: Boxed<RawSet>) -> Result<Self, Error> {
        let mut untyped = Set::from_box(raw);
        untyped
            .label_keys(relabel::<K>(untyped.key_type(), untyped.counts(..).map(|(key, _)| key))?);
        Ok(Self::from_box(untyped.raw))
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    pub(super) fn from_loaded(raw: Boxed<RawMap>) -> Result<Self, Error> {
        let mut untyped = Map::from_box(raw);
        untyped.label_keys(relabel::<K>(untyped.key_type(), untyped.keys())?);
        if size_of::<V>() < size_of::<u64>() && !untyped.values().all(V::is_packed) {
            return Err(Error::Unfit { wanted: V::NAME });
        }
        Ok(Self::from_box(untyped.raw))
    }
}

impl<S: Key> BoardOf<S> {
    pub(super) fn from_loaded(raw: Boxed<RawBoard>) -> Result<Self, Error> {
        let mut untyped = Board::from_box(raw);
        untyped
            .label_keys(relabel::<S>(untyped.key_type(), untyped.iter().map(|(_, score)| score))?);
        Ok(Self::from_box(untyped.raw))
    }
}
