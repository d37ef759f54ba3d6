//! Section 4: a node's counts `N = M + D`, which an update changes in constant time.
//!
//! `M` has a word for each slot and `D` a byte. An update adds to all the bytes that it affects at
//! once, then *flushes* one byte into `M`, taking the slots in turn. So `|D| <= K`.

use super::table_q::TableQ;
use crate::node::{Counts, running_totals};
use crate::simd::Isa;

/// A one in each byte.
const ONES: u128 = u128::MAX / 0xFF;
/// Bytes of `D` are stored plus 128, so that none borrows from its neighbour.
const BIAS: u8 = 128;

/// `M[i] + D[i]` is the weight of slots `0..=i`: the paper's `N[i + 1]`.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct LazySums<const K: usize> {
    d: [u8; 16],
    /// The slot to flush next.
    cursor: u8,
    /// Kept only where `find` has no vector compare.
    q: TableQ,
    m: [i64; K],
}

impl<const K: usize> LazySums<K> {
    #[inline(always)]
    fn from_ends<I: Isa>(m: [i64; K]) -> Self {
        let q = if I::HAS_VECTORS { TableQ::default() } else { TableQ::new(&m) };
        Self { d: [BIAS; 16], cursor: 0, q, m }
    }

    #[inline(always)]
    fn end(&self, i: usize) -> i64 {
        self.m[i] + (i64::from(self.d[i]) - i64::from(BIAS))
    }

    /// Flushes everything and lets `change` edit the exact sums, in O(k).
    #[inline(always)]
    fn rebuild<I: Isa>(&mut self, change: impl FnOnce(&mut [i64; K])) {
        let mut ends = std::array::from_fn(|i| self.end(i));
        change(&mut ends);
        *self = Self::from_ends::<I>(ends);
    }

    /// Starts from `Q`'s guess and walks to the slot of `rank`. Also gives the steps walked.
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

impl<I: Isa, const K: usize> Counts<I> for LazySums<K> {
    #[inline(always)]
    fn new(weights: &[u64]) -> Self {
        Self::from_ends::<I>(running_totals(weights))
    }

    #[inline(always)]
    fn through(&self, i: usize) -> u64 {
        self.end(i % K) as u64
    }

    #[inline(always)]
    fn find(&self, isa: I, rank: u64) -> usize {
        if I::HAS_VECTORS {
            let ends = std::array::from_fn(|i| self.end(i.min(K - 1)));
            isa.words_below(&ends, rank as i64 + 1)
        } else {
            self.walk(rank).0
        }
    }

    #[inline(always)]
    fn add(&mut self, _: I, i: usize, delta: i64) {
        let (d, affected) =
            (u128::from_le_bytes(self.d), ONES >> (128 - 8 * K) & u128::MAX << (8 * i));
        let d = match delta {
            1 => d + affected,
            -1 => d - affected,
            _ => {
                return self
                    .rebuild::<I>(|ends| ends[i..].iter_mut().for_each(|end| *end += delta));
            }
        };

        let c = usize::from(self.cursor) % K;
        let (old, flushed) = (self.m[c], (d >> (8 * c)) as u8);
        self.m[c] += i64::from(flushed) - i64::from(BIAS);
        self.d = (d ^ u128::from(flushed ^ BIAS) << (8 * c)).to_le_bytes();
        self.cursor = self.cursor.wrapping_add(1);
        if !I::HAS_VECTORS {
            self.q.follow(&self.m, old, self.m[c]);
        }
    }

    #[inline(always)]
    fn split(&mut self, _: I, i: usize, first: u64) {
        let end = (Counts::<I>::before(self, i) + first) as i64;
        self.rebuild::<I>(|ends| {
            ends.copy_within(i..K - 1, i + 1);
            ends[i] = end;
        });
    }

    #[inline(always)]
    fn join(&mut self, _: I, i: usize) {
        self.rebuild::<I>(|ends| ends.copy_within(i + 1.., i));
    }

    fn check(&self) -> bool {
        self.d.iter().all(|&d| usize::from(d.abs_diff(BIAS)) <= K)
            && (I::HAS_VECTORS || self.q.check(&self.m))
    }
}
