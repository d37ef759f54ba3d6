//! The back end for x86-64 CPUs since Ice Lake and Zen 4: AVX-512 with VBMI and VBMI2.
//!
//! Earlier CPUs with AVX-512 slow their clock to run it, so they get the AVX2 back end.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::shift::{Vector, shift};
use super::{HEADER, Isa, Line};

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
        self.0.select_bit(word, rank)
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
