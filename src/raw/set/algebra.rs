//! Set operations that make a new set, and comparisons. Neither changes its operands.

use std::cmp::Ordering;

use super::RawSet;
use crate::btree::InsertError;
use crate::error::Error;
use crate::leaf::{LeafSource, MAX_OPERAND_KEYS, Operand, combine_leaves};
use crate::raw::config::NodeKind;
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::Out;

impl RawSet {
    /// Refuses to pair a set with a multiset.
    pub(crate) fn require_same_multi(&self, other: &Self) -> Result<(), Error> {
        if self.is_multi() == other.is_multi() { Ok(()) } else { Err(Error::Argument) }
    }

    /// The result of `op`, as a new set.
    pub(crate) fn combined(&self, op: SetOp, other: &Self) -> Result<Self, Error> {
        self.verify().and(other.verify())?;
        Ok(self.build_result(op, other)?)
    }

    /// Builds the result of `op` from the two sets' leaves if it can, or else from their streams.
    pub(super) fn build_result(&self, op: SetOp, other: &Self) -> Result<Self, InsertError> {
        let config = self.config();
        let [ours, theirs] = [self, other].map(|set| |out: &[Out<u64>]| _ = set.slice(0, out));
        match (self.operand(&ours), other.operand(&theirs)) {
            (Some(left), Some(right)) if config.nodes == NodeKind::Vector && !config.multi => {
                let expected_len = self.len().max(if op.keeps_right() { other.len() } else { 0 });
                let build = &mut |result: &mut dyn LeafSource| Self::from_leaves(config, result);
                combine_leaves(config.backend, [left, right], op, expected_len, build)
            }
            _ => self.read_result(op, other, 0, &mut |result| self.build_with_same_config(result)),
        }
    }

    /// The set as an operand of [`combine_leaves`], if it has such leaves or few keys. `write`
    /// writes all its keys.
    fn operand<'a>(&'a self, write: &'a dyn Fn(&[Out<u64>])) -> Option<Operand<'a>> {
        self.leaves().map(Operand::Leaves).or_else(|| {
            let len = usize::try_from(self.len()).ok().filter(|&len| len <= MAX_OPERAND_KEYS)?;
            Some(Operand::Keys(len, write))
        })
    }

    /// Whether the result of `op` is empty. It stops at the result's first key, and is false for a
    /// damaged view.
    pub(crate) fn result_is_empty(&self, op: SetOp, other: &Self) -> bool {
        self.verify().and(other.verify()).is_ok()
            && self.read_result(op, other, 0, &mut |result| match result {
                Stream::KeyCounts(key_counts) => key_counts.fill(&mut [KeyCount::default()]) == 0,
                Stream::Words(words) => words.fill(&mut [BitmapWord::default()]) == 0,
            })
    }

    /// Compares the two sets lexicographically, as ascending sequences of keys.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let mut common_len = 0;
        for (ours, theirs) in self.all_key_counts().zip(other.all_key_counts()) {
            if ours.key == theirs.key {
                common_len += ours.copies.min(theirs.copies);
            }
            if ours != theirs {
                break;
            }
        }
        self.select(common_len).cmp(&other.select(common_len))
    }
}
