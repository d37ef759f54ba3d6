//! The leaf of a set with vector nodes: one key block, which holds a packed array or a bitmap.
//!
//! The encoding is chosen from the keys whenever the leaf is built or rebuilt.

mod bulk;

use super::bitmap;
use super::key_block::{KeyBlock, should_try_merge};
use super::layout_hint::LayoutHint;
use super::packed_array::{self, CAPACITY, WINDOW};
use super::traits::{
    Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend, first_or_second,
};
use crate::sys::memory::Pooled;
use crate::sys::simd::{Backend, Isa, LINE, MAX_LINES, cold_path, dispatch};

/// The code for any packed array.
type PackedArray = packed_array::PackedArray<WINDOW, MAX_LINES>;
/// The code for a packed array with exactly `N` lines of heads.
type Specialised<const N: usize> = packed_array::PackedArray<N, N>;

/// Branches on the layout of `$leaf`. For a bitmap it evaluates `$bitmap`. For a packed array it
/// evaluates `$array`, with the type `$L` bound to the `PackedArray` to use: the one specialised
/// for its number of lines of heads if the leaf matches `$hint`, and otherwise the general one.
/// Without vector instructions it is always the general one.
macro_rules! with_layout {
    ($leaf:expr, $isa:expr, $hint:expr, $L:ident => $array:expr, bitmap => $bitmap:expr) => {{
        let hint = if $isa.has_vectors() { $hint } else { LayoutHint::MIXED };
        match ($leaf.0.encoding().layout == hint, hint) {
            // This tests for `(true, LayoutHint::TWO_HEAD_LINES)` in a single branch.
            _ if ($leaf.0.encoding().layout.0 | hint.0) == 0 => {
                with_layout!(@ $L = Specialised<2>, $array)
            }
            _ if $leaf.is_bitmap() => $bitmap,
            (true, LayoutHint::THREE_HEAD_LINES) => with_layout!(@ $L = Specialised<3>, $array),
            (true, LayoutHint::FOUR_HEAD_LINES) => with_layout!(@ $L = Specialised<4>, $array),
            (true, LayoutHint::NO_TAILS) => with_layout!(@ $L = Specialised<6>, $array),
            _ => with_layout!(@ $L = PackedArray, $array),
        }
    }};
    (@ $L:ident = $type:ty, $array:expr) => {{
        type $L = $type;
        $array
    }};
}

#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct SetLeaf(pub(super) KeyBlock);

#[allow(unsafe_code)]
// SAFETY: the leaf is a transparent wrapper of a key block.
unsafe impl Pooled for SetLeaf {
    const TAG_OFFSET: usize = KeyBlock::TAG_OFFSET;
}

impl SetLeaf {
    #[inline(always)]
    pub(super) fn is_bitmap(&self) -> bool {
        self.0.encoding().layout == LayoutHint::BITMAP
    }

    /// Does what [`Leaf::new`] does, in place.
    #[inline(never)]
    pub(super) fn overwrite(&mut self, isa: Backend, keys: &[u64], extent: Extent, trend: Trend) {
        if !Self::suits_bitmap(extent) {
            return PackedArray::encode(&mut self.0, isa, keys, &extent, trend);
        }
        bitmap::reset(&mut self.0, &extent, trend);
        self.add_to_bitmap(isa, keys);
    }

    /// Sets the bits of `keys`, and recomputes the bitmap's counts.
    #[inline(never)]
    fn add_to_bitmap(&mut self, backend: Backend, keys: &[u64]) {
        dispatch!(backend, |isa| {
            bitmap::bulk::add_keys(&mut self.0, keys);
            bitmap::recount(&mut self.0);
        })
    }

    /// Whether to encode these keys as a bitmap.
    ///
    /// A bitmap is the faster encoding when the neighbouring leaves are bitmaps too, which is
    /// likely if the keys spread over much of its range. A small isolated cluster stays a packed
    /// array until that is nearly full.
    #[inline(always)]
    fn suits_bitmap(extent: Extent) -> bool {
        let (span, len) = (extent.span(), extent.len);
        span < bitmap::BITS && (len > CAPACITY * 7 / 8 || len >= 64 && span >= bitmap::BITS * 2 / 5)
    }
}

impl Leaf for SetLeaf {
    type Isa = Backend;
    type Key = u64;
    type Entry = u64;
    const MULTI: bool = false;
    const IS_COMPRESSED: bool = true;
    const HAS_LAYOUTS: bool = true;
    const MIN_LEN: usize = 12;
    const ARRAY_CAPACITY: usize = CAPACITY;

