//! Inserting and removing keys in a packed array, and converting it from and to plain keys.

use super::{EncodedKey, PADDING, PackedArray, WINDOW};
use crate::leaf::key_block::{Encoding, KeyBlock, base_for};
use crate::leaf::traits::{Extent, Trend};
use crate::sys::memory::Out;
use crate::sys::simd::{
    Backend, ColumnLayout, HEADER, Isa, LINE, MAX_LINES, Packing, dispatch, inline_if_vectors,
};

impl<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>
    PackedArray<MIN_HEAD_LINES, MAX_HEAD_LINES>
{
    /// Overwrites `block` with `keys`, in the encoding for `extent`.
    #[inline(always)]
    pub(in crate::leaf) fn encode(
        block: &mut KeyBlock,
        backend: Backend,
        keys: &[u64],
        extent: &Extent,
        trend: Trend,
    ) {
        let encoding = Self::encoding_for(extent.span());
        assert!(keys.len() <= encoding.capacity.into());
        let base = base_for(extent, u64::MAX >> encoding.align_shift, trend);
        encode_as(block, backend, keys, encoding, base);
    }

    /// Fills `out` with the keys from `index` on.
    #[inline(always)]
    pub(in crate::leaf) fn decode(block: &KeyBlock, isa: impl Isa, index: usize, out: &[Out<u64>]) {
        inline_if_vectors!(isa, {
            let (heads, tails) = (HEADER + 2 * index, Self::tail_start(block, index));
            let bytes = block.lines.as_flattened();
            let packing = Self::packing(block);
            if packing.tail_bytes == 0 {
                // The compiler makes vector code of this loop.
                for (key, &head) in out.iter().zip(bytes[heads..].as_chunks().0) {
                    key.set(packing.base + u64::from(u16::from_le_bytes(head) ^ 1 << 15));
                }
                return;
            }
            let done = isa.unpack(packing, &bytes[heads..], &bytes[tails..], out);
            for (i, key) in (index + done..).zip(&out[done..]) {
                key.set(Self::key_at(block, i));
            }
        })
    }

    /// Does what [`decode`](Self::decode) does, in code that all leaves share.
    #[inline(always)]
    pub(in crate::leaf) fn read(block: &KeyBlock, backend: Backend, index: usize, out: &mut [u64]) {
        decode_any(block, backend, index, out);
    }

    #[inline(always)]
    pub(in crate::leaf) fn is_full(block: &KeyBlock) -> bool {
        block.len() >= block.encoding().capacity.into()
    }

    /// Inserts a key at index `i`. The block must not be full.
    #[inline(always)]
    pub(in crate::leaf) fn insert(
        block: &mut KeyBlock,
        isa: impl Isa,
        i: usize,
        encoded: EncodedKey,
    ) {
        let columns = Self::columns(block);
        Self::write(
            block,
            isa,
            i,
            encoded,
            #[inline(always)]
            |block| isa.open_entry_gap(&mut block.lines, columns, i),
        );
    }

    /// Appends a key greater than all others. The block must not be full.
    #[inline(always)]
    pub(in crate::leaf) fn push(block: &mut KeyBlock, isa: impl Isa, encoded: EncodedKey) {
        Self::write(block, isa, block.len(), encoded, |_| {});
    }

    #[inline(always)]
    pub(in crate::leaf) fn remove(block: &mut KeyBlock, isa: impl Isa, i: usize) {
        let (len, split, columns) = (block.len(), Self::head_lines(block), Self::columns(block));
        isa.close_entry_gap(&mut block.lines, columns, i);
        block.set(split * LINE - 2, PADDING.to_le_bytes());
        block.set_len(len - 1);
    }

    /// Stores a key at index `i`, after `open_gap` has moved the later ones. It reads the header
    /// before that, because a read after the vector stores would have to wait for them.
    #[inline(always)]
    fn write(
        block: &mut KeyBlock,
        isa: impl Isa,
        i: usize,
        encoded: EncodedKey,
        open_gap: impl FnOnce(&mut KeyBlock),
    ) {
        // As in `load_tail`, the tail is the top of a `u64` that ends where the tail does. The
        // shift drops the head.
        let (tail, len) = (Self::left_align(block, encoded.offset) << 16, block.len());
        let (at, tail_bytes) = (Self::tail_start(block, i + 1) - 8, Self::tail_bytes(block));
        open_gap(block);
        isa.store_top_bytes(block.field_mut(at), tail, tail_bytes as u32);
        block.set_lane(i, encoded.head);
        block.set_len(len + 1);
    }

    #[inline(always)]
    fn packing(block: &KeyBlock) -> Packing {
        let encoding = block.encoding();
        Packing {
            base: block.base(),
            align_shift: encoding.align_shift.into(),
            tail_bytes: encoding.tail_bytes.into(),
        }
    }

    #[inline(always)]
    fn columns(block: &KeyBlock) -> &'static ColumnLayout {
        let all: &[ColumnLayout] = &Self::COLUMNS;
        &all[Self::tail_bytes(block)]
    }
}

/// Decodes a packed array of any layout.
#[inline(never)]
fn decode_any(block: &KeyBlock, backend: Backend, index: usize, out: &mut [u64]) {
    let out = Out::from_slice(out);
    dispatch!(backend, |isa| PackedArray::<WINDOW, MAX_LINES>::decode(block, isa, index, out));
}

/// Overwrites `block` with `keys`, as offsets from `base` in `encoding`.
#[inline(never)]
fn encode_as(block: &mut KeyBlock, backend: Backend, keys: &[u64], encoding: Encoding, base: u64) {
    dispatch!(backend, |isa| {
        let packing = Packing {
            base,
            align_shift: encoding.align_shift.into(),
            tail_bytes: encoding.tail_bytes.into(),
        };
        block.reset(encoding, base, keys.len(), PADDING);
        block.set_aux(encoding.last_window().min(WINDOW as u8));

        let lines = WINDOW + usize::from(encoding.last_window());
        let (heads, tails) = block.lines.as_flattened_mut().split_at_mut(lines * LINE);
        if packing.tail_bytes == 0 {
            // The compiler makes vector code of this loop.
            for (head, key) in heads[HEADER..].as_chunks_mut().0.iter_mut().zip(keys) {
                *head = ((key - base) as i16 ^ i16::MIN).to_le_bytes();
            }
            return;
        }
        let done = isa.pack(packing, keys, &mut heads[HEADER..], tails);
        if done == keys.len() {
            return;
        }
        // Each tail is stored as the eight bytes that end with it, which overwrites the bytes
        // before it. So write the tails from last to first, and then restore the bytes before the
        // first.
        let load_start = |i: usize| lines * LINE + i * packing.tail_bytes - 8;
        let aligned = |key: &u64| (key - packing.base) << packing.align_shift;
        let before = block.get::<8>(load_start(done));
        for (i, key) in keys.iter().enumerate().skip(done).rev() {
            block.set(load_start(i + 1), (aligned(key) << 16).to_le_bytes());
        }
        block.set(load_start(done), before);
        let (heads, _) = block.lines.as_flattened_mut()[HEADER + 2 * done..].as_chunks_mut();
        for (head, key) in heads.iter_mut().zip(&keys[done..]) {
            *head = ((aligned(key) >> 48) as i16 ^ i16::MIN).to_le_bytes();
        }
    })
}
