//! Calls on many keys at once. The keys may come in any order, and repeat.

use super::in_place::UPDATE_COST;
use super::streams::suit_words;
use crate::engine::Engine;
use crate::stream::{Ascending, Merge, Op, Run, Stream, runs_of, words_of};
use crate::tree::{BATCH, Full, Query, answer_batch};

impl Engine {
    /// The answers to up to [`BATCH`] queries, and a bit for each that has one.
    #[inline]
    pub(crate) fn answer_each(&self, query: Query, input: &[u64]) -> ([u64; BATCH], u64) {
        answer_batch(input, |values| self.answer(query, values))
    }

    /// After an error the set has all its old keys and perhaps some of the new.
    pub(crate) fn insert_many(&mut self, keys: &[u64]) -> Result<(), Full> {
        let is_large = keys.len() >= BATCH && keys.len() as u64 >= self.distinct() / UPDATE_COST;
        // A rebuild needs room for two sets. Without that, single inserts may still get through.
        if !(is_large && self.rebuild_with(keys).is_ok()) {
            for chunk in keys.chunks(BATCH) {
                self.warm(chunk);
                for &key in chunk {
                    self.insert(key)?;
                }
            }
        }
        Ok(())
    }

    /// Removes one copy of each of `keys`.
    pub(crate) fn remove_many(&mut self, keys: &[u64]) {
        for chunk in keys.chunks(BATCH) {
            self.warm(chunk);
            for &key in chunk {
                self.remove(key);
            }
        }
    }

    /// Brings the paths of `keys` into the cache together, where updates would miss one by one.
    fn warm(&self, keys: &[u64]) {
        const CACHE: usize = 4 << 20;
        if self.bytes() > CACHE {
            self.answer_each(Query::Contains, keys);
        }
    }

    /// Replaces the set with one built from the bottom up, out of its keys and `keys`.
    fn rebuild_with(&mut self, keys: &[u64]) -> Result<(), Full> {
        let config = self.config();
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
        self.take_keys(built);
        Ok(())
    }

    /// Builds from `keys` alone, if the set is empty and they ascend. Checking that along the way
    /// saves a pass over them.
    fn build_alone(&self, keys: &[u64]) -> Result<Option<Engine>, Full> {
        if self.len() > 0 {
            return Ok(None);
        }
        let mut rest = Ascending(keys);
        let built = self.build_like(Stream::Runs(&mut rest))?;
        Ok(rest.0.is_empty().then_some(built))
    }

    #[inline(never)]
    fn merge_sorted(&self, keys: &[u64]) -> Result<Engine, Full> {
        let old = self.reader(0);
        if suit_words(&[self]) {
            self.build_like(Stream::Words(&mut Merge::new(old, Op::Union, words_of(keys))))
        } else if self.is_multi() {
            self.build_like(Stream::Runs(&mut Merge::new(old, Op::Sum, runs_of(keys))))
        } else {
            let new = runs_of(keys).map(|run| Run::one(run.key));
            self.build_like(Stream::Runs(&mut Merge::new(old, Op::Union, new)))
        }
    }
}