    #[inline(always)]
    fn fits(extent: Extent) -> bool {
        extent.len <= PackedArray::encoding_for(extent.span()).capacity.into()
            || extent.span() < bitmap::BITS
    }

    fn new(isa: Self::Isa, keys: &[u64], extent: Extent, trend: Trend) -> Self {
        let mut leaf = Self(KeyBlock::ZEROED);
        leaf.overwrite(isa, keys, extent, trend);
        leaf
    }

    fn rebuild_from(
        &mut self,
        isa: Self::Isa,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent,
        trend: Trend,
    ) {
        // Zeroing the large buffer would take as long as filling the small one, which holds any
        // leaf with two lines of heads.
        let buffer: &mut [u64] = if extent.len <= 56 { &mut [0; 56] } else { &mut [0; CAPACITY] };
        let slices = slices.iter().filter(|slice| !slice.1.is_empty());
        if !Self::suits_bitmap(*extent) {
            let mut len = 0;
            for LeafSlice(leaf, range) in slices {
                leaf.read(isa, range.start, &mut buffer[len..][..range.len()]);
                len += range.len();
            }
            return PackedArray::encode(&mut self.0, isa, &buffer[..len], extent, trend);
        }
        bitmap::reset(&mut self.0, extent, trend);
        for LeafSlice(leaf, range) in slices {
            if leaf.is_bitmap() {
                let first = bitmap::key_at(&leaf.0, isa, range.start);
                let last = bitmap::key_at(&leaf.0, isa, range.end - 1);
                bitmap::bulk::add_bits(&mut self.0, &leaf.0, first, last);
            } else {
                leaf.read(isa, range.start, &mut buffer[..range.len()]);
                bitmap::bulk::add_keys(&mut self.0, &buffer[..range.len()]);
            }
        }
        self.add_to_bitmap(isa, &[]);
    }

