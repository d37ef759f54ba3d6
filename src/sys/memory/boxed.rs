//! A box that does not store its allocator, because the value inside already does.

use std::alloc::Layout;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};

/// A value that knows the allocator of its own box.
///
/// # Safety
/// A value in a [`Boxed`] must return the same allocator until it is dropped, whatever is done to
/// it through `&mut`, even if it is overwritten. The box is freed with that allocator.
pub(crate) unsafe trait HasAllocator {
    fn allocator(&self) -> Allocator;
}

/// An owning pointer like `Box`, whose allocation can fail.
pub(crate) struct Boxed<T: HasAllocator + ?Sized>(NonNull<T>);

// SAFETY: the box owns its value, as `Box` does.
unsafe impl<T: HasAllocator + Send + ?Sized> Send for Boxed<T> {}
// SAFETY: a shared box gives only shared references to its value.
unsafe impl<T: HasAllocator + Sync + ?Sized> Sync for Boxed<T> {}

impl<T: HasAllocator> Boxed<T> {
    pub(crate) fn new(value: T) -> Result<Self, OutOfMemory> {
        let place = value.allocator().alloc(Layout::new::<T>())?.cast::<T>();
        // SAFETY: the block is new, and has the layout of a `T`.
        unsafe { place.write(value) };
        Ok(Self(place))
    }

    /// Converts the box to a box of a trait object.
    ///
    /// # Safety
    /// `coerce` must return its argument, as `|value| value` does.
    pub(crate) unsafe fn unsize<U: HasAllocator + ?Sized>(
        self,
        coerce: fn(&mut T) -> &mut U,
    ) -> Boxed<U> {
        // SAFETY: the pointer is that of a box, which nothing else refers to.
        Boxed(NonNull::from(coerce(unsafe { self.into_raw().as_mut() })))
    }

    pub(crate) fn into_raw(self) -> NonNull<T> {
        std::mem::ManuallyDrop::new(self).0
    }

    /// # Safety
    /// `place` must come from `into_raw`. If the new box is mutated or dropped, no other box of the
    /// same pointer may be in use.
    pub(crate) unsafe fn from_raw(place: NonNull<T>) -> Self {
        Self(place)
    }
}

impl<T: HasAllocator + ?Sized> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the box owns a live value.
        unsafe { self.0.as_ref() }
    }
}

impl<T: HasAllocator + ?Sized> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the box owns a live value.
        unsafe { self.0.as_mut() }
    }
}

impl<T: HasAllocator + ?Sized> Drop for Boxed<T> {
    fn drop(&mut self) {
        let (allocator, layout) = (self.allocator(), Layout::for_value::<T>(self));
        // SAFETY: `new` made the block with this allocator and layout, and this is its last use.
        unsafe {
            self.0.drop_in_place();
            allocator.dealloc(self.0.cast(), layout);
        }
    }
}
