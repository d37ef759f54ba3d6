//! The keys of a vector node in the tree that orders a board by score. They have 128 bits.

use super::traits::{NodeKeys, first_index_where};
use crate::sys::simd::{Backend, Isa, inline_if_vectors, out_of_line};

/// The least key whose high word is `u64::MAX`.
pub(crate) const MAX_HIGH_WORD: u128 = u128::MAX << 64;

/// Up to `N` sorted keys, padded with `u128::MAX`. `N` is a multiple of 16. The high words are
/// stored together, and so are the low words. Each has its top bit flipped, for signed compares.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct VectorKeys128<const N: usize> {
    high: [i64; N],
    low: [i64; N],
}

#[inline(always)]
fn lanes(key: u128) -> (i64, i64) {
    ((key >> 64) as i64 ^ i64::MIN, key as i64 ^ i64::MIN)
}

impl<const N: usize> VectorKeys128<N> {
    #[inline(always)]
    pub(crate) fn of(keys: &[u128]) -> Self {
        let mut result = Self { high: [i64::MAX; N], low: [i64::MAX; N] };
        keys.iter().enumerate().for_each(|(i, &key)| result.set(i, key));
        result
    }

    #[inline(always)]
    pub(crate) fn get(&self, i: usize) -> u128 {
        u128::from((self.high[i] ^ i64::MIN) as u64) << 64
            | u128::from((self.low[i] ^ i64::MIN) as u64)
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, i: usize, key: u128) {
        (self.high[i], self.low[i]) = lanes(key);
    }

    /// The number of keys less than `key` among the first `end`. Every slot from `end` on must have
    /// the high word `u64::MAX`.
    #[inline(always)]
    pub(crate) fn count_below(&self, isa: impl Isa, end: usize, key: u128) -> usize {
        inline_if_vectors!(isa, {
            if key >= MAX_HIGH_WORD {
                return out_of_line(move || first_index_where(0..end, |i| self.get(i) >= key));
            }
            let mut count = 0;
            let (high, low) = (self.high.as_chunks().0, self.low.as_chunks().0);
            for i in 0..N / 16 {
                count += isa.count_pairs_below(&high[i], &low[i], lanes(key));
            }
            count
        })
    }

    /// Inserts `key` at index `i`. The later slots move up, and the last is dropped.
    #[inline(always)]
    pub(crate) fn insert_at(&mut self, isa: impl Isa, i: usize, key: u128) {
        let (high, low) = lanes(key);
        isa.insert_i64(&mut self.high, i, high);
        isa.insert_i64(&mut self.low, i, low);
    }

    /// Removes the key at index `i`, and pads the last slot.
    #[inline(always)]
    pub(crate) fn remove_at(&mut self, isa: impl Isa, i: usize) {
        isa.remove_i64(&mut self.high, i, i64::MAX);
        isa.remove_i64(&mut self.low, i, i64::MAX);
    }

    /// Whether the first `len` keys ascend, and the slots from there to `end` are padding.
    pub(crate) fn check_padded(&self, len: usize, end: usize) -> bool {
        len <= end
            && (0..len).map(|i| self.get(i)).is_sorted_by(|a, b| a < b)
            && (len..end).all(|i| self.get(i) == u128::MAX)
    }
}

impl NodeKeys<u128> for VectorKeys128<16> {
    type Isa = Backend;
    const CAPACITY: usize = 16;
    type Array<T: Default> = [T; 16];

    #[inline(always)]
    fn new(_: Self::Isa, keys: &[u128]) -> Self {
        Self::of(keys)
    }

    #[inline(always)]
    fn rank(&self, isa: impl Isa, x: u128) -> usize {
        self.count_below(isa, 16, x)
    }

    #[inline(always)]
    fn select(&self, i: usize) -> u128 {
        self.get(i)
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, x: u128) {
        self.insert_at(isa, i, x);
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        self.remove_at(isa, i);
    }

    #[inline(always)]
    fn replace(&mut self, _: impl Isa, i: usize, x: u128) {
        self.set(i, x);
    }

    #[inline(never)]
    fn check(&self, _: Self::Isa, len: usize) -> bool {
        self.check_padded(len, 16)
    }
}
