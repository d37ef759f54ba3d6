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

use super::block::{BYTES, Block, Form, base_for};
use super::contract::{Extent, Trend};
use crate::memory::Slot;
use crate::node::first_where;
use crate::simd::{Columns, HEADER, Isa, LINE, MAX_LINES, Packing, rare};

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

/// Lanes whose heads take at most `LINES` lines. With only [`WINDOW`], they take fewer steps.
pub(super) struct Lanes<const LEAST: usize, const LINES: usize>;

impl<const LEAST: usize, const LINES: usize> Lanes<LEAST, LINES> {
    const HAS_TAILS: bool = LEAST < MAX_LINES;

    const fn lines_for(stride: usize) -> usize {
        if HEAD_LINES[stride] < LINES { HEAD_LINES[stride] } else { LINES }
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
    pub(super) fn encode(
        block: &mut Block,
        isa: impl Isa,
        keys: &[u64],
        extent: &Extent,
        trend: Trend,
    ) {
        let form = Self::form_for(extent.span());
        assert!(keys.len() <= form.capacity.into());
        let base = base_for(extent, u64::MAX >> form.scale, trend);
        let packing = Packing { base, scale: form.scale.into(), stride: form.stride.into() };
        block.reset(form, base, keys.len(), PADDING);
        block.set_note(form.last_window.min(WINDOW as u8));

        let lines = WINDOW + usize::from(form.last_window);
        let (heads, tails) = block.lines.as_flattened_mut().split_at_mut(lines * LINE);
        let done = isa.pack(packing, keys, &mut heads[HEADER..], tails);
        if done == keys.len() {
            return;
        }
        // Each tail is written with the bytes before it, so those are written later.
        let window = |i: usize| lines * LINE + i * packing.stride - 8;
        let word = |key: &u64| (key - packing.base) << packing.scale;
        let before = block.get::<8>(window(done));
        for (i, key) in keys.iter().enumerate().skip(done).rev() {
            block.set(window(i + 1), (word(key) << 16).to_le_bytes());
        }
        block.set(window(done), before);
        let (heads, _) = block.lines.as_flattened_mut()[HEADER + 2 * done..].as_chunks_mut();
        for (head, key) in heads.iter_mut().zip(&keys[done..]) {
            *head = ((word(key) >> 48) as i16 ^ i16::MIN).to_le_bytes();
        }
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
        let middle_window = block.form().last_window.min(WINDOW as u8);
        let (len, lanes) = (block.len(), (Self::head_lines(block) * LINE - HEADER) / 2);
        let offsets = || (0..len).map(|i| Self::offset_at(block, i));
        Self::FORMS.contains(&block.form())
            && (LINES == WINDOW || block.note() == middle_window)
            && (1..=block.form().capacity.into()).contains(&len)
            && (len..lanes).all(|i| block.half(i) == PADDING)
            && offsets().is_sorted_by(|a, b| a < b)
            && offsets().all(|offset| block.base().checked_add(offset).is_some())
    }

    #[inline(always)]
    pub(super) fn key_at(block: &Block, i: usize) -> u64 {
        block.base() + Self::offset_at(block, i)
    }

    /// How many keys are less than `key`, and whether the next one equals it.
    ///
    /// Among keys of one density, the heads tie for nearly all queries or for nearly none, so it
    /// pays to read a tail only then. Elsewhere the CPU could not guess when.
    #[inline(always)]
    pub(super) fn search(block: &Block, isa: impl Isa, key: u64) -> (usize, bool) {
        match Self::probe(block, key) {
            Some(probe) if LEAST == LINES && Self::HAS_TAILS => {
                Self::locate_with(block, isa, probe, Self::search_after_aside)
            }
            Some(_) => Self::find(block, isa, key),
            None => Self::beyond(block, key),
        }
    }

    /// `key` as the block would hold it, if it reaches that far.
    #[inline(always)]
    pub(super) fn probe(block: &Block, key: u64) -> Option<Probe> {
        let Some(offset) = key.checked_sub(block.base()) else { return rare(None) };
        let head = u16::try_from(offset.wrapping_shr(Self::shift(block)));
        let Ok(head) = head else { return rare(None) };
        Some(Probe { offset, head: head as i16 ^ i16::MIN })
    }

    /// `search` for a key that has no probe.
    #[inline(always)]
    fn beyond(block: &Block, key: u64) -> (usize, bool) {
        (if key < block.base() { 0 } else { block.len() }, false)
    }

    /// `search` for an update.
    #[inline(always)]
    pub(super) fn locate(block: &Block, isa: impl Isa, probe: Probe) -> (usize, bool) {
        Self::locate_with(block, isa, probe, Self::search_after)
    }

    #[inline(always)]
    fn locate_with(
        block: &Block,
        isa: impl Isa,
        Probe { offset, head }: Probe,
        search_after: impl FnOnce(&Block, usize, u64) -> (usize, bool),
    ) -> (usize, bool) {
        let i = Self::heads_below(block, isa, head);
        if i >= CAPACITY {
            return rare((i, false));
        }
        // Past the last head this reads a lane that means nothing, which costs less than a branch.
        if block.half(i) != head {
            return (i, false);
        }
        if i >= block.len() {
            return rare((i, false));
        }
        // But for keys in a cluster, the first tie is nearly always the last.
        let (word, tail) = (Self::word_of(block, offset), Self::window(block, i));
        if tail < word << 16 {
            return search_after(rare(block), i, word);
        }
        (i, tail <= word << 16 | Self::below_tail(block))
    }

    /// `search`, for callers that cannot tell whether to expect the key. It always reads a tail.
    #[inline(always)]
    pub(super) fn find(block: &Block, isa: impl Isa, key: u64) -> (usize, bool) {
        let Some(Probe { offset, head }) = Self::probe(block, key) else {
            return Self::beyond(block, key);
        };
        let i = Self::heads_below(block, isa, head);
        let guess = Self::offset_at(block, i.min(block.len() - 1));
        if Self::HAS_TAILS && select_unpredictable(i < block.len(), guess, u64::MAX) < offset {
            return Self::search_after_aside(block, i, Self::word_of(block, offset));
        }
        (i, guess == offset)
    }

    /// `search` for the offset of `word`, which lies after `i`.
    #[inline(always)]
    fn search_after(block: &Block, i: usize, word: u64) -> (usize, bool) {
        // A rising run is the commonest cluster.
        if Self::word_at(block, block.len() - 1) < word {
            return (block.len(), false);
        }
        let i = first_where(i + 1..block.len() - 1, |i| Self::word_at(block, i) >= word);
        (i, Self::word_at(block, i) <= word | Self::below_tail(block) >> 16)
    }

    /// Out of line, since a query would otherwise save registers for it every time.
    #[cold]
    #[inline(never)]
    fn search_after_aside(block: &Block, i: usize, word: u64) -> (usize, bool) {
        Self::search_after(block, i, word)
    }

    #[inline(always)]
    pub(super) fn floor(block: &Block, isa: impl Isa, key: u64) -> Option<u64> {
        let (i, found) = Self::search(block, isa, key);
        match i + usize::from(found) {
            0 => rare(None),
            up_to_key => Some(Self::key_at(block, up_to_key - 1)),
        }
    }

    #[inline(always)]
    pub(super) fn is_full(block: &Block) -> bool {
        block.len() >= block.form().capacity.into()
    }

    /// Adds a key at its position `i`. The block is not full.
    #[inline(always)]
    pub(super) fn insert(block: &mut Block, isa: impl Isa, i: usize, probe: Probe) {
        let columns = Self::columns(block);
        Self::write(
            block,
            isa,
            i,
            probe,
            #[inline(always)]
            |block| isa.open_entry(&mut block.lines, columns, i),
        );
    }

    /// `insert`, for a key greater than all others.
    #[inline(always)]
    pub(super) fn push(block: &mut Block, isa: impl Isa, probe: Probe) {
        Self::write(block, isa, block.len(), probe, |_| {});
    }

    #[inline(always)]
    pub(super) fn remove(block: &mut Block, isa: impl Isa, i: usize) {
        let (len, split, columns) = (block.len(), Self::head_lines(block), Self::columns(block));
        isa.close_entry(&mut block.lines, columns, i);
        block.set(split * LINE - 2, PADDING.to_le_bytes());
        block.set_len(len - 1);
    }

    #[inline(always)]
    pub(super) fn head_lines(block: &Block) -> usize {
        if LEAST == LINES { LINES } else { WINDOW + usize::from(block.form().last_window) }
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
    fn packing(block: &Block) -> Packing {
        let form = block.form();
        Packing { base: block.base(), scale: form.scale.into(), stride: form.stride.into() }
    }

    #[inline(always)]
    fn tail_start(block: &Block, i: usize) -> usize {
        Self::head_lines(block) * LINE + i * Self::stride(block)
    }

    #[inline(always)]
    fn columns(block: &Block) -> &'static Columns {
        let all: &[Columns] = &Self::COLUMNS;
        &all[Self::stride(block)]
    }

    /// Two looks choose a window, and a compare counts within it. A look beyond the heads sees
    /// anything, but then chooses between two windows that are the same.
    #[inline(always)]
    fn heads_below(block: &Block, isa: impl Isa, head: i16) -> usize {
        /// For each line, whether it has the header, and how many heads come before it.
        static STARTS: [(bool, u8); 5] =
            [(true, 0), (false, 24), (false, 56), (false, 88), (false, 120)];
        if LEAST == LINES {
            let mut count = 0;
            for line in 0..LINES {
                count += isa.halves_below(&block.lines[line], head, line == 0);
            }
            return count;
        }
        let passes = |line: usize| i16::from_le_bytes(block.get(line * LINE - 2)) < head;
        let (middle, last) = (usize::from(block.note()), block.form().last_window.into());
        let line =
            select_unpredictable(passes(2), select_unpredictable(passes(4), last, middle), 0);
        let (has_header, before) = STARTS[line];
        usize::from(before)
            + isa.halves_below(&block.lines[line], head, has_header)
            + isa.halves_below(&block.lines[line + 1], head, false)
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

    /// Adds a key at `i` once `make_way` has run. The header is read first, while that is cheap.
    #[inline(always)]
    fn write(
        block: &mut Block,
        isa: impl Isa,
        i: usize,
        probe: Probe,
        make_way: impl FnOnce(&mut Block),
    ) {
        let (tail, len) = (Self::word_of(block, probe.offset) << 16, block.len());
        let (at, stride) = (Self::tail_start(block, i + 1) - 8, Self::stride(block));
        make_way(block);
        isa.store_top(block.field_mut(at), tail, stride as u32);
        block.set_half(i, probe.head);
        block.set_len(len + 1);
    }
}
