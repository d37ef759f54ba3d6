//! Entries that lie in two columns of six lines: 16-bit heads after a header, then tails.

use super::lines::{HEADER, LINE, MAX_LINES};

/// Words of which only the first `2 + tail_bytes` bytes are kept: a *head*, with its top bit flipped,
/// and a *tail*. Each word is `(key - base) << scale` for some key.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub(crate) base: u64,
    pub(crate) scale: u32,
    pub(crate) tail_bytes: usize,
}

/// Where the two columns lie. It is all tables, so that moving entries needs no branch on that.
#[repr(C, align(64))]
pub(crate) struct ColumnLayout {
    /// For each byte, the [`entry_code`] code of its entry. The header's is below all others.
    pub(super) entry_codes: [[i8; LINE]; MAX_LINES],
    /// For each line, the bytes of an entry there: at most 8.
    pub(super) widths: [u8; MAX_LINES],
    head_lines: usize,
    tail_bytes: usize,
}

/// Entry `i`, less than 255, as a signed byte that is never the least.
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

    /// For each column: where entry `i` starts, its bytes, and where the column ends.
    #[inline(always)]
    pub(super) fn entry_spans(&self, i: usize) -> [(usize, usize, usize); 2] {
        let (split, tail_bytes) = (self.head_lines * LINE, self.tail_bytes);
        [(HEADER + 2 * i, 2, split), (split + i * tail_bytes, tail_bytes, MAX_LINES * LINE)]
    }
}
