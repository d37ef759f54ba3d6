//! The leaf of a multiset with vector nodes: a packed array of distinct keys, and their prefix
//! counts.
//!
//! The two are addressed by the same index, and know nothing of each other.

use std::hint::select_unpredictable;

use super::key_block::{KeyBlock, should_try_merge};
use super::layout_hint::LayoutHint;
use super::packed_array::{self, WINDOW};
use super::prefix_counts::{CountWidth, PrefixCounts};
use super::set_ops::SetLeafOps;
use super::traits::{Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend};
use crate::stream::KeyCount;
use crate::sys::memory::{Out, Pooled};
use crate::sys::simd::{Backend, Isa, cold_path, dispatch};

/// Always two lines of heads: the prefix counts have no room for the keys that more would hold.
type PackedArray = packed_array::PackedArray<WINDOW, WINDOW>;

/// The most entries. With more, a multiset could take less memory than its saved bytes, which the
/// API rules out. `codec/saved/write.rs` has the argument.
const CAPACITY: usize = 51;

/// Evaluates `$work` with `$width` bound to the count width of `$leaf`. The usual width gets its
/// own copy of the code, in which it is a constant, and that saves many instructions.
macro_rules! with_count_width {
    ($leaf:expr, $width:ident => $work:expr) => {
        match $leaf.width() {
            CountWidth::NARROWEST => {
                let $width = CountWidth::NARROWEST;
                $work
            }
            $width => $work,
        }
    };
}

#[derive(Clone)]
#[repr(C)]
pub(crate) struct MultisetLeaf {
    /// Its aux byte holds the width of the counts.
    pub(super) keys: KeyBlock,
    pub(super) copies: PrefixCounts,
}

#[allow(unsafe_code)]
// SAFETY: the leaf is `repr(C)`, and starts with a key block.
unsafe impl Pooled for MultisetLeaf {
    const TAG_OFFSET: usize = KeyBlock::TAG_OFFSET;
}

impl MultisetLeaf {
    #[inline(always)]
    fn width(&self) -> CountWidth {
        CountWidth(self.keys.aux())
    }

    #[inline(always)]
    fn has_no_duplicates(&self) -> bool {
        self.copies.weight_before(self.width(), self.keys.len()) == self.keys.len() as u64
    }

    /// Overwrites the leaf. `totals` has the number of copies before each key, and then the sum of
    /// all.
    fn encode(
        &mut self,
        backend: Backend,
        keys: &[u64],
        totals: &[u64],
        extent: &Extent,
        trend: Trend,
    ) {
        let width = CountWidth::for_total(extent.weight);
        PackedArray::encode(&mut self.keys, backend, keys, extent, trend);
        self.keys.set_aux(width.0);
        self.copies.fill(width, &totals[..=keys.len()]);
    }

    #[inline(always)]
    fn has_room_for_copies(&self, width: CountWidth, copies: u64) -> bool {
        copies <= width.max() - self.copies.weight_before(width, self.keys.len())
    }

    #[inline(always)]
    fn has_room_for_key(&self, width: CountWidth) -> bool {
        self.keys.len() < Self::capacity(width) && !PackedArray::is_full(&self.keys)
    }

    /// The most entries in a leaf whose counts have this width.
    #[inline(always)]
    fn capacity(width: CountWidth) -> usize {
        width.capacity().min(CAPACITY)
    }
}

