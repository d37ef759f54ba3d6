//! Algebra that leaves both sets as they are: a merge of their streams, fed to a bulk build.

use super::Set;
use crate::engine::Engine;
use crate::error::Error;
use crate::stream::{Op, Run, Stream, Word};

/// Each makes a new set with the options of `self`, in time linear in the number of distinct keys.
/// Close keys of a plain set move 64 at a time. A set paired with a multiset is
/// [`Error::Argument`].
impl Set {
    /// The keys of either set. A multiset gets the greater number of copies.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        Self::holding(self.combined(Op::Union, other)?)
    }

    /// The keys of both sets. A multiset gets the lesser number of copies. If one set is far
    /// smaller, the time follows that one.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        Self::holding(self.combined(Op::Intersection, other)?)
    }

    /// The keys of `self` that are not in `other`. A multiset gets the copies that are left over.
    /// If `self` is far smaller, the time follows it.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        Self::holding(self.combined(Op::Difference, other)?)
    }

    /// The keys of exactly one of the sets. A multiset gets the copies that one has more than the
    /// other.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self, Error> {
        Self::holding(self.combined(Op::SymmetricDifference, other)?)
    }

    pub(super) fn combined(&self, op: Op, other: &Self) -> Result<Engine, Error> {
        self.require_same_kind(other)?;
        Ok(self.read_result(op, other, 0, &mut |result| self.build_like(result))?)
    }

    pub(super) fn require_same_kind(&self, other: &Self) -> Result<(), Error> {
        if self.is_multi() == other.is_multi() { Ok(()) } else { Err(Error::Argument) }
    }
}

/// These stop at the first key that decides, and never allocate. A set may be paired with a
/// multiset.
impl Set {
    /// Whether `other` has every key of `self`, with as many copies at least.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.gives_nothing(Op::Difference, other)
    }

    /// Whether the sets have no key in common.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.gives_nothing(Op::Intersection, other)
    }

    fn gives_nothing(&self, op: Op, other: &Self) -> bool {
        self.read_result(op, other, 0, &mut |result| match result {
            Stream::Runs(runs) => runs.fill(&mut [Run::default()]) == 0,
            Stream::Words(words) => words.fill(&mut [Word::default()]) == 0,
        })
    }
}
