//! The predecessor trie.

use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::convert::{new_handle, status, write_output};
use crate::sys::memory::{Allocator, Boxed, HasAllocator};
use crate::{Error, Trie};

/// The y-fast trie of the paper's section 6: predecessor search in O(log key_bits) expected time,
/// without rank or select. An `fs_set` is smaller, and nearly always faster.
pub struct fs_trie(Trie);

// SAFETY: the answer is a constant.
unsafe impl HasAllocator for fs_trie {
    fn allocator(&self) -> Allocator {
        Allocator::SYSTEM
    }
}

/// Makes an empty trie for keys of `key_bits` bits, from 1 to 64.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_create(
    key_bits: u32,
    out: Option<&mut MaybeUninit<*mut fs_trie>>,
) -> i32 {
    new_handle(out, || Ok(Boxed::new(fs_trie(Trie::new(key_bits)?))?.into_raw().as_ptr()))
}

/// Frees a trie. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_trie_free(trie: *mut fs_trie) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    drop(NonNull::new(trie).map(|trie| unsafe { Boxed::from_raw(trie) }));
}

/// Adds `key`. Returns 1 if it was added, 0 if it was already there, or an error. A key with more
/// than `key_bits` bits is `FUSIONSET_ERR_ARGUMENT`; the other calls take any value.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_insert(trie: Option<&mut fs_trie>, key: u64) -> i32 {
    status(|| trie.ok_or(Error::Argument)?.0.insert(key))
}

/// Removes `key`. Returns 1 if it was there, and 0 if not.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_remove(trie: Option<&mut fs_trie>, key: u64) -> i32 {
    status(|| Ok(trie.ok_or(Error::Argument)?.0.remove(key)))
}

/// The number of keys.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_len(trie: Option<&fs_trie>) -> u64 {
    trie.map_or(0, |trie| trie.0.len())
}

/// Whether `key` is in the trie.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_contains(trie: Option<&fs_trie>, key: u64) -> bool {
    trie.is_some_and(|trie| trie.0.contains(key))
}

/// Finds the largest key less than `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_pred(
    trie: Option<&fs_trie>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(trie.and_then(|trie| trie.0.pred(key)), out)
}

/// Finds the smallest key greater than or equal to `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_trie_succ(
    trie: Option<&fs_trie>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(trie.and_then(|trie| trie.0.succ(key)), out)
}
