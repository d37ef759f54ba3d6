//! The read-only operations of a set, however its keys are stored.

use crate::btree::{Batch, Query};
use crate::error::Error;
use crate::leaf::SetLeaves;
use crate::stream::{BitmapWord, KeyCount};
use crate::sys::memory::Out;

/// Each method means what the method of that name on [`Tree`](crate::btree::Tree) does.
pub(crate) trait SetQueries {
    fn len(&self) -> u64;
    fn distinct(&self) -> u64;
    fn check(&self) -> bool;

    /// Checks a lazy view, unless it has passed before. Whatever builds or writes a container from
    /// a set, or reads it as words, must call this first, so that damage goes no further.
    fn verify(&self) -> Result<(), Error> {
        Ok(())
    }

    fn count(&self, key: u64) -> u64;
    fn rank(&self, key: u64) -> u64;
    fn select(&self, rank: u64) -> Option<u64>;
    fn floor(&self, key: u64) -> Option<u64>;
    fn ceiling(&self, key: u64) -> Option<u64>;
    fn select_absent(&self, rank: u64) -> Option<u64>;

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize;
    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize;
    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize;

    /// The leaves of a plain set that is a tree of vector nodes.
    fn leaves(&self) -> Option<&dyn SetLeaves> {
        None
    }

    fn prefetch_paths(&self, _keys: [&[u64]; 2]) {}

    fn seek(&self, key: u64) -> Option<(KeyCount, u64)> {
        let (rank, mut found) = (self.rank(key), [KeyCount::default()]);
        (self.key_counts(rank, &mut found) == 1).then_some((found[0], rank))
    }

    /// Unless it is overridden, this finds one key.
    fn entries_ending_at(&self, rank: u64, _most: usize) -> (u64, usize) {
        (self.rank(self.select(rank).expect("a key has that rank")), 1)
    }

    /// Unless it is overridden, this answers the queries one after another.
    fn answer(&self, query: Query, batch: Batch<'_>) {
        batch.answer_each(|_, x| match query {
            Query::Contains => self.ceiling(x).filter(|&key| key == x),
            Query::Rank => Some(self.rank(x)),
            Query::Select => self.select(x),
            Query::Pred => self.floor(x.checked_sub(1)?),
            Query::Succ => self.ceiling(x),
        })
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        0
    }
}
