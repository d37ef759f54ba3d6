//! The general encoding of a key block: a sorted array of offsets from the base, each in the fewest
//! whole bytes that the leaf's span needs (frame-of-reference coding).
//!
//! Each offset is *left-aligned*: shifted to the top of a `u64`, by the same amount throughout the
//! leaf. Its first two bytes are then its *head*, and the next 0 to 6 its *tail*. The heads lie
//! together after the header, and the tails fill the rest:
//!
//! ```text
//! | header | head head head ... padding | tail tail tail ...          |
//! 0        16                           64 * head_lines               384
//! ```
//!
//! So a 16-bit vector compare searches offsets of any width, and most searches read a tail only
//! when heads are equal. One search compares a *window* of two cache lines of heads. Heads are
//! stored minus 2^15, because the compares are signed.
//!
//! No code here branches on the encoding. In a set of uneven density the CPU could not predict such
//! a branch, and would discover a misprediction only when the leaf had arrived from memory.
//!
//! This file has the layout, `search.rs` the search, and `edit.rs` the updates.

mod edit;
mod search;

use super::key_block::{BYTES, Encoding, KeyBlock};
use super::layout_hint::LayoutHint;
use crate::sys::simd::{ColumnLayout, HEADER, LINE, MAX_LINES};

/// The value of unused heads. It is never less than a key's head, so a search never counts it.
const PADDING: i16 = i16::MAX;

/// The cache lines in a search window, which is also the fewest lines of heads in a block.
pub(super) const WINDOW: usize = 2;

/// For each size of tail, how many lines to give the header and heads so that the most keys fit.
const HEAD_LINES: [usize; 7] = [6, 4, 3, 3, 2, 2, 2];

/// The most keys in a packed array, which it holds when there are no tails.
pub(super) const CAPACITY: usize = (BYTES - HEADER) / 2;

/// A key that lies within the range of a block's encoding, as its offset and its head.
#[derive(Clone, Copy)]
pub(super) struct EncodedKey {
    offset: u64,
    head: i16,
}

/// The functions on a key block that holds a packed array.
///
/// The parameters bound its number of lines of heads. Where they are equal, that number is known at
/// compile time, and the functions take fewer instructions.
pub(super) struct PackedArray<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>;

