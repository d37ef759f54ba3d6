//! Plain prefix sums: a vector add updates all sixteen, so they need no table of differences.

use std::hint::select_unpredictable;

use super::{Counts, running_totals};
use crate::simd::Isa;

/// Lane `i` is the weight of slots `0..=i`. Totals stay below 2^63, so signed compares are right.
#[repr(C, align(64))]
pub(crate) struct Sums([i64; 16]);

/// Row `i` is all ones in the lanes from `i` onward.
#[repr(align(64))]
struct Suffixes([[i64; 16]; 16]);

static SUFFIXES: Suffixes = {
    let (mut rows, mut cell) = ([[0; 16]; 16], 0);
    while cell < 16 * 16 {
        rows[cell / 16][cell % 16] = if cell % 16 >= cell / 16 { -1 } else { 0 };
        cell += 1;
    }
    Suffixes(rows)
};

impl<I: Isa> Counts<I> for Sums {
    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        Self(running_totals(weights))
    }

    #[inline(always)]
    fn before(&self, i: usize) -> u64 {
        select_unpredictable(i == 0, 0, self.0[i.wrapping_sub(1) % 16] as u64)
    }

    #[inline(always)]
    fn find(&self, isa: I, rank: u64) -> usize {
        isa.words_below(&self.0, rank as i64 + 1)
    }

    #[inline(always)]
    fn add(&mut self, i: usize, delta: i64) {
        // A mask is also -1, which saves an operation on the two deltas that matter.
        let masks = SUFFIXES.0[i];
        for (sum, mask) in self.0.iter_mut().zip(masks) {
            *sum += match delta {
                1 => -mask,
                -1 => mask,
                _ => delta & mask,
            };
        }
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
