//! The vector operations that the tree is written over, and the only home of intrinsics.
//!
//! A back end is a zero-sized token that implements [`Isa`]. Its constructor fails on a CPU that
//! lacks the instructions, so holding a token proves that its methods are safe to call.

use super::columns::{ColumnLayout, Packing};
use super::lines::{LINE, Line, MAX_LINES};
use crate::sys::memory::Out;

/// A function for each instruction set. Each only calls `work`, and an unsafe one may be called
/// only on a CPU that has that instruction set. The portable one keeps rare paths from being
/// inlined into each other, which would double their size.
pub(crate) trait EntryPoints {
    fn portable<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(work: impl FnOnce() -> R) -> R;
}

/// One instruction set. The provided methods are the plain definitions.
pub(crate) trait Isa: Copy + Send + Sync + 'static {
    /// Whether [`Isa::count_i64_below`] is a vector compare.
    const HAS_VECTORS: bool = true;

    /// Calls `work` through this instruction set's function of `E`. See [`compiled_for`].
    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// How many of the `words` are less than `x`. They must be sorted, unless it `HAS_VECTORS`.
    fn count_i64_below(self, words: &[i64; 16], x: i64) -> usize;

    /// How many of the sorted pairs of a `high` and a `low` word are less than `x`, whose high word
    /// is not the greatest. A pair with a lesser low word is so if its high word is below one more.
    #[inline(always)]
    fn count_pairs_below(self, high: &[i64; 16], low: &[i64; 16], x: (i64, i64)) -> usize {
        count_by_quarters(|i| high[i] < x.0 + i64::from(low[i] < x.1))
    }

    /// How many of the little-endian `i16` lanes of `line` are less than `x`.
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize;

    /// How many of `values` are at most `x`.
    #[inline(always)]
    fn count_i32_at_most(self, values: &[i32; 16], x: i32) -> usize {
        values.iter().map(|&value| u32::from(value <= x)).sum::<u32>() as usize
    }

    /// Adds `delta` to each of `values` whose mask is -1. The other masks are 0.
    #[inline(always)]
    fn add_i32_masked(self, values: &mut [i32; 16], masks: &[i32; 16], delta: i32) {
        for (value, mask) in values.iter_mut().zip(masks) {
            *value = value.wrapping_add(delta & mask);
        }
    }

    /// Adds `sign`, which is 1 or -1, times the bits of `step` that its mask has, to each
    /// little-endian word of `lines`.
    #[inline(always)]
    fn add_u64_masked(self, lines: &mut [Line; 2], masks: &[u8; 2 * LINE], step: u64, sign: i64) {
        let words = lines.as_flattened_mut().as_chunks_mut().0;
        for (word, &mask) in words.iter_mut().zip(masks.as_chunks().0) {
            let addend = (u64::from_le_bytes(mask) & step).wrapping_mul(sign as u64);
            *word = u64::from_le_bytes(*word).wrapping_add(addend).to_le_bytes();
        }
    }

    /// Adds `delta` to each little-endian `i16` lane of `line` that has its bit set in `lanes`.
    #[inline(always)]
    fn add_i16_masked(self, line: &mut Line, lanes: u32, delta: i16) {
        for (half, bits) in line.as_chunks_mut::<32>().0.iter_mut().zip([lanes, lanes >> 16]) {
            for (i, lane) in half.as_chunks_mut().0.iter_mut().enumerate() {
                let addend = if bits as u16 & 1 << i == 0 { 0 } else { delta };
                *lane = i16::from_le_bytes(*lane).wrapping_add(addend).to_le_bytes();
            }
        }
    }

    /// Moves the bytes from `at` onward up by `by`, at most 8. The last `by` bytes fall off the
    /// end, and the gap at `at` is left with any content.
    #[inline(always)]
    fn open_gap(self, lines: &mut [Line], at: usize, by: usize) {
        let bytes = lines.as_flattened_mut();
        bytes.copy_within(at..bytes.len() - by, at + by);
    }

    /// Drops the `by` bytes at `at`, at most 8, by moving the later ones down. The last `by`
    /// bytes are left with any content.
    #[inline(always)]
    fn close_gap(self, lines: &mut [Line], at: usize, by: usize) {
        lines.as_flattened_mut().copy_within(at + by.., at);
    }

    /// [`open_gap`](Self::open_gap) at entry `i` of both `columns`.
    #[inline(always)]
    fn open_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        for (at, by, end) in columns.entry_spans(i) {
            lines.as_flattened_mut().copy_within(at..end - by, at + by);
        }
    }

    /// [`close_gap`](Self::close_gap) at entry `i` of both `columns`.
    #[inline(always)]
    fn close_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        for (at, by, end) in columns.entry_spans(i) {
            lines.as_flattened_mut().copy_within(at + by..end, at);
        }
    }

    /// Stores the top `count` bytes of `word`, at most 7, in the last of the little-endian `bytes`.
    #[inline(always)]
    fn store_top_bytes(self, bytes: &mut [u8; 8], word: u64, count: u32) {
        let kept = u64::MAX.wrapping_shr(8 * count);
        *bytes = (u64::from_le_bytes(*bytes) & kept | word & !kept).to_le_bytes();
    }

    /// The position of the set bit of `word` that has `rank` set bits below it.
    #[inline(always)]
    fn select_bit(self, word: u64, rank: u32) -> u32 {
        select_bit_by_halving(word, rank)
    }

    /// Writes `base` plus the position of each set bit of `word`, in order, as far as `out` has
    /// room. Gives how many it wrote.
    #[inline(always)]
    fn expand_bits(self, mut word: u64, base: u64, out: &[Out<u64>]) -> usize {
        let count = out.len().min(word.count_ones() as usize);
        for slot in &out[..count] {
            slot.set(base + u64::from(word.trailing_zeros()));
            word &= word - 1;
        }
        count
    }

    /// `base` plus the positions of the lowest eight set bits of `word`, and then any values.
    #[inline(always)]
    fn lowest_bits(self, mut word: u64, base: u64) -> [u64; 8] {
        let mut values = [base; 8];
        for value in &mut values {
            *value = base.wrapping_add(word.trailing_zeros().into());
            word &= word.wrapping_sub(1);
        }
        values
    }

    /// Sets `out` to the keys of the first `heads` and `tails`. It does so for as many as the
    /// instruction set does well, and says how many.
    #[inline(always)]
    fn unpack(self, _: Packing, _heads: &[u8], _tails: &[u8], _out: &[Out<u64>]) -> usize {
        0
    }

    /// The reverse of [`unpack`](Self::unpack). It may write to the rest of `tails` too.
    #[inline(always)]
    fn pack(self, _: Packing, _keys: &[u64], _heads: &mut [u8], _tails: &mut [u8]) -> usize {
        0
    }

    /// Puts `word` at `index`. The later words move up and the last falls off.
    #[inline(always)]
    fn insert_i64<const N: usize>(self, words: &mut [i64; N], index: usize, word: i64) {
        self.open_gap(as_lines(words), 8 * index, 8);
        words[index] = word;
    }

    /// Drops the word at `index`. The later words move down and `last` follows them.
    #[inline(always)]
    fn remove_i64<const N: usize>(self, words: &mut [i64; N], index: usize, last: i64) {
        self.close_gap(as_lines(words), 8 * index, 8);
        words[N - 1] = last;
    }

    /// Moves the ints from `index` onward up by one.
    #[inline(always)]
    fn open_i32_gap(self, values: &mut [i32; 16], index: usize) {
        self.open_gap(as_line(values), 4 * index, 4);
    }

    /// Drops the int at `index`.
    #[inline(always)]
    fn close_i32_gap(self, values: &mut [i32; 16], index: usize) {
        self.close_gap(as_line(values), 4 * index, 4);
    }
}

