//! The general form of a packed leaf: sorted offsets, each in as few whole bytes as the span needs.
//!
//! An offset is cut into a *head*, its top 16 bits, and a *tail* of 0 to 6 bytes. The heads lie
//! together after the header, and the tails fill the remaining lines:
//!
//! ```text
//! | header | head head head ... padding | tail tail tail ...          |
//! 0        16                           64 * LINES                    384
//! ```
//!
//! So one 16-bit vector compare searches every width, and a search reads a tail only when the heads
//! tie. Heads are stored minus 2^15, for signed compares, and padded with the largest value, which
//! is never less than anything.

use super::Insertion;
use super::packed::{BYTES, Encoding, Form, Packed};
use crate::memory::Slot;
use crate::simd::{HEADER, Isa, LINE, prefetch};

const PADDING: i16 = i16::MAX;

/// For each stride, the lines of the header and heads with which a leaf holds the most keys.
const HEAD_LINES: [usize; 7] = [6, 4, 3, 3, 2, 2, 2];

pub(super) const fn capacity(stride: usize) -> usize {
    let heads = (HEAD_LINES[stride] * LINE - HEADER) / 2;
    match (BYTES - HEAD_LINES[stride] * LINE).checked_div(stride) {
        Some(tails) if tails < heads => tails,
        _ => heads,
    }
}

/// The form for each bit length of a span.
const FORMS: [Form; 65] = {
    let mut forms = [Form { stride: 0, shift: 0, capacity: 0 }; 65];
    let mut bits = 0usize;
    while bits <= 64 {
        let needed = bits.saturating_sub(16);
        let stride = needed.div_ceil(8);
        // Where the tail has bits to spare, two of them let the span grow. More would make ties.
        let shift = if needed + 2 < 8 * stride { needed + 2 } else { 8 * stride };
        forms[bits] =
            Form { stride: stride as u8, shift: shift as u8, capacity: capacity(stride) as u8 };
        bits += 1;
    }
    forms
};

#[inline(always)]
pub(super) fn form_for(span: u64) -> Form {
    FORMS[(u64::BITS - span.leading_zeros()) as usize]
}

/// Lanes whose tails take `STRIDE` bytes. With that a constant, the CPU guesses it as it would a
/// branch, and works out where the tails lie without waiting for the header to arrive.
pub(super) struct Lanes<const STRIDE: usize>;

impl<const STRIDE: usize> Lanes<STRIDE> {
    const LINES: usize = HEAD_LINES[STRIDE];
    const CAPACITY: usize = capacity(STRIDE);

    /// The bits of an offset below its head.
    #[inline(always)]
    fn shift(leaf: &Packed) -> u32 {
        if STRIDE == 0 { 0 } else { u32::from(leaf.form().shift) % 64 }
    }

    /// The head of `offset`, if the leaf reaches that far.
    #[inline(always)]
    fn head(offset: u64, shift: u32) -> Option<i16> {
        Some(u16::try_from(offset >> shift).ok()? as i16 ^ i16::MIN)
    }

    /// Where the eight bytes start that end with tail `i`. Reading up to a tail, rather than from
    /// it, never runs off the leaf.
    #[inline(always)]
    fn window(i: usize) -> usize {
        Self::LINES * LINE + (i + 1) * STRIDE - 8
    }

    #[inline(always)]
    fn join(head: i16, window: [u8; 8], shift: u32) -> u64 {
        let tail = u64::from_le_bytes(window).unbounded_shr(64 - 8 * STRIDE as u32);
        u64::from((head ^ i16::MIN) as u16) << shift | tail
    }

    #[inline(always)]
    fn at(leaf: &Packed, i: usize) -> u64 {
        assert!(i < Self::CAPACITY);
        Self::join(leaf.half(i), leaf.get(Self::window(i)), Self::shift(leaf))
    }

    #[inline(always)]
    fn write(leaf: &mut Packed, i: usize, offset: u64, shift: u32) {
        assert!(i < Self::CAPACITY);
        let tail = (offset & !(u64::MAX << shift)).to_le_bytes();
        leaf.set::<STRIDE>(
            Self::LINES * LINE + i * STRIDE,
            *tail.first_chunk().expect("a tail is short"),
        );
        leaf.set_half(i, (offset >> shift) as i16 ^ i16::MIN);
    }

    /// Asks for the tails now, rather than when the heads have said which is wanted.
    #[inline(always)]
    fn prefetch_tails(leaf: &Packed) {
        prefetch(leaf.lines[Self::LINES..].as_ptr(), BYTES - Self::LINES * LINE);
    }

    /// How many offsets are less than `offset`, and whether the next one equals it.
    #[inline(always)]
    fn search(leaf: &Packed, isa: impl Isa, offset: u64) -> (usize, bool) {
        let Some(head) = Self::head(offset, Self::shift(leaf)) else { return (leaf.size(), false) };
        let mut i = 0;
        for line in 0..Self::LINES {
            i += isa.halves_below(&leaf.lines[line], head, line == 0);
        }
        // Past the last key this reads a lane that means nothing, which costs less than a branch.
        let ties = leaf.half(i.min((BYTES - HEADER) / 2 - 1)) == head;
        if STRIDE == 0 {
            return (i, ties & (i < leaf.size()));
        }
        if !ties {
            return (i, false);
        }
        // Ties are rare but for the key itself, or in a cluster, which is at most a leaf long.
        while i < leaf.size() {
            let tied = Self::at(leaf, i);
            if tied >= offset {
                return (i, tied == offset);
            }
            i += 1;
        }
        (i, false)
    }

