//! Calls on many keys at once. The keys may come in any order, and repeat.

use super::Set;
use super::in_place::UPDATE_COST;
use super::streams::suit_words;
use crate::engine::Engine;
use crate::error::Error;
use crate::stream::{Ascending, Merge, Op, Run, Stream, runs_of, words_of};
use crate::tree::{BATCH, Query, answer_batch};

/// The queries give the answers of their single twins, up to three times as fast on a set that
/// does not fit the cache. Each panics unless `out` is as long as its input.
impl Set {
    /// [`contains`](Self::contains) for each key.
    pub fn contains_many(&self, keys: &[u64], out: &mut [bool]) {
        self.answer_all(Query::Contains, keys, out, |_, found| found);
    }

    /// [`rank`](Self::rank) for each key.
    pub fn rank_many(&self, keys: &[u64], out: &mut [u64]) {
        self.answer_all(Query::Rank, keys, out, |rank, _| rank);
    }

    /// [`select`](Self::select) for each rank.
    pub fn select_many(&self, ranks: &[u64], out: &mut [Option<u64>]) {
        self.answer_all(Query::Select, ranks, out, |key, found| found.then_some(key));
    }

    /// [`pred`](Self::pred) for each key.
    pub fn pred_many(&self, keys: &[u64], out: &mut [Option<u64>]) {
        self.answer_all(Query::Pred, keys, out, |key, found| found.then_some(key));
    }

    /// [`succ`](Self::succ) for each key.
    pub fn succ_many(&self, keys: &[u64], out: &mut [Option<u64>]) {
        self.answer_all(Query::Succ, keys, out, |key, found| found.then_some(key));
    }

    fn answer_all<T>(&self, query: Query, input: &[u64], out: &mut [T], wrap: fn(u64, bool) -> T) {
        assert_eq!(input.len(), out.len(), "the output must be as long as the input");
        for (input, out) in input.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
            let (values, found) = self.answer(query, input);
            for (i, slot) in out.iter_mut().enumerate() {
                *slot = wrap(values[i], found >> i & 1 == 1);
            }
        }
    }

    /// The answers to up to [`BATCH`] queries, and a bit for each that has one.
    #[inline]
    pub(crate) fn answer(&self, query: Query, input: &[u64]) -> ([u64; BATCH], u64) {
        answer_batch(input, |values| self.engine.answer(query, values))
    }
}

impl Set {
    /// Inserts `keys`, and says how many were added. Sorted keys are the fastest.
    ///
    /// After an error the set has all its old keys and perhaps some of the new.
    pub fn insert_many(&mut self, keys: &[u64]) -> Result<u64, Error> {
        let before = self.len();
        let is_large = keys.len() >= BATCH && keys.len() as u64 >= self.distinct() / UPDATE_COST;
        // A rebuild needs room for two sets. Without that, single inserts may still get through.
        if !(is_large && self.rebuild_with(keys).is_ok()) {
            for chunk in keys.chunks(BATCH) {
                self.warm(chunk);
                for &key in chunk {
                    self.try_insert(key)?;
                }
            }
        }
        Ok(self.len() - before)
    }

    /// Removes one copy of each of `keys`, and says how many were there.
    pub fn remove_many(&mut self, keys: &[u64]) -> u64 {
        let before = self.len();
        for chunk in keys.chunks(BATCH) {
            self.warm(chunk);
            for &key in chunk {
                self.remove(key);
            }
        }
        before - self.len()
    }

    /// Brings the paths of `keys` into the cache together, where updates would miss one by one.
    fn warm(&self, keys: &[u64]) {
        const CACHE: usize = 4 << 20;
        if self.memory_usage() > CACHE {
            self.answer(Query::Contains, keys);
        }
    }

    /// Replaces the set with one built from the bottom up, out of its keys and `keys`.
    fn rebuild_with(&mut self, keys: &[u64]) -> Result<(), Error> {
        let config = self.engine.config();
        let built = match self.build_alone(keys)? {
            Some(built) => built,
            None if keys.is_sorted() => self.merge_sorted(keys)?,
            None => {
                let mut sorted = config.allocator.vec(keys.len())?;
                sorted.extend_from_slice(keys);
                sorted.sort_unstable();
                self.build_alone(&sorted)?.map_or_else(|| self.merge_sorted(&sorted), Ok)?
            }
        };
        self.engine.take_keys(built);
        Ok(())
    }

    /// Builds from `keys` alone, if the set is empty and they ascend. Checking that along the way
    /// saves a pass over them.
    fn build_alone(&self, keys: &[u64]) -> Result<Option<Engine>, Error> {
        if !self.is_empty() {
            return Ok(None);
        }
        let mut rest = Ascending(keys);
        let built = self.build_like(Stream::Runs(&mut rest))?;
        Ok(rest.0.is_empty().then_some(built))
    }

    #[inline(never)]
    fn merge_sorted(&self, keys: &[u64]) -> Result<Engine, Error> {
        let old = self.reader(0);
        Ok(if suit_words(&[self]) {
            self.build_like(Stream::Words(&mut Merge::new(old, Op::Union, words_of(keys))))
        } else if self.is_multi() {
            self.build_like(Stream::Runs(&mut Merge::new(old, Op::Sum, runs_of(keys))))
        } else {
            let new = runs_of(keys).map(|run| Run::one(run.key));
            self.build_like(Stream::Runs(&mut Merge::new(old, Op::Union, new)))
        }?)
    }
}