/// How many of 16 sorted items are less than something. It finds the quarter, and then the place
/// within it: two rounds of independent compares.
#[inline(always)]
pub(super) fn count_by_quarters(is_less: impl Fn(usize) -> bool) -> usize {
    let below = |i: usize| usize::from(is_less(i));
    let start = 4 * (below(3) + below(7) + below(11));
    start + below(start) + below(start + 1) + below(start + 2) + below(start + 3)
}

#[inline(always)]
pub(super) fn select_bit_by_halving(word: u64, mut rank: u32) -> u32 {
    let mut position = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let below = ((word >> position) & ((1 << width) - 1)).count_ones();
        let passed = u32::from(rank >= below);
        rank -= passed * below;
        position += passed * width;
    }
    position
}

#[inline(always)]
fn as_lines<const N: usize>(words: &mut [i64; N]) -> &mut [Line] {
    const { assert!(N.is_multiple_of(8)) };
    // SAFETY: eight words are one line, both are plain integers, and lines need no alignment.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), N / 8) }
}

#[inline(always)]
fn as_line(values: &mut [i32; 16]) -> &mut [Line; 1] {
    // SAFETY: both types are 64 bytes of plain integers, and lines need no alignment.
    unsafe { &mut *std::ptr::from_mut(values).cast() }
}
