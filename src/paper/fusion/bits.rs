//! Two operations on the bits of a word.

/// The position of the most significant set bit: the paper's `msb`. `x` must not be zero.
#[inline(always)]
pub(super) fn msb(x: u64) -> u32 {
    63 - x.leading_zeros()
}

/// A mask of the lowest `bits` bits, for `bits` below 64.
#[inline(always)]
pub(super) fn low(bits: u32) -> u64 {
    (1 << bits) - 1
}
