//! A leaderboard, and its iterators.

use std::ops::{Range, RangeBounds};

use crate::engine::Config;
use crate::engine::Tables;
use crate::error::{Error, or_panic};
use crate::leaf::{Entry, Pair, Standing};
use crate::memory::{Allocator, Boxed, Slot};
use crate::set::Options;
use crate::shared::{Cursor, Sliced, impl_iterator, impl_twins, inclusive, ranks_of};

/// A leaderboard: each member has one score, and ranks ascend by score and then by member. **The
/// best is at the end.**
///
/// It is used like a `BTreeMap` from member to score, except that its order, and so its ranges, are
/// of the scores. Every entry is given as `(member, score)`. A call on one member or rank takes
/// O(log n) time in the worst case, however many are tied.
///
/// The methods shaped after `BTreeMap`'s panic when memory runs out. `new`, `insert` and `clone`
/// have twins that return an [`Error`] and leave the board as it was. Removal never allocates.
///
/// ```
/// let mut board = fusionset::Board::from([(1, 920), (2, 750), (3, 920), (4, 610)]);
/// assert_eq!(board.insert(4, 990), Some(610));
///
/// assert!(board.iter().rev().take(3).eq([(4, 990), (3, 920), (1, 920)]));
/// assert_eq!(board.rank(2), Some(0));
/// // Tied members share a place: one more than the number of better scores.
/// assert_eq!(board.count_range(921..) + 1, 2);
/// ```
pub struct Board {
    /// The box is the board's C handle too, so no method replaces it.
    pub(crate) tables: Boxed<Tables>,
}

impl_twins!(Board, "scores");

impl Board {
    /// An empty board.
    pub fn new() -> Self {
        or_panic(Self::try_new())
    }

    /// The fallible twin of [`new`](Self::new).
    pub fn try_new() -> Result<Self, Error> {
        Self::with_config(Options::new().config(Allocator::SYSTEM))
    }

    pub(crate) fn with_config(config: Config) -> Result<Self, Error> {
        Ok(Self { tables: Tables::new(config, true)? })
    }

    /// Gives `member` the `score`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, member: u64, score: u64) -> Option<u64> {
        or_panic(self.try_insert(member, score))
    }

    /// The fallible twin of [`insert`](Self::insert). It changes a score too, which may need
    /// memory.
    pub fn try_insert(&mut self, member: u64, score: u64) -> Result<Option<u64>, Error> {
        let (pair, place) =
            (Pair { key: member, value: score }, |score| Standing { member, score });
        let tables = &mut *self.tables;
        // Each leaf of the order is asked for a step early, so that the waits overlap.
        tables.order().warm(place(score).key());
        let old = tables.values.replace(pair);
        match old {
            Some(old) if old == score => return Ok(Some(old)),
            Some(old) => tables.order().warm(place(old).key()),
            None => _ = tables.values.insert(pair)?,
        }
        if let Err(full) = tables.order_mut().insert(place(score)) {
            // Neither way of undoing the first half can fail.
            match old {
                Some(value) => _ = tables.values.replace(Pair { value, ..pair }),
                None => _ = tables.values.remove(member),
            }
            return Err(full.into());
        }
        if let Some(old) = old {
            tables.order_mut().remove(place(old).key());
        }
        Ok(old)
    }

    /// Removes `member`, and returns the score that it had.
    pub fn remove(&mut self, member: u64) -> Option<u64> {
        let score = self.get(member)?;
        let place = Standing { member, score }.key();
        self.tables.order().warm(place);
        self.tables.values.remove(member);
        self.tables.order_mut().remove(place);
        Some(score)
    }

    /// Removes the members whose scores are in `scores`, in O(log n) time each. Says how many.
    pub fn remove_range(&mut self, scores: impl RangeBounds<u64>) -> u64 {
        let Some((lo, hi)) = inclusive(scores) else { return 0 };
        let mut leaving = Cursor::<_, 64>::new(self.ranks_of(lo..=hi));
        while let Some(Standing { member, .. }) = leaving.nth(self, 0) {
            self.tables.values.remove(member);
        }
        let [first, last] =
            [(0, lo), (u64::MAX, hi)].map(|(member, score)| Standing { member, score });
        self.tables.order_mut().remove_range(first.key(), last.key())
    }

    /// The score of `member`.
    #[inline]
    pub fn get(&self, member: u64) -> Option<u64> {
        self.tables.values.get(member)
    }

    /// Whether `member` is on the board.
    #[inline]
    pub fn contains_member(&self, member: u64) -> bool {
        self.get(member).is_some()
    }

    /// How many members come before `member`: those with a lower score, and lesser ones with its
    /// own.
    #[inline]
    pub fn rank(&self, member: u64) -> Option<u64> {
        Some(self.tables.order().rank(Standing { member, score: self.get(member)? }.key()))
    }

    /// How many members have a score less than `score`.
    #[inline]
    pub fn below(&self, score: u64) -> u64 {
        self.tables.order().rank(Standing { member: 0, score }.key())
    }

    /// The member at position `rank`, counting from 0 at the lowest score, and its score.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(u64, u64)> {
        self.tables.order().select(rank).map(Into::into)
    }

    /// How many members have a score in `scores`. A reversed range is empty.
    pub fn count_range(&self, scores: impl RangeBounds<u64>) -> u64 {
        let ranks = self.ranks_of(scores);
        ranks.end - ranks.start
    }

    fn ranks_of(&self, scores: impl RangeBounds<u64>) -> Range<u64> {
        ranks_of(scores, self.len(), |score| self.below(score))
    }

    /// The members and their scores, from the lowest. `nth` and `count` take no longer for skipping
    /// many.
    pub fn iter(&self) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(0..self.len()) }
    }

    /// The members whose scores are in `scores`, from the lowest. A reversed range is empty.
    pub fn range(&self, scores: impl RangeBounds<u64>) -> Iter<'_> {
        Iter { container: self, cursor: Cursor::new(self.ranks_of(scores)) }
    }
}

/// The members of a [`Board`], or of a range of it, and their scores, from the lowest.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    container: &'a Board,
    cursor: Cursor<Standing, 64>,
}

/// The members of a [`Board`] that it has consumed, and their scores, from the lowest.
#[derive(Debug)]
pub struct IntoIter {
    container: Board,
    cursor: Cursor<Standing, 64>,
}

impl_iterator!(Board => (u64, u64));

impl Sliced for Board {
    type Item = Standing;

    fn slice_into(&self, rank: u64, out: &mut [Standing]) -> usize {
        self.tables.order().slice(rank, Slot::over(out))
    }
}
