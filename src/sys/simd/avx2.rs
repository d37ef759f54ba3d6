//! The back end for x86-64 CPUs since Haswell and Zen: AVX2, with BMI1, BMI2 and LZCNT.

use std::arch::x86_64::*;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use super::bit_matrix16::HasAvx2;
use super::columns::{ColumnLayout, Packing};
use super::isa::{EntryPoints, Isa, select_bit_by_halving};
use super::lines::{HEADER, LINE, Line, MAX_LINES};
use super::packing;
use super::shift::{Vector, shift, shift_entries};
use crate::sys::memory::Out;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let supported = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        // This is checked only once, because `cpuid` takes microseconds under a hypervisor.
        static ASKED: Once = Once::new();
        ASKED.call_once(|| FAST_BMI2.store(!runs_bmi2_in_microcode(), Ordering::Relaxed));
        supported.then_some(Self(()))
    }

    /// Whether `pext` and `pdep` take a few cycles, rather than hundreds.
    #[inline(always)]
    pub(crate) fn has_fast_bmi2(self) -> bool {
        FAST_BMI2.load(Ordering::Relaxed)
    }
}

/// It is set before any token exists, so a reader need not check that it has been.
static FAST_BMI2: AtomicBool = AtomicBool::new(false);

/// AMD's CPUs before Zen 3 (family 0x19), and Hygon's, run `pext` and `pdep` a bit at a time.
fn runs_bmi2_in_microcode() -> bool {
    #[allow(unused_unsafe, reason = "`__cpuid` is unsafe in the oldest Rust that we support")]
    // SAFETY: every x86-64 CPU has these two leaves.
    let (vendor, signature) = unsafe { (__cpuid(0).ebx.to_le_bytes(), __cpuid(1).eax) };
    let family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF);
    matches!(&vendor, b"Auth" | b"Hygo") && family < 0x19
}

// SAFETY: `detect` is the only constructor, and it checks for AVX2 and BMI2.
unsafe impl HasAvx2 for Avx2 {}

impl Avx2 {
    /// The number of true lanes in the results of 16 compares of 64-bit values.
    #[inline(always)]
    fn count_true(self, [a, b, c, d]: [__m256i; 4]) -> usize {
        // SAFETY: the token proves AVX2.
        unsafe {
            // Packing reorders the lanes, which does not change the count, and leaves two bytes for
            // each.
            let packed = _mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
            _mm256_movemask_epi8(packed).count_ones() as usize / 2
        }
    }
}

