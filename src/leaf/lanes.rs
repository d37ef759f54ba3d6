//! The general form of a packed leaf: sorted offsets, each in as few whole bytes as the span needs.
//!
//! An offset is cut into a *head*, its top 16 bits, and a *tail* of 0 to 6 bytes. The heads lie
//! together after the header, and the tails fill the remaining lines:
//!
//! ```text
//! | header | head head head ... padding | tail tail tail ...          |
//! 0        16                           64 * lines                    384
//! ```
//!
//! So one 16-bit vector compare searches every width, and a search reads a tail only when the heads
//! tie. Heads are stored minus 2^15, for signed compares, and padded with the largest value, which
//! is never less than anything. A tail's bits sit at its top.

use super::Insertion;
use super::packed::{BYTES, Encoding, Form, Packed};
use crate::simd::{HEADER, Isa, LINE, MAX_LINES};

const PADDING: i16 = i16::MAX;

/// The form for each bit length of a span.
const FORMS: [Form; 65] = {
    let mut forms = [Form { lines: 0, capacity: 0, stride: 0, shift: 0 }; 65];
    let mut bits = 0usize;
    while bits <= 64 {
        let needed = bits.saturating_sub(16);
        let stride = needed.div_ceil(8);
        // The division of the lines that holds the most keys.
        let lines = [6, 4, 3, 3, 2, 2, 2][stride];
        let heads = (lines * LINE - HEADER) / 2;
        let capacity = match (BYTES - lines * LINE).checked_div(stride) {
            Some(tails) if tails < heads => tails,
            _ => heads,
        };
        // Where the tail has bits to spare, two of them let the span grow. More would make ties.
        let shift = if needed + 2 < 8 * stride { needed + 2 } else { 8 * stride };
        forms[bits] = Form {
            lines: lines as u8,
            capacity: capacity as u8,
            stride: stride as u8,
            shift: shift as u8,
        };
        bits += 1;
    }
    forms
};

#[inline(always)]
pub(super) fn form_for(span: u64) -> Form {
    FORMS[(u64::BITS - span.leading_zeros()) as usize]
}

impl Form {
    #[inline(always)]
    fn head(self, offset: u64) -> i16 {
        offset.wrapping_shr(self.shift.into()) as i16 ^ i16::MIN
    }

    /// The tail of `offset`, at the top of a word.
    #[inline(always)]
    fn tail(self, offset: u64) -> u64 {
        (offset << 1).wrapping_shl(63 - u32::from(self.shift))
    }

    #[inline(always)]
    fn offset(self, head: i16, tail: u64) -> u64 {
        let high = u64::from((head ^ i16::MIN) as u16).wrapping_shl(self.shift.into());
        high | (tail >> 1).wrapping_shr(63 - u32::from(self.shift))
    }

    #[inline(always)]
    fn reaches(self, offset: u64) -> bool {
        offset.wrapping_shr(self.shift.into()) <= 0xFFFF
    }

    /// Where the eight bytes start that end with tail `i`. Reading up to a tail, rather than from
    /// it, never runs off the leaf.
    #[inline(always)]
    fn window(self, i: usize) -> usize {
        usize::from(self.lines) * LINE + (i + 1) * usize::from(self.stride) - 8
    }
}

pub(super) struct Lanes;

impl Lanes {
    #[inline(always)]
    fn at(leaf: &Packed, i: usize) -> u64 {
        let form = leaf.form();
        form.offset(leaf.half(i), u64::from_le_bytes(leaf.get(form.window(i))))
    }

    /// How many heads are less than `head`.
    #[inline(always)]
    fn heads_below(leaf: &Packed, isa: impl Isa, head: i16) -> usize {
        let mut below = isa.halves_below(&leaf.lines[0], head, true);
        below += isa.halves_below(&leaf.lines[1], head, false);
        for line in 2..MAX_LINES {
            if line == leaf.form().lines.into() {
                break;
            }
            below += isa.halves_below(&leaf.lines[line], head, false);
        }
        below
    }

    /// How many offsets are less than `offset`, and whether the next one equals it.
    #[inline(always)]
    fn search(leaf: &Packed, isa: impl Isa, offset: u64) -> (usize, bool) {
        let (form, len) = (leaf.form(), leaf.size());
        if !form.reaches(offset) {
            return (len, false);
        }
        let head = form.head(offset);
        let mut i = Self::heads_below(leaf, isa, head);
        // Past the last key this reads a lane that means nothing, which costs less than a branch.
        let ties = leaf.half(i.min((BYTES - HEADER) / 2 - 1)) == head;
        if form.stride == 0 {
            return (i, ties & (i < len));
        }
        if !ties || i == len {
            return (i, false);
        }
        let tied = Self::at(leaf, i);
        if tied >= offset {
            return (i, tied == offset);
        }
        // A cluster, or bad luck: search the rest by halves.
        let mut end = len;
        i += 1;
        while i < end && leaf.half(i) == head {
            let middle = (i + end) / 2;
            (i, end) =
                if Self::at(leaf, middle) < offset { (middle + 1, end) } else { (i, middle) };
        }
        (i, i < len && Self::at(leaf, i) == offset)
    }
}

