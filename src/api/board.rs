//! A leaderboard, and its iterators.

use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{
    IterState, Ranked, impl_into_iterator, impl_iterator, impl_map_methods, inclusive_bounds,
    or_panic,
};
use crate::api::key::Key;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::Standing;
use crate::raw::{ContainerConfig, RawBoard};
use crate::sys::memory::{Allocator, Boxed, Out};

/// The board of raw `u64` scores, which is also the C library's.
pub type Board = BoardOf<u64>;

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
pub struct BoardOf<S: Key> {
    /// The box is the board's C handle too, so no method replaces it.
    pub(crate) raw: Boxed<RawBoard>,
    types: PhantomData<S>,
}

impl_map_methods!(BoardOf<S: Key> => (u64, S), in RawBoard, by S, "score");

impl Board {
    /// Says how the raw scores are meant, as [`SetOf::label_keys`](crate::SetOf::label_keys) does.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
    }
}

impl<S: Key> BoardOf<S> {
    /// An empty board.
    pub fn new() -> Self {
        or_panic(Self::try_new())
    }

    /// The fallible twin of [`new`](Self::new).
    pub fn try_new() -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: S::LABEL,
            ..ContainerConfig::new(Allocator::SYSTEM)
        })
    }

    pub(crate) fn with_config(config: ContainerConfig) -> Result<Self, Error> {
        Ok(Self::from_box(RawBoard::new(config)?))
    }

    /// Gives `member` the `score`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, member: u64, score: S) -> Option<S> {
        or_panic(self.raw.put(member, score.encode_or_panic()).map_err(Error::from)).map(S::decode)
    }

    /// The fallible twin of [`insert`](Self::insert). It changes a score too, which may need
    /// memory.
    pub fn try_insert(&mut self, member: u64, score: S) -> Result<Option<S>, Error> {
        Ok(self.raw.put(member, score.encode().ok_or(Error::Argument)?)?.map(S::decode))
    }

    /// Removes `member`, and returns the score that it had.
    pub fn remove(&mut self, member: u64) -> Option<S> {
        self.raw.remove(member).map(S::decode)
    }

    /// Removes the members whose scores are in `scores`, in O(log n) time each. Says how many.
    pub fn remove_range(&mut self, scores: impl RangeBounds<S>) -> u64 {
        inclusive_bounds(scores).map_or(0, |(lo, hi)| self.raw.remove_range(lo, hi))
    }

    /// Keeps only the members that pass `keep`, which sees them and their scores from the lowest.
    pub fn retain(&mut self, mut keep: impl FnMut(&u64, &S) -> bool) {
        self.retain_items(|board, standing| {
            let (member, score) = Self::decode(standing);
            let is_kept = keep(&member, &score);
            if !is_kept {
                board.remove(member);
            }
            is_kept
        });
    }

    /// The score of `member`.
    #[inline]
    pub fn get(&self, member: u64) -> Option<S> {
        self.raw.by_member.get(member).map(S::decode)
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
        self.raw.rank(member)
    }

    /// How many members have a score less than `score`.
    #[inline]
    pub fn below(&self, score: S) -> u64 {
        self.raw.count_below(score.encode_or_panic())
    }

    /// The member at position `rank`, counting from 0 at the lowest score, and its score.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<(u64, S)> {
        self.item_at(rank).map(Self::decode)
    }

    #[inline]
    fn decode(Standing { member, score }: Standing) -> (u64, S) {
        (member, S::decode(score))
    }
}

impl<S: Key> Eq for BoardOf<S> {}

/// The members of a [`BoardOf`], or of a range of it, and their scores, from the lowest.
#[derive(Clone)]
pub struct Iter<'a, S: Key = u64> {
    container: &'a BoardOf<S>,
    state: IterState<Standing>,
}

/// The members of a [`BoardOf`] that it has consumed, and their scores, from the lowest.
pub struct IntoIter<S: Key = u64> {
    container: BoardOf<S>,
    state: IterState<Standing>,
}

impl_into_iterator!(BoardOf<S: Key> => (u64, S), BoardOf::decode);

impl<S: Key> Ranked for BoardOf<S> {
    type Item = Standing;

    #[inline]
    fn items_below(&self, score: Option<u64>) -> u64 {
        score.map_or_else(|| self.len(), |score| self.raw.count_below(score))
    }

    fn slice_into(&self, rank: u64, out: &mut [Standing]) -> usize {
        self.raw.by_score.slice(rank, Out::from_slice(out))
    }

    #[inline]
    fn item_at(&self, rank: u64) -> Option<Standing> {
        self.raw.by_score.select(rank)
    }
}
