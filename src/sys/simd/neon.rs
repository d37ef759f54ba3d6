//! The back end for 64-bit ARM.
//!
//! NEON has no instruction that turns a compare into a bit mask. A true lane is -1, so the lanes
//! are summed to count them.

use std::arch::aarch64::*;

use super::columns::{ColumnLayout, Packing};
use super::isa::Isa;
use super::lines::{HEADER, Line, MAX_LINES};
use super::shift::{Vector, shift, shift_entries};
use super::shuffles::{PACK_SHUFFLES, UNPACK_SHUFFLES, vectorizable_len};
use crate::sys::memory::Out;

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
    fn unpack(self, packing: Packing, heads: &[u8], tails: &[u8], out: &[Out<u64>]) -> usize {
        let Packing { base, align_shift, tail_bytes } = packing;
        let count = vectorizable_len(out.len(), tail_bytes, tails.len());
        assert!(heads.len() >= 2 * count);
        // SAFETY: the token proves NEON. Four keys from `i` have heads and slots, and
        // `vectorizable_len` found 16 bytes at the tails of each pair.
        unsafe {
            let sources = vld1q_u8(UNPACK_SHUFFLES[tail_bytes].as_ptr());
            for i in (0..count).step_by(4) {
                let four = vreinterpret_u16_u8(vld1_u8(heads.as_ptr().add(2 * i)));
                let four = vmovl_u16(veor_u16(four, vdup_n_u16(1 << 15)));
                for (i, heads) in [(i, vget_low_u32(four)), (i + 2, vget_high_u32(four))] {
                    let tails = vqtbl1q_u8(vld1q_u8(tails.as_ptr().add(i * tail_bytes)), sources);
                    let words = vsliq_n_u64::<48>(vreinterpretq_u64_u8(tails), vmovl_u32(heads));
                    let offsets = vshlq_u64(words, vdupq_n_s64(-i64::from(align_shift)));
                    vst1q_u64(Out::as_mut_ptr(out).add(i), vaddq_u64(offsets, vdupq_n_u64(base)));
                }
            }
        }
        count
    }

    #[inline(always)]
    fn pack(self, packing: Packing, keys: &[u64], heads: &mut [u8], tails: &mut [u8]) -> usize {
        let Packing { base, align_shift, tail_bytes } = packing;
        let count = vectorizable_len(keys.len(), tail_bytes, tails.len());
        assert!(heads.len() >= 2 * count);
        // SAFETY: the token proves NEON. The four keys from `i` exist and have room for their
        // heads, and `vectorizable_len` found 16 bytes at the tails of each pair.
        unsafe {
            let sources = vld1q_u8(PACK_SHUFFLES[tail_bytes].as_ptr());
            for i in (0..count).step_by(4) {
                let [low, high] = [i, i + 2].map(|i| {
                    let offsets = vsubq_u64(vld1q_u64(keys.as_ptr().add(i)), vdupq_n_u64(base));
                    let words = vshlq_u64(offsets, vdupq_n_s64(align_shift.into()));
                    let packed = vqtbl1q_u8(vreinterpretq_u8_u64(words), sources);
                    vst1q_u8(tails.as_mut_ptr().add(i * tail_bytes), packed);
                    vshrn_n_u64::<32>(words)
                });
                let tops =
                    veor_u16(vshrn_n_u32::<16>(vcombine_u32(low, high)), vdup_n_u16(1 << 15));
                vst1_u8(heads.as_mut_ptr().add(2 * i), vreinterpret_u8_u16(tops));
            }
        }
        count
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
