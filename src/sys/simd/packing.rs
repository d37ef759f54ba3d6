//! Decoding and encoding packed arrays on x86-64, for `Isa::unpack` and `Isa::pack`.
//!
//! Each vector of keys takes one byte shuffle, from a table for the size of the tails.

use std::arch::x86_64::*;

use super::columns::Packing;
use super::shuffles::{PACK_SHUFFLES, UNPACK_SHUFFLES, vectorizable_len};
use crate::sys::memory::Out;

/// # Safety
/// The CPU has the features that `Avx512::detect` checks for.
#[inline(always)]
pub(super) unsafe fn unpack_avx512(
    packing: Packing,
    heads: &[u8],
    tails: &[u8],
    out: &[Out<u64>],
) -> usize {
    let Packing { base, align_shift, tail_bytes } = packing;
    let sources = &UNPACK_SHUFFLES[tail_bytes];
    assert!(heads.len() >= 2 * out.len() && tails.len() >= tail_bytes * out.len());
    for (group, out) in out.chunks(8).enumerate() {
        // SAFETY: the caller vouches for AVX-512. The masks keep each access to the lanes of `out`,
        // for which the assertion found heads and tails.
        unsafe {
            let lanes = lane_mask(out.len()) as u8;
            let heads = _mm_maskz_loadu_epi16(lanes, heads.as_ptr().add(16 * group).cast());
            let heads = _mm512_castsi128_si512(_mm_xor_si128(heads, _mm_set1_epi16(i16::MIN)));
            let tails = tails.as_ptr().add(8 * tail_bytes * group).cast();
            let tails = _mm512_maskz_loadu_epi8(lane_mask(tail_bytes * out.len()), tails);
            let words =
                _mm512_permutex2var_epi8(tails, _mm512_loadu_si512(sources.as_ptr().cast()), heads);
            let offsets = _mm512_srlv_epi64(words, _mm512_set1_epi64(align_shift.into()));
            let keys = _mm512_add_epi64(offsets, _mm512_set1_epi64(base as i64));
            _mm512_mask_storeu_epi64(Out::as_mut_ptr(out).cast(), lanes, keys);
        }
    }
    out.len()
}

/// # Safety
/// The CPU has the features that `Avx512::detect` checks for.
#[inline(always)]
pub(super) unsafe fn pack_avx512(
    packing: Packing,
    keys: &[u64],
    heads: &mut [u8],
    tails: &mut [u8],
) -> usize {
    let Packing { base, align_shift, tail_bytes } = packing;
    let sources = &PACK_SHUFFLES[tail_bytes];
    assert!(heads.len() >= 2 * keys.len() && tails.len() >= tail_bytes * keys.len());
    for (group, keys) in keys.chunks(8).enumerate() {
        // SAFETY: the caller vouches for AVX-512. The masks keep each access to the lanes of
        // `keys`, for which the assertion found room in `heads` and `tails`.
        unsafe {
            let lanes = lane_mask(keys.len()) as u8;
            let offsets = _mm512_sub_epi64(
                _mm512_maskz_loadu_epi64(lanes, keys.as_ptr().cast()),
                _mm512_set1_epi64(base as i64),
            );
            let words = _mm512_sllv_epi64(offsets, _mm512_set1_epi64(align_shift.into()));
            let tops = _mm512_cvtepi64_epi16(_mm512_srli_epi64::<48>(words));
            let tops = _mm_xor_si128(tops, _mm_set1_epi16(i16::MIN));
            _mm_mask_storeu_epi16(heads.as_mut_ptr().add(16 * group).cast(), lanes, tops);
            let packed =
                _mm512_permutexvar_epi8(_mm512_loadu_si512(sources.as_ptr().cast()), words);
            let tails = tails.as_mut_ptr().add(8 * tail_bytes * group).cast();
            _mm512_mask_storeu_epi8(tails, lane_mask(tail_bytes * keys.len()), packed);
        }
    }
    keys.len()
}

