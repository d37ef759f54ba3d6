//! The types that C sees: a set's handle, and an allocator.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::Set;
use crate::engine::Engine;
use crate::memory::Boxed;

/// An ordered set, or multiset, of 64-bit keys.
pub struct fs_set {
    _engine: Engine,
}

// A handle is the very box of a `Set`, so that a small set is one allocation.
const _: () = assert!(size_of::<fs_set>() == size_of::<Engine>());

impl fs_set {
    pub(super) fn adopt(set: Set) -> *mut Self {
        set.engine.into_raw().as_ptr().cast()
    }

    /// # Safety
    /// `handle` came from `adopt`, and the result is dropped only at its last use.
    #[inline(always)]
    pub(super) unsafe fn owner(handle: NonNull<Self>) -> Set {
        // SAFETY: the caller's promise.
        Set { engine: unsafe { Boxed::from_raw(handle.cast()) } }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> Borrowed<&Self> {
        // SAFETY: only `adopt` makes handles, and the set is never dropped.
        Borrowed(ManuallyDrop::new(unsafe { Self::owner(self.into()) }), PhantomData)
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self) -> Borrowed<&mut Self> {
        // SAFETY: as in `get`. This layer only calls the set's methods, which keep its box.
        Borrowed(ManuallyDrop::new(unsafe { Self::owner(self.into()) }), PhantomData)
    }
}

/// The set behind a handle, for as long as the reference `R` to that.
pub(super) struct Borrowed<R>(ManuallyDrop<Set>, PhantomData<R>);

impl<R> Deref for Borrowed<R> {
    type Target = Set;

    #[inline(always)]
    fn deref(&self) -> &Set {
        &self.0
    }
}

impl DerefMut for Borrowed<&mut fs_set> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Set {
        &mut self.0
    }
}

/// Where a set gets its memory: every byte that it holds, and all its scratch space.
///
/// The functions are called on the thread that calls the library, and must not throw or call the
/// library on the same set. Threads that copy, combine or save one set may call them at once.
#[repr(C)]
pub struct fs_allocator {
    /// Returns `size` bytes aligned to `align`, or NULL when out of memory. `size` is never 0, and
    /// need not be a multiple of `align`, which is a power of two no greater than 64.
    pub alloc:
        Option<unsafe extern "C" fn(ctx: *mut c_void, size: usize, align: usize) -> *mut c_void>,
    /// Frees a block. `size` and `align` are those that it was allocated with.
    pub dealloc:
        Option<unsafe extern "C" fn(ctx: *mut c_void, ptr: *mut c_void, size: usize, align: usize)>,
    /// Passed to both functions.
    pub ctx: *mut c_void,
}