impl Leaf for MultisetLeaf {
    type Isa = Backend;
    type Key = u64;
    type Entry = KeyCount;
    const MULTI: bool = true;
    const IS_COMPRESSED: bool = true;
    const MIN_LEN: usize = 6;
    const ARRAY_CAPACITY: usize = CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= PackedArray::encoding_for(extent.span()).capacity.into()
            && extent.len <= Self::capacity(CountWidth::for_total(extent.weight))
    }

    fn new(isa: Self::Isa, key_counts: &[KeyCount], extent: Extent, trend: Trend) -> Self {
        let mut leaf = Self { keys: KeyBlock::ZEROED, copies: PrefixCounts::ZEROED };
        let (mut keys, mut totals) = ([0; CAPACITY], [0; CAPACITY + 1]);
        for (i, key_count) in key_counts.iter().enumerate() {
            (keys[i], totals[i + 1]) = (key_count.key, totals[i] + key_count.copies);
        }
        leaf.encode(isa, &keys[..key_counts.len()], &totals, &extent, trend);
        leaf
    }

    fn rebuild_from(
        &mut self,
        isa: Self::Isa,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent,
        trend: Trend,
    ) {
        let (mut keys, mut totals, mut len) = ([0; CAPACITY], [0; CAPACITY + 1], 0);
        for LeafSlice(leaf, range) in slices.iter().filter(|slice| !slice.1.is_empty()) {
            PackedArray::read(&leaf.keys, isa, range.start, &mut keys[len..][..range.len()]);
            let (width, ends) = (leaf.width(), range.start + 1..range.end + 1);
            let (old, new) = (leaf.copies.weight_before(width, range.start), totals[len]);
            for (total, end) in totals[len + 1..].iter_mut().zip(ends) {
                *total = leaf.copies.weight_before(width, end) - old + new;
            }
            len += range.len();
        }
        self.encode(isa, &keys[..len], &totals, extent, trend);
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    fn weight_before(&self, index: usize) -> u64 {
        self.copies.weight_before(self.width(), index)
    }

    fn read(&self, backend: Backend, index: usize, out: &mut [KeyCount]) {
        let keys = &mut [0; CAPACITY][..out.len()];
        PackedArray::read(&self.keys, backend, index, keys);
        dispatch!(backend, |isa| {
            if self.has_no_duplicates() {
                return out
                    .iter_mut()
                    .zip(&*keys)
                    .for_each(|(out, &key)| *out = KeyCount::one(key));
            }
            with_count_width!(self, width => {
                let mut before = self.copies.weight_before(width, index);
                for (end, (key_count, &key)) in (index + 1..).zip(out.iter_mut().zip(&*keys)) {
                    let through = self.copies.weight_before(width, end);
                    (*key_count, before) = (KeyCount { key, copies: through - before }, through);
                }
            })
        })
    }

    #[inline(always)]
    fn index_of(&self, isa: impl Isa, rank: u64) -> usize {
        self.copies.find(isa, self.width(), rank)
    }

    #[inline(always)]
    fn key_at(&self, _: impl Isa, _: LayoutHint, index: usize) -> u64 {
        PackedArray::key_at(&self.keys, index)
    }

    #[inline(always)]
    fn entry_at(&self, _: impl Isa, index: usize) -> KeyCount {
        let key = PackedArray::key_at(&self.keys, index);
        KeyCount { key, copies: self.copies.copies(self.width(), index) }
    }

    #[inline(always)]
    fn position(&self, isa: impl Isa, _: LayoutHint, key: u64) -> usize {
        PackedArray::search(&self.keys, isa, key, false).0
    }

    #[inline(always)]
    fn count(&self, isa: impl Isa, _: LayoutHint, key: u64) -> u64 {
        let (i, found) = PackedArray::search(&self.keys, isa, key, true);
        let i = i.min(self.keys.len() - 1);
        select_unpredictable(
            found,
            with_count_width!(self, width => self.copies.copies(width, i)),
            0,
        )
    }

    #[inline(always)]
    fn insert(
        &mut self,
        isa: impl Isa,
        _: LayoutHint,
        KeyCount { key, copies }: KeyCount,
    ) -> InsertOutcome {
        let Some(encoded) = PackedArray::encode_key(&self.keys, key) else {
            return InsertOutcome::Overflow;
        };
        let (i, found) = PackedArray::locate(&self.keys, isa, encoded);
        with_count_width!(self, width => {
            if !self.has_room_for_copies(width, copies) {
                return cold_path(InsertOutcome::Overflow);
            } else if found {
                self.copies.add(isa, width, i, copies, 1);
                return InsertOutcome::Present;
            } else if !self.has_room_for_key(width) {
                return cold_path(InsertOutcome::Overflow);
            }
            self.copies.insert(isa, width, i, copies);
        });
        PackedArray::insert(&mut self.keys, isa, i, encoded);
        InsertOutcome::Inserted
    }

    #[inline(always)]
    fn push(&mut self, isa: impl Isa, KeyCount { key, copies }: KeyCount) -> InsertOutcome {
        let encoded = PackedArray::encode_key(&self.keys, key);
        let Some(encoded) = encoded else { return InsertOutcome::Overflow };
        let len = self.keys.len();
        with_count_width!(self, width => {
            if !self.has_room_for_copies(width, copies) || !self.has_room_for_key(width) {
                return cold_path(InsertOutcome::Overflow);
            }
            self.copies.add(isa, width, len, copies, 1);
        });
        PackedArray::push(&mut self.keys, isa, encoded);
        InsertOutcome::Inserted
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, _: LayoutHint, entry: KeyCount) -> RemoveOutcome {
        let Some(encoded) = PackedArray::encode_key(&self.keys, entry.key) else {
            return RemoveOutcome::Absent;
        };
        let (i, true) = PackedArray::locate(&self.keys, isa, encoded) else {
            return cold_path(RemoveOutcome::Absent);
        };
        self.remove_at(isa, i, entry)
    }

    #[inline(always)]
    fn remove_at(
        &mut self,
        isa: impl Isa,
        i: usize,
        KeyCount { copies, .. }: KeyCount,
    ) -> RemoveOutcome {
        let try_merge = with_count_width!(self, width => {
            if self.copies.copies(width, i) > copies {
                self.copies.add(isa, width, i, copies, -1);
                return RemoveOutcome::Decremented;
            }
            self.copies.remove(isa, width, i, copies);
            should_try_merge(self.keys.len(), Self::capacity(width), Self::MIN_LEN)
        });
        PackedArray::remove(&mut self.keys, isa, i);
        RemoveOutcome::Removed { was_first: i == 0, try_merge }
    }

    #[inline(never)]
    fn check(&self, _: Self::Isa) -> bool {
        let len = self.keys.len();
        len <= CAPACITY && PackedArray::check(&self.keys) && self.copies.check(self.width(), len)
    }
}

impl SetLeafOps for MultisetLeaf {
    #[inline(always)]
    fn slice(&self, isa: impl Isa, rank: u64, out: &[Out<u64>]) {
        let (width, mut index) = (self.width(), self.index_of(isa, rank));
        if self.has_no_duplicates() {
            return PackedArray::decode(&self.keys, isa, index, out);
        }
        for (rank, key) in (rank..).zip(out) {
            index += usize::from(rank == self.copies.weight_before(width, index + 1));
            key.set(PackedArray::key_at(&self.keys, index));
        }
    }
}
