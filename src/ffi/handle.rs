//! The types that C sees: the handles, their entries, and an allocator.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::raw::{RawBoard, RawMap, RawSet};
use crate::sys::memory::{Boxed, HasAllocator};
use crate::{Board, Map, Set};

/// An ordered set, or multiset, of 64-bit keys.
pub struct fs_set {
    raw: RawSet,
}

/// An ordered map from 64-bit keys to 64-bit values.
pub struct fs_map {
    raw: RawMap,
}

/// A leaderboard: each member has one score, and ranks ascend by score and then by member. The best
/// is at the end.
pub struct fs_board {
    raw: RawBoard,
}

/// A handle is the very box of its Rust twin, the `Owner`, so that a small set is one allocation.
///
/// # Safety
/// `Self` has the layout of `Raw`, only `into_handle` makes one, and the methods of `Owner` keep its
/// box.
pub(super) unsafe trait Handle: Sized {
    type Owner;
    type Raw: HasAllocator;

    fn wrap(raw: Boxed<Self::Raw>) -> Self::Owner;
    fn unwrap(owner: Self::Owner) -> Boxed<Self::Raw>;
    fn as_raw(&self) -> &Self::Raw;

    fn into_handle(owner: Self::Owner) -> *mut Self {
        const {
            assert!(size_of::<Self>() == size_of::<Self::Raw>());
            assert!(align_of::<Self>() == align_of::<Self::Raw>());
        }
        Self::unwrap(owner).into_raw().as_ptr().cast()
    }

    /// # Safety
    /// `handle` came from `into_handle`, and the result is dropped only at its last use.
    #[inline(always)]
    unsafe fn owner(handle: NonNull<Self>) -> Self::Owner {
        // SAFETY: the caller's promise.
        Self::wrap(unsafe { Boxed::from_raw(handle.cast()) })
    }

    /// # Safety
    /// `handle` is null, or came from `into_handle` and is not used again.
    unsafe fn free(handle: *mut Self) {
        // SAFETY: the caller's promise.
        drop(NonNull::new(handle).map(|handle| unsafe { Self::owner(handle) }));
    }

    #[inline(always)]
    fn get(&self) -> Borrowed<Self::Owner, &Self> {
        // SAFETY: only `into_handle` makes handles, and the owner is never dropped. Nothing writes
        // through it either, since this `Borrowed` has no `DerefMut`.
        Borrowed(ManuallyDrop::new(unsafe { Self::owner(self.into()) }), PhantomData)
    }

    #[inline(always)]
    fn get_mut(&mut self) -> Borrowed<Self::Owner, &mut Self> {
        // SAFETY: as in `get`. This layer only calls the owner's methods, which keep its box.
        Borrowed(ManuallyDrop::new(unsafe { Self::owner(self.into()) }), PhantomData)
    }
}

macro_rules! impl_handle {
    ($($handle:ty => $owner:ident($raw:ty)),*) => {$(
        // SAFETY: the handle has one private field, whose layout `into_handle` asserts it to share.
        // The owner's box is never replaced.
        unsafe impl Handle for $handle {
            type Owner = $owner;
            type Raw = $raw;

            #[inline(always)]
            fn wrap(raw: Boxed<$raw>) -> $owner {
                $owner::from_box(raw)
            }

            fn unwrap(owner: $owner) -> Boxed<$raw> {
                owner.raw
            }

            fn as_raw(&self) -> &$raw {
                &self.raw
            }
        }
    )*};
}

impl_handle!(fs_set => Set(RawSet), fs_map => Map(RawMap), fs_board => Board(RawBoard));

/// The `T` behind a handle, for as long as the reference `R` to that.
pub(super) struct Borrowed<T, R>(ManuallyDrop<T>, PhantomData<R>);

impl<T, R> Deref for Borrowed<T, R> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T, H> DerefMut for Borrowed<T, &mut H> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// Where a set, map or board gets its memory: every byte that it holds, and all its scratch space.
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
