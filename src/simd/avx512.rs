//! The back end for x86-64 CPUs since Ice Lake and Zen 4: AVX-512 with VBMI and VBMI2.
//!
//! Earlier CPUs with AVX-512 slow their clock to run it, so they get the AVX2 back end.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::shift::{Vector, shift};
use super::{HEADER, Isa, Line, X86, suffix_mask};
use crate::memory::Slot;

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
    fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2")]
        #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
        fn enter<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these features.
        unsafe { enter(work) }
    }

    #[inline(always)]
    fn words_below(self, words: &[i64; 16], x: i64) -> usize {
        // SAFETY: the token proves AVX-512, and the two loads cover `words` exactly.
        unsafe {
            let (x, words) = (_mm512_set1_epi64(x), words.as_ptr().cast::<__m512i>());
            let low = _mm512_cmpgt_epi64_mask(x, words.read_unaligned());
            let high = _mm512_cmpgt_epi64_mask(x, words.add(1).read_unaligned());
            _mm512_kunpackb(high.into(), low.into()).count_ones() as usize
        }
    }

    #[inline(always)]
    fn halves_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        // SAFETY: the token proves AVX-512, and the load covers `line` exactly.
        let below =
            unsafe { _mm512_cmpgt_epi16_mask(_mm512_set1_epi16(x), __m512i::load(line.as_ptr())) };
        (below >> if has_header { HEADER / 2 } else { 0 }).count_ones() as usize
    }

    #[inline(always)]
    fn add_to_words(self, words: &mut [i64; 16], from: usize, delta: i64) {
        // Loading a mask takes fewer steps than moving one from a general register.
        let (words, masks) = (words.as_mut_ptr(), suffix_mask(from).as_ptr());
        for i in [0, 8] {
            // SAFETY: the token proves AVX-512, and both arrays have eight words from `i` onward.
            unsafe {
                let addend =
                    _mm512_and_si512(_mm512_set1_epi64(delta), __m512i::load(masks.add(i).cast()));
                _mm512_add_epi64(__m512i::load(words.add(i).cast()), addend)
                    .store(words.add(i).cast());
            }
        }
    }

    #[inline(always)]
    fn add_to_halves(self, line: &mut Line, lanes: u32, delta: i16) {
        // SAFETY: the token proves AVX-512, and the vector covers `line` exactly.
        unsafe {
            let old = __m512i::load(line.as_ptr());
            _mm512_mask_add_epi16(old, lanes, old, _mm512_set1_epi16(delta))
                .store(line.as_mut_ptr());
        }
    }

    #[inline(always)]
    fn open(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift::<__m512i, true>(lines, at, by) }
    }

    #[inline(always)]
    fn close(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX-512.
        unsafe { shift::<__m512i, false>(lines, at, by) }
    }

    #[inline(always)]
    fn select_bit(self, word: u64, rank: u32) -> u32 {
        self.0.pdep(1 << rank, word).trailing_zeros()
    }

    #[inline(always)]
    fn join_lanes<const STRIDE: usize>(
        self,
        heads: &[u8],
        tails: &[u8],
        base: u64,
        shift: u32,
        out: &[Slot<u64>],
    ) -> usize {
        assert!(STRIDE <= 8 && heads.len() >= 2 * out.len() && tails.len() >= STRIDE * out.len());
        let sources: [u8; 64] = const { spread(STRIDE) };
        let tail_bytes = (u64::MAX / 0xFF) * ((1 << STRIDE) - 1);
        for (group, out) in out.chunks(8).enumerate() {
            let first = |lanes: usize| !u64::MAX.unbounded_shl(lanes as u32);
            // SAFETY: the token proves AVX-512. The masks keep each access to the lanes of `out`,
            // for which the assertion found heads and tails.
            unsafe {
                let lanes = first(out.len()) as u8;
                let heads = _mm_maskz_loadu_epi16(lanes, heads.as_ptr().add(16 * group).cast());
                let heads = _mm512_cvtepu16_epi64(_mm_xor_si128(heads, _mm_set1_epi16(i16::MIN)));
                let tails = tails.as_ptr().add(8 * STRIDE * group).cast();
                let tails = _mm512_maskz_loadu_epi8(first(STRIDE * out.len()), tails);
                let tails = _mm512_maskz_permutexvar_epi8(
                    tail_bytes,
                    __m512i::load(sources.as_ptr()),
                    tails,
                );
                let offsets = _mm512_or_si512(
                    _mm512_sllv_epi64(heads, _mm512_set1_epi64(shift.into())),
                    tails,
                );
                let keys = _mm512_add_epi64(offsets, _mm512_set1_epi64(base as i64));
                _mm512_mask_storeu_epi64(Slot::start(out).cast(), lanes, keys);
            }
        }
        out.len()
    }

    #[inline(always)]
    fn expand_bits(self, word: u64, base: u64, out: &[Slot<u64>]) -> usize {
        let count = out.len().min(word.count_ones() as usize);
        let wanted = !u64::MAX.unbounded_shl(count as u32);
        // SAFETY: the token proves AVX-512. A masked store touches only the lanes that it enables,
        // which are the first `count` of `out`.
        unsafe {
            let mut positions = _mm512_maskz_compress_epi8(word, POSITIONS);
            for group in 0..8 {
                // The first groups are stored even if empty: that is cheaper than a wrong guess.
                if group == 3 && count <= 24 {
                    break;
                }
                let values = _mm512_cvtepu8_epi64(_mm512_castsi512_si128(positions));
                let values = _mm512_add_epi64(values, _mm512_set1_epi64(base as i64));
                let target = Slot::start(out).wrapping_add(8 * group).cast();
                _mm512_mask_storeu_epi64(target, (wanted >> (8 * group)) as u8, values);
                positions = _mm512_alignr_epi64::<1>(positions, positions);
            }
        }
        count
    }
}

/// The byte permutation that gives each of eight packed lanes of `stride` bytes a word of its own.
const fn spread(stride: usize) -> [u8; 64] {
    let (mut sources, mut i) = ([0; 64], 0);
    while i < 64 {
        sources[i] = (i / 8 * stride + i % 8) as u8;
        i += 1;
    }
    sources
}

/// Each byte holds its own position.
// SAFETY: any 64 bytes are a vector.
const POSITIONS: __m512i = unsafe { std::mem::transmute(spread(8)) };

impl Vector for __m512i {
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
