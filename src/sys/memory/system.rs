//! The default allocator, which forwards to Rust's global allocator.
//!
//! The exception is a block with the size and alignment of a huge page, which on Linux gets its own
//! `mmap`. The kernel can then back the block with a huge page, and reclaims it when it is freed.

use std::alloc::Layout;

/// The size and alignment of a huge page, in bytes.
pub(super) const HUGE_PAGE: usize = 2 << 20;

/// Allocates a block, or returns null if there is no memory.
///
/// # Safety
/// The size of `layout` must not be zero.
pub(super) unsafe fn alloc(layout: Layout) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if is_huge_page(layout) {
        return map_huge_page();
    }
    // SAFETY: the caller guarantees that the size is not zero.
    unsafe { std::alloc::alloc(layout) }
}

/// Frees a block.
///
/// # Safety
/// `start` must come from [`alloc`] with the same `layout`, and must not be used again.
pub(super) unsafe fn dealloc(start: *mut u8, layout: Layout) {
    #[cfg(target_os = "linux")]
    if is_huge_page(layout) {
        // SAFETY: `alloc` mapped exactly this range.
        unsafe { libc::munmap(start.cast(), HUGE_PAGE) };
        return;
    }
    // SAFETY: `alloc` took the block from the global allocator.
    unsafe { std::alloc::dealloc(start, layout) }
}

#[cfg(target_os = "linux")]
fn is_huge_page(layout: Layout) -> bool {
    layout.size() == HUGE_PAGE && layout.align() == HUGE_PAGE
}

/// Maps an aligned block of `HUGE_PAGE` bytes, or returns null. `mmap` cannot be asked for that
/// alignment, so this maps twice the size and unmaps the excess on both sides of the block.
#[cfg(target_os = "linux")]
fn map_huge_page() -> *mut u8 {
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: nothing else uses the new mapping, and every pointer and range below lies within it.
    unsafe {
        let mapping = libc::mmap(std::ptr::null_mut(), 2 * HUGE_PAGE, protection, flags, -1, 0);
        if mapping == libc::MAP_FAILED {
            return std::ptr::null_mut();
        }
        // If the mapping holds two aligned blocks, keep the higher one. Linux places mappings
        // downwards, so that block adjoins the one mapped before it, and the kernel merges the two.
        let offset = HUGE_PAGE - mapping.addr() % HUGE_PAGE;
        let page = mapping.byte_add(offset);
        libc::munmap(mapping, offset);
        if offset < HUGE_PAGE {
            libc::munmap(page.byte_add(HUGE_PAGE), HUGE_PAGE - offset);
        }
        // A failure is harmless: the block then uses ordinary pages.
        libc::madvise(page, HUGE_PAGE, libc::MADV_HUGEPAGE);
        page.cast()
    }
}