/// # Safety
/// The CPU has AVX2.
#[inline(always)]
pub(super) unsafe fn unpack_avx2(
    packing: Packing,
    heads: &[u8],
    tails: &[u8],
    out: &[Out<u64>],
) -> usize {
    let Packing { base, align_shift, tail_bytes } = packing;
    let (count, sources) =
        (vectorizable_len(out.len(), tail_bytes, tails.len()), &UNPACK_SHUFFLES[tail_bytes]);
    assert!(heads.len() >= 2 * count);
    for i in (0..count).step_by(4) {
        // SAFETY: the caller vouches for AVX2. Four keys from `i` have heads and slots, and
        // `vectorizable_len` found 16 bytes at the tails of each pair.
        unsafe {
            let pair = |i: usize| tails.as_ptr().add(i * tail_bytes).cast();
            let sources = _mm256_broadcastsi128_si256(_mm_loadu_si128(sources.as_ptr().cast()));
            let tails = _mm256_shuffle_epi8(_mm256_loadu2_m128i(pair(i + 2), pair(i)), sources);
            let heads =
                _mm_xor_si128(_mm_loadu_si64(heads.as_ptr().add(2 * i)), _mm_set1_epi16(i16::MIN));
            let words = _mm256_blend_epi16::<0x88>(
                tails,
                _mm256_slli_epi64::<48>(_mm256_cvtepu16_epi64(heads)),
            );
            let offsets = _mm256_srlv_epi64(words, _mm256_set1_epi64x(align_shift.into()));
            let keys = _mm256_add_epi64(offsets, _mm256_set1_epi64x(base as i64));
            _mm256_storeu_si256(Out::as_mut_ptr(out).add(i).cast(), keys);
        }
    }
    count
}

/// # Safety
/// The CPU has AVX2.
#[inline(always)]
pub(super) unsafe fn pack_avx2(
    packing: Packing,
    keys: &[u64],
    heads: &mut [u8],
    tails: &mut [u8],
) -> usize {
    let Packing { base, align_shift, tail_bytes } = packing;
    let (count, sources) =
        (vectorizable_len(keys.len(), tail_bytes, tails.len()), &PACK_SHUFFLES[tail_bytes]);
    assert!(heads.len() >= 2 * count);
    for i in (0..count).step_by(4) {
        // SAFETY: the caller vouches for AVX2. The four keys from `i` exist and have room for their
        // heads, and `vectorizable_len` found 16 bytes at the tails of each pair.
        unsafe {
            let offsets = _mm256_sub_epi64(
                _mm256_loadu_si256(keys.as_ptr().add(i).cast()),
                _mm256_set1_epi64x(base as i64),
            );
            let words = _mm256_sllv_epi64(offsets, _mm256_set1_epi64x(align_shift.into()));
            // A pair's tails take at most 12 bytes, so its heads go in the last four.
            let sources =
                _mm_insert_epi32::<3>(_mm_loadu_si128(sources.as_ptr().cast()), 0x0F0E_0706);
            let pairs = _mm256_shuffle_epi8(words, _mm256_broadcastsi128_si256(sources));
            let (low, high) = (_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
            _mm_storeu_si128(tails.as_mut_ptr().add(i * tail_bytes).cast(), low);
            _mm_storeu_si128(tails.as_mut_ptr().add((i + 2) * tail_bytes).cast(), high);
            let tops = _mm_xor_si128(
                _mm_srli_si128::<8>(_mm_unpackhi_epi32(low, high)),
                _mm_set1_epi16(i16::MIN),
            );
            _mm_storeu_si64(heads.as_mut_ptr().add(2 * i), tops);
        }
    }
    count
}

/// The mask of the first `lanes` lanes.
#[inline(always)]
pub(super) fn lane_mask(lanes: usize) -> u64 {
    !u64::MAX.unbounded_shl(lanes as u32)
}
