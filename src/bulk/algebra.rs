//! What two sets give, and how they compare, with both left as they are.

use std::cmp::Ordering;

use crate::engine::Engine;
use crate::error::Error;
use crate::stream::{Op, Run, Stream, Word};
use crate::tree::Full;

impl Engine {
    pub(crate) fn require_same_kind(&self, other: &Self) -> Result<(), Error> {
        if self.is_multi() == other.is_multi() { Ok(()) } else { Err(Error::Argument) }
    }

    /// A merge of the two streams, fed to a bulk build.
    pub(crate) fn combined(&self, op: Op, other: &Self) -> Result<Self, Full> {
        self.read_result(op, other, 0, &mut |result| self.build_like(result))
    }

    /// Whether the result of `op` is empty. It stops at the first key of that.
    pub(crate) fn gives_nothing(&self, op: Op, other: &Self) -> bool {
        self.read_result(op, other, 0, &mut |result| match result {
            Stream::Runs(runs) => runs.fill(&mut [Run::default()]) == 0,
            Stream::Words(words) => words.fill(&mut [Word::default()]) == 0,
        })
    }

    /// The order of the two as sequences of keys.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let mut alike = 0;
        for (ours, theirs) in self.all_runs().zip(other.all_runs()) {
            if ours.key == theirs.key {
                alike += ours.copies.min(theirs.copies);
            }
            if ours != theirs {
                break;
            }
        }
        self.select(alike).cmp(&other.select(alike))
    }
}
