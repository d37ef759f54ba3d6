//! An atomically reference-counted pointer into a container's allocator. The standard library's
//! `Arc` can neither use that allocator nor report that it has failed.

use std::alloc::Layout;
use std::ops::Deref;
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};
use super::atomic::{AtomicUsize, Ordering};

/// A shared pointer like `Arc`. Whichever thread drops the last clone drops the value.
pub(crate) struct AllocArc<T>(NonNull<Counted<T>>);

struct Counted<T> {
    references: AtomicUsize,
    allocator: Allocator,
    value: T,
}

// SAFETY: any thread that has a clone may read the value, and may be the one to drop it.
unsafe impl<T: Send + Sync> Send for AllocArc<T> {}
// SAFETY: a shared pointer can be cloned, so it needs the same bounds.
unsafe impl<T: Send + Sync> Sync for AllocArc<T> {}

impl<T> AllocArc<T> {
    /// The size of the allocation.
    pub(crate) const BYTES: usize = size_of::<Counted<T>>();

    pub(crate) fn new(allocator: Allocator, value: T) -> Result<Self, OutOfMemory> {
        let place = allocator.alloc(Layout::new::<Counted<T>>())?.cast();
        // SAFETY: the block is new, and has the layout of a `Counted<T>`.
        unsafe { place.write(Counted { references: AtomicUsize::new(1), allocator, value }) };
        Ok(Self(place))
    }

    /// Whether every other clone has been dropped. If so, all that their threads did before
    /// dropping them *happens before* this call returns.
    #[inline]
    pub(crate) fn is_unique(&self) -> bool {
        self.references().load(Ordering::Acquire) == 1
    }

    #[inline(always)]
    fn references(&self) -> &AtomicUsize {
        // SAFETY: the allocation lives as long as any clone. The reference covers only the count,
        // so it does not alias a value that another thread is about to drop.
        unsafe { &(*self.0.as_ptr()).references }
    }
}

impl<T> Deref for AllocArc<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value lives as long as any clone, and is never borrowed mutably before then.
        unsafe { &(*self.0.as_ptr()).value }
    }
}

impl<T> Clone for AllocArc<T> {
    fn clone(&self) -> Self {
        // Only clones that are leaked could overflow the count.
        if self.references().fetch_add(1, Ordering::Relaxed) > usize::MAX / 2 {
            std::process::abort();
        }
        Self(self.0)
    }
}

impl<T> Drop for AllocArc<T> {
    fn drop(&mut self) {
        if self.references().fetch_sub(1, Ordering::AcqRel) > 1 {
            return;
        }
        // SAFETY: this was the last clone, and it has synchronised with the drops of the others.
        // `new` made the block with this allocator and layout.
        unsafe {
            let allocator = self.0.as_ref().allocator;
            self.0.drop_in_place();
            allocator.dealloc(self.0.cast(), Layout::new::<Counted<T>>());
        }
    }
}
