//! Reading one operand of a set operation, a leaf at a time.

use std::ops::Range;

use super::merge::{PADDING, count_below};
use super::siblings::{LeafWalk, SetLeaves};
use crate::leaf::bitmap::{self, Words};
use crate::leaf::layout_hint::LayoutHint;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::set::SetLeaf;
use crate::leaf::traits::Leaf;
use crate::sys::memory::{Out, Scratch};
use crate::sys::simd::{IsaChoice, compiled_for};

/// The most keys in an [`Operand::Keys`].
pub(crate) const MAX_OPERAND_KEYS: usize = CAPACITY;

/// A plain set, as set algebra reads it.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    Leaves(&'a dyn SetLeaves),
    /// The number of keys, and a function that writes them all. They are read as one leaf.
    Keys(usize, &'a dyn Fn(&[Out<u64>])),
}

/// Room for the keys of a packed array, and for the padding that a merge needs.
pub(super) type KeyBuffer = Scratch<{ CAPACITY + PADDING }>;

/// The unread keys of an operand. Those of the current leaf are decoded only on demand.
pub(super) struct Cursor<'a, I> {
    isa: I,
    walk: Option<LeafWalk<'a>>,
    /// The current leaf, unless its keys have been decoded.
    leaf: Option<&'a SetLeaf>,
    buffer: &'a mut KeyBuffer,
    /// The indices of the unread keys in `buffer`, once they have been decoded.
    unread: Range<usize>,
    /// The least unread key.
    pub(super) next: u64,
    /// The greatest key of the current leaf.
    pub(super) last: u64,
    /// The least key of the next leaf.
    pub(super) next_leaf: Option<u64>,
    /// Whether all keys have been read. `next` and `last` are then `u64::MAX`.
    pub(super) has_ended: bool,
}

impl<'a, I: IsaChoice> Cursor<'a, I> {
    /// A cursor on no keys.
    #[inline(always)]
    pub(super) fn new(isa: I, buffer: &'a mut KeyBuffer) -> Self {
        let (next, last, unread) = (u64::MAX, u64::MAX, 0..0);
        let (walk, leaf, next_leaf) = (None, None, None);
        Self { isa, walk, leaf, buffer, unread, next, last, next_leaf, has_ended: true }
    }

    /// Moves a new cursor to the first key of `operand`.
    #[inline(always)]
    pub(super) fn open(&mut self, operand: Operand<'a>) {
        match operand {
            Operand::Keys(0, _) => return,
            Operand::Keys(len, write) => {
                let keys = self.make_room(len);
                write(Out::from_slice(keys));
                (self.next, self.last) = (keys[0], keys[len - 1]);
            }
            Operand::Leaves(set) => {
                (self.walk, self.next_leaf) = (Some(LeafWalk::new(set)), Some(0));
                self.skip_leaves_below(0);
            }
        }
        self.has_ended = false;
    }

    /// The current leaf, unless its keys have been decoded.
    #[inline(always)]
    pub(super) fn leaf(&self) -> Option<&'a SetLeaf> {
        self.leaf
    }

    /// The current leaf, if it is a bitmap. A bitmap is never decoded.
    #[inline(always)]
    pub(super) fn bitmap(&self) -> Option<&'a SetLeaf> {
        self.leaf.filter(|leaf| leaf.is_bitmap())
    }

    /// Drops the rest of the current leaf, and moves on to the leaf of `key` if that is later than
    /// the next.
    #[inline(never)]
    pub(super) fn skip_leaves_below(&mut self, key: u64) {
        let (Some(walk), Some(next_leaf)) = (&mut self.walk, self.next_leaf) else {
            (self.next, self.last, self.leaf, self.has_ended) = (u64::MAX, u64::MAX, None, true);
            return;
        };
        let (leaf, upper_bound) = walk.move_to(key.max(next_leaf));
        (self.leaf, self.next_leaf) = (Some(leaf), upper_bound.checked_add(1));
        // The next leaf's least key is known without reading the leaf.
        self.next =
            if key <= next_leaf && next_leaf > 0 { next_leaf } else { leaf.first(self.isa) };
        self.last = leaf.last(self.isa);
    }

    #[inline(always)]
    pub(super) fn finish_leaf(&mut self) {
        self.skip_leaves_below(0);
    }

    /// The unread keys of the current leaf from `start` up, followed by [`PADDING`] times
    /// `u64::MAX`. The leaf must be a packed array, and must not end before `start`.
    #[inline(always)]
    pub(super) fn padded_keys_from(&mut self, start: u64) -> &[u64] {
        if let Some(leaf) = self.leaf.take() {
            leaf.read(self.isa.backend(), 0, self.make_room(leaf.len()));
        }
        let keys = self.buffer.first(self.unread.end + PADDING);
        if self.next < start {
            self.unread.start += count_below(self.isa, &keys[self.unread.start..], start);
            self.next = keys[self.unread.start];
        }
        &keys[self.unread.start..]
    }

    /// The same keys without the padding.
    #[inline(always)]
    pub(super) fn keys_from(&mut self, start: u64) -> &[u64] {
        let keys = self.padded_keys_from(start);
        &keys[..keys.len() - PADDING]
    }

    /// Marks the first `count` decoded keys as read.
    #[inline(always)]
    pub(super) fn consume(&mut self, count: usize) {
        self.unread.start += count;
        match self.unread.is_empty() {
            true => self.finish_leaf(),
            false => self.next = self.buffer.first(self.unread.end)[self.unread.start],
        }
    }

    /// Reads all the keys that a bitmap at `base` covers, and sets their bits in `words`. It may
    /// also set those of keys below `start`, and of keys that were read before.
    #[inline(never)]
    pub(super) fn read_bits(&mut self, start: u64, base: u64, words: &mut Words) {
        compiled_for!(self.isa, {
            let end = bitmap::max_key(base);
            while !self.has_ended && self.next <= end {
                let Some(leaf) = self.bitmap() else {
                    let count = bitmap::bulk::set_bits(words, base, self.keys_from(start));
                    self.consume(count);
                    continue;
                };
                bitmap::bulk::copy_bits(words, base, &leaf.0);
                if self.last <= end {
                    self.finish_leaf();
                } else {
                    self.next = bitmap::near_ceiling(&leaf.0, end + 1)
                        .or_else(|| leaf.ceiling(self.isa, LayoutHint::BITMAP, end + 1))
                        .expect("the leaf has a later key");
                }
            }
        })
    }

    /// Makes the first `len` words of the buffer the unread keys, and pads them.
    #[inline(always)]
    fn make_room(&mut self, len: usize) -> &mut [u64] {
        self.unread = 0..len;
        let (keys, padding) = self.buffer.first(len + PADDING).split_at_mut(len);
        padding.fill(u64::MAX);
        keys
    }
}
