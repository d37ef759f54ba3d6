//! The allocator of a container: the user's pair of C functions, or the system's.

use std::alloc::Layout;
use std::ffi::c_void;
use std::ptr::{self, NonNull};

use allocator_api2::alloc::AllocError;

use super::system;
use crate::error::Error;

pub(crate) type AllocFn = unsafe extern "C" fn(*mut c_void, usize, usize) -> *mut c_void;
pub(crate) type DeallocFn = unsafe extern "C" fn(*mut c_void, *mut c_void, usize, usize);

/// A vector in a container's allocator. Grow it with `try_reserve`, because `push` aborts when
/// memory runs out.
pub(crate) type AllocVec<T> = allocator_api2::vec::Vec<T, Allocator>;

/// A box in a container's allocator. Make it with `try_new_in`.
pub(crate) type AllocBox<T> = allocator_api2::boxed::Box<T, Allocator>;

/// An allocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfMemory;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Allocator {
    /// `None` stands for the system's allocator.
    functions: Option<(AllocFn, DeallocFn)>,
    context: *mut c_void,
}

// SAFETY: the caller of `custom` promises that the functions work on every thread that uses them.
unsafe impl Send for Allocator {}
// SAFETY: the same promise covers calls from several threads.
unsafe impl Sync for Allocator {}

impl Allocator {
    pub(crate) const SYSTEM: Self = Self { functions: None, context: ptr::null_mut() };

    /// # Safety
    /// Given `context`, the functions must behave as an allocator for as long as any copy of the
    /// result is in use, on every thread that uses it.
    pub(crate) unsafe fn custom(alloc: AllocFn, dealloc: DeallocFn, context: *mut c_void) -> Self {
        Self { functions: Some((alloc, dealloc)), context }
    }

    pub(super) fn is_system(self) -> bool {
        self.functions.is_none()
    }

    /// Allocates a block. The size of `layout` must not be 0.
    pub(crate) fn alloc(self, layout: Layout) -> Result<NonNull<u8>, OutOfMemory> {
        assert!(layout.size() > 0);
        // SAFETY: the size is not 0, and the caller of `custom` promised that the function is
        // valid.
        let start = unsafe {
            match self.functions {
                Some((alloc, _)) => alloc(self.context, layout.size(), layout.align()).cast(),
                None => system::alloc(layout),
            }
        };
        assert!(start.addr() % layout.align() == 0, "the allocator ignored the alignment");
        NonNull::new(start).ok_or(OutOfMemory)
    }

    /// # Safety
    /// `start` came from `alloc` of this allocator with the same `layout`, and is not used again.
    pub(crate) unsafe fn dealloc(self, start: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller's promise is exactly what each of the two functions requires.
        unsafe {
            match self.functions {
                Some((_, dealloc)) => {
                    dealloc(self.context, start.as_ptr().cast(), layout.size(), layout.align());
                }
                None => system::dealloc(start.as_ptr(), layout),
            }
        }
    }

    /// An empty vector with room for `capacity` elements.
    pub(crate) fn vec<T>(self, capacity: usize) -> Result<AllocVec<T>, OutOfMemory> {
        let mut vec = AllocVec::new_in(self);
        vec.try_reserve_exact(capacity).map_err(|_| OutOfMemory)?;
        Ok(vec)
    }

    /// A vector of `len` zeros.
    pub(crate) fn zeros<T: Clone + Default>(self, len: usize) -> Result<AllocVec<T>, OutOfMemory> {
        let mut vec = self.vec(len)?;
        vec.resize(len, T::default());
        Ok(vec)
    }
}

// SAFETY: blocks stay valid until `deallocate`, and copies of an allocator are the same allocator.
unsafe impl allocator_api2::alloc::Allocator for Allocator {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let start = match layout.size() {
            0 => NonNull::without_provenance(
                layout.align().try_into().expect("it is a power of two"),
            ),
            _ => self.alloc(layout).map_err(|OutOfMemory| AllocError)?,
        };
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        if layout.size() > 0 {
            // SAFETY: a block that is not empty came from `alloc`.
            unsafe { self.dealloc(start, layout) }
        }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}
