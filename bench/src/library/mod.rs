//! Loads the shipped shared library at run time and wraps its C API, so that it is timed as
//! programs in other languages call it.

mod batches;
mod malloc_allocator;
mod maps;
mod set_operations;

use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::set::{NONE, Set};

pub const MULTI: u32 = 1;
pub const FUSION: u32 = 2;
pub const WORST_CASE: u32 = 4;

type Handle = *mut c_void;
type UpdateFn = unsafe extern "C" fn(Handle, u64) -> i32;
type LookupFn = unsafe extern "C" fn(Handle, u64, *mut u64) -> bool;
type ContainsFn = unsafe extern "C" fn(Handle, u64) -> bool;
type SizeFn = unsafe extern "C" fn(Handle) -> usize;

pub struct Library {
    /// The instruction set that this copy of the library chose.
    pub isa: &'static str,
    shared: &'static libloading::Library,
    create: unsafe extern "C" fn(u32, *const c_void, *mut Handle) -> i32,
    free: unsafe extern "C" fn(Handle),
    insert: UpdateFn,
    remove: UpdateFn,
    contains: ContainsFn,
    pred: LookupFn,
    select: LookupFn,
    rank: unsafe extern "C" fn(Handle, u64) -> u64,
    rank_many: unsafe extern "C" fn(Handle, *const u64, usize, *mut u64) -> i32,
    insert_many: unsafe extern "C" fn(Handle, *const u64, usize, *mut u64) -> i32,
    slice: unsafe extern "C" fn(Handle, u64, usize, *mut u64) -> usize,
    shrink: unsafe extern "C" fn(Handle) -> i32,
    memory_usage: SizeFn,
    serialized_size: SizeFn,
    serialize: unsafe extern "C" fn(Handle, *mut u8, usize) -> i32,
    deserialize: unsafe extern "C" fn(*const u8, usize, *const c_void, *mut Handle) -> i32,
    trie_create: unsafe extern "C" fn(u32, *mut Handle) -> i32,
    trie_free: unsafe extern "C" fn(Handle),
    trie_insert: UpdateFn,
    trie_remove: UpdateFn,
    trie_contains: ContainsFn,
    trie_pred: LookupFn,
}

impl Library {
    /// Loads a private copy of the library, so that one process can measure several instruction
    /// sets. `isa_cap` is the copy's value of `FUSIONSET_ISA`. This changes the environment, so
    /// call it only while the process has one thread.
    pub fn load(path: &Path, isa_cap: Option<&str>) -> &'static Self {
        // Each copy needs a new file name, or the loader would return the library that it has
        // already loaded.
        static COPIES: AtomicU32 = AtomicU32::new(0);
        let name =
            format!("fusionset-bench-{}-{}", std::process::id(), COPIES.fetch_add(1, Relaxed));
        let copy = std::env::temp_dir().join(name);
        std::fs::copy(path, &copy).unwrap_or_else(|error| panic!("{}: {error}", path.display()));

        /// # Safety
        /// `T` is the type of the function.
        unsafe fn get<T: Copy>(library: &libloading::Library, name: &str) -> T {
            // SAFETY: the caller guarantees that `T` is the function's type.
            unsafe { find(library, name) }.expect("the library exports the C API")
        }
        // SAFETY: no other thread can read the environment, the function types match the header,
        // and the library is never unloaded.
        unsafe {
            let original_cap = std::env::var_os("FUSIONSET_ISA").unwrap_or_default();
            if let Some(cap) = isa_cap {
                std::env::set_var("FUSIONSET_ISA", cap);
            }
            let library: &_ =
                Box::leak(Box::new(libloading::Library::new(&copy).expect("the library loads")));
            std::fs::remove_file(copy).expect("the copy is ours");
            let isa: unsafe extern "C" fn() -> *const c_char = get(library, "fs_isa");
            let isa = CStr::from_ptr(isa()).to_str().expect("the name is ASCII");
            std::env::set_var("FUSIONSET_ISA", original_cap);
            Box::leak(Box::new(Self {
                isa,
                shared: library,
                create: get(library, "fs_create"),
                free: get(library, "fs_free"),
                insert: get(library, "fs_insert"),
                remove: get(library, "fs_remove"),
                contains: get(library, "fs_contains"),
                pred: get(library, "fs_pred"),
                select: get(library, "fs_select"),
                rank: get(library, "fs_rank"),
                rank_many: get(library, "fs_rank_many"),
                insert_many: get(library, "fs_insert_many"),
                slice: get(library, "fs_slice"),
                shrink: get(library, "fs_shrink"),
                memory_usage: get(library, "fs_memory_usage"),
                serialized_size: get(library, "fs_serialized_size"),
                serialize: get(library, "fs_serialize"),
                deserialize: get(library, "fs_deserialize"),
                trie_create: get(library, "fs_trie_create"),
                trie_free: get(library, "fs_trie_free"),
                trie_insert: get(library, "fs_trie_insert"),
                trie_remove: get(library, "fs_trie_remove"),
                trie_contains: get(library, "fs_trie_contains"),
                trie_pred: get(library, "fs_trie_pred"),
            }))
        }
    }

    pub fn set(&'static self, flags: u32) -> LibrarySet {
        // SAFETY: a null allocator is the default one.
        let handle = create_handle(|out| unsafe { (self.create)(flags, null(), out) });
        LibrarySet { library: self, handle }
    }

    /// A set that takes all its memory from `malloc`. The default allocator maps huge pages itself.
    pub fn set_in_malloc(&'static self, flags: u32) -> LibrarySet {
        let allocator = std::ptr::from_ref(&malloc_allocator::MALLOC).cast();
        // SAFETY: the struct is an `fs_allocator`, whose functions behave as one must.
        let handle = create_handle(|out| unsafe { (self.create)(flags, allocator, out) });
        LibrarySet { library: self, handle }
    }

    /// Builds a set by single inserts, so that its leaves are scattered in memory and not full.
    pub fn set_by_inserts(&'static self, keys: &[u64]) -> LibrarySet {
        let mut set = self.set(0);
        keys.iter().for_each(|&key| _ = set.insert(key));
        set
    }

    pub fn deserialize(&'static self, bytes: &[u8]) -> LibrarySet {
        // SAFETY: the pointer and length come from a slice.
        let handle = create_handle(|out| unsafe {
            (self.deserialize)(bytes.as_ptr(), bytes.len(), null(), out)
        });
        LibrarySet { library: self, handle }
    }

    pub fn trie(&'static self, key_bits: u32) -> LibraryTrie {
        // SAFETY: the function validates `key_bits` itself.
        let handle = create_handle(|out| unsafe { (self.trie_create)(key_bits, out) });
        LibraryTrie { library: self, handle }
    }

    /// A trie with a fixed `branch`, which only the current build has.
    pub fn trie_with(&'static self, key_bits: u32, branch: u32) -> LibraryTrie {
        type CreateWith = unsafe extern "C" fn(u32, u32, *mut Handle) -> i32;
        // SAFETY: the type matches the header, and the function validates its arguments itself.
        let handle = create_handle(|out| unsafe {
            let create: CreateWith =
                find(self.shared, "fs_trie_create_with").expect("the build has branches");
            create(key_bits, branch, out)
        });
        LibraryTrie { library: self, handle }
    }
}

