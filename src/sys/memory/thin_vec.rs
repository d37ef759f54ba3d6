//! A short vector of fixed capacity that is a single pointer, and can take over the memory of a box.

use std::alloc::Layout;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::NonNull;
use std::slice;

use super::allocator::{Allocator, OutOfMemory};

/// The start of a vector's block. Room for `capacity` items follows it, and the first `len` of them
/// are initialised.
#[repr(C)]
struct Header {
    allocator: Allocator,
    /// The layout that the block was allocated with.
    size: u16,
    align: u16,
    len: u16,
    capacity: u16,
    items: [u64; 0],
}

/// The header of every vector that has no block. Nothing writes to it.
static NO_BLOCK: Header =
    Header { allocator: Allocator::SYSTEM, size: 0, align: 0, len: 0, capacity: 0, items: [] };

/// A vector whose length and allocator are stored in its block, which is under 64 KB. It never
/// reallocates, and panics if it is given more items than it has room for.
pub(crate) struct ThinVec<T: Copy>(NonNull<Header>, PhantomData<T>);

// SAFETY: the vector owns its items, as a `Vec` does.
unsafe impl<T: Copy + Send> Send for ThinVec<T> {}
// SAFETY: a shared vector gives only shared references to its items.
unsafe impl<T: Copy + Sync> Sync for ThinVec<T> {}

impl<T: Copy> ThinVec<T> {
    /// The size of a block with room for `capacity` items.
    pub(crate) const fn bytes_for(capacity: usize) -> usize {
        size_of::<Header>() + capacity * size_of::<T>()
    }

    pub(crate) fn with_capacity(
        allocator: Allocator,
        capacity: usize,
    ) -> Result<Self, OutOfMemory> {
        let layout = Layout::from_size_align(Self::bytes_for(capacity), align_of::<Header>());
        let layout = layout.map_err(|_| OutOfMemory)?;
        // SAFETY: the block is new.
        Ok(unsafe { Self::in_block(allocator.alloc(layout)?, allocator, layout) })
    }

    /// Makes an empty vector that owns `block`, and has room for as many items as fit in it.
    ///
    /// # Safety
    /// `block` must come from `allocator` with this `layout`, and nothing else may use it again.
    pub(super) unsafe fn in_block(
        block: NonNull<u8>,
        allocator: Allocator,
        layout: Layout,
    ) -> Self {
        const { assert!(align_of::<T>() <= align_of::<Header>()) };
        let (size, align) = (layout.size(), layout.align());
        assert!(size >= size_of::<Header>() && align >= align_of::<Header>());
        assert!(size.max(align) <= u16::MAX.into());
        let capacity = ((size - size_of::<Header>()) / size_of::<T>()) as u16;
        let (size, align) = (size as u16, align as u16);
        let header = Header { allocator, size, align, len: 0, capacity, items: [] };
        // SAFETY: the block is ours, and has been checked to be large and aligned enough.
        unsafe { block.cast().write(header) };
        Self(block.cast(), PhantomData)
    }

    /// Makes an empty vector of another type in this one's block, which must exist.
    pub(crate) fn recycle<U: Copy>(self) -> ThinVec<U> {
        let (block, allocator, layout) = (self.0.cast(), self.header().allocator, self.layout());
        let _forgotten = ManuallyDrop::new(self);
        // SAFETY: the block was this vector's, which will not free it.
        unsafe { ThinVec::in_block(block, allocator, layout.expect("it has a block")) }
    }

    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.header().capacity.into()
    }

    /// The size of its block, or 0 if it has none.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> usize {
        self.header().size.into()
    }

    /// Inserts `item` at `index`, and moves the later items up.
    #[inline(always)]
    pub(crate) fn insert(&mut self, index: usize, item: T) {
        let len = self.len();
        assert!(index <= len && len < self.capacity());
        // SAFETY: there is room for one more item, so the vector has a block. Afterwards the first
        // `len + 1` items are initialised.
        unsafe {
            self.0.as_mut().len += 1;
            let place = self.items().add(index);
            place.copy_to(place.add(1), len - index);
            place.write(item);
        }
    }

    pub(crate) fn extend_from_slice(&mut self, items: &[T]) {
        let len = self.len();
        assert!(items.len() <= self.capacity() - len);
        if !items.is_empty() {
            // SAFETY: there is room for the items, so the vector has a block. They lie outside it,
            // because it is borrowed exclusively.
            unsafe {
                self.0.as_mut().len += items.len() as u16;
                self.items().add(len).copy_from_nonoverlapping(items.as_ptr(), items.len());
            }
        }
    }

    /// Removes the items at `indices`, and moves the later items down.
    #[inline(always)]
    pub(crate) fn remove(&mut self, Range { start, end }: Range<usize>) {
        let len = self.len();
        assert!(end <= len);
        if start < end {
            // SAFETY: the vector has items, so it has a block. Both ranges lie among those items.
            unsafe {
                self.0.as_mut().len -= (end - start) as u16;
                self.items().add(end).copy_to(self.items().add(start), len - end);
            }
        }
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: it is `NO_BLOCK`, or starts the block that the vector owns.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    fn items(&self) -> *mut T {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    /// The layout of its block, if it has one.
    #[inline(always)]
    fn layout(&self) -> Option<Layout> {
        // The alignment of `NO_BLOCK` is 0, which no layout has.
        Layout::from_size_align(self.bytes(), self.header().align.into()).ok()
    }
}

impl<T: Copy> Default for ThinVec<T> {
    /// A vector with no block, and so no room.
    #[inline(always)]
    fn default() -> Self {
        const { assert!(align_of::<T>() <= align_of::<Header>()) };
        Self(NonNull::from(&NO_BLOCK), PhantomData)
    }
}

impl<T: Copy> Deref for ThinVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialised, and aligned as the header is.
        unsafe { slice::from_raw_parts(self.items(), self.header().len.into()) }
    }
}

impl<T: Copy> DerefMut for ThinVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the vector owns the items. After `NO_BLOCK` there are none.
        unsafe { slice::from_raw_parts_mut(self.items(), self.header().len.into()) }
    }
}

impl<T: Copy> Drop for ThinVec<T> {
    fn drop(&mut self) {
        if let Some(layout) = self.layout() {
            // SAFETY: the header records where the block came from, and this is its last use.
            unsafe { self.header().allocator.dealloc(self.0.cast(), layout) }
        }
    }
}
