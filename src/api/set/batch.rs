//! The set's methods on slices of keys or ranks.

use super::SetOf;
use crate::api::common::{encode_all, query_many};
use crate::api::key::Key;
use crate::btree::{Batch, Query};
use crate::error::Error;
use crate::raw::Sequence;

/// Batch queries. They go down the tree together so that their cache misses overlap, which makes
/// them up to three times as fast as single queries on a set that does not fit in the cache. The
/// input may be in any order, and may repeat.
impl<K: Key> SetOf<K> {
    /// Sets each `out[i]` to whether `keys[i]` is in the set.
    ///
    /// # Panics
    /// Panics if `out` and `keys` differ in length.
    pub fn contains_many(&self, keys: &[K], out: &mut [bool]) {
        let query_batch = |batch: Batch<'_>| self.raw.answer(Query::Contains, batch);
        query_many(keys, out, |key| key.encode(), query_batch, |_, found| found);
    }

    /// Sets each `out[i]` to the number of keys less than `keys[i]`, copies included.
    ///
    /// # Panics
    /// Panics if `out` and `keys` differ in length, or a key is NaN.
    pub fn rank_many(&self, keys: &[K], out: &mut [u64]) {
        let query_batch = |batch: Batch<'_>| self.raw.answer(Query::Rank, batch);
        query_many(keys, out, |key| Some(key.encode_or_panic()), query_batch, |rank, _| rank);
    }

    /// Sets each `out[i]` to the key at position `ranks[i]` in ascending order, counting from 0, or
    /// to `None` if that rank is not less than the length.
    ///
    /// # Panics
    /// Panics if `out` and `ranks` differ in length.
    pub fn select_many(&self, ranks: &[u64], out: &mut [Option<K>]) {
        self.find_keys(Query::Select, ranks, out);
    }

    /// Sets each `out[i]` to the largest key less than `keys[i]`, or to `None` if there is none.
    ///
    /// # Panics
    /// Panics if `out` and `keys` differ in length, or a key is NaN.
    pub fn pred_many(&self, keys: &[K], out: &mut [Option<K>]) {
        self.find_keys(Query::Pred, keys, out);
    }

    /// Sets each `out[i]` to the smallest key greater than *or equal to* `keys[i]`, or to `None` if
    /// there is none.
    ///
    /// # Panics
    /// Panics if `out` and `keys` differ in length, or a key is NaN.
    pub fn succ_many(&self, keys: &[K], out: &mut [Option<K>]) {
        self.find_keys(Query::Succ, keys, out);
    }

    /// Runs a batch query whose answers are keys. For `Query::Select`, `input` holds ranks, which
    /// as `u64`s are encoded unchanged.
    fn find_keys(&self, query: Query, input: &[impl Key], out: &mut [Option<K>]) {
        let query_batch = |batch: Batch<'_>| self.raw.answer(query, batch);
        query_many(
            input,
            out,
            |x| Some(x.encode_or_panic()),
            query_batch,
            |key, found| found.then(|| K::decode(key)),
        );
    }
}

impl<K: Key> SetOf<K> {
    /// Adds `keys`, which may be in any order and may repeat, and returns the number added. A
    /// multiset adds one copy for each element.
    ///
    /// Sorted keys above all those of the set are appended a leaf at a time. Any other large batch
    /// rebuilds the set from the bottom up, which is fastest if the keys are sorted, and briefly
    /// needs memory for both the old set and the new. Currently a batch is large if it has at least
    /// 64 keys, and at least a quarter as many as the set has distinct keys.
    ///
    /// # Errors
    /// - [`Error::Argument`] if a key is NaN. The set is unchanged.
    /// - [`Error::Memory`] if an allocation fails, or [`Error::Limit`] if the length would exceed
    ///   2^63 - 1. The set keeps all its old keys, and may have gained some of the new ones.
    pub fn insert_many(&mut self, keys: &[K]) -> Result<u64, Error> {
        let before = self.len();
        self.raw.insert_many(&encode_all(keys)?)?;
        Ok(self.len() - before)
    }

    /// Copies keys to `out` in ascending order, starting with the one of rank `first_rank`, and
    /// returns the number copied. If the set ends first, the rest of `out` is left as it was.
    pub fn slice(&self, first_rank: u64, out: &mut [K]) -> usize {
        if let Some(raw) = K::as_raw_mut(out) {
            return self.raw.read(first_rank, raw);
        }
        let keys = self.iter_of_ranks(first_rank..self.len());
        out.iter_mut().zip(keys).map(|(slot, key)| *slot = key).count()
    }
}
