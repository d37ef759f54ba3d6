//! The back end for 64-bit ARM.
//!
//! NEON has no instruction that turns a compare into a bit mask. A true lane is -1, so the lanes
//! are summed to count them.

use std::arch::aarch64::*;

use super::columns::ColumnLayout;
use super::isa::Isa;
use super::lines::{HEADER, Line, MAX_LINES};
use super::shift::{Vector, shift, shift_entries};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

impl Isa for Neon {
    #[inline(always)]
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        // SAFETY: the token proves NEON, and each load covers one pair exactly.
        unsafe {
            let mut count = vdupq_n_u64(0);
            for pair in values.as_chunks::<2>().0 {
                count = vsubq_u64(count, vcltq_s64(vld1q_s64(pair.as_ptr()), vdupq_n_s64(x)));
            }
            vaddvq_u64(count) as usize
        }
    }

    #[inline(always)]
    fn count_u64_below(self, values: &[u64; 8], x: u64) -> usize {
        // SAFETY: the token proves NEON, and each load covers one pair exactly.
        unsafe {
            let mut count = vdupq_n_u64(0);
            for pair in values.as_chunks::<2>().0 {
                count = vsubq_u64(count, vcltq_u64(vld1q_u64(pair.as_ptr()), vdupq_n_u64(x)));
            }
            vaddvq_u64(count) as usize
        }
    }

    #[inline(always)]
    fn u64s_among(self, values: &[u64; 8], others: &[u64; 8]) -> u8 {
        // SAFETY: the token proves NEON, and each load covers one pair exactly.
        unsafe {
            let mut mask = vdupq_n_u64(0);
            for (i, pair) in values.as_chunks::<2>().0.iter().enumerate() {
                let (pair, mut found) = (vld1q_u64(pair.as_ptr()), vdupq_n_u64(0));
                for &other in others {
                    found = vorrq_u64(found, vceqq_u64(pair, vdupq_n_u64(other)));
                }
                let bits = vld1q_u64([1 << (2 * i), 2 << (2 * i)].as_ptr());
                mask = vorrq_u64(mask, vandq_u64(found, bits));
            }
            vaddvq_u64(mask) as u8
        }
    }

    #[inline(always)]
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        // SAFETY: the token proves NEON, and each load covers one chunk exactly.
        unsafe {
            let mut count = vdupq_n_u16(0);
            for (i, chunk) in line.as_chunks::<HEADER>().0.iter().enumerate() {
                // Nothing is less than the least value.
                let x = if i == 0 && has_header { i16::MIN } else { x };
                let lanes = vreinterpretq_s16_u8(vld1q_u8(chunk.as_ptr()));
                count = vsubq_u16(count, vcltq_s16(lanes, vdupq_n_s16(x)));
            }
            vaddvq_u16(count).into()
        }
    }

    #[inline(always)]
    fn open_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves NEON.
        unsafe { shift::<uint8x16_t, true>(lines, at, by) }
    }

    #[inline(always)]
    fn close_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves NEON.
        unsafe { shift::<uint8x16_t, false>(lines, at, by) }
    }

    #[inline(always)]
    fn open_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves NEON.
        unsafe { shift_entries::<uint8x16_t, true>(lines, columns, i) }
    }

    #[inline(always)]
    fn close_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves NEON.
        unsafe { shift_entries::<uint8x16_t, false>(lines, columns, i) }
    }
}

/// Each byte holds its own position.
#[inline]
#[target_feature(enable = "neon")]
fn positions() -> uint8x16_t {
    vcombine_u8(vcreate_u8(0x0706_0504_0302_0100), vcreate_u8(0x0F0E_0D0C_0B0A_0908))
}

impl Vector for uint8x16_t {
    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn blend_above(self, moved: Self, entry_codes: Self, entry_code: i8) -> Self {
        vbslq_u8(vcgtq_s8(vreinterpretq_s8_u8(entry_codes), vdupq_n_s8(entry_code)), moved, self)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn blend(self, moved: Self, mask: Self) -> Self {
        vbslq_u8(mask, moved, self)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn bytes_up(self, by: usize) -> Self {
        vqtbl1q_u8(self, vsubq_u8(positions(), vdupq_n_u8(by as u8)))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn bytes_down(self, by: usize) -> Self {
        vqtbl1q_u8(self, vaddq_u8(positions(), vdupq_n_u8(by as u8)))
    }
}
