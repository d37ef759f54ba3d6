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

use super::block::{BYTES, Block, Form};
use crate::simd::{Columns, HEADER, LINE, MAX_LINES};

const PADDING: i16 = i16::MAX;

/// The lines of heads that one compare covers, and the fewest that a block has.
pub(super) const WINDOW: usize = 2;

/// For each stride, the lines of the header and heads with which a block holds the most keys.
const HEAD_LINES: [usize; 7] = [6, 4, 3, 3, 2, 2, 2];

/// The most keys in any lanes.
pub(super) const CAPACITY: usize = (BYTES - HEADER) / 2;

/// A key within a block's reach.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    offset: u64,
    head: i16,
}

/// The functions on lanes whose heads take from `LEAST` to `MOST` lines. Where those two are the
/// same, they take fewer steps.
pub(super) struct Lanes<const LEAST: usize, const MOST: usize>;

impl<const LEAST: usize, const MOST: usize> Lanes<LEAST, MOST> {
    const HAS_TAILS: bool = LEAST < MAX_LINES;

    const fn lines_for(stride: usize) -> usize {
        if HEAD_LINES[stride] < MOST { HEAD_LINES[stride] } else { MOST }
    }

    /// For each stride.
    const COLUMNS: [Columns; 7] = {
        let (mut all, mut stride) = ([const { Columns::new(WINDOW, 0) }; 7], 0);
        while stride < 7 {
            all[stride] = Columns::new(Self::lines_for(stride), stride);
            stride += 1;
        }
        all
    };

    /// The form for each bit length of a span.
    const FORMS: [Form; 65] = {
        let mut forms = [Form { stride: 0, shift: 0, scale: 0, capacity: 0, last_window: 0 }; 65];
        let mut bits = 0usize;
        while bits <= 64 {
            let needed = bits.saturating_sub(16);
            let stride = needed.div_ceil(8);
            // Where the tail has bits to spare, two of them let the span grow. More would make ties.
            let shift = if needed + 2 < 8 * stride { needed + 2 } else { 8 * stride };
            let lines = Self::lines_for(stride);
            let heads = (lines * LINE - HEADER) / 2;
            let capacity = match (BYTES - lines * LINE).checked_div(stride) {
                Some(tails) if tails < heads => tails,
                _ => heads,
            };
            forms[bits] = Form {
                stride: stride as u8,
                shift: shift as u8,
                scale: 48 - shift as u8,
                capacity: capacity as u8,
                last_window: (lines - WINDOW) as u8,
            };
            bits += 1;
        }
        forms
    };

    #[inline(always)]
    pub(super) fn form_for(span: u64) -> Form {
        let forms: &[Form] = &Self::FORMS;
        forms[(u64::BITS - span.leading_zeros()) as usize]
    }

    #[inline(always)]
    pub(super) fn key_at(block: &Block, i: usize) -> u64 {
        block.base() + Self::offset_at(block, i)
    }

    pub(super) fn check(block: &Block) -> bool {
        let middle_window = block.form().last_window.min(WINDOW as u8);
        let (len, lanes) = (block.len(), (Self::head_lines(block) * LINE - HEADER) / 2);
        let offsets = || (0..len).map(|i| Self::offset_at(block, i));
        Self::FORMS.contains(&block.form())
            && (MOST == WINDOW || block.note() == middle_window)
            && (1..=block.form().capacity.into()).contains(&len)
            && (len..lanes).all(|i| block.half(i) == PADDING)
            && offsets().is_sorted_by(|a, b| a < b)
            && offsets().all(|offset| block.base().checked_add(offset).is_some())
    }

    #[inline(always)]
    fn head_lines(block: &Block) -> usize {
        if LEAST == MOST { MOST } else { WINDOW + usize::from(block.form().last_window) }
    }

    #[inline(always)]
    fn stride(block: &Block) -> usize {
        match LEAST {
            6 => 0,
            4 => 1,
            _ => block.form().stride.into(),
        }
    }

    #[inline(always)]
    fn shift(block: &Block) -> u32 {
        if Self::HAS_TAILS { block.form().shift.into() } else { 0 }
    }

    #[inline(always)]
    fn scale(block: &Block) -> u32 {
        if Self::HAS_TAILS { block.form().scale.into() } else { 48 }
    }

    #[inline(always)]
    fn tail_start(block: &Block, i: usize) -> usize {
        Self::head_lines(block) * LINE + i * Self::stride(block)
    }

    /// The eight bytes that end with tail `i`. Those that start with it could run off the block.
    #[inline(always)]
    fn window(block: &Block, i: usize) -> u64 {
        if Self::HAS_TAILS {
            u64::from_le_bytes(block.get(Self::tail_start(block, i + 1) - 8))
        } else {
            0
        }
    }

    /// The bits of a window that are not its tail's.
    #[inline(always)]
    fn below_tail(block: &Block) -> u64 {
        u64::MAX.wrapping_shr(Self::shift(block))
    }

    #[inline(always)]
    fn word_of(block: &Block, offset: u64) -> u64 {
        offset.wrapping_shl(Self::scale(block))
    }

    /// The word of offset `i`, with any bits below it.
    #[inline(always)]
    fn word_at(block: &Block, i: usize) -> u64 {
        u64::from((block.half(i) ^ i16::MIN) as u16) << 48 | Self::window(block, i) >> 16
    }

    #[inline(always)]
    fn offset_at(block: &Block, i: usize) -> u64 {
        Self::word_at(block, i).wrapping_shr(Self::scale(block))
    }
}
