//! Making and freeing sets.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use super::constants::*;
use super::convert::{allocator_of, free_handle, new_handle, required};
use crate::memory::{Allocator, Boxed, HasAllocator};
use crate::{Error, Options, Set};

/// An ordered set, or multiset, of 64-bit keys.
pub struct fs_set(pub(super) Set);

// SAFETY: a handle is changed only by the methods of `Set`, which keep its allocator.
unsafe impl HasAllocator for fs_set {
    fn allocator(&self) -> Allocator {
        self.0.engine.allocator()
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

/// Makes an empty set with the default flags and allocator. Returns NULL when out of memory.
#[unsafe(no_mangle)]
pub extern "C" fn fs_new() -> *mut fs_set {
    let handle = Options::new().create().ok().and_then(|set| Boxed::new(fs_set(set)).ok());
    handle.map_or(std::ptr::null_mut(), |handle| handle.into_raw().as_ptr())
}

/// Makes an empty set. `flags` is 0, or any of `FUSIONSET_MULTI` and `FUSIONSET_FUSION` joined
/// with `|`. `allocator` is copied, and may be NULL for the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_create(
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || {
        if flags & !(FUSIONSET_MULTI | FUSIONSET_FUSION) != 0 {
            return Err(Error::Argument);
        }
        let options = Options::new()
            .multi(flags & FUSIONSET_MULTI != 0)
            .fusion(flags & FUSIONSET_FUSION != 0);
        // SAFETY: the caller vouches for the allocator.
        Set::with_config(options.config(unsafe { allocator_of(allocator) }?)).map(fs_set)
    })
}

/// Makes a copy with the same flags, label and allocator, in O(n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clone(
    set: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(set)?.try_clone().map(fs_set))
}

/// Removes every key. The set then holds as much memory as a new one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clear(set: Option<&mut fs_set>) {
    if let Some(set) = set {
        set.0.clear();
    }
}

/// Frees a set. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_free(set: *mut fs_set) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { free_handle(set) }
}
