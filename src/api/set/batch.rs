//! Calls on many keys at once. The keys may come in any order, and repeat.

use super::SetOf;
use crate::api::common::{Ranked, answer_all, encode_all};
use crate::api::key::Key;
use crate::btree::{BATCH, Query};
use crate::error::Error;

/// The queries give the answers of their single twins, up to three times as fast on a set that
/// does not fit the cache. Each panics unless `out` is as long as its input.
impl<K: Key> SetOf<K> {
    /// [`contains`](Self::contains) for each key.
    pub fn contains_many(&self, keys: &[K], out: &mut [bool]) {
        let ask = |keys: &[u64]| self.raw.answer_batch(Query::Contains, keys);
        answer_all(keys, out, |key| key.encode(), ask, |_, found| found);
    }

    /// [`rank`](Self::rank) for each key.
    pub fn rank_many(&self, keys: &[K], out: &mut [u64]) {
        let ask = |keys: &[u64]| self.raw.answer_batch(Query::Rank, keys);
        answer_all(keys, out, |key| Some(key.encode_or_panic()), ask, |rank, _| rank);
    }

    /// [`select`](Self::select) for each rank.
    pub fn select_many(&self, ranks: &[u64], out: &mut [Option<K>]) {
        self.find_all(Query::Select, ranks, out);
    }

    /// [`pred`](Self::pred) for each key.
    pub fn pred_many(&self, keys: &[K], out: &mut [Option<K>]) {
        self.find_all(Query::Pred, keys, out);
    }

    /// [`succ`](Self::succ) for each key.
    pub fn succ_many(&self, keys: &[K], out: &mut [Option<K>]) {
        self.find_all(Query::Succ, keys, out);
    }

    fn find_all(&self, query: Query, input: &[impl Key], out: &mut [Option<K>]) {
        let ask = |input: &[u64]| self.raw.answer_batch(query, input);
        answer_all(
            input,
            out,
            |x| Some(x.encode_or_panic()),
            ask,
            |key, found| found.then(|| K::decode(key)),
        );
    }
}

impl<K: Key> SetOf<K> {
    /// Inserts `keys`, and says how many were added. Sorted keys are the fastest.
    ///
    /// NaN is [`Error::Argument`], and changes nothing. After another error the set has all its old
    /// keys and perhaps some of the new.
    pub fn insert_many(&mut self, keys: &[K]) -> Result<u64, Error> {
        let before = self.len();
        self.raw.insert_many(&encode_all(keys)?)?;
        Ok(self.len() - before)
    }

    /// Removes one copy of each of `keys`, and says how many were there.
    pub fn remove_many(&mut self, keys: &[K]) -> u64 {
        let (before, raw) = (self.len(), &mut [0; BATCH]);
        for chunk in keys.chunks(BATCH) {
            let encoded = chunk.iter().filter_map(|key| key.encode());
            let count = raw.iter_mut().zip(encoded).map(|(slot, key)| *slot = key).count();
            self.raw.remove_many(&raw[..count]);
        }
        before - self.len()
    }

    /// Copies the keys from rank `first_rank` onward into `out`, and says how many. The rest of
    /// `out` is left as it was.
    pub fn slice(&self, first_rank: u64, out: &mut [K]) -> usize {
        if let Some(raw) = K::as_raw_mut(out) {
            return self.slice_into(first_rank, raw);
        }
        let keys = self.iter_of_ranks(first_rank..self.len());
        out.iter_mut().zip(keys).map(|(slot, key)| *slot = key).count()
    }
}
