//! The keys of a vector node, which are searched by comparing all 16 at once.
//!
//! This is Lemma 1 of the paper, applied to whole keys: vector registers are wide enough that the
//! keys need no compression.

use super::traits::NodeKeys;
use crate::sys::simd::{Backend, Isa};

/// Up to 16 sorted keys, padded with `u64::MAX`. A rank counts the lanes that are strictly *less*
/// than its key, so it never counts padding. The rank must be below 16, which it is in an inner
/// node, since that has at most 15 separators.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct VectorKeys([i64; 16]);

/// Converts a key to a lane. It flips the top bit, because the compares of AVX2 are signed.
#[inline(always)]
fn lane(key: u64) -> i64 {
    key as i64 ^ i64::MIN
}

impl NodeKeys for VectorKeys {
    type Isa = Backend;
    const CAPACITY: usize = 16;
    type Array<T: Default> = [T; 16];

    #[inline(always)]
    fn new(_: Self::Isa, keys: &[u64]) -> Self {
        Self(std::array::from_fn(|i| lane(keys.get(i).copied().unwrap_or(u64::MAX))))
    }

    #[inline(always)]
    fn rank(&self, isa: impl Isa, x: u64) -> usize {
        isa.count_padded_i64_below(&self.0, lane(x))
    }

    #[inline(always)]
    fn select(&self, i: usize) -> u64 {
        (self.0[i] ^ i64::MIN) as u64
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, x: u64) {
        isa.insert_i64(&mut self.0, i, lane(x));
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        isa.remove_i64(&mut self.0, i, lane(u64::MAX));
    }

    #[inline(always)]
    fn replace(&mut self, _: impl Isa, i: usize, x: u64) {
        self.0[i] = lane(x);
    }

    #[inline(never)]
    fn check(&self, _: Self::Isa, len: usize) -> bool {
        let (keys, padding) = self.0.split_at(len);
        keys.is_sorted_by(|a, b| a < b) && padding.iter().all(|&pad| pad == lane(u64::MAX))
    }
}
