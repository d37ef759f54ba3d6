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

use std::hint::select_unpredictable;

use super::block::{BYTES, Block, Form};
use super::contract::{Extent, Trend};
use crate::memory::Slot;
use crate::node::first_where;
use crate::simd::{Gap, HEADER, Isa, LINE, Packing};

const PADDING: i16 = i16::MAX;

/// The lines of heads that one compare covers, and the fewest that a block has.
pub(super) const WINDOW: usize = 2;

/// For each stride, the lines of the header and heads with which a block holds the most keys.
const HEAD_LINES: [usize; 7] = [6, 4, 3, 3, 2, 2, 2];

/// The most keys in any lanes.
pub(super) const CAPACITY: usize = (BYTES - HEADER) / 2;

/// Lanes whose heads take at most `LINES` lines. With only [`WINDOW`], they take fewer steps.
pub(super) struct Lanes<const LINES: usize>;

impl<const LINES: usize> Lanes<LINES> {
    /// The form for each bit length of a span.
    const FORMS: [Form; 65] = {
        let mut forms = [Form { stride: 0, shift: 0, scale: 0, capacity: 0, head_lines: 0 }; 65];
        let mut bits = 0usize;
        while bits <= 64 {
            let needed = bits.saturating_sub(16);
            let stride = needed.div_ceil(8);
            // Where the tail has bits to spare, two of them let the span grow. More would make ties.
            let shift = if needed + 2 < 8 * stride { needed + 2 } else { 8 * stride };
            let lines = if HEAD_LINES[stride] < LINES { HEAD_LINES[stride] } else { LINES };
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
                head_lines: lines as u8,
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
    pub(super) fn encode(isa: impl Isa, keys: &[u64], extent: Extent, trend: Trend) -> Block {
        let form = Self::form_for(extent.span());
        assert!(keys.len() <= form.capacity.into());
        let mut block = Block::new(form, u64::MAX >> form.scale, keys.len(), extent, trend);
        let (packing, lines) = (Self::packing(&block), Self::head_lines(&block));
        let bytes = &mut block.lines.as_flattened_mut()[HEADER..];
        bytes.as_chunks_mut().0.fill(PADDING.to_le_bytes());
        let (heads, tails) = bytes.split_at_mut(lines * LINE - HEADER);
        if isa.pack(packing, keys, heads, tails) {
            return block;
        }

        // Each tail is written with the bytes before it, so those are written later.
        let word = |key: &u64| (key - packing.base) << packing.scale;
        let heads_end = block.get::<8>(lines * LINE - 8);
        for (i, key) in keys.iter().enumerate().rev() {
            block.set(lines * LINE + (i + 1) * packing.stride - 8, (word(key) << 16).to_le_bytes());
        }
        block.set(lines * LINE - 8, heads_end);
        let (heads, _) = block.lines.as_flattened_mut()[HEADER..].as_chunks_mut();
        for (head, key) in heads.iter_mut().zip(keys) {
            *head = ((word(key) >> 48) as i16 ^ i16::MIN).to_le_bytes();
        }
        block
    }

    /// Fills `out` with the keys from `index` onward.
    #[inline(always)]
    pub(super) fn decode(block: &Block, isa: impl Isa, index: usize, out: &[Slot<u64>]) {
        let (heads, tails) = (HEADER + 2 * index, Self::tail_start(block, index));
        let bytes = block.lines.as_flattened();
        let done = isa.unpack(Self::packing(block), &bytes[heads..], &bytes[tails..], out);
        for (i, key) in (index + done..).zip(&out[done..]) {
            key.set(Self::key_at(block, i));
        }
    }

    pub(super) fn check(block: &Block) -> bool {
        let (len, lanes) = (block.len(), (Self::head_lines(block) * LINE - HEADER) / 2);
        let offsets = || (0..len).map(|i| Self::offset_at(block, i));
        Self::FORMS.contains(&block.form())
            && (1..=block.form().capacity.into()).contains(&len)
            && (len..lanes).all(|i| block.half(i) == PADDING)
            && offsets().is_sorted_by(|a, b| a < b)
            && offsets().all(|offset| block.base().checked_add(offset).is_some())
    }

    #[inline(always)]
    pub(super) fn key_at(block: &Block, i: usize) -> u64 {
        block.base() + Self::offset_at(block, i)
    }

    /// How many keys are less than `key`.
    #[inline(always)]
    pub(super) fn position(block: &Block, isa: impl Isa, key: u64) -> usize {
        Self::search(block, isa, key).0
    }

    /// How many keys are less than `key`, and whether the next one equals it.
    #[inline(always)]
    pub(super) fn search(block: &Block, isa: impl Isa, key: u64) -> (usize, bool) {
        let Some(offset) = key.checked_sub(block.base()) else { return (0, false) };
        let Some(head) = Self::head(block, offset) else { return (block.len(), false) };
        let i = Self::heads_below(block, isa, head);
        // Past the last head this reads a lane that means nothing, which costs less than a branch.
        if block.half(i.min(CAPACITY - 1)) != head || i == block.len() {
            return (i, false);
        }
        Self::search_from(block, i, offset)
    }

    /// As `search`, for callers that cannot tell whether to expect the key. It always reads a tail,
    /// and gives a position only for a key that is there.
    #[inline(always)]
    pub(super) fn find(block: &Block, isa: impl Isa, key: u64) -> (usize, bool) {
        let Some(offset) = key.checked_sub(block.base()) else { return (0, false) };
        let Some(head) = Self::head(block, offset) else { return (0, false) };
        let i = Self::heads_below(block, isa, head).min(block.len() - 1);
        Self::search_from(block, i, offset)
    }

    /// `search`, where all before `i` are less. But for keys in a cluster, nearly always `i` is it.
    #[inline(always)]
    fn search_from(block: &Block, i: usize, offset: u64) -> (usize, bool) {
        let guess = Self::offset_at(block, i);
        if guess >= offset {
            return (i, guess == offset);
        }
        let i = first_where(i + 1..block.len(), |i| Self::offset_at(block, i) >= offset);
        (i, i < block.len() && Self::offset_at(block, i) == offset)
    }

    /// Whether the block reaches `key`, and has room for one more.
    #[inline(always)]
    pub(super) fn has_room(block: &Block, key: u64) -> bool {
        block.len() < block.form().capacity.into()
            && key
                .checked_sub(block.base())
                .is_some_and(|offset| Self::head(block, offset).is_some())
    }

    /// Adds `key`, for which there is room, at its position `i`.
    #[inline(always)]
    pub(super) fn insert(block: &mut Block, isa: impl Isa, i: usize, key: u64) {
        let (len, offset) = (block.len(), key - block.base());
        let (split, gaps) = (Self::head_lines(block), Self::gaps(block, i));
        isa.open_both(&mut block.lines, split, gaps);
        Self::write(block, i, offset);
        block.set_len(len + 1);
    }

    /// `insert`, for a key greater than all others.
    #[inline(always)]
    pub(super) fn push(block: &mut Block, key: u64) {
        let len = block.len();
        Self::write(block, len, key - block.base());
        block.set_len(len + 1);
    }

    #[inline(always)]
    pub(super) fn remove(block: &mut Block, isa: impl Isa, i: usize) {
        let (len, split, gaps) = (block.len(), Self::head_lines(block), Self::gaps(block, i));
        isa.close_both(&mut block.lines, split, gaps);
        block.set(split * LINE - 2, PADDING.to_le_bytes());
        block.set_len(len - 1);
    }

    #[inline(always)]
    pub(super) fn head_lines(block: &Block) -> usize {
        usize::from(block.form().head_lines).clamp(WINDOW, LINES)
    }

    #[inline(always)]
    fn packing(block: &Block) -> Packing {
        let form = block.form();
        Packing { base: block.base(), scale: form.scale.into(), stride: form.stride.into() }
    }

    #[inline(always)]
    fn tail_start(block: &Block, i: usize) -> usize {
        Self::head_lines(block) * LINE + i * usize::from(block.form().stride)
    }

    /// Where head `i` and tail `i` lie.
    #[inline(always)]
    fn gaps(block: &Block, i: usize) -> [Gap; 2] {
        let by = block.form().stride.into();
        [Gap { at: HEADER + 2 * i, by: 2 }, Gap { at: Self::tail_start(block, i), by }]
    }

    /// The head of `offset`, if the block reaches that far.
    #[inline(always)]
    fn head(block: &Block, offset: u64) -> Option<i16> {
        Some(u16::try_from(offset.wrapping_shr(block.form().shift.into())).ok()? as i16 ^ i16::MIN)
    }

    /// Two looks choose a window, and a compare counts within it. A look beyond the heads sees
    /// anything, but can only choose a window that is then refused.
    #[inline(always)]
    fn heads_below(block: &Block, isa: impl Isa, head: i16) -> usize {
        let passes = |line: usize| i16::from_le_bytes(block.get(line * LINE - 2)) < head;
        let chosen = select_unpredictable(passes(2), select_unpredictable(passes(4), 4, 2), 0);
        let line = chosen.min(Self::head_lines(block) - WINDOW);
        (line * LINE / 2).saturating_sub(HEADER / 2)
            + isa.halves_below(&block.lines[line], head, line == 0)
            + isa.halves_below(&block.lines[line + 1], head, false)
    }

    /// The eight bytes that end with tail `i` are read, since those that start with it could run
    /// off the block. Scaling down drops what is not the tail's.
    #[inline(always)]
    fn offset_at(block: &Block, i: usize) -> u64 {
        let window = u64::from_le_bytes(block.get(Self::tail_start(block, i + 1) - 8));
        let head = u64::from((block.half(i) ^ i16::MIN) as u16);
        (head << 48 | window >> 16).wrapping_shr(block.form().scale.into())
    }

    #[inline(always)]
    fn write(block: &mut Block, i: usize, offset: u64) {
        let (form, at) = (block.form(), Self::tail_start(block, i + 1) - 8);
        let word = offset.wrapping_shl(form.scale.into());
        let others = u64::MAX.wrapping_shr(8 * u32::from(form.stride));
        let window = u64::from_le_bytes(block.get(at)) & others | word << 16 & !others;
        block.set(at, window.to_le_bytes());
        block.set_half(i, (word >> 48) as i16 ^ i16::MIN);
    }
}
