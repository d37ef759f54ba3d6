//! The calls on weights, ranges, two sets and Roaring bitmaps. A released library may lack them, so
//! each is looked up when it is wanted.

use std::ffi::c_void;
use std::ptr::{null, null_mut};

use super::{Handle, Library, Ours, find, make};

impl Library {
    pub fn has(&self, function: &str) -> bool {
        // SAFETY: the address is not used.
        unsafe { find::<*const c_void>(self.shared, function) }.is_some()
    }

    /// # Safety
    /// `T` is the type of the function.
    pub(super) unsafe fn function<T: Copy>(&self, name: &str) -> T {
        // SAFETY: the caller's promise.
        unsafe { find(self.shared, name) }.unwrap_or_else(|| panic!("the library lacks {name}"))
    }

    /// One of the functions that make a set of two.
    pub fn combination(&'static self, name: &str) -> impl Fn(&Ours, &Ours) -> Ours + use<> {
        type Function = unsafe extern "C" fn(Handle, Handle, *mut Handle) -> i32;
        // SAFETY: all of them have this type.
        let function: Function = unsafe { self.function(name) };
        // SAFETY: the handles are live.
        move |a, b| Ours(self, make(|out| unsafe { function(a.1, b.1, out) }))
    }

    /// One of the functions that change a set by another.
    pub fn change(&self, name: &str) -> impl Fn(&mut Ours, &Ours) + use<> {
        // SAFETY: all of them have this type.
        let function: unsafe extern "C" fn(Handle, Handle) -> i32 = unsafe { self.function(name) };
        // SAFETY: the handles are live.
        move |a, b| assert_eq!(unsafe { function(a.1, b.1) }, 0)
    }

    pub fn insert_range(&self) -> impl Fn(&mut Ours, u64, u64) + use<> {
        type Function = unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32;
        // SAFETY: the type is the header's.
        let function: Function = unsafe { self.function("fs_insert_range") };
        // SAFETY: the handle is live.
        move |set, lo, hi| assert_eq!(unsafe { function(set.1, lo, hi, null_mut()) }, 0)
    }

    /// Adds copies of a key, or removes them if their number is negative.
    pub fn change_copies(&self) -> impl Fn(&mut Ours, u64, i64) + use<> {
        type Insert = unsafe extern "C" fn(Handle, u64, u64) -> i32;
        type Remove = unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32;
        // SAFETY: the types are the header's.
        let (insert, remove): (Insert, Remove) =
            unsafe { (self.function("fs_insert_copies"), self.function("fs_remove_copies")) };
        move |set, key, copies| {
            // SAFETY: the handle is live.
            let status = unsafe {
                match copies {
                    0.. => insert(set.1, key, copies.unsigned_abs()),
                    _ => remove(set.1, key, copies.unsigned_abs(), null_mut()),
                }
            };
            assert_eq!(status, 0);
        }
    }

    pub fn read_roaring(&'static self, bytes: &[u8]) -> Ours {
        type Function =
            unsafe extern "C" fn(*const u8, usize, u32, u64, *const c_void, *mut Handle) -> i32;
        // SAFETY: the type is the header's, and the pointer and the length are a slice's.
        let read = |out: &mut Handle| unsafe {
            let function: Function = self.function("fs_from_roaring");
            function(bytes.as_ptr(), bytes.len(), 64, u64::MAX, null(), out)
        };
        Ours(self, make(read))
    }
}

impl Ours {
    pub fn write_roaring(&self, out: &mut [u8]) {
        type Function = unsafe extern "C" fn(Handle, u32, *mut u8, usize) -> i32;
        // SAFETY: the type is the header's, the handle is live, and the array is a slice.
        let status = unsafe {
            self.0.function::<Function>("fs_to_roaring")(self.1, 64, out.as_mut_ptr(), out.len())
        };
        assert_eq!(status, 0);
    }
}
