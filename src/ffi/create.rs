//! Making and freeing sets.

use std::mem::MaybeUninit;

use super::convert::{allocator_of, new_handle, options_of, required};
use super::handle::{Handle, fs_allocator, fs_set};
use crate::{Options, Set};

/// Makes an empty set with the default flags and allocator. Returns NULL when out of memory.
#[unsafe(no_mangle)]
pub extern "C" fn fs_new() -> *mut fs_set {
    Options::new().create().map_or(std::ptr::null_mut(), fs_set::into_handle)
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
        // SAFETY: the caller vouches for the allocator.
        let config = options_of(flags)?.config(unsafe { allocator_of(allocator) }?);
        Set::with_config(config).map(fs_set::into_handle)
    })
}

/// Makes a copy with the same flags, label and allocator, in O(n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clone(
    set: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(set)?.try_clone().map(fs_set::into_handle))
}

/// Removes every key. The set then holds as much memory as a new one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clear(set: Option<&mut fs_set>) {
    if let Some(set) = set {
        set.get_mut().clear();
    }
}

/// Frees a set. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_free(set: *mut fs_set) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { Handle::free(set) }
}
