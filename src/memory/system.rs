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

/// Asks for the pages of a block that is about to be filled, in one call rather than a fault each.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn populate(start: *mut u8, size: usize) {
    #[cfg(target_os = "linux")]
    if (16 << 10..HUGE_PAGE).contains(&size) {
        const PAGE: usize = 4096;
        let skipped = start.align_offset(PAGE);
        let pages = start.wrapping_add(skipped).cast();
        // SAFETY: this advice changes no byte. An older kernel, or one with larger pages, refuses it.
        unsafe { libc::madvise(pages, (size - skipped) / PAGE * PAGE, libc::MADV_POPULATE_WRITE) };
    }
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
