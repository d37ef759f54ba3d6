//! Choosing and taking the steps of a set operation.

use super::cursor::{Cursor, KeyBuffer, Operand};
use super::filter::filter;
use super::merge::{PADDING, count_below, merge_by_keys, merge_by_runs};
use super::pending::{MAX_ADDED, Pending, PendingBuffer};
use crate::leaf::bitmap::{self, BITS};
use crate::leaf::key_block::KeyBlock;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::set::SetLeaf;
use crate::leaf::traits::{Extent, Leaf};
use crate::stream::{BitmapWord, SetOp, StreamItem};
use crate::sys::simd::{Backend, IsaChoice, compiled_for, dispatch};

/// Before a leaf is copied whole, the pending keys get a leaf of their own, which is not full. One
/// in this many leaves may be like that.
const LEAVES_PER_PARTIAL_LEAF: u64 = 64;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The result of a set operation, which is computed as it is read.
pub(crate) trait LeafSource {
    /// All the keys, if they are no more than a packed array holds. It may return `None` even so.
    /// It must be called first or not at all.
    fn few_keys(&mut self) -> Option<&[u64]>;

    /// The next leaf. No two leaves in a row are underfull.
    fn next_leaf(&mut self) -> Option<&SetLeaf>;
}

/// Calls `read` with the result of `op`, which has about `expected_len` keys. Inlining it
/// would keep its buffers on the stack while the caller merges streams instead.
#[inline(never)]
pub(crate) fn combine_leaves<R>(
    backend: Backend,
    operands: [Operand<'_>; 2],
    op: SetOp,
    expected_len: u64,
    read: &mut dyn FnMut(&mut dyn LeafSource) -> R,
) -> R {
    let (left, right) = (&mut KeyBuffer::new(), &mut KeyBuffer::new());
    let pending = &mut PendingBuffer::new();
    dispatch!(backend, |isa| {
        let combiner = &mut Combiner {
            isa,
            op,
            sides: [Cursor::new(isa, left), Cursor::new(isa, right)],
            pending: Pending::new(pending),
            finished: None,
            packed: None,
            bitmap: None,
            is_dense: false,
            has_short_runs: false,
            partial_leaves: expected_len / CAPACITY as u64 / LEAVES_PER_PARTIAL_LEAF,
        };
        combiner.sides.iter_mut().zip(operands).for_each(|(side, operand)| side.open(operand));
        read(combiner)
    })
}

/// A leaf of the result that comes after the pending keys.
enum Finished<'a> {
    /// A leaf of an operand.
    Copied(&'a SetLeaf),
    /// The bitmap that the last step made.
    Bitmap,
}

struct Combiner<'a, I> {
    isa: I,
    op: SetOp,
    sides: [Cursor<'a, I>; 2],
    pending: Pending<'a>,
    finished: Option<Finished<'a>>,
    /// The last leaf that was made of pending keys.
    packed: Option<SetLeaf>,
    /// The last bitmap that a step made.
    bitmap: Option<SetLeaf>,
    /// Whether the last bitmap that a step made had too many keys for a packed array, in an
    /// operation that keeps the keys of both operands.
    is_dense: bool,
    /// Whether the sides alternated closely in the last merge.
    has_short_runs: bool,
    /// How many more times the pending keys may get a leaf that they do not fill.
    partial_leaves: u64,
}

impl<I: IsaChoice> LeafSource for Combiner<'_, I> {
    fn few_keys(&mut self) -> Option<&[u64]> {
        self.advance().then(|| self.pending.keys())
    }

    fn next_leaf(&mut self) -> Option<&SetLeaf> {
        self.advance();
        if self.pending.len() > 0 {
            let leaf = self.packed.get_or_insert_with(blank_leaf);
            self.pending.move_to(self.isa.backend(), leaf);
            return Some(leaf);
        }
        self.finished.take().map(|finished| match finished {
            Finished::Copied(leaf) => leaf,
            Finished::Bitmap => self.bitmap.get_or_insert_with(blank_leaf),
        })
    }
}

