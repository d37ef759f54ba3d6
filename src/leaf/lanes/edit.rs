//! Changing lanes a key at a time, and turning them into a list and back.

use super::{Lanes, PADDING, Probe, WINDOW};
use crate::leaf::block::{Block, base_for};
use crate::leaf::contract::{Extent, Trend};
use crate::memory::Slot;
use crate::simd::{Columns, HEADER, Isa, LINE, Packing};

impl<const LEAST: usize, const MOST: usize> Lanes<LEAST, MOST> {
    #[inline(always)]
    pub(in crate::leaf) fn encode(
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
    pub(in crate::leaf) fn decode(block: &Block, isa: impl Isa, index: usize, out: &[Slot<u64>]) {
        let (heads, tails) = (HEADER + 2 * index, Self::tail_start(block, index));
        let bytes = block.lines.as_flattened();
        let done = isa.unpack(Self::packing(block), &bytes[heads..], &bytes[tails..], out);
        for (i, key) in (index + done..).zip(&out[done..]) {
            key.set(Self::key_at(block, i));
        }
    }

    #[inline(always)]
    pub(in crate::leaf) fn is_full(block: &Block) -> bool {
        block.len() >= block.form().capacity.into()
    }

    /// Adds a key at its position `i`. The block is not full.
    #[inline(always)]
    pub(in crate::leaf) fn insert(block: &mut Block, isa: impl Isa, i: usize, probe: Probe) {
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
    pub(in crate::leaf) fn push(block: &mut Block, isa: impl Isa, probe: Probe) {
        Self::write(block, isa, block.len(), probe, |_| {});
    }

    #[inline(always)]
    pub(in crate::leaf) fn remove(block: &mut Block, isa: impl Isa, i: usize) {
        let (len, split, columns) = (block.len(), Self::head_lines(block), Self::columns(block));
        isa.close_entry(&mut block.lines, columns, i);
        block.set(split * LINE - 2, PADDING.to_le_bytes());
        block.set_len(len - 1);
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

    #[inline(always)]
    fn packing(block: &Block) -> Packing {
        let form = block.form();
        Packing { base: block.base(), scale: form.scale.into(), stride: form.stride.into() }
    }

    #[inline(always)]
    fn columns(block: &Block) -> &'static Columns {
        let all: &[Columns] = &Self::COLUMNS;
        &all[Self::stride(block)]
    }
}