impl Isa for Avx2 {
    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found the features that `compiled_for` enables.
        unsafe { E::avx2(work) }
    }

    #[inline(always)]
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        // SAFETY: the token proves AVX2, and the four loads cover `values` exactly.
        unsafe {
            let (x, values) = (_mm256_set1_epi64x(x), values.as_ptr().cast::<__m256i>());
            let a = _mm256_cmpgt_epi64(x, values.read_unaligned());
            let b = _mm256_cmpgt_epi64(x, values.add(1).read_unaligned());
            let c = _mm256_cmpgt_epi64(x, values.add(2).read_unaligned());
            let d = _mm256_cmpgt_epi64(x, values.add(3).read_unaligned());
            self.count_true([a, b, c, d])
        }
    }

    #[inline(always)]
    fn count_later_u64_at_most(self, line: &Line, x: u64) -> usize {
        // SAFETY: the token proves AVX2, and the two loads cover `line` exactly.
        unsafe {
            // The compare is signed, so flip the top bits.
            let (top, lanes) = (_mm256_set1_epi64x(i64::MIN), line.as_ptr().cast::<__m256i>());
            let x = _mm256_xor_si256(_mm256_set1_epi64x(x as i64), top);
            let low = _mm256_cmpgt_epi64(_mm256_xor_si256(lanes.read_unaligned(), top), x);
            let high = _mm256_cmpgt_epi64(_mm256_xor_si256(lanes.add(1).read_unaligned(), top), x);
            let above =
                _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_blend_epi32(low, high, 0xAA)));
            (!above & 0xFE).count_ones() as usize
        }
    }

    #[inline(always)]
    fn count_u64_below(self, values: &[u64; 8], x: u64) -> usize {
        // SAFETY: the token proves AVX2, and the two loads cover `values` exactly.
        unsafe {
            // The compare is signed, so flip the top bits.
            let (top, lanes) = (_mm256_set1_epi64x(i64::MIN), values.as_ptr().cast::<__m256i>());
            let x = _mm256_xor_si256(_mm256_set1_epi64x(x as i64), top);
            let low = _mm256_cmpgt_epi64(x, _mm256_xor_si256(lanes.read_unaligned(), top));
            let high = _mm256_cmpgt_epi64(x, _mm256_xor_si256(lanes.add(1).read_unaligned(), top));
            let below = _mm256_castsi256_ps(_mm256_blend_epi32(low, high, 0xAA));
            _mm256_movemask_ps(below).count_ones() as usize
        }
    }

    #[inline(always)]
    fn u64s_among(self, values: &[u64; 8], others: &[u64; 8]) -> u8 {
        let mut mask = 0;
        for values in values.as_chunks::<4>().0.iter().rev() {
            // SAFETY: the token proves AVX2, and the chunk is one vector.
            unsafe {
                let (values, mut found) =
                    (__m256i::load(values.as_ptr().cast()), _mm256_setzero_si256());
                for &other in others {
                    let equal = _mm256_cmpeq_epi64(values, _mm256_set1_epi64x(other as i64));
                    // A sum is negative too. An OR would be compiled to slower code.
                    found = _mm256_add_epi64(found, equal);
                }
                mask = mask << 4 | _mm256_movemask_pd(_mm256_castsi256_pd(found)) as u8;
            }
        }
        mask
    }

    #[inline(always)]
    fn count_pairs_below(self, high: &[i64; 16], low: &[i64; 16], x: (i64, i64)) -> usize {
        // SAFETY: the token proves AVX2, and the four loads cover each array exactly.
        unsafe {
            let (x_high, x_low) = (_mm256_set1_epi64x(x.0), _mm256_set1_epi64x(x.1));
            let mut less = [x_high; 4];
            for (less, i) in less.iter_mut().zip([0, 4, 8, 12]) {
                let by_low = _mm256_cmpgt_epi64(x_low, __m256i::load(low.as_ptr().add(i).cast()));
                let bounds = _mm256_sub_epi64(x_high, by_low);
                *less = _mm256_cmpgt_epi64(bounds, __m256i::load(high.as_ptr().add(i).cast()));
            }
            self.count_true(less)
        }
    }

    #[inline(always)]
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        // SAFETY: the token proves AVX2, and the two loads cover `line` exactly.
        let below = unsafe {
            let x = _mm256_set1_epi16(x);
            let low = _mm256_cmpgt_epi16(x, __m256i::load(line.as_ptr()));
            let high = _mm256_cmpgt_epi16(x, __m256i::load(line.as_ptr().add(32)));
            // Packing keeps the first eight lanes, the header's, in the first eight bits.
            _mm256_movemask_epi8(_mm256_packs_epi16(low, high)) as u32
        };
        (below >> if has_header { HEADER / 2 } else { 0 }).count_ones() as usize
    }

    #[inline(always)]
    fn count_i32_at_most(self, values: &[i32; 16], x: i32) -> usize {
        // SAFETY: the token proves AVX2, and the two loads cover `values` exactly.
        let below = unsafe {
            let (x, values) = (_mm256_set1_epi32(x + 1), values.as_ptr().cast::<__m256i>());
            let low = _mm256_cmpgt_epi32(x, values.read_unaligned());
            let high = _mm256_cmpgt_epi32(x, values.add(1).read_unaligned());
            _mm256_movemask_epi8(_mm256_packs_epi32(low, high))
        };
        below.count_ones() as usize / 2
    }

    #[inline(always)]
    fn add_i32_masked(self, values: &mut [i32; 16], masks: &[i32; 16], delta: i32) {
        for (values, masks) in
            values.as_chunks_mut::<8>().0.iter_mut().zip(masks.as_chunks::<8>().0)
        {
            // SAFETY: the token proves AVX2, and each chunk is one vector.
            unsafe {
                let (old, masks) =
                    (__m256i::load(values.as_ptr().cast()), __m256i::load(masks.as_ptr().cast()));
                match delta {
                    1 => _mm256_sub_epi32(old, masks),
                    _ => _mm256_add_epi32(old, _mm256_and_si256(masks, _mm256_set1_epi32(delta))),
                }
                .store(values.as_mut_ptr().cast());
            }
        }
    }

    #[inline(always)]
    fn add_u64_masked(self, lines: &mut [Line; 2], masks: &[u8; 2 * LINE], step: u64, sign: i64) {
        let chunks = lines.as_flattened_mut().as_chunks_mut::<32>().0;
        for (values, masks) in chunks.iter_mut().zip(masks.as_chunks::<32>().0) {
            // SAFETY: the token proves AVX2, and each chunk is one vector.
            unsafe {
                let old = __m256i::load(values.as_ptr());
                let steps = _mm256_and_si256(
                    __m256i::load(masks.as_ptr()),
                    _mm256_set1_epi64x(step as i64),
                );
                if sign > 0 { _mm256_add_epi64(old, steps) } else { _mm256_sub_epi64(old, steps) }
                    .store(values.as_mut_ptr());
            }
        }
    }

    #[inline(always)]
    fn add_i16_masked(self, line: &mut Line, lanes: u32, delta: i16) {
        let bits: [u16; 16] = std::array::from_fn(|i| 1 << i);
        for (chunk, lanes) in line.as_chunks_mut::<32>().0.iter_mut().zip([lanes, lanes >> 16]) {
            // SAFETY: the token proves AVX2, and `bits` and `chunk` are each one vector.
            unsafe {
                let bits = __m256i::load(bits.as_ptr().cast());
                let mask = _mm256_cmpeq_epi16(
                    _mm256_and_si256(_mm256_set1_epi16(lanes as i16), bits),
                    bits,
                );
                let addend = _mm256_and_si256(mask, _mm256_set1_epi16(delta));
                _mm256_add_epi16(__m256i::load(chunk.as_ptr()), addend).store(chunk.as_mut_ptr());
            }
        }
    }

    #[inline(always)]
    fn open_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX2.
        unsafe { shift::<__m256i, true>(lines, at, by) }
    }

    #[inline(always)]
    fn close_gap(self, lines: &mut [Line], at: usize, by: usize) {
        // SAFETY: the token proves AVX2.
        unsafe { shift::<__m256i, false>(lines, at, by) }
    }

    #[inline(always)]
    fn open_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves AVX2.
        unsafe { shift_entries::<__m256i, true>(lines, columns, i) }
    }

    #[inline(always)]
    fn close_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        // SAFETY: the token proves AVX2.
        unsafe { shift_entries::<__m256i, false>(lines, columns, i) }
    }

    #[inline(always)]
    fn unpack(self, packing: Packing, heads: &[u8], tails: &[u8], out: &[Out<u64>]) -> usize {
        // SAFETY: the token proves AVX2.
        unsafe { packing::unpack_avx2(packing, heads, tails, out) }
    }

    #[inline(always)]
    fn pack(self, packing: Packing, keys: &[u64], heads: &mut [u8], tails: &mut [u8]) -> usize {
        // SAFETY: the token proves AVX2.
        unsafe { packing::pack_avx2(packing, keys, heads, tails) }
    }

    #[inline(always)]
    fn select_bit(self, word: u64, rank: u32) -> u32 {
        if self.has_fast_bmi2() {
            self.pdep(1 << rank, word).trailing_zeros()
        } else {
            select_bit_by_halving(word, rank)
        }
    }
}

impl Vector for __m256i {
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn blend_above(self, moved: Self, entry_codes: Self, entry_code: i8) -> Self {
        _mm256_blendv_epi8(
            self,
            moved,
            _mm256_cmpgt_epi8(entry_codes, _mm256_set1_epi8(entry_code)),
        )
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn blend(self, moved: Self, mask: Self) -> Self {
        _mm256_blendv_epi8(self, moved, mask)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn bytes_up(self, by: usize) -> Self {
        let word_below = _mm256_permute4x64_epi64::<0b10_01_00_00>(self);
        let kept = _mm256_sll_epi64(self, _mm_cvtsi64_si128(8 * by as i64));
        _mm256_or_si256(kept, _mm256_srl_epi64(word_below, _mm_cvtsi64_si128(64 - 8 * by as i64)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn bytes_down(self, by: usize) -> Self {
        let word_above = _mm256_permute4x64_epi64::<0b11_11_10_01>(self);
        let kept = _mm256_srl_epi64(self, _mm_cvtsi64_si128(8 * by as i64));
        _mm256_or_si256(kept, _mm256_sll_epi64(word_above, _mm_cvtsi64_si128(64 - 8 * by as i64)))
    }
}
