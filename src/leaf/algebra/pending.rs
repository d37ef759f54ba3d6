//! The keys of a result that are not in a leaf yet.

use std::ops::Range;

use super::merge::PADDING;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::set::SetLeaf;
use crate::leaf::traits::{Extent, Leaf, Trend};
use crate::node::first_index_where;
use crate::sys::memory::Scratch;
use crate::sys::simd::Backend;

/// The most keys that are added at once: those of two packed arrays.
pub(super) const MAX_ADDED: usize = 2 * CAPACITY;

/// Room for the keys of one packed array, and for those that are added to them.
pub(super) type PendingBuffer = Scratch<{ CAPACITY + MAX_ADDED + PADDING }>;

pub(super) struct Pending<'a> {
    buffer: &'a mut PendingBuffer,
    range: Range<usize>,
}

impl<'a> Pending<'a> {
    #[inline(always)]
    pub(super) fn new(buffer: &'a mut PendingBuffer) -> Self {
        Self { buffer, range: 0..0 }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.range.end - self.range.start
    }

    #[inline(always)]
    pub(super) fn keys(&mut self) -> &[u64] {
        &self.buffer.first(self.range.end)[self.range.start..]
    }

    #[inline(always)]
    pub(super) fn extent(&mut self) -> Option<Extent> {
        (self.len() > 0).then(|| Extent::of(self.keys()))
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.range = 0..0;
    }

    /// Room for up to `count` more keys, and for [`PADDING`] after them. At most [`CAPACITY`] keys
    /// may be pending.
    #[inline(always)]
    pub(super) fn room(&mut self, count: usize) -> &mut [u64] {
        if self.range.start > 0 && self.range.end + count > CAPACITY + MAX_ADDED {
            self.buffer.first(self.range.end).copy_within(self.range.clone(), 0);
            self.range = 0..self.len();
        }
        &mut self.buffer.first(self.range.end + count + PADDING)[self.range.end..]
    }

    /// Adds the first `count` keys of the [`room`](Self::room).
    #[inline(always)]
    pub(super) fn commit(&mut self, count: usize) {
        self.range.end += count;
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, keys: &[u64]) {
        self.room(keys.len())[..keys.len()].copy_from_slice(keys);
        self.commit(keys.len());
    }

    /// Overwrites `leaf` with as many keys as fit, and drops them. There must be at least one.
    #[inline(always)]
    pub(super) fn move_to(&mut self, isa: Backend, leaf: &mut SetLeaf) {
        let keys = self.keys();
        let overflows = |len: usize| !SetLeaf::fits(Extent::of(&keys[..len]));
        let len = match keys.len() > CAPACITY && !overflows(CAPACITY) && overflows(CAPACITY + 1) {
            true => CAPACITY,
            false => first_index_where(1..keys.len() + 1, overflows) - 1,
        };
        leaf.overwrite(isa, &keys[..len], Extent::of(&keys[..len]), Trend::Mixed);
        self.range.start += len;
        if self.range.is_empty() {
            self.clear();
        }
    }
}
