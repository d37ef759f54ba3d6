//! Reading and changing many keys of a packed leaf at once.

use super::{Lanes, Packed};
use crate::leaf::bitmap::{self, bulk};
use crate::leaf::block::Block;
use crate::leaf::contract::{Extent, Leaf, Part, Trend};
use crate::leaf::lanes::CAPACITY;
use crate::leaf::set_leaf::{SetLeaf, collect_keys};
use crate::memory::Slot;
use crate::simd::{Isa, compiled_for};
use crate::stream::{Collector, Op, Word, outnumber};

impl Packed {
    /// Turns lanes into a bitmap, if one holds their keys and more of `words` than any lanes could.
    #[inline(always)]
    fn prepare_for<I: Isa>(&mut self, isa: I, words: &[Word], limit: u64) {
        let (own, Some(word)) = (self.extent(isa), words.first()) else { return };
        let first = own.first.min(word.first());
        let last = bitmap::reach(first).min(limit);
        if own.last <= last && outnumber(words, last, CAPACITY) {
            let (old, room) = (self.clone(), Extent { len: CAPACITY, first, last, ..own });
            self.gather(isa, &[Part(&old, 0..own.len)], &room, Trend::Mixed);
        }
    }
}

impl<I: Isa> SetLeaf<I> for Packed {
    const TAKES_WORDS: bool = true;

    #[inline(always)]
    fn slice(&self, isa: I, rank: u64, out: &[Slot<u64>]) {
        match self.is_bitmap() {
            true => bitmap::decode(&self.0, isa, rank as usize, out),
            false => Lanes::decode(&self.0, isa, rank as usize, out),
        }
    }

    #[inline(always)]
    fn collect(&self, isa: I, index: usize, out: &mut Collector<'_>) {
        match self.is_bitmap() {
            true => bulk::collect(&self.0, bitmap::key_at(&self.0, isa, index), out),
            false => collect_keys(isa, self, index, out),
        }
    }

    fn from_words(isa: I, words: &mut [Word]) -> Option<Self> {
        compiled_for!(isa, {
            let first = words.first()?.first();
            if !outnumber(words, bitmap::reach(first), CAPACITY) {
                return None;
            }
            let mut leaf = Self(Block::BLANK);
            bitmap::reset(&mut leaf.0, &Extent::of(&[first]), Trend::Mixed);
            bulk::combine(&mut leaf.0, Op::Union, words, u64::MAX);
            Some(leaf)
        })
    }

    fn combine(&mut self, isa: I, op: Op, words: &mut [Word], limit: u64) -> bool {
        compiled_for!(isa, {
            if !self.is_bitmap() && op.keeps_right() {
                self.prepare_for(isa, words, limit);
            }
            self.is_bitmap() && bulk::combine(&mut self.0, op, words, limit)
        })
    }
}
