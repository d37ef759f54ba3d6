//! A leaderboard, which ranks members by their scores, and its iterators.

mod condition;
mod removal;
mod updates;

use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{
    IterState, Ranked, impl_into_iterator, impl_iterator, impl_map_methods, inclusive_bounds,
    or_panic,
};
use crate::api::key::Key;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::{Entry, Standing};
use crate::raw::{ContainerConfig, RawBoard, Shareable};
use crate::sys::memory::{Allocator, Boxed};

pub use condition::{Condition, Outcome};

/// A [`BoardOf`] with raw `u64` scores. It is the board that the C library uses.
pub type Board = BoardOf<u64>;

/// A leaderboard, in which each `u64` member has one score. Members are ranked in ascending order
/// of score, and members with equal scores in ascending order of member, so **the highest score has
/// the last rank**. [`Board`] is its alias for `u64` scores.
///
/// It is used like a `BTreeMap` from member to score, except that it is sorted by score, so its
/// ranges are ranges of scores. Every entry is a `(member, score)` pair. A call on one member or
/// rank takes O(log n) time in the worst case, however many members share a score.
///
/// The methods modelled on `BTreeMap`'s panic if an allocation fails. [`try_new`](Self::try_new),
/// [`try_insert`](Self::try_insert) and [`try_clone`](Self::try_clone) return an [`Error`] instead,
/// and leave the board unchanged. Removal allocates only while a [`Snapshot`](crate::Snapshot)
/// lives, and has `try_` forms too.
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
pub struct BoardOf<S: Key> {
    /// A C handle to the board is the pointer in this box, so no method may replace the box.
    pub(crate) raw: Boxed<RawBoard>,
    types: PhantomData<S>,
}

impl<S: Key> BoardOf<S> {
    /// Creates an empty board.
    ///
    /// # Panics
    /// Panics if an allocation fails. [`try_new`](Self::try_new) returns an error instead.
    pub fn new() -> Self {
        or_panic(Self::try_new())
    }

    /// Creates an empty board.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails.
    pub fn try_new() -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: S::LABEL,
            ..ContainerConfig::new(Allocator::SYSTEM)
        })
    }

    pub(crate) fn with_config(config: ContainerConfig) -> Result<Self, Error> {
        Ok(Self::from_box(RawBoard::new(config)?))
    }

    /// Sets the score of `member`, and returns its previous score, or `None` if the member is new.
    ///
    /// # Panics
    /// Panics if `score` is NaN, or an allocation fails. [`try_insert`](Self::try_insert) returns
    /// an error instead.
    #[inline]
    pub fn insert(&mut self, member: u64, score: S) -> Option<S> {
        or_panic(self.raw.put(member, score.encode_or_panic()).map_err(Error::from)).map(S::decode)
    }

    /// Sets the score of `member`, and returns its previous score, or `None` if the member is new.
    /// Unlike `BTreeMap::try_insert`, it replaces an existing score, and that can allocate too.
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if `score` is NaN, or [`Error::Memory`] if an allocation fails.
    /// The board is then unchanged.
    pub fn try_insert(&mut self, member: u64, score: S) -> Result<Option<S>, Error> {
        Ok(self.raw.put(member, score.encode().ok_or(Error::Argument)?)?.map(S::decode))
    }

    /// Returns the score of `member`, or `None` if it is not on the board.
    #[inline]
    pub fn get(&self, member: u64) -> Option<S> {
        self.raw.by_member.get(member).map(S::decode)
    }

    /// Returns `true` if `member` is on the board.
    #[inline]
    pub fn contains_member(&self, member: u64) -> bool {
        self.get(member).is_some()
    }

    /// Returns the rank of `member`, or `None` if it is not on the board. The rank is the number of
    /// members that have a lower score, or the same score and a smaller member number.
    #[inline]
    pub fn rank(&self, member: u64) -> Option<u64> {
        self.raw.rank(member)
    }

    /// Returns the rank that `member` would have with `score`, whether or not it is on the board:
    /// the number of entries that are less than that pair. Use it to resume a listing after the
    /// board has changed.
    ///
    /// # Panics
    /// Panics if `score` is NaN.
    #[inline]
    pub fn position(&self, member: u64, score: S) -> u64 {
        self.raw.by_score.rank(Standing { member, score: score.encode_or_panic() }.key())
    }

    /// Returns the number of members whose score is less than `score`.
    ///
    /// # Panics
    /// Panics if `score` is NaN.
    #[inline]
    pub fn below(&self, score: S) -> u64 {
        self.raw.count_below(score.encode_or_panic())
    }

    /// Returns the member at position `rank` and its score, counting from 0 at the lowest score, or
    /// `None` if `rank` is not less than the length.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(u64, S)> {
        self.entry_at(rank).map(Self::decode)
    }

    #[inline]
    fn decode(Standing { member, score }: Standing) -> (u64, S) {
        (member, S::decode(score))
    }
}

impl_map_methods!(BoardOf<S: Key> => (u64, S), in RawBoard, by S, "score", "member");

impl Board {
    /// Sets the label, which records what the raw `u64` scores stand for, so that a program that
    /// loads the saved board need not guess. The label does not affect any query or equality, and
    /// is not checked against the scores. It survives clearing, cloning and saving.
    ///
    /// [`add`](Self::add) and [`add_f64`](Self::add_f64) read the label, so set it before the first
    /// score. Changing it does not convert the scores.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
    }
}

impl<S: Key> Eq for BoardOf<S> {}

/// An iterator over the `(member, score)` entries of a [`BoardOf`], or of a range of it, from the
/// lowest score to the highest.
#[derive(Clone)]
pub struct Iter<'a, S: Key = u64> {
    container: &'a BoardOf<S>,
    state: IterState<Standing>,
}

/// An owning iterator over the `(member, score)` entries of a [`BoardOf`], from the lowest score to
/// the highest.
pub struct IntoIter<S: Key = u64> {
    container: BoardOf<S>,
    state: IterState<Standing>,
}

impl_into_iterator!(BoardOf<S: Key> => (u64, S), by S, "score", BoardOf::decode);

impl<S: Key> Ranked for BoardOf<S> {
    type Entry = Standing;
    type Raw = RawBoard;

    fn raw(&self) -> &RawBoard {
        &self.raw
    }

    fn sort_key(standing: Standing) -> u64 {
        standing.score
    }

    fn least_with(score: u64) -> u128 {
        Standing { member: 0, score }.key()
    }

    #[inline]
    fn count_below(&self, score: u64) -> u64 {
        self.raw.count_below(score)
    }
}
