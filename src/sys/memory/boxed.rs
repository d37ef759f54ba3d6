//! A box that does not store its allocator, because the value inside already does.

use std::alloc::Layout;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use super::allocator::{Allocator, OutOfMemory};
use super::thin_vec::ThinVec;

/// A value that knows the allocator of its own box.
///
/// # Safety
/// A value in a [`Boxed`] must return the same allocator and box size until it is dropped, whatever
/// is done to it through `&mut`, even if it is overwritten. The box is freed with those.
pub(crate) unsafe trait HasAllocator {
    fn allocator(&self) -> Allocator;

    /// The size of its box, which must be at least its own. A larger box is worth more when it is
    /// [recycled](Boxed::recycle).
    fn box_bytes(&self) -> usize {
        size_of_val(self)
    }
}

fn box_layout<T: HasAllocator + ?Sized>(value: &T) -> Layout {
    Layout::from_size_align(value.box_bytes(), align_of_val(value)).expect("a box is small")
}

/// An owning pointer like `Box`, whose allocation can fail.
pub(crate) struct Boxed<T: HasAllocator + ?Sized>(NonNull<T>);

// SAFETY: the box owns its value, as `Box` does.
unsafe impl<T: HasAllocator + Send + ?Sized> Send for Boxed<T> {}
// SAFETY: a shared box gives only shared references to its value.
unsafe impl<T: HasAllocator + Sync + ?Sized> Sync for Boxed<T> {}

impl<T: HasAllocator> Boxed<T> {
    pub(crate) fn new(value: T) -> Result<Self, OutOfMemory> {
        let place = value.allocator().alloc(box_layout(&value))?.cast::<T>();
        // SAFETY: the block is new, and has room for a `T`.
        unsafe { place.write(value) };
        Ok(Self(place))
    }

    /// Converts the box to a box of a trait object. It coerces the pointer, since a reference would
    /// give no access to the part of the box beyond the value.
    ///
    /// # Safety
    /// `coerce` must return its argument, as `|value| value` does.
    pub(crate) unsafe fn unsize<U: HasAllocator + ?Sized>(
        self,
        coerce: fn(NonNull<T>) -> NonNull<U>,
    ) -> Boxed<U> {
        Boxed(coerce(self.into_raw()))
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

impl<T: HasAllocator + ?Sized> Boxed<T> {
    /// Drops the value, and makes an empty vector in its memory.
    pub(crate) fn recycle<U: Copy>(self) -> ThinVec<U> {
        let (allocator, layout) = (self.allocator(), box_layout::<T>(&self));
        let place = std::mem::ManuallyDrop::new(self).0;
        // SAFETY: `new` made the block with this allocator and layout, and the box is forgotten.
        unsafe {
            place.drop_in_place();
            ThinVec::in_block(place.cast(), allocator, layout)
        }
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
        let (allocator, layout) = (self.allocator(), box_layout::<T>(self));
        // SAFETY: `new` made the block with this allocator and layout, and this is its last use.
        unsafe {
            self.0.drop_in_place();
            allocator.dealloc(self.0.cast(), layout);
        }
    }
}
