//! The byte shuffles with which the back ends decode and encode packed arrays.
//!
//! The tables are for eight keys. Their first 16 bytes serve for a pair.

use super::lines::Line;

/// For each size of tail, the source of each byte of eight left-aligned offsets: an index into
/// their tails, or 64 plus an index into their heads. The bytes below a tail are shifted out, so
/// their source does not matter.
pub(super) static UNPACK_SHUFFLES: [Line; 7] = {
    let (mut table, mut cell) = ([[0; 64]; 7], 0);
    while cell < 7 * 64 {
        let (tail_bytes, word, byte) = (cell / 64, cell % 64 / 8, cell % 8);
        table[tail_bytes][cell % 64] = match byte {
            6.. => 64 + 2 * word + byte - 6,
            _ => ((word + 1) * tail_bytes + byte).saturating_sub(6),
        } as u8;
        cell += 1;
    }
    table
};

/// For each size of tail, the source of each byte of eight tails: an index into the bytes of their
/// left-aligned offsets.
pub(super) static PACK_SHUFFLES: [Line; 7] = {
    let (mut table, mut cell) = ([[0; 64]; 7], 64);
    while cell < 7 * 64 {
        let (tail_bytes, byte) = (cell / 64, cell % 64);
        table[tail_bytes][byte] =
            ((8 * (byte / tail_bytes) + 6 - tail_bytes + byte % tail_bytes) % 64) as u8;
        cell += 1;
    }
    table
};

/// How many of `len` keys can be handled four at a time, given that the tails of each pair are
/// accessed as 16 bytes, and that the column has `tails` bytes.
#[inline(always)]
pub(super) fn vectorizable_len(len: usize, tail_bytes: usize, tails: usize) -> usize {
    let mut count = len / 4 * 4;
    while count > 0 && (count - 2) * tail_bytes + 16 > tails {
        count -= 4;
    }
    count
}
