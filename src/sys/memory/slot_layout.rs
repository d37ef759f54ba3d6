//! What a pool needs to know about the type of its values. A pool is not generic, so that one copy
//! of its code serves every type of node.

use super::system::HUGE_PAGE;

/// Once a pool has this many bytes, each new chunk has the size of a huge page.
pub(super) const HUGE_PAGE_THRESHOLD: usize = 8 * HUGE_PAGE;

/// A type whose values a pool can tell from holes, by one word of them: the *tag*. The pool never
/// drops its values. The type must have a size of at least 64 and an alignment of at least 16, or
/// [`SlotLayout::of`] does not compile.
///
/// # Safety
/// Every value must have an aligned, initialised `usize` at `TAG_OFFSET`. Whenever a method of the
/// pool is called, that word must not be `usize::MAX`.
pub(crate) unsafe trait Pooled {
    const TAG_OFFSET: usize;
    /// Replaces [`HUGE_PAGE_THRESHOLD`] under the system's allocator, the only one that maps huge
    /// pages.
    const SYSTEM_HUGE_PAGE_THRESHOLD: usize = HUGE_PAGE_THRESHOLD;
}

pub(crate) struct SlotLayout {
    pub(crate) size: usize,
    pub(super) align: usize,
    pub(super) tag_offset: usize,
    /// Where a hole keeps two pointers, so that they do not overlap the tag.
    pub(super) links_offset: usize,
    pub(super) system_huge_page_threshold: usize,
}

impl SlotLayout {
    pub(crate) const fn of<T: Pooled>() -> Self {
        let (size, align) = (size_of::<T>(), align_of::<T>());
        assert!(size >= 64 && align >= 16 && T::TAG_OFFSET + 8 <= size);
        Self {
            size,
            align,
            tag_offset: T::TAG_OFFSET,
            links_offset: if T::TAG_OFFSET < 16 { 16 } else { 0 },
            system_huge_page_threshold: T::SYSTEM_HUGE_PAGE_THRESHOLD,
        }
    }
}