impl<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>
    PackedArray<MIN_HEAD_LINES, MAX_HEAD_LINES>
{
    const HAS_TAILS: bool = MIN_HEAD_LINES < MAX_LINES;

    /// The lines of heads in a block whose tails have this size.
    const fn lines_for(tail_bytes: usize) -> usize {
        if HEAD_LINES[tail_bytes] < MAX_HEAD_LINES {
            HEAD_LINES[tail_bytes]
        } else {
            MAX_HEAD_LINES
        }
    }

    /// The layout of the heads and tails, for each size of tail.
    const COLUMNS: [ColumnLayout; 7] = {
        let (mut all, mut tail_bytes) = ([const { ColumnLayout::new(WINDOW, 0) }; 7], 0);
        while tail_bytes < 7 {
            all[tail_bytes] = ColumnLayout::new(Self::lines_for(tail_bytes), tail_bytes);
            tail_bytes += 1;
        }
        all
    };

    /// The encoding for each bit length of a leaf's span.
    const ENCODINGS: [Encoding; 65] = {
        let mut encodings = [Encoding {
            tail_bytes: 0,
            tail_bits: 0,
            align_shift: 0,
            capacity: 0,
            layout: LayoutHint::TWO_HEAD_LINES,
        }; 65];
        let mut bits = 0usize;
        while bits <= 64 {
            let needed = bits.saturating_sub(16);
            let tail_bytes = needed.div_ceil(8);
            // If the tail has spare bits, use up to two of them so that the span can grow. Using
            // more would leave fewer distinct heads, and so cause more ties.
            let tail_bits = if needed + 2 < 8 * tail_bytes { needed + 2 } else { 8 * tail_bytes };
            let lines = Self::lines_for(tail_bytes);
            let heads = (lines * LINE - HEADER) / 2;
            let capacity = match (BYTES - lines * LINE).checked_div(tail_bytes) {
                Some(tails) if tails < heads => tails,
                _ => heads,
            };
            encodings[bits] = Encoding {
                tail_bytes: tail_bytes as u8,
                tail_bits: tail_bits as u8,
                align_shift: 48 - tail_bits as u8,
                capacity: capacity as u8,
                layout: LayoutHint((lines - WINDOW) as u8),
            };
            bits += 1;
        }
        encodings
    };

    #[inline(always)]
    pub(super) fn encoding_for(span: u64) -> Encoding {
        let encodings: &[Encoding] = &Self::ENCODINGS;
        encodings[(u64::BITS - span.leading_zeros()) as usize]
    }

    #[inline(always)]
    pub(super) fn key_at(block: &KeyBlock, i: usize) -> u64 {
        block.base() + Self::offset_at(block, i)
    }

    #[inline(never)]
    pub(super) fn check(block: &KeyBlock) -> bool {
        let middle_window = block.encoding().last_window().min(WINDOW as u8);
        let (len, lanes) = (block.len(), (Self::head_lines(block) * LINE - HEADER) / 2);
        let offsets = || (0..len).map(|i| Self::offset_at(block, i));
        Self::ENCODINGS.contains(&block.encoding())
            && (MAX_HEAD_LINES == WINDOW || block.aux() == middle_window)
            && (1..=block.encoding().capacity.into()).contains(&len)
            && (len..lanes).all(|i| block.lane(i) == PADDING)
            && offsets().is_sorted_by(|a, b| a < b)
            && offsets().all(|offset| block.base().checked_add(offset).is_some())
    }

    #[inline(always)]
    fn head_lines(block: &KeyBlock) -> usize {
        if MIN_HEAD_LINES == MAX_HEAD_LINES {
            MAX_HEAD_LINES
        } else {
            WINDOW + usize::from(block.encoding().last_window())
        }
    }

    #[inline(always)]
    fn tail_bytes(block: &KeyBlock) -> usize {
        // Six and four lines of heads each go with just one size of tail, in `HEAD_LINES`.
        match MIN_HEAD_LINES {
            6 => 0,
            4 => 1,
            _ => block.encoding().tail_bytes.into(),
        }
    }

    #[inline(always)]
    fn tail_bits(block: &KeyBlock) -> u32 {
        if Self::HAS_TAILS { block.encoding().tail_bits.into() } else { 0 }
    }

    #[inline(always)]
    fn align_shift(block: &KeyBlock) -> u32 {
        if Self::HAS_TAILS { block.encoding().align_shift.into() } else { 48 }
    }

    /// The position of tail `i` in the block.
    #[inline(always)]
    fn tail_start(block: &KeyBlock, i: usize) -> usize {
        Self::head_lines(block) * LINE + i * Self::tail_bytes(block)
    }

    /// Loads the eight bytes that end with tail `i`, which puts the tail in the top bits. Loading
    /// the eight that start with it could run past the block.
    #[inline(always)]
    fn load_tail(block: &KeyBlock, i: usize) -> u64 {
        if Self::HAS_TAILS {
            u64::from_le_bytes(block.get(Self::tail_start(block, i + 1) - 8))
        } else {
            0
        }
    }

    /// The bits of a [`load_tail`](Self::load_tail) that are not part of the offset.
    #[inline(always)]
    fn non_tail_mask(block: &KeyBlock) -> u64 {
        u64::MAX.wrapping_shr(Self::tail_bits(block))
    }

    #[inline(always)]
    fn left_align(block: &KeyBlock, offset: u64) -> u64 {
        offset.wrapping_shl(Self::align_shift(block))
    }

    /// Offset `i`, left-aligned. The bits below it are arbitrary.
    #[inline(always)]
    fn left_aligned_at(block: &KeyBlock, i: usize) -> u64 {
        u64::from((block.lane(i) ^ i16::MIN) as u16) << 48 | Self::load_tail(block, i) >> 16
    }

    #[inline(always)]
    fn offset_at(block: &KeyBlock, i: usize) -> u64 {
        Self::left_aligned_at(block, i).wrapping_shr(Self::align_shift(block))
    }
}
