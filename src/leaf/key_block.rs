//! Six cache lines that hold keys as offsets from a base, and the header that says how.

use super::traits::{Extent, Trend};
use crate::sys::memory::Pooled;
use crate::sys::simd::{HEADER, LINE, Line, MAX_LINES};

pub(super) const BYTES: usize = MAX_LINES * LINE;

/// The header is plain bytes like the rest, so that vector code can treat all lines alike.
///
/// | bytes | field |
/// |---|---|
/// | 0..8 | base: no key is less |
/// | 8..10 | number of keys |
/// | 10..15 | [`Encoding`] |
/// | 15 | a note: in long lanes their middle window, and else whatever the leaf likes |
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct KeyBlock {
    pub(super) lines: [Line; MAX_LINES],
}

const BASE: usize = 0;
pub(super) const LEN: usize = 8;
const ENCODING: usize = 10;
const AUX: usize = 15;

#[allow(unsafe_code)]
// SAFETY: the word has the number of keys in it, which is never 0xFFFF.
unsafe impl Pooled for KeyBlock {
    const TAG_OFFSET: usize = LEN;
}

/// How the offsets are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Encoding {
    /// The bytes in a tail of the lanes.
    pub(super) tail_bytes: u8,
    /// The bits of an offset below its head.
    pub(super) shift: u8,
    /// The bits of a word above an offset: 48 less the shift.
    pub(super) scale: u8,
    /// The keys that there is room for.
    pub(super) capacity: u8,
    /// The line where the last two lines of heads start.
    pub(super) last_window: u8,
}

impl KeyBlock {
    pub(super) const ZEROED: Self = Self { lines: [[0; LINE]; MAX_LINES] };

    /// Writes a header, and `filler` in every 16-bit lane after it.
    #[inline(always)]
    pub(super) fn reset(&mut self, encoding: Encoding, base: u64, len: usize, filler: i16) {
        self.lines.as_flattened_mut().as_chunks_mut().0.fill(filler.to_le_bytes());
        self.set(BASE, base.to_le_bytes());
        self.set_len(len);
        self.set(
            ENCODING,
            [
                encoding.tail_bytes,
                encoding.shift,
                encoding.scale,
                encoding.capacity,
                encoding.last_window,
            ],
        );
    }

    #[inline(always)]
    pub(super) fn get<const N: usize>(&self, at: usize) -> [u8; N] {
        // One check, where the indexing by itself would make two.
        assert!(at <= BYTES - N);
        *self.lines.as_flattened()[at..].first_chunk().expect("the field lies within the block")
    }

    #[inline(always)]
    pub(super) fn set<const N: usize>(&mut self, at: usize, bytes: [u8; N]) {
        *self.field_mut(at) = bytes;
    }

    #[inline(always)]
    pub(super) fn field_mut<const N: usize>(&mut self, at: usize) -> &mut [u8; N] {
        assert!(at <= BYTES - N);
        self.lines.as_flattened_mut()[at..]
            .first_chunk_mut()
            .expect("the field lies within the block")
    }

    #[inline(always)]
    pub(super) fn base(&self) -> u64 {
        u64::from_le_bytes(self.get(BASE))
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        u16::from_le_bytes(self.get(LEN)).into()
    }

    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        self.set(LEN, (len as u16).to_le_bytes());
    }

    #[inline(always)]
    pub(super) fn encoding(&self) -> Encoding {
        let byte = |i: usize| self.lines[0][ENCODING + i];
        Encoding {
            tail_bytes: byte(0),
            shift: byte(1),
            scale: byte(2),
            capacity: byte(3),
            last_window: byte(4),
        }
    }

    #[inline(always)]
    pub(super) fn aux(&self) -> u8 {
        self.lines[0][AUX]
    }

    #[inline(always)]
    pub(super) fn set_aux(&mut self, aux: u8) {
        self.lines[0][AUX] = aux;
    }

    /// The `i`th 16-bit lane after the header.
    #[inline(always)]
    pub(super) fn lane(&self, i: usize) -> i16 {
        i16::from_le_bytes(self.get(HEADER + 2 * i))
    }

    #[inline(always)]
    pub(super) fn set_lane(&mut self, i: usize, value: i16) {
        self.set(HEADER + 2 * i, value.to_le_bytes());
    }
}

/// The base for `extent` in a form that holds offsets up to `max_offset`. Most of the room that is left
/// over lies where the next keys will.
#[inline(always)]
pub(super) fn base_for(extent: &Extent, max_offset: u64, trend: Trend) -> u64 {
    let margin_below =
        if trend == Trend::Falling { (max_offset - extent.span()) / 8 * 7 } else { 0 };
    extent.first.saturating_sub(margin_below)
}

/// Whether a leaf of `len` entries should look for a sibling to merge with, once it has lost one.
/// From about half full it does so every fourth time, which keeps a draining set about
/// half full. Falling below `min` is one of those times.
#[inline(always)]
pub(super) fn should_try_merge(len: usize, capacity: usize, min: usize) -> bool {
    // The rotation makes any remainder huge, so this is one branch and seldom taken.
    (len as u32).wrapping_sub(min as u32 % 4).rotate_right(2) <= (capacity as u32 + 6) / 9
}
