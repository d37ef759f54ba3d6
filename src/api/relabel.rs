//! Turns a loaded raw container into a typed one, after checking that its label and its numbers
//! suit the type.

use crate::api::board::{Board, BoardOf};
use crate::api::key::{Key, Value};
use crate::api::map::{Map, MapOf};
use crate::api::set::{Set, SetOf};
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{RawBoard, RawMap, RawSet};
use crate::sys::memory::Boxed;

/// Checks that `keys`, which were saved with the label `saved`, can be read as `K`, and returns the
/// label that the typed container should have. `u64` accepts any keys, and keeps the saved label.
fn checked_label<K: Key>(
    saved: KeyType,
    mut keys: impl Iterator<Item = u64>,
) -> Result<KeyType, Error> {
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
    /// Wraps a loaded set, if its label and all its keys suit `K`.
    pub(super) fn from_loaded(raw: Boxed<RawSet>) -> Result<Self, Error> {
        let mut untyped = Set::from_box(raw);
        let label = checked_label::<K>(untyped.key_type(), untyped.counts(..).map(|(key, _)| key))?;
        untyped.label_keys(label);
        Ok(Self::from_box(untyped.raw))
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    /// Wraps a loaded map, if its label and all its keys suit `K`, and all its values fit `V`.
    pub(super) fn from_loaded(raw: Boxed<RawMap>) -> Result<Self, Error> {
        let mut untyped = Map::from_box(raw);
        untyped.label_keys(checked_label::<K>(untyped.key_type(), untyped.keys())?);
        if size_of::<V>() < size_of::<u64>() && !untyped.values().all(V::is_packed) {
            return Err(Error::Unfit { wanted: V::NAME });
        }
        Ok(Self::from_box(untyped.raw))
    }
}

impl<S: Key> BoardOf<S> {
    /// Wraps a loaded board, if its label and all its scores suit `S`.
    pub(super) fn from_loaded(raw: Boxed<RawBoard>) -> Result<Self, Error> {
        let mut untyped = Board::from_box(raw);
        let label = checked_label::<S>(untyped.key_type(), untyped.iter().map(|(_, score)| score))?;
        untyped.label_keys(label);
        Ok(Self::from_box(untyped.raw))
    }
}
