//! Wraps the C functions that take a batch of keys, apart from those that the other suites use too.

use std::ptr::null_mut;

use super::{Handle, Library, LibrarySet, LookupFn, look_up};

pub(super) type BatchLookupFn =
    unsafe extern "C" fn(Handle, *const u64, usize, *mut u64, *mut bool) -> i32;

/// Writes the output of `lookup` for each input to `out`, and whether there is one to `found`.
///
/// # Safety
/// `handle` is live, and of the type that `lookup` takes.
pub(super) unsafe fn look_up_many(
    lookup: BatchLookupFn,
    handle: Handle,
    input: &[u64],
    out: &mut [u64],
    found: &mut [bool],
) {
    assert!(out.len() == input.len() && found.len() == input.len());
    // SAFETY: the caller guarantees the handle, and all three arrays have that length.
    let status = unsafe {
        lookup(handle, input.as_ptr(), input.len(), out.as_mut_ptr(), found.as_mut_ptr())
    };
    assert_eq!(status, 0);
}

impl Library {
    /// Wraps `fs_select`, `fs_pred` or `fs_succ`.
    pub fn lookup_function(&self, name: &str) -> impl Fn(&LibrarySet, u64) -> u64 + use<> {
        // SAFETY: all three functions have this type.
        let function: LookupFn = unsafe { self.function(name) };
        // SAFETY: the handle is live.
        move |set, x| unsafe { look_up(function, set.handle, x) }
    }

    /// Wraps `fs_select_many`, `fs_pred_many` or `fs_succ_many`.
    pub fn batch_lookup_function(
        &self,
        name: &str,
    ) -> impl Fn(&LibrarySet, &[u64], &mut [u64], &mut [bool]) + use<> {
        // SAFETY: all three functions have this type.
        let function: BatchLookupFn = unsafe { self.function(name) };
        // SAFETY: the handle is live.
        move |set, input, out, found| unsafe {
            look_up_many(function, set.handle, input, out, found)
        }
    }

    pub fn contains_many(&self) -> impl Fn(&LibrarySet, &[u64], &mut [bool]) + use<> {
        type Function = unsafe extern "C" fn(Handle, *const u64, usize, *mut bool) -> i32;
        // SAFETY: the type matches the header.
        let function: Function = unsafe { self.function("fs_contains_many") };
        move |set, keys, found| {
            assert_eq!(keys.len(), found.len());
            // SAFETY: the handle is live, and both arrays have that length.
            let status =
                unsafe { function(set.handle, keys.as_ptr(), keys.len(), found.as_mut_ptr()) };
            assert_eq!(status, 0);
        }
    }

    /// Wraps `fs_insert_many` or `fs_remove_many`.
    pub fn batch_update_function(&self, name: &str) -> impl Fn(&mut LibrarySet, &[u64]) + use<> {
        type Function = unsafe extern "C" fn(Handle, *const u64, usize, *mut u64) -> i32;
        // SAFETY: both functions have this type.
        let function: Function = unsafe { self.function(name) };
        move |set, keys| {
            // SAFETY: the handle is live, and the array is a slice.
            let status = unsafe { function(set.handle, keys.as_ptr(), keys.len(), null_mut()) };
            assert_eq!(status, 0);
        }
    }
}
