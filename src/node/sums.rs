//! Plain prefix sums: a vector add updates all sixteen, so they need no table of differences.

use super::{Counts, running_totals, unless_first};
use crate::simd::Isa;

/// Lane `i` is the weight of the slots before `i`, so a search finds it where it finds the child.
/// That would always be 0 in lane 0, which has the total instead. Totals stay below 2^63, so signed
/// compares are right.
#[repr(C, align(64))]
pub(crate) struct Sums([i64; 16]);

/// For each slot, -1 in the lanes that count it. A row each, so that no load straddles two lines.
static LANES_WITH: [Sums; 16] = {
    let (mut rows, mut cell) = ([const { Sums([0; 16]) }; 16], 0);
    while cell < 16 * 16 {
        let (slot, lane) = (cell / 16, cell % 16);
        rows[slot].0[lane] = -((lane == 0 || lane > slot) as i64);
        cell += 1;
    }
    rows
};

impl<I: Isa> Counts<I> for Sums {
    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        let totals: [i64; 16] = running_totals(weights);
        Self(std::array::from_fn(|i| totals[(i + 15) % 16]))
    }

    #[inline(always)]
    fn through(&self, i: usize) -> u64 {
        self.0[i.wrapping_add(1) % 16] as u64
    }

    #[inline(always)]
    fn before(&self, i: usize) -> u64 {
        unless_first(i, self.0[i % 16] as u64)
    }

    #[inline(always)]
    fn find(&self, isa: I, rank: u64) -> usize {
        isa.words_below(&self.0, rank as i64 + 1)
    }

    #[inline(always)]
    fn add(&mut self, isa: I, i: usize, delta: i64) {
        isa.add_to_words(&mut self.0, &LANES_WITH[i % 16].0, delta);
    }

    #[inline(always)]
    fn split(&mut self, isa: I, i: usize, first: u64) {
        let end = Counts::<I>::before(self, i) + first;
        isa.insert_word(&mut self.0, i + 1, end as i64);
    }

    #[inline(always)]
    fn join(&mut self, isa: I, i: usize) {
        let total = self.0[0];
        isa.remove_word(&mut self.0, (i + 1).min(15), total);
    }
}
