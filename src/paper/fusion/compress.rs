//! Section 3.2: the trait for perfect key compression, and its implementation with `pext`.

use super::bits::low;

/// Compresses a key to its *significant* bits: those at which the trie of the node's keys branches.
pub(crate) trait Compressor<I>: Default {
    /// The paper's `B`: a one at each significant position.
    fn significant(&self) -> u64;

    /// The significant bits of `x`, packed together in order.
    fn compress(&self, isa: I, x: u64) -> u16;

    /// Makes position `j` significant. It must not be already.
    fn add(&mut self, j: u32);

    /// Makes the significant position `j` insignificant.
    fn remove(&mut self, j: u32);

    /// The number of significant positions below `j`, which is the column of `j` in the node's
    /// matrices.
    #[inline(always)]
    fn column(&self, j: u32) -> u32 {
        (self.significant() & low(j)).count_ones()
    }
}

/// Compression by BMI2's `pext`, which needs nothing but `B`.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Default)]
pub(crate) struct Pext(u64);

#[cfg(target_arch = "x86_64")]
impl<I: crate::sys::simd::HasAvx2> Compressor<I> for Pext {
    #[inline(always)]
    fn significant(&self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn compress(&self, isa: I, x: u64) -> u16 {
        isa.pext(x, self.0) as u16
    }

    #[inline(always)]
    fn add(&mut self, j: u32) {
        self.0 |= 1 << j;
    }

    #[inline(always)]
    fn remove(&mut self, j: u32) {
        self.0 &= !(1 << j);
    }
}
