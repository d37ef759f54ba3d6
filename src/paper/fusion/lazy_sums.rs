//! Section 4: a node's counts `N = M + D`, which an update changes in constant time.
//!
//! `M` has a word for each slot and `D` a byte. An update adds to all the bytes that it affects at
//! once, then *flushes* one byte into `M`, taking the slots in turn. So `|D| <= K`.

use std::array::from_fn;

use super::slot_order::{Direct, ONES, SlotOrder, with_byte};
use super::table_q::TableQ;
use crate::node::{NodeCounts, prefix_sums};
use crate::sys::simd::Isa;
use crate::sys::work::Work;

/// Bytes of `D` are stored plus 128, so that none borrows from its neighbour.
const BIAS: u8 = 128;

/// In the slot of rank `i`, `M + D` is the weight of ranks `0..=i`: the paper's `N[i + 1]`.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct LazySums<const K: usize, O = Direct> {
    d: [u8; 16],
    order: O,
    /// The slot to flush next.
    cursor: u8,
    /// Kept only where `find` has no vector compare.
    q: TableQ,
    m: [i64; K],
}

impl<const K: usize, O: SlotOrder> LazySums<K, O> {
    #[inline(always)]
    fn from_ends<I: Isa>(m: [i64; K]) -> Self {
        Work::Slot.record(K);
        let q = if I::HAS_VECTORS { TableQ::default() } else { TableQ::new(&m) };
        Self { d: [BIAS; 16], order: O::NEW, cursor: 0, q, m }
    }

    /// `M + D` in `slot`.
    #[inline(always)]
    fn sum(&self, slot: usize) -> i64 {
        Work::Slot.record(1);
        self.m[slot] + (i64::from(self.d[slot]) - i64::from(BIAS))
    }

    #[inline(always)]
    fn end(&self, i: usize) -> i64 {
        self.sum(self.order.slot(i) % K)
    }

    /// Flushes everything and lets `change` edit the exact sums, in O(k).
    #[inline(always)]
    fn rebuild<I: Isa>(&mut self, change: impl FnOnce(&mut [i64; K])) {
        let mut ends = from_fn(|i| self.end(i));
        change(&mut ends);
        *self = Self::from_ends::<I>(ends);
    }

    /// Makes `d` the differences, but that `slot` has none, and `sum` in `M`.
    #[inline(always)]
    fn store<I: Isa>(&mut self, d: u128, slot: usize, sum: i64) {
        let old = std::mem::replace(&mut self.m[slot], sum);
        self.d = with_byte(d, slot, BIAS);
        if !I::HAS_VECTORS {
            self.q.follow(&self.m, old, sum);
        }
    }

    /// Drops rank `from`, and puts in rank `to` with the count `end`.
    #[inline(always)]
    fn reuse<I: Isa>(&mut self, from: usize, to: usize, end: i64) {
        if self.order.reorder(from, to) {
            return self.store::<I>(u128::from_le_bytes(self.d), self.order.slot(to) % K, end);
        }
        self.rebuild::<I>(|ends| {
            ends.copy_within(from + 1.., from);
            ends.copy_within(to..K - 1, to + 1);
            ends[to] = end;
        });
    }

    /// Starts from `Q`'s guess and walks to the child of `rank`. Also gives the steps walked.
    #[inline(always)]
    pub(super) fn walk(&self, rank: u64) -> (usize, usize) {
        // `M` is within `K` of the truth, so a guess for `rank - K` is never too far right.
        let guess = rank.checked_sub(K as u64).map_or(0, |lower| self.q.guess(lower));
        let mut i = guess;
        while self.end(i) <= rank as i64 {
            i += 1;
        }
        (i, i - guess)
    }
}

impl<I: Isa, const K: usize, O: SlotOrder> NodeCounts<I> for LazySums<K, O> {
    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        Self::from_ends::<I>(prefix_sums(weights))
    }

    #[inline(always)]
    fn weight_through(&self, i: usize) -> u64 {
        self.end(i % K) as u64
    }

    #[inline(always)]
    fn find(&self, isa: I, rank: u64) -> usize {
        if I::HAS_VECTORS {
            let sums = from_fn(|slot| if slot < K { self.sum(slot) } else { i64::MAX });
            isa.count_i64_below(&sums, rank as i64 + 1)
        } else {
            self.walk(rank).0
        }
    }

    #[inline(always)]
    fn add(&mut self, _: I, i: usize, delta: i64) {
        let affected = self.order.ranked_from(i) & ONES >> (128 - 8 * K);
        let d = match delta {
            1 => u128::from_le_bytes(self.d) + affected,
            -1 => u128::from_le_bytes(self.d) - affected,
            _ => {
                return self
                    .rebuild::<I>(|ends| ends[i..].iter_mut().for_each(|end| *end += delta));
            }
        };
        Work::Slot.record(1);
        let c = usize::from(self.cursor) % K;
        self.cursor = self.cursor.wrapping_add(1);
        let flushed = i64::from((d >> (8 * c)) as u8) - i64::from(BIAS);
        self.store::<I>(d, c, self.m[c] + flushed);
    }

    #[inline(always)]
    fn split(&mut self, _: I, i: usize, first: u64) {
        self.reuse::<I>(K - 1, i, (NodeCounts::<I>::weight_before(self, i) + first) as i64);
    }

    #[inline(always)]
    fn join(&mut self, _: I, i: usize) {
        self.reuse::<I>(i, K - 1, self.end(K - 1));
    }

    fn check(&self) -> bool {
        let later = |i| (i..K).fold(0, |ones, i| ones | 1 << (8 * self.order.slot(i)));
        self.d.iter().all(|&d| usize::from(d.abs_diff(BIAS)) <= K)
            && (0..K).all(|i| self.order.ranked_from(i) & ONES >> (128 - 8 * K) == later(i))
            && (I::HAS_VECTORS || self.q.check(&self.m))
    }
}
