//! Fuzzes the views of frozen sets, multisets and maps, checked and lazy. Each input is opened as it
//! is, and again with repaired checksums. It ends at a guard page, so a read past it crashes.

#![no_main]

#[path = "../../src/tests/support/checked_view.rs"]
mod checked_view;

use std::ptr::null_mut;

use checked_view::{check_any_bytes, repair_checksums};
use fusionset::{Error, Map, Set};

/// A multiple of every page size.
const PAGE: usize = 64 << 10;

/// Calls `test` with a copy of `bytes` that ends where a page that cannot be read starts.
fn before_guard_page(bytes: &[u8], test: impl FnOnce(&mut [u8])) {
    let size = bytes.len().next_multiple_of(PAGE);
    let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is new, the slice lies in its accessible part, and `test` cannot keep it.
    unsafe {
        let start = libc::mmap(null_mut(), size + PAGE, access, flags, -1, 0);
        assert!(start != libc::MAP_FAILED);
        let end = start.byte_add(size);
        assert_eq!(libc::mprotect(end, PAGE, libc::PROT_NONE), 0);
        let copy = std::slice::from_raw_parts_mut(end.cast::<u8>().sub(bytes.len()), bytes.len());
        copy.copy_from_slice(bytes);
        test(copy);
        libc::munmap(start, size + PAGE);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    before_guard_page(bytes, |bytes| {
        check_any_bytes(bytes);
        repair_checksums(bytes);
        check_any_bytes(bytes);
    });
});
