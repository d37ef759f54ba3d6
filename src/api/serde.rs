//! `Serialize` and `Deserialize` for the containers, behind the `serde` feature.
//!
//! A set is written as a sequence of keys and a map as a map, just as `BTreeSet` and `BTreeMap`
//! are, so data that those wrote can be read. A board is a map from member to score. Options and
//! labels are not written.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};

use crate::api::board::BoardOf;
use crate::api::frozen::View;
use crate::api::key::{Key, Value};
use crate::api::map::MapOf;
use crate::api::options::Options;
use crate::api::set::SetOf;
use crate::api::snapshot::Snapshot;
use crate::error::Error;

/// Writes a plain set as a sequence of keys. A multiset is an error, because it would be read back
/// as a plain set: use [`serde_multiset`](crate::serde_multiset) for one.
impl<K: Key + Serialize> Serialize for SetOf<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.options().is_multi() {
            let hint = "a multiset needs #[serde(with = \"fusionset::serde_multiset\")]";
            return Err(ser::Error::custom(hint));
        }
        self.raw.verify().map_err(ser::Error::custom)?;
        serializer.collect_seq(self)
    }
}

impl<K: Key + Serialize, V: Value + Serialize> Serialize for MapOf<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.raw.storage.verify().map_err(ser::Error::custom)?;
        serializer.collect_map(self)
    }
}

impl<K: Key + Serialize> Serialize for BoardOf<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}

impl<T: Serialize> Serialize for Snapshot<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

impl<T: Serialize> Serialize for View<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        T::serialize(self, serializer)
    }
}

impl<'de, K: Key + Deserialize<'de>> Deserialize<'de> for SetOf<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut set = Self::with_options(Options::new()).map_err(de::Error::custom)?;
        let add = |key| set.try_insert(key).map(drop);
        deserializer.deserialize_seq(SeqVisitor(add, PhantomData))?;
        Ok(set)
    }
}

impl<'de, K, V> Deserialize<'de> for MapOf<K, V>
where
    K: Key + Deserialize<'de>,
    V: Value + Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut map = Self::with_options(Options::new()).map_err(de::Error::custom)?;
        let put = |key, value| map.try_insert(key, value).map(drop);
        deserializer.deserialize_map(MapVisitor(put, PhantomData))?;
        Ok(map)
    }
}

impl<'de, S: Key + Deserialize<'de>> Deserialize<'de> for BoardOf<S> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut board = Self::try_new().map_err(de::Error::custom)?;
        let put = |member, score| board.try_insert(member, score).map(drop);
        deserializer.deserialize_map(MapVisitor(put, PhantomData))?;
        Ok(board)
    }
}

/// Serializes a multiset as a sequence of `(key, copies)` pairs. Use it by marking a field
/// `#[serde(with = "fusionset::serde_multiset")]`.
pub mod multiset {
    use serde::ser::SerializeSeq;

    use super::*;

    /// Writes each distinct key of `set` with its number of copies, in ascending order.
    ///
    /// # Errors
    /// Returns any error of the serializer, and an error for a damaged [`View`].
    pub fn serialize<K, S>(set: &SetOf<K>, serializer: S) -> Result<S::Ok, S::Error>
    where
        K: Key + Serialize,
        S: Serializer,
    {
        set.raw.verify().map_err(ser::Error::custom)?;
        let mut sequence = serializer.serialize_seq(set.distinct().try_into().ok())?;
        set.counts(..).try_for_each(|key_count| sequence.serialize_element(&key_count))?;
        sequence.end()
    }

    /// Reads a sequence of `(key, copies)` pairs, as [`serialize`] writes, into a new multiset.
    ///
    /// # Errors
    /// Returns an error if the deserializer does, a key is NaN, the length would exceed 2^63 - 1,
    /// or an allocation fails.
    pub fn deserialize<'de, K, D>(deserializer: D) -> Result<SetOf<K>, D::Error>
    where
        K: Key + Deserialize<'de>,
        D: Deserializer<'de>,
    {
        let mut set = SetOf::with_options(Options::new().multi(true)).map_err(de::Error::custom)?;
        let add = |(key, copies)| set.insert_copies(key, copies);
        deserializer.deserialize_seq(SeqVisitor(add, PhantomData))?;
        Ok(set)
    }
}

/// A visitor that passes each element of a sequence to a function.
struct SeqVisitor<F, T>(F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<(), Error>> Visitor<'de> for SeqVisitor<F, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            self.0(item).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// A visitor that passes each entry of a map to a function.
struct MapVisitor<F, K, V>(F, PhantomData<(K, V)>);

impl<'de, K, V, F> Visitor<'de> for MapVisitor<F, K, V>
where
    K: Deserialize<'de>,
    V: Deserialize<'de>,
    F: FnMut(K, V) -> Result<(), Error>,
{
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        while let Some((key, value)) = entries.next_entry()? {
            self.0(key, value).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}
