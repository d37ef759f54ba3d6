//! Turns a loaded raw container into a typed one, after checking that its label and its numbers
//! suit the type.

use std::iter::successors;

use crate::api::board::{Board, BoardOf};
use crate::api::common::Ranked;
use crate::api::key::{Key, Value};
use crate::api::map::{Map, MapOf};
use crate::api::set::{Set, SetOf};
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{RawBoard, RawMap, RawSet};
use crate::sys::memory::Boxed;

/// Checks that a container with the label `saved` can be read as `K`, and returns the label that
/// the typed container should have. `u64` accepts any keys, and keeps the saved label.
fn checked_label<K: Key, C: Ranked>(untyped: &C, saved: KeyType) -> Result<KeyType, Error> {
    if K::LABEL == KeyType::Unlabelled {
        Ok(saved)
    } else if saved != K::LABEL && saved != KeyType::Unlabelled {
        Err(Error::KeyType { saved, wanted: K::NAME })
    } else if all_keys_fit::<K, C>(untyped) {
        Ok(K::LABEL)
    } else {
        Err(Error::Unfit { wanted: K::NAME })
    }
}

/// It takes three searches, except for `f32`, whose raw keys are not consecutive.
fn all_keys_fit<K: Key, C: Ranked>(untyped: &C) -> bool {
    let ceiling = |key: u64| untyped.first_at_least(key).map(C::sort_key);
    if K::LABEL == KeyType::F64 && size_of::<K>() < size_of::<f64>() {
        return successors(ceiling(0), |key| ceiling(key.checked_add(1)?)).all(K::is_encoded);
    }
    // Between its bounds, the only raw key that a type may lack is that of the double -0.0.
    const NEGATIVE_ZERO: u64 = (1 << 63) - 1;
    let last = untyped.last_at_most(u64::MAX).map(C::sort_key);
    [ceiling(0), ceiling(NEGATIVE_ZERO), last].into_iter().flatten().all(K::is_encoded)
}

impl<K: Key> SetOf<K> {
    /// Wraps a loaded set, if its label and all its keys suit `K`.
    pub(super) fn from_loaded(raw: Boxed<RawSet>) -> Result<Self, Error> {
        let mut untyped = Set::from_box(raw);
        let label = checked_label::<K, _>(&untyped, untyped.key_type())?;
        untyped.label_keys(label);
        Ok(Self::from_box(untyped.raw))
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    /// Wraps a loaded map, if its label and all its keys suit `K`, and all its values fit `V`.
    pub(super) fn from_loaded(raw: Boxed<RawMap>) -> Result<Self, Error> {
        let mut untyped = Map::from_box(raw);
        untyped.label_keys(checked_label::<K, _>(&untyped, untyped.key_type())?);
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
        let label = checked_label::<S, _>(&untyped, untyped.key_type())?;
        untyped.label_keys(label);
        Ok(Self::from_box(untyped.raw))
    }
}
