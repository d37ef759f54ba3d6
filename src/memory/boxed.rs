//! A box that costs no bytes for its allocator, because the value inside knows it.

use std::alloc::Layout;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use super::{Allocator, NoMemory};

pub(crate) trait HasAllocator {
    /// The same allocator on every call. A [`Boxed`] value must not be replaced by one with another.
    fn allocator(&self) -> Allocator;
}

pub(crate) struct Boxed<T: HasAllocator + ?Sized>(NonNull<T>);

// SAFETY: the box owns its value, as `Box` does.
unsafe impl<T: HasAllocator + Send + ?Sized> Send for Boxed<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: HasAllocator + Sync + ?Sized> Sync for Boxed<T> {}

impl<T: HasAllocator> Boxed<T> {
    pub(crate) fn new(value: T) -> Result<Self, NoMemory> {
        let place = value.allocator().alloc(Layout::new::<T>())?.cast::<T>();
        // SAFETY: the block is new, and has the layout of a `T`.
        unsafe { place.write(value) };
        Ok(Self(place))
    }

    /// Makes a box of a trait object. `coerce` must be `|value| value`.
    pub(crate) fn unsize<U: HasAllocator + ?Sized>(self, coerce: fn(&mut T) -> &mut U) -> Boxed<U> {
        let mut place = self.into_raw();
        // SAFETY: the pointer is that of a box, which nothing else refers to.
        let object = coerce(unsafe { place.as_mut() });
        assert!(std::ptr::addr_eq(object, place.as_ptr()));
        assert!(Layout::for_value(object) == Layout::new::<T>());
        Boxed(NonNull::from(object))
    }

    pub(crate) fn into_raw(self) -> NonNull<T> {
        std::mem::ManuallyDrop::new(self).0
    }

    /// # Safety
    /// `place` came from `into_raw`, and is not used again.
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
