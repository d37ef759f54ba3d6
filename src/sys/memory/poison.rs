//! Tells AddressSanitizer which parts of a chunk hold no node, so that it reports any use of them.

use std::ptr::NonNull;

/// # Safety
/// The caller must own the `bytes` bytes from `start`.
#[inline(always)]
#[cfg_attr(not(asan), expect(unused_variables))]
pub(super) unsafe fn set_poisoned<T>(start: NonNull<T>, bytes: usize, poisoned: bool) {
    #[cfg(asan)]
    // SAFETY: the caller owns the region.
    unsafe {
        unsafe extern "C" {
            fn __asan_poison_memory_region(start: *const u8, bytes: usize);
            fn __asan_unpoison_memory_region(start: *const u8, bytes: usize);
        }
        if poisoned {
            __asan_poison_memory_region(start.as_ptr().cast(), bytes);
        } else {
            __asan_unpoison_memory_region(start.as_ptr().cast(), bytes);
        }
    }
}
