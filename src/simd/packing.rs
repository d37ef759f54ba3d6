//! [`Isa::unpack`](super::Isa::unpack) and [`Isa::pack`](super::Isa::pack) on x86-64: each is one
//! byte shuffle for a vector of keys, from a table for the stride.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::avx512::{Avx512, first};
use super::shift::Vector;
use super::{Line, Packing};
use crate::memory::Slot;

#[inline(always)]
pub(super) fn unpack_eights(
    _: Avx512,
    packing: Packing,
    heads: &[u8],
    tails: &[u8],
    out: &[Slot<u64>],
) -> usize {
    let Packing { base, scale, stride } = packing;
    let sources = &TO_WORDS[stride];
    assert!(heads.len() >= 2 * out.len() && tails.len() >= stride * out.len());
    for (group, out) in out.chunks(8).enumerate() {
        // SAFETY: the token proves AVX-512. The masks keep each access to the lanes of `out`,
        // for which the assertion found heads and tails.
        unsafe {
            let lanes = first(out.len()) as u8;
            let heads = _mm_maskz_loadu_epi16(lanes, heads.as_ptr().add(16 * group).cast());
            let heads = _mm512_castsi128_si512(_mm_xor_si128(heads, _mm_set1_epi16(i16::MIN)));
            let tails = tails.as_ptr().add(8 * stride * group).cast();
            let tails = _mm512_maskz_loadu_epi8(first(stride * out.len()), tails);
            let words = _mm512_permutex2var_epi8(tails, __m512i::load(sources.as_ptr()), heads);
            let offsets = _mm512_srlv_epi64(words, _mm512_set1_epi64(scale.into()));
            let keys = _mm512_add_epi64(offsets, _mm512_set1_epi64(base as i64));
            _mm512_mask_storeu_epi64(Slot::start(out).cast(), lanes, keys);
        }
    }
    out.len()
}

#[inline(always)]
pub(super) fn pack_eights(
    _: Avx512,
    packing: Packing,
    keys: &[u64],
    heads: &mut [u8],
    tails: &mut [u8],
) -> usize {
    let Packing { base, scale, stride } = packing;
    let sources = &TO_TAILS[stride];
    assert!(heads.len() >= 2 * keys.len() && tails.len() >= stride * keys.len());
    for (group, keys) in keys.chunks(8).enumerate() {
        // SAFETY: as in `unpack_eights`, with `keys` for `out`.
        unsafe {
            let lanes = first(keys.len()) as u8;
            let offsets = _mm512_sub_epi64(
                _mm512_maskz_loadu_epi64(lanes, keys.as_ptr().cast()),
                _mm512_set1_epi64(base as i64),
            );
            let words = _mm512_sllv_epi64(offsets, _mm512_set1_epi64(scale.into()));
            let tops = _mm512_cvtepi64_epi16(_mm512_srli_epi64::<48>(words));
            let tops = _mm_xor_si128(tops, _mm_set1_epi16(i16::MIN));
            _mm_mask_storeu_epi16(heads.as_mut_ptr().add(16 * group).cast(), lanes, tops);
            let packed = _mm512_permutexvar_epi8(__m512i::load(sources.as_ptr()), words);
            let tails = tails.as_mut_ptr().add(8 * stride * group).cast();
            _mm512_mask_storeu_epi8(tails, first(stride * keys.len()), packed);
        }
    }
    keys.len()
}

/// How many of `len` keys go four at a time, if each pair's tails are moved as 16 bytes.
#[inline(always)]
fn whole_fours(len: usize, stride: usize, tails: usize) -> usize {
    let mut count = len / 4 * 4;
    while count > 0 && (count - 2) * stride + 16 > tails {
        count -= 4;
    }
    count
}

