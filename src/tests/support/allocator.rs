//! An allocator for tests, which counts the bytes in use and fails on demand.

#![allow(unsafe_code)]

use std::alloc::Layout;
use std::cell::Cell;
use std::ffi::c_void;

use crate::Error;
use crate::sys::memory::Allocator;

/// The state behind the allocator: how much it has handed out, and when it starts to fail.
#[derive(Default)]
pub(crate) struct TestHeap {
    pub(crate) live_bytes: Cell<usize>,
    pub(crate) peak_bytes: Cell<usize>,
    /// How many more allocations will succeed, or `None` if there is no limit.
    allocations_left: Cell<Option<usize>>,
}

impl TestHeap {
    /// Returns an allocator that uses this heap. The heap must outlive every container that gets
    /// it.
    pub(crate) fn allocator(&self) -> Allocator {
        unsafe extern "C" fn alloc(heap: *mut c_void, size: usize, align: usize) -> *mut c_void {
            // SAFETY: the context points to a live `TestHeap`.
            let heap = unsafe { &*heap.cast::<TestHeap>() };
            if heap.allocations_left.get() == Some(0) {
                return std::ptr::null_mut();
            }
            heap.allocations_left.update(|left| left.map(|left| left - 1));
            heap.live_bytes.update(|live| live + size);
            heap.peak_bytes.update(|peak| peak.max(heap.live_bytes.get()));
            // SAFETY: the library never asks for zero bytes.
            unsafe { std::alloc::alloc(Layout::from_size_align(size, align).unwrap()).cast() }
        }
        unsafe extern "C" fn dealloc(
            heap: *mut c_void,
            block: *mut c_void,
            size: usize,
            align: usize,
        ) {
            // SAFETY: the context points to a live `TestHeap`, and `alloc` returned the block for
            // this size and alignment.
            unsafe {
                (*heap.cast::<TestHeap>()).live_bytes.update(|live| live - size);
                std::alloc::dealloc(block.cast(), Layout::from_size_align(size, align).unwrap());
            }
        }
        // SAFETY: both functions forward to the global allocator, and each test uses its heap from
        // one thread only.
        unsafe { Allocator::custom(alloc, dealloc, std::ptr::from_ref(self).cast_mut().cast()) }
    }

    /// Runs `call`, and fails every allocation after the first `allocations`. Returns `None` if the
    /// call ran out of memory, and panics on any other error.
    pub(crate) fn with_limit<T>(
        &self,
        allocations: usize,
        call: impl FnOnce() -> Result<T, Error>,
    ) -> Option<T> {
        self.allocations_left.set(Some(allocations));
        let result = call();
        self.allocations_left.set(None);
        result.inspect_err(|error| assert!(matches!(error, Error::Memory), "{error}")).ok()
    }

    /// Runs the constructor `call` with a limit of 0 allocations, then 1, then 2, and returns its
    /// first success. Asserts that it needs at least one allocation, and that no failure leaks.
    pub(crate) fn fail_each_allocation<T>(&self, call: impl Fn() -> Result<T, Error>) -> T {
        let before = self.live_bytes.get();
        assert!(self.with_limit(0, &call).is_none());
        let attempt = |allocations| {
            assert_eq!(self.live_bytes.get(), before);
            self.with_limit(allocations, &call)
        };
        (0..).find_map(attempt).unwrap()
    }
}
