//! Wraps the C functions for set algebra, ranges, weights and Roaring bitmaps. Each is looked up
//! only when a suite needs it, so a released build that lacks one can still run the other suites.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use super::{Handle, Library, LibrarySet, create_handle, find};

impl Library {
    /// # Safety
    /// `T` is the type of the function.
    pub(super) unsafe fn function<T: Copy>(&self, name: &str) -> T {
        // SAFETY: the caller guarantees that `T` is the function's type.
        unsafe { find(self.shared, name) }.unwrap_or_else(|| panic!("the library lacks {name}"))
    }

    /// Wraps a function that returns a new set, such as `fs_union`.
    pub fn algebra_function(
        &'static self,
        name: &str,
    ) -> impl Fn(&LibrarySet, &LibrarySet) -> LibrarySet + use<> {
        type Function = unsafe extern "C" fn(Handle, Handle, *mut Handle) -> i32;
        // SAFETY: all such functions have this type.
        let function: Function = unsafe { self.function(name) };
        move |a, b| {
            // SAFETY: the handles are live.
            let handle = create_handle(|out| unsafe { function(a.handle, b.handle, out) });
            LibrarySet { library: self, handle }
        }
    }

    /// Wraps a function that changes its first set, such as `fs_union_with`.
    pub fn in_place_function(&self, name: &str) -> impl Fn(&mut LibrarySet, &LibrarySet) + use<> {
        // SAFETY: all such functions have this type.
        let function: unsafe extern "C" fn(Handle, Handle) -> i32 = unsafe { self.function(name) };
        // SAFETY: the handles are live.
        move |a, b| assert_eq!(unsafe { function(a.handle, b.handle) }, 0)
    }

    pub fn insert_range(&self) -> impl Fn(&mut LibrarySet, u64, u64) + use<> {
        type Function = unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32;
        // SAFETY: the type matches the header.
        let function: Function = unsafe { self.function("fs_insert_range") };
        // SAFETY: the handle is live.
        move |set, lo, hi| assert_eq!(unsafe { function(set.handle, lo, hi, null_mut()) }, 0)
    }

    /// Returns a function that adds copies of a key, or removes them if the count is negative.
    pub fn change_copies(&self) -> impl Fn(&mut LibrarySet, u64, i64) + use<> {
        type Insert = unsafe extern "C" fn(Handle, u64, u64) -> i32;
        type Remove = unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32;
        // SAFETY: the types match the header.
        let (insert, remove): (Insert, Remove) =
            unsafe { (self.function("fs_insert_copies"), self.function("fs_remove_copies")) };
        move |set, key, copies| {
            // SAFETY: the handle is live.
            let status = unsafe {
                match copies {
                    0.. => insert(set.handle, key, copies.unsigned_abs()),
                    _ => remove(set.handle, key, copies.unsigned_abs(), null_mut()),
                }
            };
            assert_eq!(status, 0);
        }
    }

    /// `bits` is 32 or 64, and says which format the bytes have.
    pub fn read_roaring(&'static self, bytes: &[u8], bits: u32) -> LibrarySet {
        type Function =
            unsafe extern "C" fn(*const u8, usize, u32, u64, *const c_void, *mut Handle) -> i32;
        // SAFETY: the type matches the header, and the pointer and length come from a slice.
        let read = |out: &mut Handle| unsafe {
            let function: Function = self.function("fs_from_roaring");
            function(bytes.as_ptr(), bytes.len(), bits, u64::MAX, null(), out)
        };
        LibrarySet { library: self, handle: create_handle(read) }
    }
}

impl LibrarySet {
    pub fn write_roaring(&self, out: &mut [u8]) {
        type Function = unsafe extern "C" fn(Handle, u32, *mut u8, usize) -> i32;
        // SAFETY: the type matches the header, the handle is live, and the array is a slice.
        let status = unsafe {
            self.library.function::<Function>("fs_to_roaring")(
                self.handle,
                64,
                out.as_mut_ptr(),
                out.len(),
            )
        };
        assert_eq!(status, 0);
    }
}
