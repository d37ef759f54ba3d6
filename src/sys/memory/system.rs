//! The default allocator: Rust's global one, except that on Linux a block shaped like a huge page
//! is mapped by itself, so that the kernel can back it with one and gets it back when it is freed.

use std::alloc::Layout;

pub(super) const HUGE_PAGE: usize = 2 << 20;

/// # Safety
/// As for [`std::alloc::alloc`].
pub(super) unsafe fn alloc(layout: Layout) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if is_huge_page(layout) {
        return map_huge_page();
    }
    // SAFETY: the caller's promise.
    unsafe { std::alloc::alloc(layout) }
}

/// # Safety
/// `start` came from [`alloc`] with the same `layout`, and is not used again.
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

/// Maps twice the size and unmaps what lies around the aligned part.
#[cfg(target_os = "linux")]
fn map_huge_page() -> *mut u8 {
    let protection = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the mapping is new, and every later call stays within it.
    unsafe {
        let mapping = libc::mmap(std::ptr::null_mut(), 2 * HUGE_PAGE, protection, flags, -1, 0);
        if mapping == libc::MAP_FAILED {
            return std::ptr::null_mut();
        }
        // The highest aligned part: it touches the previous page, so the kernel joins the two.
        let before = HUGE_PAGE - mapping.addr() % HUGE_PAGE;
        let page = mapping.byte_add(before);
        libc::munmap(mapping, before);
        if before < HUGE_PAGE {
            libc::munmap(page.byte_add(HUGE_PAGE), HUGE_PAGE - before);
        }
        // Only advice: without huge pages the memory works all the same.
        libc::madvise(page, HUGE_PAGE, libc::MADV_HUGEPAGE);
        page.cast()
    }
}