    fn extend(&mut self, isa: Self::Isa, keys: &[u64]) -> usize {
        if !self.is_bitmap() {
            return 0;
        }
        let count = keys.partition_point(|key| key - self.0.base() < bitmap::BITS);
        self.add_to_bitmap(isa, &keys[..count]);
        count
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn weight_before(&self, index: usize) -> u64 {
        index as u64
    }

    #[inline(always)]
    fn searched_bytes(hint: LayoutHint) -> usize {
        if hint.0 < LayoutHint::NO_TAILS.0 {
            LINE * (WINDOW + usize::from(hint.0))
        } else {
            size_of::<Self>()
        }
    }

    #[inline(always)]
    fn guess_position(&self, isa: impl Isa, hint: LayoutHint, key: u64) -> (usize, bool) {
        match self.0.encoding().layout {
            LayoutHint::TWO_HEAD_LINES => Specialised::<2>::search_heads(&self.0, isa, key),
            layout if layout == hint && layout.0 < LayoutHint::NO_TAILS.0 => {
                PackedArray::search_heads(&self.0, isa, key)
            }
            _ => (0, false),
        }
    }

    #[inline(always)]
    fn prefetch_entry(&self, index: Option<usize>) {
        PackedArray::prefetch_tails(&self.0, index);
    }

    #[inline(always)]
    fn read(&self, backend: Backend, index: usize, out: &mut [u64]) {
        match self.is_bitmap() {
            true => self.read_bitmap(backend, index, out),
            false => PackedArray::read(&self.0, backend, index, out),
        }
    }

    #[inline(always)]
    fn index_of(&self, _: impl Isa, rank: u64) -> usize {
        rank as usize
    }

    #[inline(always)]
    fn key_at(&self, isa: impl Isa, hint: LayoutHint, index: usize) -> u64 {
        with_layout!(self, isa, hint,
            L => L::key_at(&self.0, index),
            bitmap => bitmap::key_at(&self.0, isa, index)
        )
    }

    #[inline(always)]
    fn first(&self, _: impl Isa) -> u64 {
        if self.is_bitmap() { bitmap::first(&self.0) } else { PackedArray::key_at(&self.0, 0) }
    }

    #[inline(always)]
    fn last(&self, _: impl Isa) -> u64 {
        match self.is_bitmap() {
            true => bitmap::last(&self.0),
            false => PackedArray::key_at(&self.0, self.0.len() - 1),
        }
    }

    #[inline(always)]
    fn entry_at(&self, isa: impl Isa, index: usize) -> u64 {
        if index == 0 { self.first(isa) } else { self.key_at(isa, LayoutHint::MIXED, index) }
    }

    #[inline(always)]
    fn position(&self, isa: impl Isa, hint: LayoutHint, key: u64) -> usize {
        with_layout!(self, isa, hint,
            L => L::search(&self.0, isa, key, hint == LayoutHint::MIXED_DENSE).0,
            bitmap => bitmap::position(&self.0, key)
        )
    }

    #[inline(always)]
    fn count(&self, isa: impl Isa, hint: LayoutHint, key: u64) -> u64 {
        let found = with_layout!(self, isa, hint,
            L => L::search(&self.0, isa, key, true).1,
            bitmap => bitmap::contains(&self.0, key)
        );
        found.into()
    }

    fn layout(&self) -> LayoutHint {
        self.0.encoding().layout
    }

    #[inline(always)]
    fn floor(&self, isa: impl Isa, hint: LayoutHint, key: u64) -> Option<u64> {
        with_layout!(self, isa, hint,
            L => L::floor(&self.0, isa, key, hint == LayoutHint::MIXED_DENSE),
            bitmap => bitmap::floor(&self.0, isa, key)
        )
    }

    #[inline(always)]
    fn quick_ceiling(&self, isa: impl Isa, hint: LayoutHint, key: u64) -> Option<u64> {
        if self.is_bitmap()
            && let Some(found) = bitmap::near_ceiling(&self.0, key)
        {
            return Some(found);
        }
        first_or_second(self, isa, hint, key)
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, hint: LayoutHint, key: u64) -> InsertOutcome {
        with_layout!(self, isa, hint, L => {
            let Some(encoded) = L::encode_key(&self.0, key) else { return InsertOutcome::Overflow };
            let (i, false) = L::locate(&self.0, isa, encoded) else {
                return cold_path(InsertOutcome::Present);
            };
            if L::is_full(&self.0) {
                return cold_path(InsertOutcome::Overflow);
            }
            L::insert(&mut self.0, isa, i, encoded);
            InsertOutcome::Inserted
        }, bitmap => bitmap::insert(&mut self.0, isa, key))
    }

    #[inline(always)]
    fn push(&mut self, isa: impl Isa, key: u64) -> InsertOutcome {
        if self.is_bitmap() {
            return bitmap::insert(&mut self.0, isa, key);
        }
        let encoded =
            PackedArray::encode_key(&self.0, key).filter(|_| !PackedArray::is_full(&self.0));
        let Some(encoded) = encoded else { return InsertOutcome::Overflow };
        PackedArray::push(&mut self.0, isa, encoded);
        InsertOutcome::Inserted
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, hint: LayoutHint, key: u64) -> RemoveOutcome {
        let len = self.0.len();
        with_layout!(self, isa, hint, L => {
            let Some(encoded) = L::encode_key(&self.0, key) else { return RemoveOutcome::Absent };
            let (i, true) = L::locate(&self.0, isa, encoded) else {
                return cold_path(RemoveOutcome::Absent);
            };
            let capacity = self.0.encoding().capacity.into();
            L::remove(&mut self.0, isa, i);
            removed(i, len, capacity)
        }, bitmap => match bitmap::remove(&mut self.0, isa, key) {
            // A shrinking bitmap is merged into a packed array of 16-bit offsets, so use that
            // capacity.
            Some(i) => removed(i, len, CAPACITY),
            None => RemoveOutcome::Absent,
        })
    }

    #[inline(always)]
    fn remove_at(&mut self, isa: impl Isa, index: usize, key: u64) -> RemoveOutcome {
        let len = self.0.len();
        if self.is_bitmap() {
            bitmap::remove(&mut self.0, isa, key);
            return removed(index, len, CAPACITY);
        }
        let capacity = self.0.encoding().capacity.into();
        PackedArray::remove(&mut self.0, isa, index);
        removed(index, len, capacity)
    }

    #[inline(never)]
    fn check(&self, isa: Self::Isa) -> bool {
        if self.is_bitmap() { bitmap::check(&self.0, isa) } else { PackedArray::check(&self.0) }
    }
}

/// The outcome of removing key `index` from a leaf that had `len` keys, and room for `capacity`.
#[inline(always)]
fn removed(index: usize, len: usize, capacity: usize) -> RemoveOutcome {
    let try_merge = should_try_merge(len, capacity, SetLeaf::MIN_LEN);
    RemoveOutcome::Removed { was_first: index == 0, try_merge }
}
