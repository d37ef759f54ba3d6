//! The form of a packed leaf for close keys: one bit for each offset.
//!
//! The bits fill five lines, in *blocks* of 128. The first line has, after the header, a 16-bit
//! count of the keys before each block. So a rank is one count and one population count, and a
//! select is one vector compare. The lanes after the last block's hold the number of keys.

use super::Insertion;
use super::packed::{BYTES, Encoding, Form, LEN, Packed};
use crate::memory::Slot;
use crate::simd::{HEADER, Isa, LINE};

pub(super) const BITS: usize = 8 * (BYTES - LINE);
const BLOCK: usize = 128;
const COUNTS: usize = (LINE - HEADER) / 2;

/// The capacity is that of the narrowest lanes, which a bitmap gives way to as it empties.
pub(super) const FORM: Form =
    Form { stride: 7, shift: 0, capacity: super::lanes::capacity(0) as u8 };

/// The fewest keys that a new bitmap is made for.
pub(super) const MIN_KEYS: usize = 64;

pub(super) struct Bitmap;

impl Bitmap {
    #[inline(always)]
    fn word(leaf: &Packed, w: usize) -> u64 {
        u64::from_le_bytes(leaf.get(LINE + 8 * w))
    }

    #[inline(always)]
    fn bit(leaf: &Packed, offset: usize) -> bool {
        Self::word(leaf, offset / 64) >> (offset % 64) & 1 == 1
    }

    /// The counts that the bits call for.
    #[inline(always)]
    fn counts(leaf: &Packed) -> [i16; COUNTS] {
        let (mut counts, mut total) = ([0; COUNTS], 0);
        // Hiding the bound keeps this a loop. Unrolled, its 40 `popcnt`s in a row overflow the
        // translator of valgrind 3.19, which then aborts the user's program.
        let blocks = std::hint::black_box(BITS / BLOCK);
        for (block, count) in counts[..blocks].iter_mut().enumerate() {
            *count = total;
            total += Self::word(leaf, 2 * block).count_ones() as i16;
            total += Self::word(leaf, 2 * block + 1).count_ones() as i16;
        }
        counts[blocks..].fill(total);
        counts
    }

    /// Flips the bit at `offset`, which changes the number of keys by `delta`.
    #[inline(always)]
    fn flip(leaf: &mut Packed, isa: impl Isa, offset: usize, delta: i16) {
        let word = Self::word(leaf, offset / 64) ^ 1 << (offset % 64);
        leaf.set(LINE + offset / 64 * 8, word.to_le_bytes());
        // The header's number of keys is a lane of the same line.
        let later_counts = u32::MAX << (HEADER / 2 + 1) << (offset / BLOCK);
        isa.add_to_halves(&mut leaf.lines[0], later_counts | 1 << (LEN / 2), delta);
    }
}

impl Encoding for Bitmap {
    #[inline(always)]
    fn searched_lines(_: &Packed) -> usize {
        BYTES / LINE
    }

    #[inline(always)]
    fn reach(_: &Packed) -> u64 {
        BITS as u64 - 1
    }

    #[inline(always)]
    fn encode(leaf: &mut Packed, keys: &[u64]) {
        let base = leaf.base();
        // The word being filled stays in a register: a load after each store would chain them.
        let (mut current, mut word) = (0, 0u64);
        for key in keys {
            let offset = (key - base) as usize;
            word = std::hint::select_unpredictable(offset / 64 == current, word, 0);
            (current, word) = (offset / 64, word | 1 << (offset % 64));
            leaf.set(LINE + 8 * current, word.to_le_bytes());
        }
        for (block, count) in Self::counts(leaf).into_iter().enumerate() {
            leaf.set_half(block, count);
        }
    }

    #[inline(always)]
    fn decode(leaf: &Packed, isa: impl Isa, index: usize, mut out: &[Slot<u64>]) {
        if out.is_empty() {
            return;
        }
        let start = Self::select(leaf, isa, index) as usize;
        let mut mask = u64::MAX << (start % 64);
        for w in start / 64..BITS / 64 {
            let word = Self::word(leaf, w) & mask;
            let written = isa.expand_bits(word, leaf.base().wrapping_add(64 * w as u64), out);
            (out, mask) = (&out[written..], u64::MAX);
            if out.is_empty() {
                return;
            }
        }
    }

    fn check(leaf: &Packed) -> bool {
        let counts = Self::counts(leaf);
        leaf.form() == FORM
            && counts[COUNTS - 1] as usize == leaf.size()
            && (0..COUNTS).all(|block| leaf.half(block) == counts[block])
    }

    #[inline(always)]
    fn rank(leaf: &Packed, _: impl Isa, offset: u64) -> usize {
        if offset >= BITS as u64 {
            return leaf.size();
        }
        // Count up from the block's start in its first word, and down from its end in its second.
        let (w, position) = (offset as usize / 64, offset % 64);
        let (word, is_second) = (Self::word(leaf, w), w as u32 % 2);
        let below = (word & !(u64::MAX << position)).count_ones();
        (leaf.half(w.div_ceil(2)) as u32 + below - is_second * word.count_ones()) as usize
    }

    #[inline(always)]
    fn select(leaf: &Packed, isa: impl Isa, index: usize) -> u64 {
        let block = isa.halves_below(&leaf.lines[0], index as i16 + 1, true) - 1;
        let rank = (index - leaf.half(block) as usize) as u32;
        let in_first = Self::word(leaf, 2 * block).count_ones();
        let is_second = u32::from(rank >= in_first);
        let w = 2 * block + is_second as usize;
        64 * w as u64 + u64::from(isa.select_bit(Self::word(leaf, w), rank - is_second * in_first))
    }

    #[inline(always)]
    fn contains(leaf: &Packed, _: impl Isa, offset: u64) -> bool {
        offset < BITS as u64 && Self::bit(leaf, offset as usize)
    }

    /// Looks first at the eight bytes that end with the offset's, where the answer nearly always is.
    #[inline(always)]
    fn floor(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64> {
        let offset = offset.min(BITS as u64 - 1);
        let window =
            u64::from_le_bytes(leaf.get(LINE + offset as usize / 8 - 7)) << (7 - offset % 8);
        let distance = u64::from(window.leading_zeros());
        // Near the start, the window reaches back into the counts.
        if window != 0 && distance <= offset {
            return Some(offset - distance);
        }
        Some(Self::select(leaf, isa, Self::rank(leaf, isa, offset).checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64> {
        let index = Self::rank(leaf, isa, offset);
        if index < leaf.size() { Some(Self::select(leaf, isa, index)) } else { None }
    }

    #[inline(always)]
    fn insert(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion {
        if offset >= BITS as u64 {
            return Insertion::NoRoom;
        }
        if Self::bit(leaf, offset as usize) {
            return Insertion::Present;
        }
        Self::flip(leaf, isa, offset as usize, 1);
        Insertion::Done
    }

    #[inline(always)]
    fn push(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion {
        Self::insert(leaf, isa, offset)
    }

    #[inline(always)]
    fn remove(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Option<usize> {
        if !Self::contains(leaf, isa, offset) {
            return None;
        }
        let index = Self::rank(leaf, isa, offset);
        Self::flip(leaf, isa, offset as usize, -1);
        Some(index)
    }
}