impl Encoding for Lanes {
    #[inline(always)]
    fn reach(form: Form) -> u64 {
        u64::MAX >> (48 - form.shift)
    }

    #[inline(always)]
    fn encode(leaf: &mut Packed, keys: &[u64]) {
        let (form, base) = (leaf.form(), leaf.base());
        assert!(keys.len() <= form.capacity.into());
        // Each window spills over what comes before it, so that is written later.
        if form.stride > 0 {
            for (i, key) in keys.iter().enumerate().rev() {
                leaf.set(form.window(i), form.tail(key - base).to_le_bytes());
            }
        }
        let (heads, _) =
            leaf.lines[..form.lines.into()].as_flattened_mut()[HEADER..].as_chunks_mut();
        heads.fill(PADDING.to_le_bytes());
        for (head, key) in heads.iter_mut().zip(keys) {
            *head = form.head(key - base).to_le_bytes();
        }
    }

    #[inline(always)]
    fn decode(leaf: &Packed, _: impl Isa, index: usize, out: &mut [u64]) {
        let (form, base) = (leaf.form(), leaf.base());
        let (heads, _) = leaf.lines.as_flattened()[HEADER + 2 * index..].as_chunks();
        let heads = heads[..out.len()].iter().map(|&head| i16::from_le_bytes(head));
        if form.stride == 0 {
            for (key, head) in out.iter_mut().zip(heads) {
                *key = base + form.offset(head, 0);
            }
        } else {
            for (i, (key, head)) in (index..).zip(out.iter_mut().zip(heads)) {
                *key = base + form.offset(head, u64::from_le_bytes(leaf.get(form.window(i))));
            }
        }
    }

    fn check(leaf: &Packed) -> bool {
        let (form, len) = (leaf.form(), leaf.size());
        let lanes = (usize::from(form.lines) * LINE).saturating_sub(HEADER) / 2;
        FORMS.contains(&form)
            && len <= form.capacity.into()
            && (len..lanes).all(|i| leaf.half(i) == PADDING)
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
        let (i, found) = Self::search(leaf, isa, offset);
        Some(Self::at(leaf, (i + usize::from(found)).checked_sub(1)?))
    }

    #[inline(always)]
    fn ceiling(leaf: &Packed, isa: impl Isa, offset: u64) -> Option<u64> {
        let (i, _) = Self::search(leaf, isa, offset);
        if i < leaf.size() { Some(Self::at(leaf, i)) } else { None }
    }

    #[inline(always)]
    fn insert(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Insertion {
        let (form, len) = (leaf.form(), leaf.size());
        let (i, false) = Self::search(leaf, isa, offset) else { return Insertion::Present };
        if len == form.capacity.into() || !form.reaches(offset) {
            return Insertion::NoRoom;
        }
        let (lines, stride) = (usize::from(form.lines), usize::from(form.stride));
        if stride > 0 {
            let before = u64::from_le_bytes(leaf.get(form.window(i))) & (u64::MAX >> (8 * stride));
            isa.open(&mut leaf.lines[lines..], i * stride, stride);
            leaf.set(form.window(i), (before | form.tail(offset)).to_le_bytes());
        }
        isa.open(&mut leaf.lines[..lines], HEADER + 2 * i, 2);
        leaf.set_half(i, form.head(offset));
        leaf.set_size(len + 1);
        Insertion::Done
    }

    #[inline(always)]
    fn remove(leaf: &mut Packed, isa: impl Isa, offset: u64) -> Option<usize> {
        let (form, len) = (leaf.form(), leaf.size());
        let (i, true) = Self::search(leaf, isa, offset) else { return None };
        let (lines, stride) = (usize::from(form.lines), usize::from(form.stride));
        if stride > 0 {
            isa.close(&mut leaf.lines[lines..], i * stride, stride);
        }
        isa.close(&mut leaf.lines[..lines], HEADER + 2 * i, 2);
        leaf.set(lines * LINE - 2, PADDING.to_le_bytes());
        leaf.set_size(len - 1);
        Some(i)
    }
}
