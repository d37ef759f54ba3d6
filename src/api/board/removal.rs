//! The board's methods that remove members. Each has a `try_` form, because a removal may need
//! memory while a snapshot lives.

use std::ops::RangeBounds;

use super::BoardOf;
use crate::api::common::{Ranked, inclusive_bounds, or_panic};
use crate::api::key::Key;
use crate::error::Error;

impl<S: Key> BoardOf<S> {
    /// Removes `member`, and returns its score, or `None` if it was not on the board.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_remove`](Self::try_remove) returns an error instead.
    pub fn remove(&mut self, member: u64) -> Option<S> {
        or_panic(self.try_remove(member))
    }

    /// Does what [`remove`](Self::remove) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Nothing has then changed.
    #[inline]
    pub fn try_remove(&mut self, member: u64) -> Result<Option<S>, Error> {
        Ok(self.raw.remove(member)?.map(S::decode))
    }

    /// Removes every member whose score is in `scores`, in O(log n) time each, and returns the
    /// number removed.
    ///
    /// # Panics
    /// Panics if a bound of `scores` is NaN, or an allocation fails while a
    /// [`Snapshot`](crate::Snapshot) lives. [`try_remove_range`](Self::try_remove_range) returns an
    /// error for the latter.
    pub fn remove_range(&mut self, scores: impl RangeBounds<S>) -> u64 {
        or_panic(self.try_remove_range(scores))
    }

    /// Does what [`remove_range`](Self::remove_range) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Some of the members may then have been removed.
    ///
    /// # Panics
    /// Panics if a bound of `scores` is NaN.
    pub fn try_remove_range(&mut self, scores: impl RangeBounds<S>) -> Result<u64, Error> {
        self.try_remove_ranks(self.ranks_of(inclusive_bounds(scores)))
    }

    /// Removes every member whose rank is in `ranks`, in O(log n) time each, and returns the number
    /// removed. Ranks that no member has are ignored, and a reversed range is empty.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_remove_ranks`](Self::try_remove_ranks) returns an error instead.
    pub fn remove_ranks(&mut self, ranks: impl RangeBounds<u64>) -> u64 {
        or_panic(self.try_remove_ranks(ranks))
    }

    /// Does what [`remove_ranks`](Self::remove_ranks) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. Some of the members may then have been removed.
    pub fn try_remove_ranks(&mut self, ranks: impl RangeBounds<u64>) -> Result<u64, Error> {
        let Some((first, last)) = inclusive_bounds(ranks) else { return Ok(0) };
        let end = last.saturating_add(1).min(self.len());
        self.raw.remove_ranks(first..end)?;
        Ok(end.saturating_sub(first))
    }

    /// Removes the members for which `keep(&member, &score)` returns `false`. It visits them in
    /// order of rank, from the lowest score.
    ///
    /// # Panics
    /// Panics if an allocation fails while a [`Snapshot`](crate::Snapshot) lives.
    /// [`try_retain`](Self::try_retain) returns an error instead.
    pub fn retain(&mut self, keep: impl FnMut(&u64, &S) -> bool) {
        or_panic(self.try_retain(keep));
    }

    /// Does what [`retain`](Self::retain) does, but reports a lack of memory.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails while a [`Snapshot`](crate::Snapshot)
    /// lives. The member that was last passed to `keep`, and all later ones, are then still there.
    pub fn try_retain(&mut self, mut keep: impl FnMut(&u64, &S) -> bool) -> Result<(), Error> {
        self.retain_entries(|board, standing| {
            let (member, score) = Self::decode(standing);
            Ok(keep(&member, &score) || board.try_remove(member)?.is_none())
        })
    }
}
