//! Section 4: a node's counts, stored as `N = M + D` so that an update takes constant time.
//!
//! `M` has a word for each slot, and `D` a byte. An update adds 1 or -1 to all the affected bytes
//! of `D` in one operation. It then *flushes* one byte into `M`, taking the slots in turn, so no
//! byte of `D` exceeds `K` in magnitude.

use std::array::from_fn;
use std::marker::PhantomData;

use super::bits::{BIAS, ONES, with_byte};
use super::slot_order::{Direct, SlotOrder};
use super::table_q::TableQ;
use crate::node::{NodeCounts, prefix_sums};
use crate::sys::simd::Isa;
use crate::sys::work::Work;

/// The counts of a node with `K` slots. In the slot of rank `i`, `M + D` is the total weight of
/// ranks `0..=i`: the paper's `N[i + 1]`. Its methods must be passed the instruction set `I`.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct LazySums<I, const K: usize, O = Direct> {
    d: [u8; 16],
    order: O,
    /// The slot to flush next.
    next_flush: u8,
    /// It is kept up to date only on an instruction set without vector compares, where `find` needs
    /// it.
    q: TableQ,
    m: [i64; K],
    isa: PhantomData<I>,
}

impl<I: Isa, const K: usize, O: SlotOrder> LazySums<I, K, O> {
    /// Makes counts from the inclusive prefix sums `m`.
    #[inline(always)]
    fn from_ends(m: [i64; K]) -> Self {
        Work::Slot.record(K);
        let q = if I::HAS_VECTORS { TableQ::default() } else { TableQ::new(&m) };
        Self { d: [BIAS; 16], order: O::NEW, next_flush: 0, q, m, isa: PhantomData }
    }

    /// `M + D` in `slot`.
    #[inline(always)]
    fn sum(&self, slot: usize) -> i64 {
        Work::Slot.record(1);
        self.m[slot] + (i64::from(self.d[slot]) - i64::from(BIAS))
    }

    /// The total weight of ranks `0..=i`.
    #[inline(always)]
    fn end(&self, i: usize) -> i64 {
        self.sum(self.order.slot(i) % K)
    }

    /// Flushes all of `D`, and lets `change` edit the exact sums. It takes O(k) time.
    #[inline(never)]
    fn rebuild(&mut self, change: impl FnOnce(&mut [i64; K])) {
        let mut ends = from_fn(|i| self.end(i));
        change(&mut ends);
        *self = Self::from_ends(ends);
    }

    /// Sets `D` to `d`, except that `slot` gets a difference of 0, and `sum` in `M`.
    #[inline(always)]
    fn store(&mut self, d: u128, slot: usize, sum: i64) {
        let old = std::mem::replace(&mut self.m[slot], sum);
        self.d = with_byte(d, slot, BIAS);
        if !I::HAS_VECTORS {
            self.q.follow(&self.m, old, sum);
        }
    }

    /// Removes rank `from`, and inserts a rank `to` whose prefix sum is `end`.
    #[inline(always)]
    fn reuse(&mut self, from: usize, to: usize, end: i64) {
        if self.order.reorder(from, to) {
            return self.store(u128::from_le_bytes(self.d), self.order.slot(to) % K, end);
        }
        self.rebuild(|ends| {
            ends.copy_within(from + 1.., from);
            ends.copy_within(to..K - 1, to + 1);
            ends[to] = end;
        });
    }

    /// Finds the child that holds `rank`, by walking right from the guess of table `Q`. Also
    /// returns the number of steps walked.
    #[inline(always)]
    pub(super) fn walk(&self, rank: u64) -> (usize, usize) {
        // `M` is within `K` of the truth, so a guess for `rank - K` is never too far right.
        let guess = rank.checked_sub(K as u64).map_or(0, |lower| self.q.guess(lower));
        let mut i = guess;
        while self.end(i) <= rank as i64 {
            Work::Step.record(1);
            i += 1;
        }
        (i, i - guess)
    }
}

impl<I: Isa, const K: usize, O: SlotOrder> NodeCounts for LazySums<I, K, O> {
    #[inline(never)]
    fn new(weights: &[u64]) -> Self {
        Self::from_ends(prefix_sums(weights))
    }

    #[inline(always)]
    fn weight_through(&self, i: usize) -> u64 {
        self.end(i % K) as u64
    }

    #[inline(always)]
    fn find(&self, isa: impl Isa, rank: u64) -> usize {
        if I::HAS_VECTORS {
            let sums = from_fn(|slot| if slot < K { self.sum(slot) } else { i64::MAX });
            isa.count_i64_below(&sums, rank as i64 + 1)
        } else {
            self.walk(rank).0
        }
    }

    #[inline(always)]
    fn add(&mut self, _: impl Isa, i: usize, delta: i64) {
        let affected = self.order.ranked_from(i) & ONES >> (128 - 8 * K);
        let d = match delta {
            1 => u128::from_le_bytes(self.d) + affected,
            -1 => u128::from_le_bytes(self.d) - affected,
            _ => {
                return self.rebuild(|ends| ends[i..].iter_mut().for_each(|end| *end += delta));
            }
        };
        Work::Slot.record(1);
        let c = usize::from(self.next_flush) % K;
        self.next_flush = self.next_flush.wrapping_add(1);
        let flushed = i64::from((d >> (8 * c)) as u8) - i64::from(BIAS);
        self.store(d, c, self.m[c] + flushed);
    }

    #[inline(always)]
    fn split(&mut self, _: impl Isa, i: usize, first: u64) {
        self.reuse(K - 1, i, (self.weight_before(i) + first) as i64);
    }

    #[inline(always)]
    fn join(&mut self, _: impl Isa, i: usize) {
        self.reuse(i, K - 1, self.end(K - 1));
    }

    #[inline(never)]
    fn check(&self) -> bool {
        let later = |i| (i..K).fold(0, |ones, i| ones | 1 << (8 * self.order.slot(i)));
        self.d.iter().all(|&d| usize::from(d.abs_diff(BIAS)) <= K)
            && (0..K).all(|i| self.order.ranked_from(i) & ONES >> (128 - 8 * K) == later(i))
            && (I::HAS_VECTORS || self.q.check(&self.m))
    }
}
