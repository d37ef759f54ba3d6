//! The C functions that create, copy, clear and free a set.

use std::mem::MaybeUninit;

use super::convert::{allocator_of, new_handle, options_of, required};
use super::handle::{Handle, MutPtr, fs_allocator, fs_set};
use crate::{Options, Set};

/// Creates an empty plain set with vector nodes and the default allocator. Returns the set, which
/// the caller must free with `fs_free`, or NULL if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_new() -> *mut fs_set {
    Options::new().create().map_or(std::ptr::null_mut(), fs_set::into_handle)
}

/// Creates an empty set and writes it to `out`. The caller must free the set with `fs_free`. `out`
/// must not be NULL.
///
/// `flags` is 0 for a plain set with vector nodes, or `FUSIONSET_MULTI`, `FUSIONSET_FUSION` or
/// both, combined with `|`, or `FUSIONSET_WORST_CASE` alone. `allocator` may be NULL for the
/// default allocator; otherwise the struct is copied.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `flags` has any other value, `allocator` has a NULL function, or
///   `out` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_create(
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller guarantees that the allocator behaves as `fs_allocator` requires.
        let config = options_of(flags)?.config(unsafe { allocator_of(allocator) }?)?;
        Set::with_config(config).map(fs_set::into_handle)
    })
}

/// Creates a copy of the set, with the same flags, label and allocator, in O(n) time, and writes it
/// to `out`. The caller must free the copy with `fs_free`. `out` must not be NULL.
///
/// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
/// `FUSIONSET_ERR_ARGUMENT` if `set` or `out` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clone(
    set: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(set)?.try_clone().map(fs_set::into_handle))
}

/// Removes all the keys and frees their memory, so that the set holds only as much as a new one.
/// The set keeps its flags, label and allocator. Takes at most O(n) time, and cannot fail. Nodes
/// that snapshots share stay until those are released. Does nothing if `set` is NULL, a snapshot or
/// a view.
#[unsafe(no_mangle)]
pub extern "C" fn fs_clear(set: MutPtr<'_, fs_set>) {
    if let Ok(mut set) = set.writable() {
        set.clear();
    }
}

/// Frees the set and all its memory, in at most O(n) time. The handle must not be used again. Its
/// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `set` is
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_free(set: *mut fs_set) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(set) }
}
