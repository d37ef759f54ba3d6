//! Section 4: Dietz's table `Q` for the B-tree, which gives a guess at the child that holds a rank.
//!
//! `Q[j]` is the number of entries of `M` that are at most `j` times the table's *step*. The paper
//! derives the step from the node's height, since its tree is balanced by weight. The B-tree is
//! balanced by degree, so the step is a power of two derived from the node's own total.

use crate::sys::work::Work;

const ENTRIES: usize = 16;
/// The step is at least 8, which is the largest error of `M` when k = 8. No other k uses `Q`.
const MIN_LOG_STEP: u32 = 3;

#[derive(Clone, Default, PartialEq)]
pub(super) struct TableQ {
    /// Four bits an entry.
    entries: [u8; ENTRIES / 2],
    log_step: u8,
}

/// The logarithm of the least step with which the table reaches past `total`.
#[inline(always)]
fn log_step_for(total: i64) -> u32 {
    let bits = i64::BITS - total.leading_zeros();
    bits.saturating_sub(ENTRIES.ilog2()).max(MIN_LOG_STEP)
}

impl TableQ {
    #[inline(never)]
    pub(super) fn new(m: &[i64]) -> Self {
        Self::with_step(m, log_step_for(m.iter().copied().fold(0, i64::max)))
    }

    #[inline(always)]
    fn with_step(m: &[i64], log_step: u32) -> Self {
        Work::RebuildQ.record(1);
        let entries: u64 = m.iter().map(|&end| Self::counted_in(end, log_step)).sum();
        Self { entries: entries.to_le_bytes(), log_step: log_step as u8 }
    }

    /// A one in each entry that counts `end`.
    #[inline(always)]
    fn counted_in(end: i64, log_step: u32) -> u64 {
        let first = (end as u64).div_ceil(1 << log_step).min(ENTRIES as u64);
        (u64::MAX / 0xF).unbounded_shl(4 * first as u32)
    }

    #[inline(always)]
    pub(super) fn guess(&self, rank: u64) -> usize {
        let j = (rank >> self.log_step).min(ENTRIES as u64 - 1);
        (u64::from_le_bytes(self.entries) >> (4 * j) & 0xF) as usize
    }

    /// Updates the table after one entry of `m` has changed from `old` to `new`. It is rebuilt only
    /// when the total has outgrown it, or has shrunk into its first quarter.
    #[inline(never)]
    pub(super) fn follow<const K: usize>(&mut self, m: &[i64; K], old: i64, new: i64) {
        let log_step = u32::from(self.log_step);
        let entries = u64::from_le_bytes(self.entries) - Self::counted_in(old, log_step);
        self.entries = (entries + Self::counted_in(new, log_step)).to_le_bytes();
        let in_first_quarter = self.guess((ENTRIES as u64 / 4 - 1) << log_step);
        if log_step_for(new) > log_step || (log_step > MIN_LOG_STEP && in_first_quarter == m.len())
        {
            *self = Self::new(m);
        }
    }

    pub(super) fn check(&self, m: &[i64]) -> bool {
        *self == Self::with_step(m, self.log_step.into())
    }
}
