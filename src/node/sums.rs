//! Plain prefix sums: a vector add updates all sixteen, so they need no table of differences.

use super::{Counts, running_totals};
use crate::simd::Isa;

/// Lane `i` is the weight of slots `0..=i`. Totals stay below 2^63, so signed compares are right.
#[repr(C, align(64))]
pub(crate) struct Sums([i64; 16]);

impl<I: Isa> Counts<I> for Sums {
    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        Self(running_totals(weights))
    }

    #[inline(always)]
    fn through(&self, i: usize) -> u64 {
        self.0[i % 16] as u64
    }

    #[inline(always)]
    fn find(&self, isa: I, rank: u64) -> usize {
        isa.words_below(&self.0, rank as i64 + 1)
    }

    #[inline(always)]
    fn add(&mut self, isa: I, i: usize, delta: i64) {
        isa.add_to_words(&mut self.0, i, delta);
    }

    #[inline(always)]
    fn split(&mut self, isa: I, i: usize, first: u64) {
        let end = Counts::<I>::before(self, i) + first;
        isa.insert_word(&mut self.0, i, end as i64);
    }

    #[inline(always)]
    fn join(&mut self, isa: I, i: usize) {
        let total = self.0[15];
        isa.remove_word(&mut self.0, i, total);
    }
}
