//! Union, intersection and difference: a merge of two sets, fed to a bulk build.

use super::Set;
use super::runs::merge;
use crate::error::Error;
use crate::leaf::Run;

/// A lookup costs about as much as this many steps of a merge.
const LOOKUP_COST: u64 = 16;

/// Each makes a new set with the options of `self`, in time linear in the number of distinct keys.
/// A set paired with a multiset is [`Error::Argument`].
impl Set {
    /// The keys of either set. A multiset gets the greater number of copies.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.merged(other, u64::max)
    }

    /// The keys of both sets. A multiset gets the lesser number of copies. If one set is far
    /// smaller, the time follows that one.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        if self.is_dwarfed_by(other) {
            self.combine(other, &mut self.probe(other, u64::min))
        } else if other.is_dwarfed_by(self) {
            self.combine(other, &mut other.probe(self, u64::min))
        } else {
            self.merged(other, u64::min)
        }
    }

    /// The keys of `self` that are not in `other`. A multiset gets the copies that are left over.
    /// If `self` is far smaller, the time follows it.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        if self.is_dwarfed_by(other) {
            self.combine(other, &mut self.probe(other, u64::saturating_sub))
        } else {
            self.merged(other, u64::saturating_sub)
        }
    }

    fn merged(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Result<Self, Error> {
        self.combine(other, &mut merge(&mut self.runs(), &mut other.runs(), combine))
    }

    fn combine(&self, other: &Self, result: &mut impl Iterator<Item = Run>) -> Result<Self, Error> {
        if self.options().is_multi() != other.options().is_multi() {
            return Err(Error::Argument);
        }
        Self::build(self.engine.config(), result)
    }

    /// About how many runs there are to merge. A multiset's length would count its copies.
    pub(super) fn distinct_estimate(&self) -> u64 {
        match self.options().is_multi() {
            true => self.len().min((self.memory_usage() / size_of::<Run>()) as u64),
            false => self.len(),
        }
    }

    fn is_dwarfed_by(&self, other: &Self) -> bool {
        self.distinct_estimate() < other.distinct_estimate() / LOOKUP_COST
    }

    /// As a merge that keeps only keys of `self`, but looks each one up in `other`.
    fn probe(&self, other: &Self, combine: fn(u64, u64) -> u64) -> impl Iterator<Item = Run> {
        let combined =
            move |run: Run| Run { copies: combine(run.copies, other.count(run.key)), ..run };
        self.runs().map(combined).filter(|run| run.copies > 0)
    }
}
