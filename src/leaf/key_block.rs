//! The 384 bytes in which a leaf stores its keys, as offsets from a base.
//!
//! `packed_array` and `bitmap` are the two encodings of the offsets. This file has the header that
//! they share.

use super::layout_hint::LayoutHint;
use super::traits::{Extent, Trend};
use crate::sys::memory::Pooled;
use crate::sys::simd::{HEADER, LINE, Line, MAX_LINES};

pub(super) const BYTES: usize = MAX_LINES * LINE;

/// Six cache lines, which start with a 16-byte header. The header is stored as plain bytes like the
/// rest, so that vector code can treat all lines alike.
///
/// | Bytes | Field |
/// |---|---|
/// | 0..8 | the base, which no key is less than |
/// | 8..10 | the number of keys |
/// | 10..15 | the [`Encoding`] |
/// | 15 | the *aux* byte |
///
/// In a set leaf, the aux byte is the first cache line of the middle search window. In a multiset
/// leaf, it is the bytes per count.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct KeyBlock {
    pub(super) lines: [Line; MAX_LINES],
}

// The offsets of the header's fields.
const BASE: usize = 0;
pub(super) const LEN: usize = 8;
const ENCODING: usize = 10;
const AUX: usize = 15;

#[allow(unsafe_code)]
// SAFETY: the tag includes the two bytes of the number of keys, which is never 0xFFFF.
unsafe impl Pooled for KeyBlock {
    const TAG_OFFSET: usize = LEN;
}

/// How the offsets are stored. `packed_array` explains heads, tails and windows. A bitmap has a
/// `layout` of its own, and zero in the other fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Encoding {
    /// The bytes in each tail.
    pub(super) tail_bytes: u8,
    /// The bits of an offset below its head. The tail's bytes may have more.
    pub(super) tail_bits: u8,
    /// The left shift that moves an offset's head to the top of a `u64`: `48 - tail_bits`.
    pub(super) align_shift: u8,
    /// The most keys that fit.
    pub(super) capacity: u8,
    /// Whether this is a bitmap, or else how many lines of heads the packed array has.
    pub(super) layout: LayoutHint,
}

impl Encoding {
    /// The first cache line of a packed array's last search window: its lines of heads, less two.
    #[inline(always)]
    pub(super) fn last_window(self) -> u8 {
        self.layout.0
    }
}

impl KeyBlock {
    pub(super) const ZEROED: Self = Self { lines: [[0; LINE]; MAX_LINES] };

    /// Writes a new header, and fills every 16-bit lane after it with `filler`.
    #[inline(always)]
    pub(super) fn reset(&mut self, encoding: Encoding, base: u64, len: usize, filler: i16) {
        self.lines.as_flattened_mut().as_chunks_mut().0.fill(filler.to_le_bytes());
        self.set_header(encoding, base, len);
    }

    #[inline(always)]
    pub(super) fn set_header(&mut self, encoding: Encoding, base: u64, len: usize) {
        self.set(BASE, base.to_le_bytes());
        self.set_len(len);
        self.set(
            ENCODING,
            [
                encoding.tail_bytes,
                encoding.tail_bits,
                encoding.align_shift,
                encoding.capacity,
                encoding.layout.0,
            ],
        );
    }

    #[inline(always)]
    pub(super) fn get<const N: usize>(&self, at: usize) -> [u8; N] {
        // This assertion replaces the two bounds checks that the next line would make.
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
            tail_bits: byte(1),
            align_shift: byte(2),
            capacity: byte(3),
            layout: LayoutHint(byte(4)),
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

/// Chooses the base for the keys of `extent`, in an encoding that holds offsets up to `max_offset`.
/// The unused range lies above the keys, unless they are falling: then most of it lies below them.
#[inline(always)]
pub(super) fn base_for(extent: &Extent, max_offset: u64, trend: Trend) -> u64 {
    let margin_below =
        if trend == Trend::Falling { (max_offset - extent.span()) / 8 * 7 } else { 0 };
    extent.first.saturating_sub(margin_below)
}

/// Whether a leaf that has `len` entries and is losing one should try to merge with a sibling.
///
/// Once it is about half full, it tries at every fourth removal, which keeps the leaves of a
/// shrinking set about half full. The removal that takes it below `min_len` is one of those.
#[inline(always)]
pub(super) fn should_try_merge(len: usize, capacity: usize, min_len: usize) -> bool {
    // This tests that `len` is small and congruent to `min_len` modulo 4, in one compare: the
    // rotation turns a remainder into a huge number. So there is one branch, and it is seldom
    // taken. The left side is `len / 4`, so `len` may be about 4/9 of the capacity, plus 3.
    (len as u32).wrapping_sub(min_len as u32 % 4).rotate_right(2) <= (capacity as u32 + 6) / 9
}
