//! Making and freeing sets.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::constants::*;
use super::convert::{allocator_of, new_handle, required};
use super::handle::{fs_allocator, fs_set};
use crate::{Error, Options, Set};

/// Makes an empty set with the default flags and allocator. Returns NULL when out of memory.
#[unsafe(no_mangle)]
pub extern "C" fn fs_new() -> *mut fs_set {
    Options::new().create().map_or(std::ptr::null_mut(), fs_set::adopt)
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
        Set::with_config(options.config(unsafe { allocator_of(allocator) }?)).map(fs_set::adopt)
    })
}

/// Makes a copy with the same flags, label and allocator, in O(n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clone(
    set: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(set)?.try_clone().map(fs_set::adopt))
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
    drop(NonNull::new(set).map(|set| unsafe { fs_set::owner(set) }));
}
