//! Wraps `fs_map` and `fs_board` in one type, since their functions have nearly the same
//! signatures.

use std::ffi::c_void;
use std::ptr::null;

use super::batches::{BatchLookupFn, look_up_many};
use super::{Handle, Library, LookupFn, SizeFn, create_handle, find, look_up};
use crate::map::{Map, MapCall};
use crate::set::NONE;

/// A map ranks any key. A board ranks only its members, so its function can fail.
enum RankFn {
    OfAnyKey(unsafe extern "C" fn(Handle, u64) -> u64),
    OfMember(LookupFn),
}

/// Owns an `fs_map` or an `fs_board`, whose handle is live until this is dropped.
pub struct LibraryMap {
    handle: Handle,
    put: unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32,
    remove: unsafe extern "C" fn(Handle, u64, *mut u64) -> i32,
    get: LookupFn,
    /// A board has no such function.
    get_many: Option<BatchLookupFn>,
    rank: RankFn,
    select: unsafe extern "C" fn(Handle, u64, *mut [u64; 2]) -> bool,
    memory_usage: SizeFn,
    free: unsafe extern "C" fn(Handle),
}

impl Library {
    pub fn map(&self, flags: u32) -> LibraryMap {
        type Create = unsafe extern "C" fn(u32, *const c_void, *mut Handle) -> i32;
        // SAFETY: the types match the header, and a null allocator is the default one.
        unsafe {
            let handle =
                create_handle(|out| self.function::<Create>("fs_map_create")(flags, null(), out));
            self.wrap_map(handle, "map", "get", RankFn::OfAnyKey(self.function("fs_map_rank")))
        }
    }

    pub fn board(&self) -> LibraryMap {
        type Create = unsafe extern "C" fn(*const c_void, *mut Handle) -> i32;
        // SAFETY: the types match the header, and a null allocator is the default one.
        unsafe {
            let handle =
                create_handle(|out| self.function::<Create>("fs_board_create")(null(), out));
            self.wrap_map(
                handle,
                "board",
                "score",
                RankFn::OfMember(self.function("fs_board_rank")),
            )
        }
    }

    /// # Safety
    /// `handle` is a new `fs_map` if `container` is "map", or a new `fs_board` if it is "board".
    unsafe fn wrap_map(
        &self,
        handle: Handle,
        container: &str,
        get: &str,
        rank: RankFn,
    ) -> LibraryMap {
        let name = |call: &str| format!("fs_{container}_{call}");
        // SAFETY: the types match the header.
        unsafe {
            LibraryMap {
                handle,
                put: self.function(&name("put")),
                remove: self.function(&name("remove")),
                get: self.function(&name(get)),
                get_many: find(self.shared, &name("get_many")),
                rank,
                select: self.function(&name("select")),
                memory_usage: self.function(&name("memory_usage")),
                free: self.function(&name("free")),
            }
        }
    }
}

impl LibraryMap {
    pub fn get_many(&self, keys: &[u64], values: &mut [u64], found: &mut [bool]) {
        let get_many = self.get_many.expect("this is a map");
        // SAFETY: the handle is live, and has the type that the function takes.
        unsafe { look_up_many(get_many, self.handle, keys, values, found) }
    }
}

impl Map for LibraryMap {
    #[inline(always)]
    fn call(&mut self, call: MapCall, key: u64, value: u64) -> u64 {
        let (handle, mut old, mut entry) = (self.handle, NONE, [0; 2]);
        // SAFETY: the handle is live, and has the type that these functions take.
        unsafe {
            match (call, &self.rank) {
                (MapCall::Put, _) => _ = (self.put)(handle, key, value, &mut old),
                (MapCall::Remove, _) => _ = (self.remove)(handle, key, &mut old),
                (MapCall::Get, _) => return look_up(self.get, handle, key),
                (MapCall::Rank, RankFn::OfAnyKey(rank)) => return rank(handle, key),
                (MapCall::Rank, &RankFn::OfMember(rank)) => return look_up(rank, handle, key),
                (MapCall::Select, _) => {
                    (self.select)(handle, key, &mut entry);
                    return entry[0].wrapping_add(entry[1]);
                }
            }
        }
        old
    }

    fn bytes(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.memory_usage)(self.handle) }
    }
}

impl Drop for LibraryMap {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.free)(self.handle) }
    }
}
