//! A set's sorted array on the heap, together with the block that the set will shrink into.

use std::mem::{replace, take};
use std::ops::{Deref, DerefMut};

use crate::leaf::Entry;
use crate::raw::sorted_array::SortedArray;
use crate::sys::memory::{Allocator, OutOfMemory, ThinVec};

/// A shrinking set moves to a *small block* at this length. That is a block with room for more keys
/// than this, so that inserting and removing one key does not move them each time, and for at most
/// [`SMALL_BLOCK_MAX_KEYS`].
///
/// A removal must not allocate, so every larger set already has such a block: an array keeps one in
/// reserve, and a tree's box is one.
pub(super) const SMALL_BLOCK_LEN: usize = 16;
/// With room for so many keys, a block and a `RawSet` take 320 bytes of glibc's heap.
pub(super) const SMALL_BLOCK_MAX_KEYS: usize = 19;

pub(super) const SMALL_BLOCK_MIN_BYTES: usize = ThinVec::<u64>::bytes_for(SMALL_BLOCK_LEN + 1);
pub(super) const SMALL_BLOCK_MAX_BYTES: usize = ThinVec::<u64>::bytes_for(SMALL_BLOCK_MAX_KEYS);

/// An array that is in a small block, or has one in reserve. Only a snapshot may do without.
pub(super) struct SetArray<E: Entry> {
    entries: SortedArray<E>,
    reserve: ThinVec<u64>,
}

impl<E: Entry> SetArray<E> {
    /// Copies `entries` to an array with room for `capacity`.
    pub(super) fn new(
        allocator: Allocator,
        entries: &[E],
        capacity: usize,
    ) -> Result<Self, OutOfMemory> {
        let entries = SortedArray::new(allocator, entries, capacity)?;
        let reserve = match entries.bytes() {
            SMALL_BLOCK_MIN_BYTES..=SMALL_BLOCK_MAX_BYTES => ThinVec::default(),
            _ => ThinVec::with_capacity(allocator, SMALL_BLOCK_LEN + 1)?,
        };
        Ok(Self { entries, reserve })
    }

    /// Copies `entries` to the empty small `block`.
    pub(super) fn in_small_block(mut block: ThinVec<E>, entries: &[E]) -> Self {
        block.extend_from_slice(entries);
        Self { entries: SortedArray(block), reserve: ThinVec::default() }
    }

    /// Moves the entries to a block with room for `capacity`.
    pub(super) fn grow(
        &mut self,
        allocator: Allocator,
        capacity: usize,
    ) -> Result<(), OutOfMemory> {
        let larger = SortedArray::new(allocator, &self.entries, capacity)?;
        let old = replace(&mut self.entries, larger);
        if !self.has_reserve() && self.entries.bytes() > SMALL_BLOCK_MAX_BYTES {
            self.reserve = old.0.recycle();
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn has_reserve(&self) -> bool {
        self.reserve.bytes() > 0
    }

    /// Gives up the entries, and returns the small block, empty.
    pub(super) fn into_small_block(mut self) -> ThinVec<u64> {
        if self.has_reserve() { self.reserve } else { take(&mut self.entries).0.recycle() }
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        self.entries.bytes() + self.reserve.bytes()
    }

    /// A copy that will never change, and so needs no reserve.
    pub(super) fn snapshot(&self, allocator: Allocator) -> Result<Self, OutOfMemory> {
        let entries = self.entries.try_clone(allocator)?;
        Ok(Self { entries, reserve: ThinVec::default() })
    }
}

impl<E: Entry> Deref for SetArray<E> {
    type Target = SortedArray<E>;

    #[inline(always)]
    fn deref(&self) -> &SortedArray<E> {
        &self.entries
    }
}

impl<E: Entry> DerefMut for SetArray<E> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut SortedArray<E> {
        &mut self.entries
    }
}
