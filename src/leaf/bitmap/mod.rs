//! The encoding of a key block for dense keys: one bit for each offset from the base.
//!
//! The bits fill five cache lines, in *groups* of 128. The first line has the header, and then a
//! 16-bit count of the keys before each group. So a rank takes one count and one population count,
//! and a select finds its group with one vector compare. The 16-bit lanes after the last group's
//! count each hold the number of keys.

pub(super) mod bulk;

use super::key_block::{BYTES, Encoding, KeyBlock, LEN, base_for};
use super::layout_hint::LayoutHint;
use super::traits::{Extent, InsertOutcome, Trend};
use crate::sys::memory::Out;
use crate::sys::simd::{HEADER, Isa, LINE, cold_path, inline_if_vectors};

/// The number of offsets that a bitmap covers.
pub(super) const BITS: u64 = 8 * (BYTES - LINE) as u64;
const WORDS: usize = BITS as usize / 64;
const GROUP: usize = 128;
/// The 16-bit lanes after the header.
const COUNTS: usize = (LINE - HEADER) / 2;

/// The bits of a bitmap, apart from its key block.
pub(super) type Words = [u64; WORDS];

pub(super) const ENCODING: Encoding = Encoding {
    tail_bytes: 0,
    tail_bits: 0,
    align_shift: 0,
    capacity: 0,
    layout: LayoutHint::BITMAP,
};

/// Makes `block` an empty bitmap that covers `extent`. After setting bits in bulk, call
/// [`recount`].
#[inline(always)]
pub(super) fn reset(block: &mut KeyBlock, extent: &Extent, trend: Trend) {
    block.reset(ENCODING, base_for(extent, BITS - 1, trend), 0, 0);
}

/// The largest key that a bitmap with this `base` can hold.
#[inline(always)]
pub(super) fn max_key(base: u64) -> u64 {
    base.saturating_add(BITS - 1)
}

/// Recomputes the counts and the number of keys from the bits.
#[inline(always)]
pub(super) fn recount(block: &mut KeyBlock) {
    // Hiding the bound keeps the compiler from unrolling the loop. Forty `popcnt`s in a row
    // overflow the translator of valgrind 3.19, which then aborts the user's program.
    let (lines, mut total) = (std::hint::black_box(WORDS / 8).min(WORDS / 8), 0);
    for first in (0..lines).map(|line| 4 * line) {
        for group in first..first + 4 {
            block.set_lane(group, total);
            total += (word(block, 2 * group).count_ones() + word(block, 2 * group + 1).count_ones())
                as i16;
        }
    }
    (WORDS / 2..COUNTS).for_each(|lane| block.set_lane(lane, total));
    block.set_len(total as usize);
}

/// Fills `out` with the keys from `index` on.
#[inline(always)]
pub(super) fn decode(block: &KeyBlock, isa: impl Isa, index: usize, mut out: &[Out<u64>]) {
    if out.is_empty() {
        return;
    }
    let start = offset_at(block, isa, index);
    let mut mask = u64::MAX << (start % 64);
    for w in start / 64..WORDS {
        let base = block.base().wrapping_add(64 * w as u64);
        let written = isa.expand_bits(word(block, w) & mask, base, out);
        (out, mask) = (&out[written..], u64::MAX);
        if out.is_empty() {
            return;
        }
    }
}

pub(super) fn check(block: &KeyBlock, isa: impl Isa) -> bool {
    let mut recounted = block.clone();
    recount(&mut recounted);
    block.encoding() == ENCODING
        && block.len() > 0
        && block.lines == recounted.lines
        && block.base().checked_add(offset_at(block, isa, block.len() - 1) as u64).is_some()
}

#[inline(always)]
pub(super) fn key_at(block: &KeyBlock, isa: impl Isa, index: usize) -> u64 {
    block.base() + offset_at(block, isa, index) as u64
}

/// The least key. It is usually in the first word.
#[inline(always)]
pub(super) fn first(block: &KeyBlock) -> u64 {
    let w = (0..WORDS).find(|&w| word(block, w) != 0).expect("the bitmap has a key");
    block.base() + (64 * w as u64 + u64::from(word(block, w).trailing_zeros()))
}

/// The greatest key. It is usually in the last word.
#[inline(always)]
pub(super) fn last(block: &KeyBlock) -> u64 {
    let w = (0..WORDS).rfind(|&w| word(block, w) != 0).expect("the bitmap has a key");
    block.base() + (64 * w as u64 + u64::from(word(block, w).ilog2()))
}

