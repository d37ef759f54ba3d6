//! The counts of a vector node: plain prefix sums.
//!
//! One vector add updates all 16 of them, so they need no table of differences as the paper's do.

use super::traits::{NodeCounts, prefix_sums};
use crate::sys::simd::{Isa, inline_if_vectors};

/// Lane `i` holds the total weight of the slots before `i`. That would always be 0 in lane 0, which
/// holds the total of all slots instead.
///
/// The low and high 32 bits of the lanes are stored apart. In a tree of under 2^31 keys the high
/// halves are 0, and an operation touches only the low ones: 64 bytes, in one cache line.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct VectorCounts {
    low: Lanes,
    high: Lanes,
}

#[derive(Clone)]
#[repr(C, align(64))]
struct Lanes([i32; 16]);

/// For each slot, a mask that is -1 in the lanes whose sums include that slot's weight.
static COUNTED_IN: [Lanes; 16] = {
    let (mut rows, mut cell) = ([const { Lanes([0; 16]) }; 16], 0);
    while cell < 16 * 16 {
        let (slot, lane) = (cell / 16, cell % 16);
        rows[slot].0[lane] = -((lane == 0 || lane > slot) as i32);
        cell += 1;
    }
    rows
};

impl VectorCounts {
    #[inline(always)]
    fn set_lane(&mut self, i: usize, lane: i64) {
        (self.low.0[i], self.high.0[i]) = (lane as i32, (lane >> 32) as i32);
    }

    #[inline(always)]
    fn lane(&self, i: usize) -> i64 {
        i64::from(self.high.0[i]) << 32 | i64::from(self.low.0[i] as u32)
    }
}

impl NodeCounts for VectorCounts {
    const HAS_32_BIT_MODE: bool = true;

    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        let mut sums = Self { low: Lanes([0; 16]), high: Lanes([0; 16]) };
        for (i, total) in prefix_sums::<16>(weights).into_iter().enumerate() {
            sums.set_lane((i + 1) % 16, total);
        }
        sums
    }

    #[inline(always)]
    fn weight_through(&self, i: usize) -> u64 {
        self.lane(i.wrapping_add(1) % 16) as u64
    }

    #[inline(always)]
    fn find(&self, isa: impl Isa, rank: u64) -> usize {
        inline_if_vectors!(isa, {
            let mut reached = 0;
            for i in 0..16 {
                reached += usize::from(self.lane(i) <= rank as i64);
            }
            reached
        })
    }

    #[inline(always)]
    fn add(&mut self, isa: impl Isa, i: usize, delta: i64) {
        inline_if_vectors!(isa, {
            for (j, &mask) in COUNTED_IN[i % 16].0.iter().enumerate() {
                self.set_lane(j, self.lane(j) + (delta & i64::from(mask)));
            }
        })
    }

    #[inline(always)]
    fn split(&mut self, isa: impl Isa, i: usize, first: u64) {
        let end = self.weight_before(i) + first;
        isa.open_i32_gap(&mut self.low.0, i + 1);
        isa.open_i32_gap(&mut self.high.0, i + 1);
        self.set_lane(i + 1, end as i64);
    }

    #[inline(always)]
    fn join(&mut self, isa: impl Isa, i: usize) {
        let (total, end) = (self.lane(0), (i + 1).min(15));
        isa.close_i32_gap(&mut self.low.0, end);
        isa.close_i32_gap(&mut self.high.0, end);
        self.set_lane(15, total);
    }

    #[inline(always)]
    fn weight_before_32(&self, i: usize) -> u64 {
        // The mask of slot 15 covers only lane 0, so this returns 0 for `i == 0` without a branch.
        u64::from((self.low.0[i % 16] & !COUNTED_IN[15].0[i % 16]) as u32)
    }

    #[inline(always)]
    fn find_32(&self, isa: impl Isa, rank: u64) -> usize {
        isa.count_i32_at_most(&self.low.0, rank as i32)
    }

    #[inline(always)]
    fn add_32(&mut self, isa: impl Isa, i: usize, delta: i64) {
        isa.add_i32_masked(&mut self.low.0, &COUNTED_IN[i % 16].0, delta as i32);
    }
}