    /// Whether one more key, at `offset`, fits.
    #[inline(always)]
    fn has_room(leaf: &Packed, offset: u64) -> bool {
        leaf.size() < Self::CAPACITY && Self::head(offset, Self::shift(leaf)).is_some()
    }
}

impl<const STRIDE: usize> Encoding for Lanes<STRIDE> {
    #[inline(always)]
    fn searched_lines(_: &Packed) -> usize {
        Self::LINES
    }

    #[inline(always)]
    fn reach(leaf: &Packed) -> u64 {
        u64::MAX >> (48 - Self::shift(leaf))
    }

    #[inline(always)]
    fn encode(leaf: &mut Packed, keys: &[u64]) {
        let (base, shift) = (leaf.base(), Self::shift(leaf));
        assert!(keys.len() <= Self::CAPACITY);
        // Each window spills over what comes before it, so that is written later.
        for (i, key) in keys.iter().enumerate().rev().filter(|_| STRIDE > 0) {
            let tail = (key - base) & !(u64::MAX << shift);
            leaf.set(Self::window(i), tail.unbounded_shl(64 - 8 * STRIDE as u32).to_le_bytes());
        }
        let (heads, _) = leaf.lines[..Self::LINES].as_flattened_mut()[HEADER..].as_chunks_mut();
        heads.fill(PADDING.to_le_bytes());
        for (head, key) in heads.iter_mut().zip(keys) {
            *head = (((key - base) >> shift) as i16 ^ i16::MIN).to_le_bytes();
        }
    }

    #[inline(always)]
    fn decode(leaf: &Packed, isa: impl Isa, index: usize, out: &[Slot<u64>]) {
        assert!(index <= Self::CAPACITY && out.len() <= Self::CAPACITY - index);
        let (base, shift, bytes) = (leaf.base(), Self::shift(leaf), leaf.lines.as_flattened());
        let (heads, tails) = (&bytes[HEADER + 2 * index..], Self::LINES * LINE + index * STRIDE);
        let done = isa.join_lanes::<STRIDE>(heads, &bytes[tails..], base, shift, out);
        for (i, key) in (index + done..).zip(&out[done..]) {
            key.set(base + Self::at(leaf, i));
        }
    }

    fn check(leaf: &Packed) -> bool {
        let (len, lanes) = (leaf.size(), (Self::LINES * LINE - HEADER) / 2);
        let agrees_with_head =
            |i| Self::head(Self::at(leaf, i), Self::shift(leaf)) == Some(leaf.half(i));
        FORMS.contains(&leaf.form())
            && len <= Self::CAPACITY
            && (len..lanes).all(|i| leaf.half(i) == PADDING)
            && (0..len).all(agrees_with_head)
            && (0..len).map(|i| Self::at(leaf, i)).is_sorted_by(|a, b| a < b)
    }

    #[inline(always)]
    fn rank(leaf: &Packed, isa: impl Isa, offset: u64) -> usize {
        Self::search(leaf, isa, offset).0
    }

    #[inline(always)]
    fn select(leaf: &Packed, _: impl Isa, index: usize) -> u64 {
        Self::at(leaf, index)
    }

    #[inline(always)]
    fn contains(leaf: &Packed, isa: impl Isa, offset: u64) -> bool {
        Self::search(leaf, isa, offset).1
    }

    #[inline(always)]
    fn floor(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64> {
        Self::prefetch_tails(leaf);
        let (i, found) = Self::search(leaf, isa, offset);
        Some(Self::at(leaf, (i + usize::from(found)).checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64> {
        Self::prefetch_tails(leaf);
        let (i, _) = Self::search(leaf, isa, offset);
        if i < leaf.size() { Some(Self::at(leaf, i)) } else { None }
    }

    #[inline(always)]
    fn insert(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion {
        let (i, false) = Self::search(leaf, isa, offset) else { return Insertion::Present };
        if !Self::has_room(leaf, offset) {
            return Insertion::NoRoom;
        }
        let (len, shift) = (leaf.size(), Self::shift(leaf));
        let (heads, tails) = leaf.lines.split_at_mut(Self::LINES);
        if STRIDE > 0 {
            isa.open(tails, i * STRIDE, STRIDE);
        }
        isa.open(heads, HEADER + 2 * i, 2);
        Self::write(leaf, i, offset, shift);
        leaf.set_size(len + 1);
        Insertion::Done
    }

    #[inline(always)]
    fn push(leaf: &mut Packed, _: impl Isa, offset: u64) -> Insertion {
        if !Self::has_room(leaf, offset) {
            return Insertion::NoRoom;
        }
        let len = leaf.size();
        Self::write(leaf, len, offset, Self::shift(leaf));
        leaf.set_size(len + 1);
        Insertion::Done
    }

    #[inline(always)]
    fn remove(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Option<usize> {
        Self::prefetch_tails(leaf);
        let (i, true) = Self::search(leaf, isa, offset) else { return None };
        let len = leaf.size();
        let (heads, tails) = leaf.lines.split_at_mut(Self::LINES);
        if STRIDE > 0 {
            isa.close(tails, i * STRIDE, STRIDE);
        }
        isa.close(heads, HEADER + 2 * i, 2);
        leaf.set(Self::LINES * LINE - 2, PADDING.to_le_bytes());
        leaf.set_size(len - 1);
        Some(i)
    }
}
