//! What fusion nodes use on x86-64: a 16 × 16 bit matrix in a 256-bit register, and `pext`.

use std::arch::x86_64::*;
use std::ops::{BitAnd, BitOr, Not, Range};

use super::bit_matrix::BitMatrix;
use super::isa::Isa;

/// The back ends that have AVX2 and BMI2.
///
/// # Safety
/// A value of the type must exist only on a CPU with both.
pub(crate) unsafe trait HasAvx2: Isa {
    /// Gathers the bits of `x` that `mask` marks into the low bits.
    #[inline(always)]
    fn pext(self, x: u64, mask: u64) -> u64 {
        // SAFETY: the token proves BMI2.
        unsafe { _pext_u64(x, mask) }
    }

    /// Scatters the low bits of `x` to the places that `mask` marks.
    #[inline(always)]
    fn pdep(self, x: u64, mask: u64) -> u64 {
        // SAFETY: the token proves BMI2.
        unsafe { _pdep_u64(x, mask) }
    }
}

/// Sixteen rows of sixteen bits. Every constructor takes a [`HasAvx2`] token, so a value proves
/// that the CPU has AVX2.
#[derive(Clone, Copy)]
#[repr(C, packed(8))]
pub(crate) struct BitMatrix16(__m256i);

impl<I: HasAvx2> BitMatrix<I> for BitMatrix16 {
    const K: usize = 16;
    type Array<T: Default> = [T; 16];

    #[inline(always)]
    fn from_rows(_: I, rows: &[u16; 16]) -> Self {
        // SAFETY: any 32 bytes are a vector.
        Self(unsafe { std::mem::transmute::<[u16; 16], __m256i>(*rows) })
    }

    #[inline(always)]
    fn repeat(_: I, row: u16) -> Self {
        // SAFETY: the token proves AVX2.
        Self(unsafe { _mm256_set1_epi16(row as i16) })
    }

    #[inline(always)]
    fn rows(isa: I, n: usize) -> Self {
        let positions = Self::from_rows(isa, &std::array::from_fn(|i| i as u16));
        // SAFETY: the token proves AVX2.
        Self(unsafe { _mm256_cmpgt_epi16(Self::repeat(isa, n as u16).0, positions.0) })
    }

    #[inline(always)]
    fn row(&self, i: usize) -> u16 {
        // SAFETY: `self` is 32 initialised bytes, aligned to 8.
        let rows = unsafe { &*std::ptr::from_ref(self).cast::<[u16; 16]>() };
        rows[i]
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_testz_si256(self.0, self.0) == 1 }
    }

    #[inline(always)]
    fn columns_up(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_slli_epi16::<1>(self.0) })
    }

    #[inline(always)]
    fn columns_down(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_srli_epi16::<1>(self.0) })
    }

    /// AVX2 shifts each 128-bit half separately, so the row that crosses the middle comes from a
    /// copy that is shifted by a whole half.
    #[inline(always)]
    fn rows_up(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            _mm256_alignr_epi8::<14>(self.0, _mm256_permute2x128_si256::<0x08>(self.0, self.0))
        })
    }

    #[inline(always)]
    fn rows_down(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe {
            _mm256_alignr_epi8::<2>(_mm256_permute2x128_si256::<0x81>(self.0, self.0), self.0)
        })
    }

    #[inline(always)]
    fn rows_below(self, other: Self, n: usize) -> usize {
        // SAFETY: `self` proves AVX2.
        let two_bits_a_row = unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi16(other.0, self.0)) };
        (u64::from(two_bits_a_row as u32) & ((1 << (2 * n)) - 1)).count_ones() as usize / 2
    }

    #[inline(always)]
    fn equal_rows(self, other: Self, n: usize) -> Range<usize> {
        // SAFETY: `self` proves AVX2.
        let two_bits_a_row = unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi16(self.0, other.0)) };
        let end = 64 - (u64::from(two_bits_a_row as u32) & ((1 << (2 * n)) - 1)).leading_zeros();
        two_bits_a_row.trailing_zeros() as usize / 2..end as usize / 2
    }
}

impl BitAnd for BitMatrix16 {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_and_si256(self.0, other.0) })
    }
}

impl BitOr for BitMatrix16 {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }
}

impl Not for BitMatrix16 {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        // SAFETY: `self` proves AVX2.
        Self(unsafe { _mm256_xor_si256(self.0, _mm256_set1_epi8(-1)) })
    }
}
