//! Hints to the CPU and the compiler. None changes what a program computes.

use std::ops::Range;

use super::lines::LINE;

/// Starts loading the given range of `bytes` of `value` into the cache.
#[inline(always)]
pub(crate) fn prefetch_part<T>(value: &T, bytes: Range<usize>) {
    prefetch(std::ptr::from_ref(value).wrapping_byte_add(bytes.start), bytes.len());
}

/// Starts loading the `bytes` bytes at `start` into the cache. The address need not be valid.
#[inline(always)]
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(unused_variables))]
pub(crate) fn prefetch<T>(start: *const T, bytes: usize) {
    for offset in (0..bytes).step_by(LINE) {
        let address = start.cast::<i8>().wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: SSE is part of x86-64, and a prefetch never faults.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: a prefetch never faults and has no effect that a program can see.
        unsafe {
            std::arch::asm!(
                "prfm pldl1keep, [{}]",
                in(reg) address,
                options(nostack, readonly, preserves_flags),
            );
        }
    }
}

/// Calls `work` in a separate, cold function, so that the common path saves no registers for it.
#[cold]
#[inline(never)]
pub(crate) fn out_of_line<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Returns `value`, and tells the compiler that the branch that leads here is seldom taken.
#[inline(always)]
pub(crate) fn cold_path<T>(value: T) -> T {
    #[cold]
    #[inline(always)]
    fn cold() {}
    cold();
    value
}
