//! The back end for x86-64 CPUs since Ice Lake and Zen 4: AVX-512 with VBMI and VBMI2.
//!
//! Earlier CPUs with AVX-512 slow their clock to run it, so they get the AVX2 back end.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::bit_matrix16::HasAvx2;
use super::columns::{ColumnLayout, Packing};
use super::isa::{EntryPoints, Isa};
use super::lines::{HEADER, LINE, Line, MAX_LINES};
use super::packing;
use super::packing::lane_mask;
use super::shift::{Vector, shift, shift_entries};
use crate::sys::memory::Out;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        // The compiler takes AVX-512 to imply FMA and F16C.
        let supported = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("f16c");
        Avx2::detect().filter(|_| supported).map(Self)
    }

    pub(crate) fn avx2(self) -> Avx2 {
        self.0
    }
}

impl Isa for Avx512 {
    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found the features that `compiled_for` enables.
        unsafe { E::avx512(work) }
    }

    #[inline(always)]
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        // SAFETY: the token proves AVX-512, and the two loads cover `values` exactly.
        unsafe {
            let (x, values) = (_mm512_set1_epi64(x), values.as_ptr().cast::<__m512i>());
            let low = _mm512_cmpgt_epi64_mask(x, values.read_unaligned());
            let high = _mm512_cmpgt_epi64_mask(x, values.add(1).read_unaligned());
            _mm512_kunpackb(high.into(), low.into()).count_ones() as usize
        }
    }

    #[inline(always)]
    fn count_padded_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        // SAFETY: the token proves AVX-512, and the two loads cover `values` exactly.
        unsafe {
            let (x, values) = (_mm512_set1_epi64(x), values.as_ptr().cast::<__m512i>());
            let low = _mm512_cmpgt_epi64_mask(x, values.read_unaligned());
            let high = _mm512_mask_cmpgt_epi64_mask(0x7F, x, values.add(1).read_unaligned());
            _mm512_kunpackb(high.into(), low.into()).count_ones() as usize
        }
    }

    #[inline(always)]
    fn count_later_u64_at_most(self, line: &Line, x: u64) -> usize {
        // SAFETY: the token proves AVX-512, and the load covers `line` exactly.
        let at_most = unsafe {
            _mm512_cmple_epu64_mask(__m512i::load(line.as_ptr()), _mm512_set1_epi64(x as i64))
        };
        (at_most >> 1).count_ones() as usize
    }

    #[inline(always)]
    fn count_u64_below(self, values: &[u64; 8], x: u64) -> usize {
        // SAFETY: the token proves AVX-512, and the load covers `values` exactly.
        unsafe {
            let values = _mm512_loadu_si512(values.as_ptr().cast());
            _mm512_cmplt_epu64_mask(values, _mm512_set1_epi64(x as i64)).count_ones() as usize
        }
    }

    #[inline(always)]
    fn u64s_among(self, values: &[u64; 8], others: &[u64; 8]) -> u8 {
        // SAFETY: the token proves AVX-512, and the load covers `values` exactly.
        unsafe {
            let (values, mut mask) = (_mm512_loadu_si512(values.as_ptr().cast()), 0);
            for &other in others {
                mask |= _mm512_cmpeq_epi64_mask(values, _mm512_set1_epi64(other as i64));
            }
            mask
        }
    }

    #[inline(always)]
    fn count_pairs_below(self, high: &[i64; 16], low: &[i64; 16], x: (i64, i64)) -> usize {
        // SAFETY: the token proves AVX-512, and the two loads cover each array exactly.
        unsafe {
            let (x_high, x_low) = (_mm512_set1_epi64(x.0), _mm512_set1_epi64(x.1));
            let (next, mut less) = (_mm512_set1_epi64(x.0 + 1), [0; 2]);
            for (less, i) in less.iter_mut().zip([0, 8]) {
                let by_low =
                    _mm512_cmpgt_epi64_mask(x_low, __m512i::load(low.as_ptr().add(i).cast()));
                let bounds = _mm512_mask_blend_epi64(by_low, x_high, next);
                *less = _mm512_cmpgt_epi64_mask(bounds, __m512i::load(high.as_ptr().add(i).cast()));
            }
            _mm512_kunpackb(less[1].into(), less[0].into()).count_ones() as usize
        }
    }

    #[inline(always)]
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        // SAFETY: the token proves AVX-512, and the load covers `line` exactly.
        let below =
            unsafe { _mm512_cmpgt_epi16_mask(_mm512_set1_epi16(x), __m512i::load(line.as_ptr())) };
        (below >> if has_header { HEADER / 2 } else { 0 }).count_ones() as usize
    }

    #[inline(always)]
    fn count_i32_at_most(self, values: &[i32; 16], x: i32) -> usize {
        // SAFETY: the token proves AVX-512, and the load covers `values` exactly.
        unsafe {
            _mm512_cmpge_epi32_mask(_mm512_set1_epi32(x), __m512i::load(values.as_ptr().cast()))
        }
        .count_ones() as usize
    }

    #[inline(always)]
    fn add_i32_masked(self, values: &mut [i32; 16], masks: &[i32; 16], delta: i32) {
        // SAFETY: the token proves AVX-512, and each array is one vector.
        unsafe {
            let (old, masks) =
                (__m512i::load(values.as_ptr().cast()), __m512i::load(masks.as_ptr().cast()));
            match delta {
                1 => _mm512_sub_epi32(old, masks),
                _ => _mm512_add_epi32(old, _mm512_and_si512(masks, _mm512_set1_epi32(delta))),
            }
            .store(values.as_mut_ptr().cast());
        }
    }

    #[inline(always)]
    fn add_u64_masked(self, lines: &mut [Line; 2], masks: &[u8; 2 * LINE], step: u64, sign: i64) {
        let chunks = lines.as_flattened_mut().as_chunks_mut::<64>().0;
        for (values, masks) in chunks.iter_mut().zip(masks.as_chunks::<64>().0) {
            // SAFETY: the token proves AVX-512, and each chunk is one vector.
            unsafe {
                let old = __m512i::load(values.as_ptr());
                let steps =
                    _mm512_and_si512(__m512i::load(masks.as_ptr()), _mm512_set1_epi64(step as i64));
                if sign > 0 { _mm512_add_epi64(old, steps) } else { _mm512_sub_epi64(old, steps) }
                    .store(values.as_mut_ptr());
            }
        }
    }

    #[inline(always)]
    fn add_i16_masked(self, line: &mut Line, lanes: u32, delta: i16) {
        // SAFETY: the token proves AVX-512, and the vector covers `line` exactly.
        unsafe {
            let old = __m512i::load(line.as_ptr());
            _mm512_mask_add_epi16(old, lanes, old, _mm512_set1_epi16(delta))
                .store(line.as_mut_ptr());
        }
    }

    #[inline(always)]
    fn open_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift::<__m512i, true>(lines, at, by) }
    }

    #[inline(always)]
    fn close_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift::<__m512i, false>(lines, at, by) }
    }

    #[inline(always)]
    fn open_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift_entries::<__m512i, true>(lines, columns, i) }
    }

    #[inline(always)]
    fn close_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift_entries::<__m512i, false>(lines, columns, i) }
    }

    #[inline(always)]
    fn store_top_bytes(self, bytes: &mut [u8; 8], word: u64, count: u32) {
        let top = (0xFF00u32.wrapping_shr(count) as u8).into();
        // SAFETY: the token proves AVX-512, and the mask enables only some of the first 8 bytes.
        unsafe {
            _mm_mask_storeu_epi8(bytes.as_mut_ptr().cast(), top, _mm_cvtsi64_si128(word as i64))
        }
    }

    #[inline(always)]
    fn select_bit(self, word: u64, rank: u32) -> u32 {
        self.0.pdep(1 << rank, word).trailing_zeros()
    }

    #[inline(always)]
    fn unpack(self, packing: Packing, heads: &[u8], tails: &[u8], out: &[Out<u64>]) -> usize {
        // SAFETY: the token proves AVX-512.
        unsafe { packing::unpack_avx512(packing, heads, tails, out) }
    }

    #[inline(always)]
    fn pack(self, packing: Packing, keys: &[u64], heads: &mut [u8], tails: &mut [u8]) -> usize {
        // SAFETY: the token proves AVX-512.
        unsafe { packing::pack_avx512(packing, keys, heads, tails) }
    }

    #[inline(always)]
    fn lowest_bits(self, word: u64, base: u64) -> [u64; 8] {
        // SAFETY: the token proves AVX-512, and a vector is eight words.
        unsafe {
            let positions = _mm512_castsi512_si128(_mm512_maskz_compress_epi8(word, POSITIONS));
            let base = _mm512_set1_epi64(base as i64);
            std::mem::transmute(_mm512_add_epi64(_mm512_cvtepu8_epi64(positions), base))
        }
    }

    #[inline(always)]
    fn expand_bits(self, word: u64, base: u64, out: &[Out<u64>]) -> usize {
        let count = out.len().min(word.count_ones() as usize);
        let wanted = lane_mask(count);
        // SAFETY: the token proves AVX-512. A masked store touches only the lanes that it enables,
        // which are the first `count` of `out`.
        unsafe {
            let mut positions = _mm512_maskz_compress_epi8(word, POSITIONS);
            for group in 0..8 {
                // The first three groups are stored even if they are empty, which is cheaper than a
                // mispredicted branch.
                if group == 3 && count <= 24 {
                    break;
                }
                let values = _mm512_cvtepu8_epi64(_mm512_castsi512_si128(positions));
                let values = _mm512_add_epi64(values, _mm512_set1_epi64(base as i64));
                let target = Out::as_mut_ptr(out).wrapping_add(8 * group).cast();
                _mm512_mask_storeu_epi64(target, (wanted >> (8 * group)) as u8, values);
                positions = _mm512_alignr_epi64::<1>(positions, positions);
            }
        }
        count
    }
}

/// Each byte holds its own position.
const POSITIONS: __m512i = {
    let (mut bytes, mut i) = ([0u8; 64], 0);
    while i < 64 {
        bytes[i] = i as u8;
        i += 1;
    }
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute(bytes) }
};

impl Vector for __m512i {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn blend_above(self, moved: Self, entry_codes: Self, entry_code: i8) -> Self {
        _mm512_mask_blend_epi8(
            _mm512_cmpgt_epi8_mask(entry_codes, _mm512_set1_epi8(entry_code)),
            self,
            moved,
        )
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    unsafe fn blend(self, moved: Self, mask: Self) -> Self {
        // 0xCA is the truth table of "if the first then the second, else the third".
        _mm512_ternarylogic_epi64::<0xCA>(mask, moved, self)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn bytes_up(self, by: usize) -> Self {
        _mm512_permutexvar_epi8(_mm512_sub_epi8(POSITIONS, _mm512_set1_epi8(by as i8)), self)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn bytes_down(self, by: usize) -> Self {
        _mm512_permutexvar_epi8(_mm512_add_epi8(POSITIONS, _mm512_set1_epi8(by as i8)), self)
    }
}
