//! The vector operations that the tree is written over, with their definitions in plain Rust.

use super::columns::{ColumnLayout, Packing};
use super::lines::{LINE, Line, MAX_LINES};
use crate::sys::memory::Out;

/// One function for each instruction set, which `compiled_for!` generates at each use.
///
/// Each only calls `work`. An unsafe one may be called only on a CPU with its instruction set. The
/// portable one exists to keep rare paths from being inlined into each other, which would double
/// their size.
pub(crate) trait EntryPoints {
    fn portable<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(work: impl FnOnce() -> R) -> R;
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(work: impl FnOnce() -> R) -> R;
}

/// An instruction set. The provided methods define each operation, and a back end overrides those
/// that it can do faster.
pub(crate) trait Isa: Copy + Send + Sync + 'static {
    /// Whether [`Isa::count_i64_below`] is a vector compare.
    const HAS_VECTORS: bool = true;

    #[inline(always)]
    fn has_vectors(self) -> bool {
        Self::HAS_VECTORS
    }

    /// Calls `work` through the function of `E` for this instruction set. Use it through
    /// `compiled_for!`.
    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The number of `values` less than `x`. They must be sorted, unless `HAS_VECTORS` is true.
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize;

    /// As [`count_i64_below`](Self::count_i64_below), where the last value is at least `x`, as
    /// padding is. The compiler can tell that the result is below 16.
    #[inline(always)]
    fn count_padded_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        self.count_i64_below(values, x) % 16
    }

    /// The number of sorted pairs `(high[i], low[i])` that are less than `x`. `x.0` must not be
    /// `i64::MAX`, because a pair with a lesser low word is compared with `x.0 + 1`.
    #[inline(always)]
    fn count_pairs_below(self, high: &[i64; 16], low: &[i64; 16], x: (i64, i64)) -> usize {
        count_by_quarters(|i| high[i] < x.0 + i64::from(low[i] < x.1))
    }

    /// The number of little-endian `i16` lanes of `line` that are less than `x`. If the line
    /// `has_header`, its first `HEADER` bytes are not counted.
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize;

    /// The number of little-endian `u64` lanes of `line`, after the first, that are at most `x`.
    #[inline(always)]
    fn count_later_u64_at_most(self, line: &Line, x: u64) -> usize {
        line.as_chunks().0[1..].iter().filter(|&&lane| u64::from_le_bytes(lane) <= x).count()
    }

    /// The number of `values` less than `x`.
    #[inline(always)]
    fn count_u64_below(self, values: &[u64; 8], x: u64) -> usize {
        values.iter().map(|&value| usize::from(value < x)).sum()
    }

    /// A mask in which bit `i` is set if `values[i]` is one of `others`.
    #[inline(always)]
    fn u64s_among(self, values: &[u64; 8], others: &[u64; 8]) -> u8 {
        let is_among = |value| others.iter().fold(false, |found, other| found | (other == value));
        values.iter().rev().fold(0, |mask, value| 2 * mask + u8::from(is_among(value)))
    }

    /// The number of `values` that are at most `x`, which must be less than `i32::MAX`.
    #[inline(always)]
    fn count_i32_at_most(self, values: &[i32; 16], x: i32) -> usize {
        values.iter().map(|&value| u32::from(value <= x)).sum::<u32>() as usize
    }

    /// Adds `delta` to each of `values` whose mask is -1. The other masks must be 0.
    #[inline(always)]
    fn add_i32_masked(self, values: &mut [i32; 16], masks: &[i32; 16], delta: i32) {
        for (value, mask) in values.iter_mut().zip(masks) {
            *value = value.wrapping_add(delta & mask);
        }
    }

    /// Adds `sign * (step & mask)` to each little-endian `u64` of `lines`, where `mask` is the
    /// `u64` at the same position in `masks`. `sign` is 1 or -1.
    #[inline(always)]
    fn add_u64_masked(self, lines: &mut [Line; 2], masks: &[u8; 2 * LINE], step: u64, sign: i64) {
        let values = lines.as_flattened_mut().as_chunks_mut().0;
        for (value, &mask) in values.iter_mut().zip(masks.as_chunks().0) {
            let addend = (u64::from_le_bytes(mask) & step).wrapping_mul(sign as u64);
            *value = u64::from_le_bytes(*value).wrapping_add(addend).to_le_bytes();
        }
    }

    /// Adds `delta` to each little-endian `i16` lane of `line` whose bit is set in `lanes`.
    #[inline(always)]
    fn add_i16_masked(self, line: &mut Line, lanes: u32, delta: i16) {
        for (chunk, bits) in line.as_chunks_mut::<32>().0.iter_mut().zip([lanes, lanes >> 16]) {
            for (i, lane) in chunk.as_chunks_mut().0.iter_mut().enumerate() {
                let addend = if bits as u16 & 1 << i == 0 { 0 } else { delta };
                *lane = i16::from_le_bytes(*lane).wrapping_add(addend).to_le_bytes();
            }
        }
    }

    /// Opens a gap of `by` bytes at `at`, by moving the later bytes up. `by` is at most 8. The last
    /// `by` bytes are lost, and the gap may hold anything.
    #[inline(never)]
    fn open_gap(self, lines: &mut [Line], at: usize, by: usize) {
        let bytes = lines.as_flattened_mut();
        bytes.copy_within(at..bytes.len() - by, at + by);
    }

    /// Removes the `by` bytes at `at`, by moving the later bytes down. `by` is at most 8. The last
    /// `by` bytes may then hold anything.
    #[inline(never)]
    fn close_gap(self, lines: &mut [Line], at: usize, by: usize) {
        lines.as_flattened_mut().copy_within(at + by.., at);
    }

    /// Opens a gap for entry `i` in both columns of a packed array: its heads and its tails.
    #[inline(never)]
    fn open_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        for (at, by, end) in columns.entry_spans(i) {
            lines.as_flattened_mut().copy_within(at..end - by, at + by);
        }
    }

    /// Removes entry `i` from both columns of a packed array.
    #[inline(never)]
    fn close_entry_gap(self, lines: &mut [Line; MAX_LINES], columns: &ColumnLayout, i: usize) {
        for (at, by, end) in columns.entry_spans(i) {
            lines.as_flattened_mut().copy_within(at + by..end, at);
        }
    }

    /// Overwrites the last `count` of the little-endian `bytes` with the top `count` bytes of
    /// `word`. `count` is at most 7.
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

    /// Writes `base` plus the position of each set bit of `word` to `out`, in order, until that is
    /// full. Returns the number written.
    #[inline(always)]
    fn expand_bits(self, mut word: u64, base: u64, out: &[Out<u64>]) -> usize {
        let count = out.len().min(word.count_ones() as usize);
        for slot in &out[..count] {
            slot.set(base + u64::from(word.trailing_zeros()));
            word &= word - 1;
        }
        count
    }

    /// `base` plus the positions of the lowest eight set bits of `word`. If it has fewer, the
    /// remaining elements may hold anything.
    #[inline(always)]
    fn lowest_bits(self, mut word: u64, base: u64) -> [u64; 8] {
        let mut values = [base; 8];
        for value in &mut values {
            *value = base.wrapping_add(word.trailing_zeros().into());
            word &= word.wrapping_sub(1);
        }
        values
    }

    /// Decodes keys from `heads` and `tails` into the front of `out`, and returns their number. It
    /// decodes only as many as the instruction set does quickly, and leaves the rest to the caller.
    #[inline(always)]
    fn unpack(self, _: Packing, _heads: &[u8], _tails: &[u8], _out: &[Out<u64>]) -> usize {
        0
    }

    /// Encodes keys from the front of `keys` into `heads` and `tails`, and returns their number. It
    /// leaves the rest to the caller, and may overwrite the rest of `tails`.
    #[inline(always)]
    fn pack(self, _: Packing, _keys: &[u64], _heads: &mut [u8], _tails: &mut [u8]) -> usize {
        0
    }

    /// Inserts `value` at `index`. The later values move up, and the last is lost.
    #[inline(always)]
    fn insert_i64<const N: usize>(self, values: &mut [i64; N], index: usize, value: i64) {
        self.open_gap(as_lines(values), 8 * index, 8);
        values[index] = value;
    }

    /// Removes the value at `index`. The later values move down, and `last` fills the end.
    #[inline(always)]
    fn remove_i64<const N: usize>(self, values: &mut [i64; N], index: usize, last: i64) {
        self.close_gap(as_lines(values), 8 * index, 8);
        values[N - 1] = last;
    }

    /// Moves the values from `index` on up by one place.
    #[inline(always)]
    fn open_i32_gap(self, values: &mut [i32; 16], index: usize) {
        self.open_gap(as_line(values), 4 * index, 4);
    }

    /// Removes the value at `index`, by moving the later ones down.
    #[inline(always)]
    fn close_i32_gap(self, values: &mut [i32; 16], index: usize) {
        self.close_gap(as_line(values), 4 * index, 4);
    }
}

/// The number of 16 sorted items for which `is_less` holds. It finds the quarter, and then the
/// position within it, in two rounds of independent compares.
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
fn as_lines<const N: usize>(values: &mut [i64; N]) -> &mut [Line] {
    const { assert!(N.is_multiple_of(8)) };
    // SAFETY: eight `i64`s are one line, both are plain integers, and lines need no alignment.
    unsafe { std::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), N / 8) }
}

#[inline(always)]
fn as_line(values: &mut [i32; 16]) -> &mut [Line; 1] {
    // SAFETY: both types are 64 bytes of plain integers, and lines need no alignment.
    unsafe { &mut *std::ptr::from_mut(values).cast() }
}
