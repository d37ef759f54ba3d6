//! The shipped shared library, loaded as another language would load it.

mod maps;
mod set_operations;

use std::ffi::{CStr, c_char, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::set::{NONE, Set};

pub const MULTI: u32 = 1;
pub const FUSION: u32 = 2;

type Handle = *mut c_void;
type Update = unsafe extern "C" fn(Handle, u64) -> i32;
type Lookup = unsafe extern "C" fn(Handle, u64, *mut u64) -> bool;
type Test = unsafe extern "C" fn(Handle, u64) -> bool;
type Size = unsafe extern "C" fn(Handle) -> usize;

pub struct Library {
    /// The instruction set that this copy of the library chose.
    pub isa: &'static str,
    shared: &'static libloading::Library,
    create: unsafe extern "C" fn(u32, *const c_void, *mut Handle) -> i32,
    free: unsafe extern "C" fn(Handle),
    insert: Update,
    remove: Update,
    contains: Test,
    pred: Lookup,
    select: Lookup,
    rank: unsafe extern "C" fn(Handle, u64) -> u64,
    rank_many: unsafe extern "C" fn(Handle, *const u64, usize, *mut u64) -> i32,
    insert_many: unsafe extern "C" fn(Handle, *const u64, usize, *mut u64) -> i32,
    slice: unsafe extern "C" fn(Handle, u64, usize, *mut u64) -> usize,
    shrink: unsafe extern "C" fn(Handle) -> i32,
    memory_usage: Size,
    serialized_size: Size,
    serialize: unsafe extern "C" fn(Handle, *mut u8, usize) -> i32,
    deserialize: unsafe extern "C" fn(*const u8, usize, *const c_void, *mut Handle) -> i32,
    trie_create: unsafe extern "C" fn(u32, *mut Handle) -> i32,
    trie_free: unsafe extern "C" fn(Handle),
    trie_insert: Update,
    trie_remove: Update,
    trie_contains: Test,
    trie_pred: Lookup,
}

impl Library {
    /// Loads a private copy, so that one process can race several instruction sets. Call it only
    /// while the process has one thread.
    pub fn load(path: &Path, isa_cap: Option<&str>) -> &'static Self {
        // The loader would take a name that it has seen for the same library.
        static COPIES: AtomicU32 = AtomicU32::new(0);
        let name =
            format!("fusionset-bench-{}-{}", std::process::id(), COPIES.fetch_add(1, Relaxed));
        let copy = std::env::temp_dir().join(name);
        std::fs::copy(path, &copy).unwrap_or_else(|error| panic!("{}: {error}", path.display()));

        /// # Safety
        /// `T` is the type of the function.
        unsafe fn get<T: Copy>(library: &libloading::Library, name: &str) -> T {
            // SAFETY: the caller's promise.
            unsafe { find(library, name) }.expect("the library exports the C API")
        }
        // SAFETY: there is one thread, the types are those of the header, and the library stays.
        unsafe {
            let users_cap = std::env::var_os("FUSIONSET_ISA").unwrap_or_default();
            if let Some(cap) = isa_cap {
                std::env::set_var("FUSIONSET_ISA", cap);
            }
            let library: &_ =
                Box::leak(Box::new(libloading::Library::new(&copy).expect("the library loads")));
            std::fs::remove_file(copy).expect("the copy is ours");
            let isa: unsafe extern "C" fn() -> *const c_char = get(library, "fs_isa");
            let isa = CStr::from_ptr(isa()).to_str().expect("the name is ASCII");
            std::env::set_var("FUSIONSET_ISA", users_cap);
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

    pub fn set(&'static self, flags: u32) -> Ours {
        // SAFETY: a null allocator is the default one.
        Ours(self, make(|out| unsafe { (self.create)(flags, null(), out) }))
    }

    /// A set grown key by key, so that its leaves are scattered and not full.
    pub fn grown(&'static self, keys: &[u64]) -> Ours {
        let mut set = self.set(0);
        keys.iter().for_each(|&key| _ = set.insert(key));
        set
    }

    pub fn deserialize(&'static self, bytes: &[u8]) -> Ours {
        // SAFETY: the pointer and the length are a slice's.
        Ours(
            self,
            make(|out| unsafe { (self.deserialize)(bytes.as_ptr(), bytes.len(), null(), out) }),
        )
    }

    pub fn trie(&'static self, key_bits: u32) -> OurTrie {
        // SAFETY: any number of bits may be asked for.
        OurTrie(self, make(|out| unsafe { (self.trie_create)(key_bits, out) }))
    }
}

/// # Safety
/// `T` is the type of the function.
unsafe fn find<T: Copy>(library: &libloading::Library, name: &str) -> Option<T> {
    // SAFETY: the caller's promise.
    unsafe { library.get(name.as_bytes()) }.ok().map(|function| *function)
}

fn make(create: impl FnOnce(&mut Handle) -> i32) -> Handle {
    let mut handle = null_mut();
    assert_eq!(create(&mut handle), 0);
    handle
}

/// # Safety
/// `handle` is live, and of the type that `lookup` takes.
#[inline(always)]
unsafe fn look_up(lookup: Lookup, handle: Handle, x: u64) -> u64 {
    let mut key = NONE;
    // SAFETY: the caller's promise.
    unsafe { lookup(handle, x, &mut key) };
    key
}

/// A live `fs_set`.
pub struct Ours(&'static Library, Handle);

impl Ours {
    pub fn insert_many(&mut self, keys: &[u64]) {
        // SAFETY: the handle is live, and the array is a slice.
        let status = unsafe { (self.0.insert_many)(self.1, keys.as_ptr(), keys.len(), null_mut()) };
        assert_eq!(status, 0);
    }

    pub fn slice(&self, first_rank: u64, out: &mut [u64]) -> usize {
        // SAFETY: the handle is live, and the array is a slice.
        unsafe { (self.0.slice)(self.1, first_rank, out.len(), out.as_mut_ptr()) }
    }

    /// Whether it has exactly the sorted `keys`.
    pub fn holds(&self, keys: &[u64]) -> bool {
        let mut buffer = [0; 1024];
        let agrees = |(i, keys): (usize, &[u64])| {
            let count = self.slice(1024 * i as u64, &mut buffer);
            buffer[..count] == *keys
        };
        keys.chunks(1024).enumerate().all(agrees) && self.select(keys.len() as u64) == NONE
    }

    pub fn serialized_size(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.0.serialized_size)(self.1) }
    }

    pub fn serialize(&self, out: &mut [u8]) {
        // SAFETY: the handle is live, and the array is a slice.
        assert_eq!(unsafe { (self.0.serialize)(self.1, out.as_mut_ptr(), out.len()) }, 0);
    }
}

impl Set for Ours {
    fn insert(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.insert)(self.1, key) as u64 }
    }

    fn remove(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.remove)(self.1, key) as u64 }
    }

    fn contains(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.contains)(self.1, key).into() }
    }

    fn pred(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.0.pred, self.1, key) }
    }

    fn rank(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.rank)(self.1, key) }
    }

    fn select(&self, rank: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.0.select, self.1, rank) }
    }

    fn rank_many(&self, keys: &[u64], out: &mut [u64]) {
        assert_eq!(keys.len(), out.len());
        // SAFETY: the handle is live, and both arrays have that length.
        unsafe { (self.0.rank_many)(self.1, keys.as_ptr(), keys.len(), out.as_mut_ptr()) };
    }

    fn bytes(&self) -> usize {
        // SAFETY: the handle is live.
        unsafe { (self.0.memory_usage)(self.1) }
    }

    fn shrink(&mut self) {
        // SAFETY: the handle is live.
        assert_eq!(unsafe { (self.0.shrink)(self.1) }, 0);
    }
}

impl Drop for Ours {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.0.free)(self.1) }
    }
}

/// A live `fs_trie`.
pub struct OurTrie(&'static Library, Handle);

impl Set for OurTrie {
    fn insert(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.trie_insert)(self.1, key) as u64 }
    }

    fn remove(&mut self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.trie_remove)(self.1, key) as u64 }
    }

    fn contains(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { (self.0.trie_contains)(self.1, key).into() }
    }

    fn pred(&self, key: u64) -> u64 {
        // SAFETY: the handle is live.
        unsafe { look_up(self.0.trie_pred, self.1, key) }
    }
}

impl Drop for OurTrie {
    fn drop(&mut self) {
        // SAFETY: this is the handle's last use.
        unsafe { (self.0.trie_free)(self.1) }
    }
}
