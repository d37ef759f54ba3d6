//! The library's maps and boards, whose functions differ little but in their names.

use std::ffi::c_void;
use std::ptr::null;

use super::{Handle, Library, Lookup, Size, look_up, make};
use crate::set::NONE;
use crate::suites::maps::{Call, Table};

enum Rank {
    OfAnyKey(unsafe extern "C" fn(Handle, u64) -> u64),
    OfMember(Lookup),
}

/// A live `fs_map` or `fs_board`.
pub struct OurTable {
    handle: Handle,
    put: unsafe extern "C" fn(Handle, u64, u64, *mut u64) -> i32,
    remove: unsafe extern "C" fn(Handle, u64, *mut u64) -> i32,
    get: Lookup,
    rank: Rank,
    select: unsafe extern "C" fn(Handle, u64, *mut [u64; 2]) -> bool,
    memory_usage: Size,
    free: unsafe extern "C" fn(Handle),
}

impl Library {
    pub fn map(&self, flags: u32) -> OurTable {
        type Create = unsafe extern "C" fn(u32, *const c_void, *mut Handle) -> i32;
        // SAFETY: the types are those of the header, and a null allocator is the default one.
        unsafe {
            let handle = make(|out| self.function::<Create>("fs_map_create")(flags, null(), out));
            self.table(handle, "map", "get", Rank::OfAnyKey(self.function("fs_map_rank")))
        }
    }

    pub fn board(&self) -> OurTable {
        type Create = unsafe extern "C" fn(*const c_void, *mut Handle) -> i32;
        // SAFETY: as in `map`.
        unsafe {
            let handle = make(|out| self.function::<Create>("fs_board_create")(null(), out));
            self.table(handle, "board", "score", Rank::OfMember(self.function("fs_board_rank")))
        }
    }

    /// # Safety
    /// `handle` is a new one of that `kind`.
    unsafe fn table(&self, handle: Handle, kind: &str, get: &str, rank: Rank) -> OurTable {
        let name = |call: &str| format!("fs_{kind}_{call}");
        // SAFETY: the types are those of the header.
        unsafe {
            OurTable {
                handle,
                put: self.function(&name("put")),
                remove: self.function(&name("remove")),
                get: self.function(&name(get)),
                rank,
                select: self.function(&name("select")),
                memory_usage: self.function(&name("memory_usage")),
                free: self.function(&name("free")),
            }
        }
    }
}

impl Table for OurTable {
    #[inline(always)]
    fn call(&mut self, call: Call, key: u64, value: u64) -> u64 {
        let (handle, mut old, mut entry) = (self.handle, NONE, [0; 2]);
        // SAFETY: the handle is live, and of the kind of the functions.
        unsafe {
            match (call, &self.rank) {
                (Call::Put, _) => _ = (self.put)(handle, key, value, &mut old),
                (Call::Remove, _) => _ = (self.remove)(handle, key, &mut old),
                (Call::Get, _) => return look_up(self.get, handle, key),
                (Call::Rank, Rank::OfAnyKey(rank)) => return rank(handle, key),
                (Call::Rank, &Rank::OfMember(rank)) => return look_up(rank, handle, key),
                (Call::Select, _) => {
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

impl Drop for OurTable {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.free)(self.handle) }
    }
}
