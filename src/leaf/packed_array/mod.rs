//! The general form of a block: sorted offsets, each in as few whole bytes as the span needs.
//!
//! An offset is moved to the top of a word, of which the first two bytes are its *head* and the
//! next 0 to 6 its *tail*. The heads lie together after the header, and the tails fill the rest:
//!
//! ```text
//! | header | head head head ... padding | tail tail tail ...          |
//! 0        16                           64 * head_lines               384
//! ```
//!
//! So one 16-bit vector compare searches every width, and a search reads a tail only when the heads
//! tie. Heads are stored minus 2^15, for signed compares, and padded with the largest value, which
//! is never less than anything.
//!
//! Nothing here branches on the form. In a set of uneven density the CPU could not guess it, and
//! would learn of a wrong guess only once the leaf had arrived from memory.
//!
//! This file says where things lie.

mod edit;
mod search;

use super::key_block::{BYTES, Encoding, KeyBlock};
use crate::sys::simd::{ColumnLayout, HEADER, LINE, MAX_LINES};

const PADDING: i16 = i16::MAX;

/// The lines of heads that one compare covers, and the fewest that a block has.
pub(super) const WINDOW: usize = 2;

/// For each stride, the lines of the header and heads with which a block holds the most keys.
const HEAD_LINES: [usize; 7] = [6, 4, 3, 3, 2, 2, 2];

/// The most keys in any lanes.
pub(super) const CAPACITY: usize = (BYTES - HEADER) / 2;

/// A key within a block's reach.
#[derive(Clone, Copy)]
pub(super) struct SearchKey {
    offset: u64,
    head: i16,
}

/// The functions on lanes whose heads take from `MIN_HEAD_LINES` to `MAX_HEAD_LINES` lines. Where those two are the
/// same, they take fewer steps.
pub(super) struct PackedArray<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>;

impl<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>
    PackedArray<MIN_HEAD_LINES, MAX_HEAD_LINES>
{
    const HAS_TAILS: bool = MIN_HEAD_LINES < MAX_LINES;

    const fn lines_for(tail_bytes: usize) -> usize {
        if HEAD_LINES[tail_bytes] < MAX_HEAD_LINES {
            HEAD_LINES[tail_bytes]
        } else {
            MAX_HEAD_LINES
        }
    }

    /// For each stride.
    const COLUMNS: [ColumnLayout; 7] = {
        let (mut all, mut tail_bytes) = ([const { ColumnLayout::new(WINDOW, 0) }; 7], 0);
        while tail_bytes < 7 {
            all[tail_bytes] = ColumnLayout::new(Self::lines_for(tail_bytes), tail_bytes);
            tail_bytes += 1;
        }
        all
    };

    /// The form for each bit length of a span.
    const ENCODINGS: [Encoding; 65] = {
        let mut encodings =
            [Encoding { tail_bytes: 0, shift: 0, scale: 0, capacity: 0, last_window: 0 }; 65];
        let mut bits = 0usize;
        while bits <= 64 {
            let needed = bits.saturating_sub(16);
            let tail_bytes = needed.div_ceil(8);
            // Where the tail has bits to spare, two of them let the span grow. More would make ties.
            let shift = if needed + 2 < 8 * tail_bytes { needed + 2 } else { 8 * tail_bytes };
            let lines = Self::lines_for(tail_bytes);
            let heads = (lines * LINE - HEADER) / 2;
            let capacity = match (BYTES - lines * LINE).checked_div(tail_bytes) {
                Some(tails) if tails < heads => tails,
                _ => heads,
            };
            encodings[bits] = Encoding {
                tail_bytes: tail_bytes as u8,
                shift: shift as u8,
                scale: 48 - shift as u8,
                capacity: capacity as u8,
                last_window: (lines - WINDOW) as u8,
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

    pub(super) fn check(block: &KeyBlock) -> bool {
        let middle_window = block.encoding().last_window.min(WINDOW as u8);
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
            WINDOW + usize::from(block.encoding().last_window)
        }
    }

    #[inline(always)]
    fn tail_bytes(block: &KeyBlock) -> usize {
        match MIN_HEAD_LINES {
            6 => 0,
            4 => 1,
            _ => block.encoding().tail_bytes.into(),
        }
    }

    #[inline(always)]
    fn shift(block: &KeyBlock) -> u32 {
        if Self::HAS_TAILS { block.encoding().shift.into() } else { 0 }
    }

    #[inline(always)]
    fn scale(block: &KeyBlock) -> u32 {
        if Self::HAS_TAILS { block.encoding().scale.into() } else { 48 }
    }

    #[inline(always)]
    fn tail_start(block: &KeyBlock, i: usize) -> usize {
        Self::head_lines(block) * LINE + i * Self::tail_bytes(block)
    }

    /// The eight bytes that end with tail `i`. Those that start with it could run off the block.
    #[inline(always)]
    fn tail_window(block: &KeyBlock, i: usize) -> u64 {
        if Self::HAS_TAILS {
            u64::from_le_bytes(block.get(Self::tail_start(block, i + 1) - 8))
        } else {
            0
        }
    }

    /// The bits of a window that are not its tail's.
    #[inline(always)]
    fn below_tail(block: &KeyBlock) -> u64 {
        u64::MAX.wrapping_shr(Self::shift(block))
    }

    #[inline(always)]
    fn word_of(block: &KeyBlock, offset: u64) -> u64 {
        offset.wrapping_shl(Self::scale(block))
    }

    /// The word of offset `i`, with any bits below it.
    #[inline(always)]
    fn word_at(block: &KeyBlock, i: usize) -> u64 {
        u64::from((block.lane(i) ^ i16::MIN) as u16) << 48 | Self::tail_window(block, i) >> 16
    }

    #[inline(always)]
    fn offset_at(block: &KeyBlock, i: usize) -> u64 {
        Self::word_at(block, i).wrapping_shr(Self::scale(block))
    }
}
