//! The calls that only a map has.

use std::mem::MaybeUninit;

use super::batch::{in_batches, write_count};
use super::convert::{
    OutParam, allocator_of, array, array_start, fill_array, new_handle, options_of, required,
    required_mut, status, status_with, write_output,
};
use super::handle::{Handle, fs_allocator, fs_map};
use crate::Map;

/// A key of a map, and its value.
#[repr(C)]
pub struct fs_entry {
    pub key: u64,
    pub value: u64,
}

/// Makes an empty map. `flags` is 0 or `FUSIONSET_FUSION`. `allocator` is copied, and may be NULL
/// for the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_create(
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller vouches for the allocator.
        let config = options_of(flags)?.config(unsafe { allocator_of(allocator) }?);
        Map::with_config(config).map(Handle::into_handle)
    })
}

/// As `fs_clone`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clone(
    map: Option<&fs_map>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    new_handle(out, || required(map)?.try_clone().map(Handle::into_handle))
}

/// As `fs_clear`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clear(map: Option<&mut fs_map>) {
    if let Some(map) = map {
        map.get_mut().clear();
    }
}

/// Frees a map. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_free(map: *mut fs_map) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { Handle::free(map) }
}

/// Gives `key` the `value`. Returns 1 if the key was added. Returns 0 if it was there, and writes
/// the value that it had to `old`; that needs no memory.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_put(
    map: Option<&mut fs_map>,
    key: u64,
    value: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(!write_output(required_mut(map)?.try_insert(key, value)?, old)))
}

/// Removes `key`. Returns 1 if it was there, and writes its value to `old`. Returns 0 if not.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_remove(
    map: Option<&mut fs_map>,
    key: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required_mut(map)?.remove(key), old)))
}

/// Finds the value of `key`. False if it has none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_get(
    map: Option<&fs_map>,
    key: u64,
    value: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(map.and_then(|map| map.get().get(key)), value)
}

/// How many keys are less than `key`, which need not be in the map.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_rank(map: Option<&fs_map>, key: u64) -> u64 {
    map.map_or(0, |map| map.get().rank(key))
}

/// Finds the entry at position `rank` in the order of the keys. False if there are too few.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_select(
    map: Option<&fs_map>,
    rank: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().select(rank)), out)
}

/// Finds the entry with the largest key less than `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_pred(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().pred(key)), out)
}

/// Finds the entry with the largest key less than or equal to `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_floor(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().floor(key)), out)
}

/// Finds the entry with the smallest key greater than OR EQUAL TO `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_succ(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().succ(key)), out)
}

/// Finds the entry with the smallest key greater than `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_higher(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().higher(key)), out)
}

/// As `fs_slice`, for entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_slice(
    map: Option<&fs_map>,
    first_rank: u64,
    n: usize,
    out: *mut fs_entry,
) -> usize {
    let Some(map) = map.map(Handle::get) else { return 0 };
    let tree = &*map.raw.tree;
    // SAFETY: the caller has room for the entries that there are to copy, which are laid out as
    // pairs.
    unsafe { fill_array(tree.len(), first_rank, n, out.cast(), |out| tree.slice(first_rank, out)) }
}

/// Gives each of `n` keys, in any order, the value beside it, and writes how many were new to
/// `added`. Of a key's several values the last wins. Ascending keys into an empty map are the
/// fastest.
///
/// If it fails with `FUSIONSET_ERR_MEMORY`, the pairs up to some point have been put and the others
/// have not, and `added` still says how many were new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_put_many(
    map: Option<&mut fs_map>,
    keys: *const u64,
    values: *const u64,
    n: usize,
    added: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller passes `n` keys and `n` values.
        let (mut map, keys, values) =
            unsafe { (required_mut(map)?, array(keys, n)?, array(values, n)?) };
        let before = map.len();
        let result = map.insert_many(keys, values);
        // SAFETY: `added` is null or writable, and the arrays are done with.
        unsafe { write_count(map.len() - before, added) };
        result.map(drop)
    })
}

/// `fs_map_get` for each key, so that their cache misses overlap. `values` may be `keys` itself.
/// Where a key has no value, `values[i]` is 0 and `found[i]` is false. `found` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_get_many(
    map: Option<&fs_map>,
    keys: *const u64,
    n: usize,
    values: *mut u64,
    found: *mut bool,
) -> i32 {
    status(|| {
        let (map, _) = (required(map)?, array_start(values, n)?);
        // SAFETY: the caller's arrays have `n` elements.
        unsafe { in_batches(keys, n, values, found, |keys| map.raw.get_batch(keys)) }
    })
}

/// The number of keys, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_len(map: Option<&fs_map>) -> u64 {
    map.map_or(0, |map| map.get().len())
}

/// How many keys lie from `lo` to `hi`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_count_range(map: Option<&fs_map>, lo: u64, hi: u64) -> u64 {
    map.map_or(0, |map| map.get().count_range(lo..=hi))
}

/// As `fs_remove_range`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_remove_range(
    map: Option<&mut fs_map>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || Ok(required_mut(map)?.remove_range(lo..=hi)))
}

/// As `fs_memory_usage`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_memory_usage(map: Option<&fs_map>) -> usize {
    map.map_or(0, |map| map.get().memory_usage())
}

/// As `fs_check`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_check(map: Option<&fs_map>) -> bool {
    map.is_none_or(|map| map.get().check())
}

#[inline]
fn write_entry(entry: Option<(u64, u64)>, out: OutParam<'_, fs_entry>) -> bool {
    write_output(entry.map(|(key, value)| fs_entry { key, value }), out)
}
