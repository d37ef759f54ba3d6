//! Reading and changing many keys of a set leaf at once.

use super::{PackedArray, SetLeaf};
use crate::leaf::bitmap::{self, bulk};
use crate::leaf::key_block::KeyBlock;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::set_ops::{SetLeafOps, collect_keys};
use crate::leaf::traits::{Extent, Leaf, LeafSlice, Trend};
use crate::stream::{BitmapWord, SetOp, WordCollector, has_more_keys_than};
use crate::sys::memory::Out;
use crate::sys::simd::{Backend, Isa, dispatch};

impl SetLeaf {
    /// Does what [`Leaf::read`] does, for a bitmap.
    #[inline(never)]
    pub(super) fn read_bitmap(&self, backend: Backend, index: usize, out: &mut [u64]) {
        dispatch!(backend, |isa| bitmap::decode(&self.0, isa, index, Out::from_slice(out)));
    }

    /// Does what [`SetLeafOps::combine`] does, for a bitmap.
    #[inline(never)]
    fn combine_bits(
        &mut self,
        backend: Backend,
        op: SetOp,
        words: &mut [BitmapWord],
        limit: u64,
    ) -> bool {
        dispatch!(backend, |isa| bulk::combine(&mut self.0, op, words, limit))
    }

    /// Re-encodes a packed array as a bitmap, if one bitmap covers its keys and also more keys of
    /// `words`, up to `limit`, than any packed array holds.
    #[inline(always)]
    fn convert_to_bitmap_for(&mut self, isa: Backend, words: &[BitmapWord], limit: u64) {
        let (own, Some(word)) = (self.extent(isa), words.first()) else { return };
        let first = own.first.min(word.first());
        let last = bitmap::max_key(first).min(limit);
        if own.last <= last && has_more_keys_than(words, last, CAPACITY) {
            let (old, buffer) = (self.clone(), Extent { len: CAPACITY, first, last, ..own });
            self.rebuild_from(isa, &[LeafSlice(&old, 0..own.len)], &buffer, Trend::Mixed);
        }
    }
}

impl SetLeafOps for SetLeaf {
    const TAKES_WORDS: bool = true;

    #[inline(always)]
    fn slice(&self, isa: impl Isa, rank: u64, out: &[Out<u64>]) {
        match self.is_bitmap() {
            true => bitmap::decode(&self.0, isa, rank as usize, out),
            false => PackedArray::decode(&self.0, isa, rank as usize, out),
        }
    }

    #[inline(always)]
    fn collect(&self, isa: Backend, index: usize, out: &mut WordCollector<'_>) {
        match self.is_bitmap() {
            true => bulk::collect(&self.0, self.entry_at(isa, index), out),
            false => collect_keys(isa, self, index, out),
        }
    }

    fn from_words(isa: Self::Isa, words: &mut [BitmapWord]) -> Option<Self> {
        let first = words.first()?.first();
        if !has_more_keys_than(words, bitmap::max_key(first), CAPACITY) {
            return None;
        }
        let mut leaf = Self(KeyBlock::ZEROED);
        bitmap::reset(&mut leaf.0, &Extent::of(&[first]), Trend::Mixed);
        leaf.combine_bits(isa, SetOp::Union, words, u64::MAX);
        Some(leaf)
    }

    fn split_off_beyond_bitmap(&mut self, isa: Self::Isa, words: &[BitmapWord]) -> Option<Self> {
        let (own, word) = (self.extent(isa), words.first()?);
        let last = bitmap::max_key(own.first.min(word.first()));
        if self.is_bitmap()
            || !(own.first..own.last).contains(&last)
            || !has_more_keys_than(words, last, CAPACITY)
        {
            return None;
        }
        let buffer = &mut [0; CAPACITY][..own.len];
        self.read(isa, 0, buffer);
        let (front, back) = buffer.split_at(buffer.partition_point(|&key| key <= last));
        self.overwrite(isa, front, Extent::of(front), Trend::Mixed);
        Some(Self::new(isa, back, Extent::of(back), Trend::Mixed))
    }

    fn combine(&mut self, isa: Self::Isa, op: SetOp, words: &mut [BitmapWord], limit: u64) -> bool {
        if !self.is_bitmap() && op.keeps_right() {
            self.convert_to_bitmap_for(isa, words, limit);
        }
        self.is_bitmap() && self.combine_bits(isa, op, words, limit)
    }
}
