//! The form of a block for close keys: one bit for each offset.
//!
//! The bits fill five lines, in *groups* of 128. The first line has, after the header, a 16-bit
//! count of the keys before each group. So a rank is one count and one population count, and a
//! select is one vector compare. The lanes after the last group's hold the number of keys.

pub(super) mod bulk;

use super::block::{BYTES, Block, Form, LEN, base_for};
use super::contract::{Extent, Insertion, Trend};
use super::shape::Shape;
use crate::memory::Slot;
use crate::simd::{HEADER, Isa, LINE, rare};

pub(super) const BITS: u64 = 8 * (BYTES - LINE) as u64;
const WORDS: usize = BITS as usize / 64;
const GROUP: usize = 128;
const COUNTS: usize = (LINE - HEADER) / 2;

pub(super) const FORM: Form =
    Form { stride: 0, shift: 0, scale: 0, capacity: 0, last_window: Shape::BITMAP.0 };

/// Makes `block` a bitmap without keys. After adding some in bulk, [`recount`] it.
#[inline(always)]
pub(super) fn reset(block: &mut Block, extent: &Extent, trend: Trend) {
    block.reset(FORM, base_for(extent, BITS - 1, trend), 0, 0);
}

/// The largest key of a bitmap whose base is `base`.
#[inline(always)]
pub(super) fn reach(base: u64) -> u64 {
    base.saturating_add(BITS - 1)
}

/// Makes the counts and the number of keys agree with the bits.
#[inline(always)]
pub(super) fn recount(block: &mut Block) {
    let counts = counts(block);
    counts.into_iter().enumerate().for_each(|(group, count)| block.set_half(group, count));
    block.set_len(counts[COUNTS - 1] as usize);
}

/// Fills `out` with the keys from `index` onward.
#[inline(always)]
pub(super) fn decode(block: &Block, isa: impl Isa, index: usize, mut out: &[Slot<u64>]) {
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

pub(super) fn check(block: &Block, isa: impl Isa) -> bool {
    let counts = counts(block);
    block.form() == FORM
        && block.len() > 0
        && counts[COUNTS - 1] as usize == block.len()
        && (0..COUNTS).all(|group| block.half(group) == counts[group])
        && block.base().checked_add(offset_at(block, isa, block.len() - 1) as u64).is_some()
}

#[inline(always)]
pub(super) fn key_at(block: &Block, isa: impl Isa, index: usize) -> u64 {
    block.base() + offset_at(block, isa, index) as u64
}

/// How many keys are less than `key`.
#[inline(always)]
pub(super) fn position(block: &Block, key: u64) -> usize {
    let offset = key.saturating_sub(block.base());
    if offset >= BITS {
        return rare(block.len());
    }
    // Count up from the group's start in its first word, and down from its end in its second.
    let (w, bit) = (offset as usize / 64, offset % 64);
    let (word, is_second) = (word(block, w), w as u32 % 2);
    let below = (word & !(u64::MAX << bit)).count_ones();
    (block.half(w.div_ceil(2)) as u32 + below - is_second * word.count_ones()) as usize
}

#[inline(always)]
pub(super) fn contains(block: &Block, key: u64) -> bool {
    offset_of(block, key).is_some_and(|offset| bit(block, offset))
}

/// Looks first at the eight bytes that end with the key's, where the answer nearly always is.
#[inline(always)]
pub(super) fn floor(block: &Block, isa: impl Isa, key: u64) -> Option<u64> {
    let offset = key.checked_sub(block.base())?.min(BITS - 1);
    let window = u64::from_le_bytes(block.get(LINE + offset as usize / 8 - 7)) << (7 - offset % 8);
    let distance = u64::from(window.leading_zeros());
    // Near the start, the window reaches back into the counts.
    if window != 0 && distance <= offset {
        return Some(block.base() + (offset - distance));
    }
    Some(key_at(block, isa, position(rare(block), key).checked_sub(1)?))
}

/// The ceiling of `key`, if it is in the same word or the next.
#[inline(always)]
pub(super) fn near_ceiling(block: &Block, key: u64) -> Option<u64> {
    let offset = offset_of(block, key)?;
    let w = offset / 64;
    let next = if w + 1 < BITS as usize / 64 { word(block, w + 1) } else { 0 };
    let ahead = (u128::from(next) << 64 | u128::from(word(block, w))) >> (offset % 64);
    (ahead != 0).then(|| key + u64::from(ahead.trailing_zeros()))
}

#[inline(always)]
pub(super) fn insert(block: &mut Block, isa: impl Isa, key: u64) -> Insertion {
    let Some(offset) = offset_of(block, key) else { return Insertion::NoRoom };
    if bit(block, offset) {
        return Insertion::Present;
    }
    flip(block, isa, offset, 1);
    Insertion::Done
}

/// Gives the index that the key had.
#[inline(always)]
pub(super) fn remove(block: &mut Block, isa: impl Isa, key: u64) -> Option<usize> {
    let offset = offset_of(block, key).filter(|&offset| bit(block, offset))?;
    let index = position(block, key);
    flip(block, isa, offset, -1);
    Some(index)
}

/// The offset of `key`, if the block reaches it.
#[inline(always)]
fn offset_of(block: &Block, key: u64) -> Option<usize> {
    key.checked_sub(block.base()).filter(|&offset| offset < BITS).map(|offset| offset as usize)
}

#[inline(always)]
fn offset_at(block: &Block, isa: impl Isa, index: usize) -> usize {
    let group = isa.halves_below(&block.lines[0], index as i16 + 1, true) - 1;
    let rank = (index - block.half(group) as usize) as u32;
    let in_first = word(block, 2 * group).count_ones();
    let is_second = u32::from(rank >= in_first);
    let w = 2 * group + is_second as usize;
    64 * w + isa.select_bit(word(block, w), rank - is_second * in_first) as usize
}

#[inline(always)]
fn word(block: &Block, w: usize) -> u64 {
    u64::from_le_bytes(block.get(LINE + 8 * w))
}

#[inline(always)]
fn set_word(block: &mut Block, w: usize, bits: u64) {
    block.set(LINE + 8 * w, bits.to_le_bytes());
}

#[inline(always)]
fn bit(block: &Block, offset: usize) -> bool {
    word(block, offset / 64) >> (offset % 64) & 1 == 1
}

/// Flips the bit at `offset`, which changes the number of keys by `delta`.
#[inline(always)]
fn flip(block: &mut Block, isa: impl Isa, offset: usize, delta: i16) {
    set_word(block, offset / 64, word(block, offset / 64) ^ 1 << (offset % 64));
    // The header's number of keys is a lane of the same line.
    let later_counts = u32::MAX << (HEADER / 2 + 1) << (offset / GROUP);
    isa.add_to_halves(&mut block.lines[0], later_counts | 1 << (LEN / 2), delta);
}

/// The counts that the bits call for.
#[inline(always)]
fn counts(block: &Block) -> [i16; COUNTS] {
    let (mut counts, mut total) = ([0; COUNTS], 0);
    // Hiding the bound keeps this a loop. Unrolled, its 40 `popcnt`s in a row overflow the
    // translator of valgrind 3.19, which then aborts the user's program.
    let groups = std::hint::black_box(WORDS / 2);
    for (group, count) in counts[..groups].iter_mut().enumerate() {
        *count = total;
        total += word(block, 2 * group).count_ones() as i16;
        total += word(block, 2 * group + 1).count_ones() as i16;
    }
    counts[groups..].fill(total);
    counts
}