/// The number of keys less than `key`.
#[inline(always)]
pub(super) fn position(block: &KeyBlock, key: u64) -> usize {
    let offset = key.saturating_sub(block.base());
    if offset >= BITS {
        return cold_path(block.len());
    }
    // In a group's first word, count up from the group's count. In its second, count down from the
    // next group's.
    let (w, bit) = (offset as usize / 64, offset % 64);
    let (word, is_second) = (word(block, w), w as u32 % 2);
    let below = (word & !(u64::MAX << bit)).count_ones();
    (block.lane(w.div_ceil(2)) as u32 + below - is_second * word.count_ones()) as usize
}

#[inline(always)]
pub(super) fn contains(block: &KeyBlock, key: u64) -> bool {
    offset_of(block, key).is_some_and(|offset| bit(block, offset))
}

/// The largest key that is at most `key`. It first tries the eight bytes that end with the key's
/// own byte, which nearly always hold the answer.
#[inline(always)]
pub(super) fn floor(block: &KeyBlock, isa: impl Isa, key: u64) -> Option<u64> {
    let offset = key.checked_sub(block.base())?.min(BITS - 1);
    let window = u64::from_le_bytes(block.get(LINE + offset as usize / 8 - 7)) << (7 - offset % 8);
    let distance = u64::from(window.leading_zeros());
    // Near the start of the bitmap, those bytes reach back into the counts, which are not keys.
    if window != 0 && distance <= offset {
        return Some(block.base() + (offset - distance));
    }
    Some(key_at(block, isa, position(cold_path(block), key).checked_sub(1)?))
}

/// The ceiling of `key`, if it is in the same word or the next.
#[inline(always)]
pub(super) fn near_ceiling(block: &KeyBlock, key: u64) -> Option<u64> {
    let offset = offset_of(block, key)?;
    let w = offset / 64;
    let next = if w + 1 < BITS as usize / 64 { word(block, w + 1) } else { 0 };
    let ahead = (u128::from(next) << 64 | u128::from(word(block, w))) >> (offset % 64);
    (ahead != 0).then(|| key + u64::from(ahead.trailing_zeros()))
}

#[inline(always)]
pub(super) fn insert(block: &mut KeyBlock, isa: impl Isa, key: u64) -> InsertOutcome {
    let Some(offset) = offset_of(block, key) else { return InsertOutcome::Overflow };
    if bit(block, offset) {
        return InsertOutcome::Present;
    }
    flip(block, isa, offset, 1);
    InsertOutcome::Inserted
}

/// Removes `key` if it is present, and returns the index that it had.
#[inline(always)]
pub(super) fn remove(block: &mut KeyBlock, isa: impl Isa, key: u64) -> Option<usize> {
    let offset = offset_of(block, key).filter(|&offset| bit(block, offset))?;
    let index = position(block, key);
    flip(block, isa, offset, -1);
    Some(index)
}

/// The offset of `key`, if the bitmap covers it.
#[inline(always)]
fn offset_of(block: &KeyBlock, key: u64) -> Option<usize> {
    key.checked_sub(block.base()).filter(|&offset| offset < BITS).map(|offset| offset as usize)
}

/// The offset of the key at `index`.
#[inline(always)]
fn offset_at(block: &KeyBlock, isa: impl Isa, index: usize) -> usize {
    inline_if_vectors!(isa, {
        let group = isa.count_i16_below(&block.lines[0], index as i16 + 1, true) - 1;
        let rank = (index - block.lane(group) as usize) as u32;
        let in_first = word(block, 2 * group).count_ones();
        let is_second = u32::from(rank >= in_first);
        let w = 2 * group + is_second as usize;
        64 * w + isa.select_bit(word(block, w), rank - is_second * in_first) as usize
    })
}

#[inline(always)]
fn word(block: &KeyBlock, w: usize) -> u64 {
    u64::from_le_bytes(block.get(LINE + 8 * w))
}

#[inline(always)]
fn set_word(block: &mut KeyBlock, w: usize, bits: u64) {
    block.set(LINE + 8 * w, bits.to_le_bytes());
}

#[inline(always)]
fn bit(block: &KeyBlock, offset: usize) -> bool {
    word(block, offset / 64) >> (offset % 64) & 1 == 1
}

/// Flips the bit at `offset`, which changes the number of keys by `delta`.
#[inline(always)]
fn flip(block: &mut KeyBlock, isa: impl Isa, offset: usize, delta: i16) {
    set_word(block, offset / 64, word(block, offset / 64) ^ 1 << (offset % 64));
    // The header's number of keys is a 16-bit lane of the same line, so the same add updates it.
    let later_counts = u32::MAX << (HEADER / 2 + 1) << (offset / GROUP);
    isa.add_i16_masked(&mut block.lines[0], later_counts | 1 << (LEN / 2), delta);
}