/// # Safety
/// `T` is the type of the function.
unsafe fn find<T: Copy>(library: &libloading::Library, name: &str) -> Option<T> {
    // SAFETY: the caller guarantees that `T` is the function's type.
    unsafe { library.get(name.as_bytes()) }.ok().map(|function| *function)
}

/// Calls a C constructor, checks its status, and returns the new handle.
fn create_handle(create: impl FnOnce(&mut Handle) -> i32) -> Handle {
    let mut handle = null_mut();
    assert_eq!(create(&mut handle), 0);
    handle
}

/// Returns the output of `lookup`, or `NONE` if it finds nothing.
///
/// # Safety
/// `handle` is live, and of the type that `lookup` takes.
#[inline(always)]
unsafe fn look_up(lookup: LookupFn, handle: Handle, x: u64) -> u64 {
    let mut key = NONE;
    // SAFETY: the caller guarantees that the handle is live and of the right type.
    unsafe { lookup(handle, x, &mut key) };
    key
}

/// Owns an `fs_set`, whose handle is live until this is dropped.
pub struct LibrarySet {
    library: &'static Library,
    handle: Handle,
}

impl LibrarySet {
    pub fn insert_many(&mut self, keys: &[u64]) {
        // SAFETY: the handle is live, and the array is a slice.
        let status = unsafe {
            (self.library.insert_many)(self.handle, keys.as_ptr(), keys.len(), null_mut())
        };
        assert_eq!(status, 0);
    }

    pub fn slice(&self, first_rank: u64, out: &mut [u64]) -> usize {
        // SAFETY: the handle is live, and the array is a slice.
        unsafe { (self.library.slice)(self.handle, first_rank, out.len(), out.as_mut_ptr()) }
    }

    /// Whether the set contains `keys`, which are sorted, and nothing else.
    pub fn has_exactly(&self, keys: &[u64]) -> bool {
        let mut buffer = [0; 1024];
        let agrees = |(i, keys): (usize, &[u64])| {
            let count = self.slice(1024 * i as u64, &mut buffer);
            buffer[..count] == *keys
        };
        keys.chunks(1024).enumerate().all(agrees) && self.select(keys.len() as u64) == NONE
    }

    pub fn serialized_size(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.library.serialized_size)(self.handle) }
    }

    pub fn serialize(&self, out: &mut [u8]) {
        // SAFETY: the handle is live, and the array is a slice.
        let status = unsafe { (self.library.serialize)(self.handle, out.as_mut_ptr(), out.len()) };
        assert_eq!(status, 0);
    }
}

impl Set for LibrarySet {
    fn insert(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.insert)(self.handle, key) as u64 }
    }

    fn remove(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.remove)(self.handle, key) as u64 }
    }

    fn contains(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.contains)(self.handle, key).into() }
    }

    fn pred(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.library.pred, self.handle, key) }
    }

    fn rank(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.rank)(self.handle, key) }
    }

    fn select(&self, rank: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.library.select, self.handle, rank) }
    }

    fn rank_many(&self, keys: &[u64], out: &mut [u64]) {
        assert_eq!(keys.len(), out.len());
        // SAFETY: the handle is live, and both arrays have that length.
        unsafe {
            (self.library.rank_many)(self.handle, keys.as_ptr(), keys.len(), out.as_mut_ptr())
        };
    }

    fn bytes(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.library.memory_usage)(self.handle) }
    }

    fn shrink(&mut self) {
        // SAFETY: the handle is live.
        assert_eq!(unsafe { (self.library.shrink)(self.handle) }, 0);
    }
}

impl Drop for LibrarySet {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.library.free)(self.handle) }
    }
}

/// Owns an `fs_trie`, whose handle is live until this is dropped.
pub struct LibraryTrie {
    library: &'static Library,
    handle: Handle,
}

impl Set for LibraryTrie {
    fn insert(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.trie_insert)(self.handle, key) as u64 }
    }

    fn remove(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.trie_remove)(self.handle, key) as u64 }
    }

    fn contains(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.library.trie_contains)(self.handle, key).into() }
    }

    fn pred(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.library.trie_pred, self.handle, key) }
    }
}

impl Drop for LibraryTrie {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.library.trie_free)(self.handle) }
    }
}
