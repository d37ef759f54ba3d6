//! The board's updates beyond a plain insert: conditional inserts, increments and batches.

use super::condition::{Condition, Outcome};
use super::{Board, BoardOf};
use crate::api::common::encode_all;
use crate::api::key::{Key, to_f64};
use crate::error::Error;

impl<S: Key> BoardOf<S> {
    /// Sets the score of `member` if `condition` holds.
    ///
    /// ```
    /// use fusionset::board::{Board, Condition, Outcome};
    ///
    /// let mut best = Board::from([(7, 920)]);
    /// assert_eq!(best.insert_if(7, 850, Condition::Greater)?, Outcome::Unchanged);
    /// assert_eq!(best.insert_if(8, 850, Condition::Greater)?, Outcome::Added);
    /// # Ok::<(), fusionset::Error>(())
    /// ```
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if `score` is NaN, or [`Error::Memory`] if an allocation fails.
    /// The board is then unchanged.
    pub fn insert_if(
        &mut self,
        member: u64,
        score: S,
        condition: Condition,
    ) -> Result<Outcome, Error> {
        let (score, old) = (score.encode().ok_or(Error::Argument)?, self.raw.by_member.get(member));
        if old == Some(score) || !condition.holds(old, score) {
            return Ok(Outcome::Unchanged);
        }
        self.raw.put(member, score)?;
        Ok(if old.is_some() { Outcome::Changed } else { Outcome::Added })
    }

    /// Adds `delta` to the score of `member`, and returns the sum. A new member starts from zero.
    /// `delta` is an `i64` for integer scores, and otherwise has the type of the scores.
    ///
    /// The raw scores of a [`Board`] are read as signed if its label says so, and else as unsigned.
    /// The sum is a raw score too, so convert a signed one with [`to_i64`](crate::key::to_i64).
    ///
    /// ```
    /// let mut board = fusionset::BoardOf::<u32>::new();
    /// assert_eq!(board.add(7, 50)?, 50);
    /// assert_eq!(board.add(7, -20)?, 30);
    /// assert!(board.add(7, -31).is_err());
    /// # Ok::<(), fusionset::Error>(())
    /// ```
    ///
    /// # Errors
    /// An error leaves the board unchanged:
    /// - [`Error::Overflow`] if `S` is an integer type that cannot hold the sum.
    /// - [`Error::Argument`] if the sum is NaN.
    /// - [`Error::Unsupported`] if this is a [`Board`] that is labelled as floats. Use
    ///   [`add_f64`](Board::add_f64) for that.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn add(&mut self, member: u64, delta: S::Delta) -> Result<S, Error> {
        self.add_as::<S>(member, delta).map(S::decode)
    }

    /// Sets the score of each `members[i]` to `scores[i]`, and returns the number of members added.
    /// If a member repeats, its last score wins.
    ///
    /// A large batch is sorted and the board rebuilt, which is several times as fast as single
    /// inserts, and briefly needs memory for both boards and 16 more bytes for each member.
    /// Currently that happens when the batch has at least 64 entries, and one for every 4 members
    /// of the board.
    ///
    /// # Errors
    /// - [`Error::Argument`] if the slices differ in length, or a score is NaN. The board is
    ///   unchanged.
    /// - [`Error::Memory`] if an allocation fails. Each member then has its old score, or one from
    ///   the batch.
    pub fn insert_many(&mut self, members: &[u64], scores: &[S]) -> Result<u64, Error> {
        if members.len() != scores.len() {
            return Err(Error::Argument);
        }
        let before = self.len();
        self.raw.put_many(members, &encode_all(scores)?)?;
        Ok(self.len() - before)
    }

    /// Adds `delta` to a score that it reads as a `T`, and returns the raw sum.
    fn add_as<T: Key>(&mut self, member: u64, delta: T::Delta) -> Result<u64, Error> {
        let sum = T::add_to_raw(self.raw.by_member.get(member), delta, self.key_type())?;
        self.raw.put(member, sum)?;
        Ok(sum)
    }
}

impl Board {
    /// Reads the raw score of `member` as a float, adds `delta` to it, and returns the sum. A new
    /// member starts from zero. It does not set the label, so label the board as floats first:
    /// otherwise nothing stops [`add`](Self::add) from reading the same scores as integers.
    ///
    /// # Errors
    /// An error leaves the board unchanged:
    /// - [`Error::Unsupported`] if the board is labelled as integers.
    /// - [`Error::Argument`] if the sum is NaN.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn add_f64(&mut self, member: u64, delta: f64) -> Result<f64, Error> {
        self.add_as::<f64>(member, delta).map(to_f64)
    }
}