#[inline(always)]
pub(super) fn unpack_fours(
    _: Avx2,
    packing: Packing,
    heads: &[u8],
    tails: &[u8],
    out: &[Slot<u64>],
) -> usize {
    let Packing { base, scale, stride } = packing;
    // Without tails, any bytes will do for them.
    let tails = if stride == 0 { &[0; 16] } else { tails };
    let (count, sources) = (whole_fours(out.len(), stride, tails.len()), &TO_WORDS[stride]);
    assert!(heads.len() >= 2 * count);
    for i in (0..count).step_by(4) {
        // SAFETY: the token proves AVX2. Four keys from `i` have heads and slots, and
        // `whole_fours` found 16 bytes at the tails of each pair.
        unsafe {
            let pair = |i: usize| tails.as_ptr().add(i * stride).cast();
            let sources = _mm256_broadcastsi128_si256(_mm_loadu_si128(sources.as_ptr().cast()));
            let tails = _mm256_shuffle_epi8(_mm256_loadu2_m128i(pair(i + 2), pair(i)), sources);
            let heads =
                _mm_xor_si128(_mm_loadu_si64(heads.as_ptr().add(2 * i)), _mm_set1_epi16(i16::MIN));
            let words = _mm256_blend_epi16::<0x88>(
                tails,
                _mm256_slli_epi64::<48>(_mm256_cvtepu16_epi64(heads)),
            );
            let offsets = _mm256_srlv_epi64(words, _mm256_set1_epi64x(scale.into()));
            _mm256_add_epi64(offsets, _mm256_set1_epi64x(base as i64))
                .store(Slot::start(out).add(i).cast());
        }
    }
    count
}

#[inline(always)]
pub(super) fn pack_fours(
    _: Avx2,
    packing: Packing,
    keys: &[u64],
    heads: &mut [u8],
    tails: &mut [u8],
) -> usize {
    let Packing { base, scale, stride } = packing;
    let tails = if stride == 0 { &mut [0; 16] } else { tails };
    let (count, sources) = (whole_fours(keys.len(), stride, tails.len()), &TO_TAILS[stride]);
    assert!(heads.len() >= 2 * count);
    for i in (0..count).step_by(4) {
        // SAFETY: as in `unpack_fours`, with `keys` for `out`.
        unsafe {
            let offsets = _mm256_sub_epi64(
                __m256i::load(keys.as_ptr().add(i).cast()),
                _mm256_set1_epi64x(base as i64),
            );
            let words = _mm256_sllv_epi64(offsets, _mm256_set1_epi64x(scale.into()));
            // A pair's tails take at most 12 bytes, so its heads go in the last four.
            let sources =
                _mm_insert_epi32::<3>(_mm_loadu_si128(sources.as_ptr().cast()), 0x0F0E_0706);
            let pairs = _mm256_shuffle_epi8(words, _mm256_broadcastsi128_si256(sources));
            let (low, high) = (_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
            _mm_storeu_si128(tails.as_mut_ptr().add(i * stride).cast(), low);
            _mm_storeu_si128(tails.as_mut_ptr().add((i + 2) * stride).cast(), high);
            let tops = _mm_xor_si128(
                _mm_srli_si128::<8>(_mm_unpackhi_epi32(low, high)),
                _mm_set1_epi16(i16::MIN),
            );
            _mm_storeu_si64(heads.as_mut_ptr().add(2 * i), tops);
        }
    }
    count
}

/// For each stride, where each byte of eight words comes from: their tails, then their heads. The
/// bytes below a tail are shifted out, so any will do.
static TO_WORDS: [Line; 7] = {
    let (mut table, mut cell) = ([[0; 64]; 7], 0);
    while cell < 7 * 64 {
        let (stride, word, byte) = (cell / 64, cell % 64 / 8, cell % 8);
        table[stride][cell % 64] = match byte {
            6.. => 64 + 2 * word + byte - 6,
            _ => ((word + 1) * stride + byte).saturating_sub(6),
        } as u8;
        cell += 1;
    }
    table
};

/// For each stride, the byte of eight words that each byte of their tails comes from.
static TO_TAILS: [Line; 7] = {
    let (mut table, mut cell) = ([[0; 64]; 7], 64);
    while cell < 7 * 64 {
        let (stride, byte) = (cell / 64, cell % 64);
        table[stride][byte] = ((8 * (byte / stride) + 6 - stride + byte % stride) % 64) as u8;
        cell += 1;
    }
    table
};