impl<I: IsaChoice> Combiner<'_, I> {
    /// Takes steps until the next leaf is known. Returns `true` if the operands ended first, and
    /// the pending keys fit a packed array.
    #[inline(always)]
    fn advance(&mut self) -> bool {
        compiled_for!(self.isa, {
            while self.finished.is_none() {
                let Some(start) = self.skip_unneeded_leaves() else {
                    return self.pending.len() <= CAPACITY;
                };
                match self.pending.extent().filter(|pending| pending.len > CAPACITY) {
                    None => self.step(start),
                    Some(pending) if start - pending.first < BITS => {
                        self.combine_bits(start, pending.first);
                    }
                    Some(_) => break,
                }
            }
            false
        })
    }

    /// Skips the leaves that cannot affect the result. Returns the least key that the rest of the
    /// result can have, or `None` if it can have none.
    #[inline(always)]
    fn skip_unneeded_leaves(&mut self) -> Option<u64> {
        let [left, right] = &mut self.sides;
        if self.op.keeps_right() {
            return (!(left.has_ended && right.has_ended)).then_some(left.next.min(right.next));
        }
        loop {
            if left.has_ended || right.has_ended && !self.op.keeps_left() {
                return None;
            } else if right.last < left.next {
                right.skip_leaves_below(left.next);
            } else if self.op.keeps_left() {
                return Some(left.next);
            } else if left.last < right.next {
                left.skip_leaves_below(right.next);
            } else {
                return Some(left.next.max(right.next));
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, start: u64) {
        let [left, right] = &self.sides;
        let (left_leads, right_leads) =
            (right.has_ended || left.last < right.next, left.has_ended || right.last < left.next);
        if left_leads || right_leads {
            return self.copy_leaf(if left_leads { LEFT } else { RIGHT }, start);
        }
        if let Some(side) = self.side_to_filter() {
            return self.filter_array(side, start);
        }
        match self.sides.each_ref().map(|side| side.bitmap().is_some()) {
            [false, false] if !self.is_dense => self.merge_arrays(start),
            // A bitmap from `start` would be mostly empty, so pass the array's first keys alone.
            [_, false] if self.sides[LEFT].next.saturating_sub(start) > BITS / 2 => {
                self.copy_keys_below(RIGHT, self.sides[LEFT].next);
            }
            [false, _] if self.sides[RIGHT].next.saturating_sub(start) > BITS / 2 => {
                self.copy_keys_below(LEFT, self.sides[RIGHT].next);
            }
            _ => self.combine_bits(start, start),
        }
    }

    /// Passes the rest of the leaf of `side`, which starts at `start` and ends before the other
    /// side's next key.
    #[inline(always)]
    fn copy_leaf(&mut self, side: usize, start: u64) {
        let (isa, other_next) = (self.isa, self.sides[1 - side].next);
        let cursor = &mut self.sides[side];
        let Some(leaf) = cursor.leaf() else {
            self.pending.extend(cursor.keys_from(start));
            return cursor.finish_leaf();
        };
        let len = leaf.len();
        let extent = Extent { len, weight: len as u64, first: start, last: cursor.last };
        let is_whole = !leaf.is_bitmap() || leaf.first(isa) == start;
        if is_whole && is_full(extent, cursor.next_leaf.unwrap_or(u64::MAX).min(other_next)) {
            let is_partial = self
                .pending
                .extent()
                .is_some_and(|keys| !(SetLeaf::fits(keys) && is_full(keys, start)));
            if let Some(allowed) = self.partial_leaves.checked_sub(is_partial.into()) {
                (self.partial_leaves, self.finished) = (allowed, Some(Finished::Copied(leaf)));
                return cursor.finish_leaf();
            }
        }
        if leaf.is_bitmap() {
            return self.combine_bits(start, start);
        }
        leaf.read(isa.backend(), 0, &mut self.pending.room(len)[..len]);
        self.pending.commit(len);
        cursor.finish_leaf();
    }

    /// Passes the keys below `bound` of the packed array of `side`.
    #[inline(always)]
    fn copy_keys_below(&mut self, side: usize, bound: u64) {
        let keys = self.sides[side].padded_keys_from(0);
        let count = count_below(self.isa, keys, bound);
        self.pending.extend(&keys[..count]);
        self.sides[side].consume(count);
    }

    /// A side whose leaf is a packed array that has all the result's keys in its range.
    #[inline(always)]
    fn side_to_filter(&self) -> Option<usize> {
        let [left, right] = &self.sides;
        let side = match self.op {
            _ if self.op.keeps_right() => return None,
            SetOp::Difference => LEFT,
            _ if right.bitmap().is_some() => LEFT,
            _ if left.bitmap().is_some() => RIGHT,
            // The leaf that reaches further is likely to be the sparser.
            _ => usize::from(left.last < right.last),
        };
        self.sides[side].bitmap().is_none().then_some(side)
    }

    /// Filters the rest of the packed array of `side` by the other side.
    #[inline(always)]
    fn filter_array(&mut self, side: usize, start: u64) {
        let [cursor, other] = self.sides.get_disjoint_mut([side, 1 - side]).expect("they differ");
        let keys = cursor.padded_keys_from(start);
        let out = self.pending.room(keys.len() - PADDING);
        let kept = filter(self.isa, keys, other, self.op.keeps_common(), out);
        self.pending.commit(kept);
        cursor.finish_leaf();
    }

    #[inline(always)]
    fn merge_arrays(&mut self, start: u64) {
        let [left, right] = &mut self.sides;
        let keys = [left.padded_keys_from(start), right.padded_keys_from(start)];
        let out = self.pending.room(keys[LEFT].len() + keys[RIGHT].len() - 2 * PADDING);
        let done = match self.has_short_runs {
            true => merge_by_keys(keys, self.op.keeps_common(), out),
            false => merge_by_runs(self.isa, keys, self.op.keeps_common(), out),
        };
        self.has_short_runs = done.has_short_runs();
        self.pending.commit(done.written);
        left.consume(done.read[LEFT]);
        right.consume(done.read[RIGHT]);
    }

    /// Combines the keys from `start` up that a bitmap at `base` covers. If `base` is less than
    /// `start`, it is the first pending key, and the bitmap takes all of those too.
    #[inline(always)]
    fn combine_bits(&mut self, start: u64, base: u64) {
        compiled_for!(self.isa, {
            let mut words = [[0; _]; 2];
            for (side, words) in self.sides.iter_mut().zip(&mut words) {
                side.read_bits(start, base, words);
            }
            let [left, right] = &mut words;
            for (left, &right) in left.iter_mut().zip(&*right) {
                *left = BitmapWord::combine(self.op, *left, right);
            }
            if base < start {
                bitmap::bulk::clear_bits_below(left, (start - base) as usize);
                bitmap::bulk::set_bits(left, base, self.pending.keys());
                self.pending.clear();
            }
            let len = bitmap::bulk::overwrite(
                &mut self.bitmap.get_or_insert_with(blank_leaf).0,
                base,
                left,
            );
            self.is_dense = len > CAPACITY && self.op.keeps_right();
            // A bitmap that is barely dense enough first helps to fill the leaf of pending keys.
            if len > if self.pending.len() == 0 { CAPACITY } else { MAX_ADDED } {
                self.finished = Some(Finished::Bitmap);
            } else if len > 0 {
                bitmap::bulk::expand(self.isa, left, base, self.pending.room(len));
                self.pending.commit(len);
            }
        })
    }
}

/// Whether a leaf with this extent could take hardly any more keys, of which `next` is the least.
#[inline(always)]
fn is_full(extent: Extent, next: u64) -> bool {
    !SetLeaf::fits(Extent { len: extent.len * 33 / 32 + 1, last: next, ..extent })
}

fn blank_leaf() -> SetLeaf {
    SetLeaf(KeyBlock::ZEROED)
}
