//! The handle types and the allocator that C sees, and the casts between a handle and the Rust
//! container that it stands for.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::raw::{RawBoard, RawMap, RawSet, Shareable};
use crate::sys::memory::Boxed;
use crate::{Board, Error, Map, Set};

/// An ordered set or multiset of 64-bit keys. Create one with `fs_new` or `fs_create`, and free it
/// with `fs_free`.
pub struct fs_set {
    raw: RawSet,
}

/// An ordered map from 64-bit keys to 64-bit values. Create one with `fs_map_create`, and free it
/// with `fs_map_free`.
pub struct fs_map {
    raw: RawMap,
}

/// A leaderboard, in which each 64-bit member has one 64-bit score. Members are ranked in ascending
/// order of score, and members with equal scores in ascending order of member, so the highest score
/// has the LAST rank. Create one with `fs_board_create`, and free it with `fs_board_free`.
pub struct fs_board {
    raw: RawBoard,
}

/// A type that C holds a pointer to. That pointer is the box inside the public Rust container, not
/// a second box around it, so a small set takes a single allocation.
///
/// # Safety
/// `Self` must have the layout of `Raw`, only `into_handle` may create a pointer to it, and no
/// method of `Owner` may replace or move the owner's box.
pub(super) unsafe trait Handle: Sized {
    /// The public Rust container, such as [`Set`].
    type Owner;
    /// The raw container in the owner's box, such as [`RawSet`].
    type Raw: Shareable;

    fn wrap(raw: Boxed<Self::Raw>) -> Self::Owner;
    fn unwrap(owner: Self::Owner) -> Boxed<Self::Raw>;
    fn as_raw(&self) -> &Self::Raw;
    fn raw_mut(owner: &mut Self::Owner) -> &mut Self::Raw;
    /// The number of keys or members in `owner`.
    fn len(owner: &Self::Owner) -> u64;

    /// Turns `owner` into a pointer for C, which must later pass it to [`free`](Self::free).
    fn into_handle(owner: Self::Owner) -> *mut Self {
        const {
            assert!(size_of::<Self>() == size_of::<Self::Raw>());
            assert!(align_of::<Self>() == align_of::<Self::Raw>());
        }
        Self::unwrap(owner).into_raw().as_ptr().cast()
    }

    /// Rebuilds the Rust container that `handle` was made from. Dropping the result frees the
    /// handle.
    ///
    /// # Safety
    /// `handle` must come from `into_handle`. If the result is dropped, `handle` must not be used
    /// again.
    #[inline(always)]
    unsafe fn owner(handle: NonNull<Self>) -> Self::Owner {
        // SAFETY: the caller guarantees that `handle` is a box that `into_handle` released.
        Self::wrap(unsafe { Boxed::from_raw(handle.cast()) })
    }

    /// Frees the container behind `handle`, unless that is null.
    ///
    /// # Safety
    /// `handle` must be null, or come from `into_handle` and not be used again.
    unsafe fn free(handle: *mut Self) {
        // SAFETY: the caller guarantees that a non-null `handle` is valid and is not used again.
        drop(NonNull::new(handle).map(|handle| unsafe { Self::owner(handle) }));
    }

    /// Borrows the handle as its Rust container, for reading.
    #[inline(always)]
    fn get(&self) -> Borrowed<Self::Owner, &Self> {
        // SAFETY: only `into_handle` creates handles, and `ManuallyDrop` keeps the owner from being
        // dropped. Nothing writes through the owner, because a `Borrowed` of a shared reference has
        // no `DerefMut`.
        Borrowed(ManuallyDrop::new(unsafe { Self::owner(self.into()) }), PhantomData)
    }
}

/// The handle that C passes to a function that changes a container. It is null, or a read-only
/// handle that other threads may be reading, or a container that nothing else uses during `'a`.
///
/// It is not a `&mut`, which must never exist for a read-only handle. The header shows it as a
/// plain pointer.
#[repr(transparent)]
pub struct MutPtr<'a, H>(*mut H, PhantomData<&'a mut H>);

impl<'a, H: Handle> MutPtr<'a, H> {
    /// # Safety
    /// `handle` must be one of the three things that this type stands for.
    pub(super) unsafe fn new(handle: *mut H) -> Self {
        Self(handle, PhantomData)
    }

    #[inline(always)]
    pub(super) fn as_ref(&self) -> Option<&H> {
        // SAFETY: the handle is null or valid, and no other thread writes to it.
        unsafe { self.0.as_ref() }
    }

    /// Borrows the handle as its Rust container, for writing. A null handle is
    /// [`Error::Argument`], and a read-only one is [`Error::Unsupported`].
    #[inline(always)]
    pub(super) fn writable(self) -> Result<Borrowed<H::Owner, &'a mut H>, Error> {
        let handle = NonNull::new(self.0).ok_or(Error::Argument)?;
        if self.as_ref().is_some_and(|handle| handle.as_raw().is_read_only()) {
            return Err(Error::Unsupported);
        }
        // SAFETY: the handle is a container, so nothing else uses it. Only `into_handle` creates
        // handles, and `ManuallyDrop` keeps the owner from being dropped. The C layer only calls
        // the owner's methods, none of which replaces its box.
        Ok(Borrowed(ManuallyDrop::new(unsafe { H::owner(handle) }), PhantomData))
    }
}

macro_rules! impl_handle {
    ($($handle:ty => $owner:ident($raw:ty)),*) => {$(
        // SAFETY: the handle's only field is the raw container, and `into_handle` asserts that the
        // two have the same size and alignment. The field is private, so no other module can create
        // a handle. No method of the owner replaces its box.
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

            fn raw_mut(owner: &mut $owner) -> &mut $raw {
                &mut owner.raw
            }

            fn len(owner: &$owner) -> u64 {
                owner.len()
            }
        }
    )*};
}

impl_handle!(fs_set => Set(RawSet), fs_map => Map(RawMap), fs_board => Board(RawBoard));

/// The Rust container `T` behind a handle, borrowed for the lifetime of the reference `R` to that
/// handle. It is mutable only if `R` is, and dropping it frees nothing.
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

/// A custom allocator for a set, map or board. All the memory that the container holds, and all the
/// temporary memory that its calls need, comes from it. Both functions are required. They and `ctx`
/// must stay valid until every container that uses them has been freed, clones, snapshots, views
/// and results of set operations included.
///
/// The library calls the functions on the thread that called the library. They must not throw, and
/// must not call the library on the same container. If several threads clone, combine or save one
/// container at once, they may call the functions concurrently. So may a thread that clones,
/// combines, saves or releases a snapshot while another changes its container.
#[repr(C)]
pub struct fs_allocator {
    /// Must return `size` bytes aligned to `align`, or NULL if out of memory. `size` is never 0,
    /// and need not be a multiple of `align`. `align` is a power of two no greater than 64.
    pub alloc:
        Option<unsafe extern "C" fn(ctx: *mut c_void, size: usize, align: usize) -> *mut c_void>,
    /// Must free the block at `ptr`. `size` and `align` are the values that it was allocated with.
    pub dealloc:
        Option<unsafe extern "C" fn(ctx: *mut c_void, ptr: *mut c_void, size: usize, align: usize)>,
    /// The first argument of both functions. The library does not otherwise use it.
    pub ctx: *mut c_void,
}
