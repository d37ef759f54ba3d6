//! The layout of a packed array, as the vector code needs to know it.
//!
//! A packed array has two columns in six cache lines: 16-bit *heads* after a header, and then
//! *tails*. `leaf/packed_array` explains them.

use super::lines::{HEADER, LINE, MAX_LINES};

/// How a key becomes a head and a tail. Of `(key - base) << align_shift`, the top two bytes are the
/// head, which is stored with its top bit flipped, and the next `tail_bytes` are the tail.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub(crate) base: u64,
    pub(crate) align_shift: u32,
    pub(crate) tail_bytes: usize,
}

/// Where the two columns lie. It is stored as tables, so that moving entries does not branch on it.
#[repr(C, align(64))]
pub(crate) struct ColumnLayout {
    /// For each byte, the [`entry_code`] of the entry that it belongs to. The header's bytes have a
    /// code below all others.
    pub(super) entry_codes: [[i8; LINE]; MAX_LINES],
    /// For each line, the bytes per entry in that line: at most 8.
    pub(super) widths: [u8; MAX_LINES],
    head_lines: usize,
    tail_bytes: usize,
}

/// Maps an index below 255 to a signed byte, for a vector compare. It keeps the order, and never
/// gives `i8::MIN`.
#[inline(always)]
pub(super) const fn entry_code(i: usize) -> i8 {
    (i as u8).wrapping_sub(127) as i8
}

impl ColumnLayout {
    pub(crate) const fn new(head_lines: usize, tail_bytes: usize) -> Self {
        assert!(2 <= head_lines && head_lines <= MAX_LINES && tail_bytes <= 8);
        let mut entry_codes = [[i8::MIN; LINE]; MAX_LINES];
        let (mut widths, mut at) = ([2; MAX_LINES], HEADER);
        while at < MAX_LINES * LINE {
            let line = at / LINE;
            if line < head_lines {
                entry_codes[line][at % LINE] = entry_code((at - HEADER) / 2);
            } else if let Some(i) = (at - head_lines * LINE).checked_div(tail_bytes) {
                entry_codes[line][at % LINE] = entry_code(if i < 254 { i } else { 254 });
                widths[line] = tail_bytes as u8;
            }
            at += 1;
        }
        Self { entry_codes, widths, head_lines, tail_bytes }
    }

    /// For each column: the position of entry `i`, the size of an entry, and the end of the column.
    #[inline(always)]
    pub(super) fn entry_spans(&self, i: usize) -> [(usize, usize, usize); 2] {
        let (split, tail_bytes) = (self.head_lines * LINE, self.tail_bytes);
        [(HEADER + 2 * i, 2, split), (split + i * tail_bytes, tail_bytes, MAX_LINES * LINE)]
    }
}
