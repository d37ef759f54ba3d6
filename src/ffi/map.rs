//! The C functions of the map, except those for labels, saving and cursors.

use std::mem::MaybeUninit;

use super::batch::{query_in_batches, write_count};
use super::convert::{
    OutParam, allocator_of, array, array_start, fill_array, new_handle, options_of, required,
    status, status_with_removed, update_status, write_output,
};
use super::handle::{Handle, MutPtr, fs_allocator, fs_map};
use crate::Map;

/// One entry of a map: a key and its value.
#[repr(C)]
pub struct fs_entry {
    pub key: u64,
    pub value: u64,
}

/// Creates an empty map and writes it to `out`. The caller must free the map with `fs_map_free`.
/// `out` must not be NULL.
///
/// `flags` is 0 for vector nodes, or `FUSIONSET_FUSION`. `allocator` may be NULL for the default
/// allocator; otherwise the struct is copied.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `flags` has any other value, `allocator` has a NULL function, or
///   `out` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_create(
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller guarantees that the allocator behaves as `fs_allocator` requires.
        let config = options_of(flags)?.config(unsafe { allocator_of(allocator) }?)?;
        Map::with_config(config).map(Handle::into_handle)
    })
}

/// Creates a copy of the map, with the same flags, label and allocator, in O(n) time, and writes it
/// to `out`. The caller must free the copy with `fs_map_free`. `out` must not be NULL.
///
/// Returns `FUSIONSET_OK`, `FUSIONSET_ERR_MEMORY` if an allocation fails, or
/// `FUSIONSET_ERR_ARGUMENT` if `map` or `out` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clone(
    map: Option<&fs_map>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    new_handle(out, || required(map)?.try_clone().map(Handle::into_handle))
}

/// Removes all the entries and frees their memory, so that the map holds only as much as a new one.
/// The map keeps its flags, label and allocator. Takes at most O(n) time, and cannot fail. Nodes
/// that snapshots share stay until those are released. Does nothing if `map` is NULL, a snapshot or
/// a view.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clear(map: MutPtr<'_, fs_map>) {
    if let Ok(mut map) = map.writable() {
        map.clear();
    }
}

/// Frees the map and all its memory, in at most O(n) time. The handle must not be used again. Its
/// snapshots stay valid, and keep their nodes until the last is released. Does nothing if `map` is
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_free(map: *mut fs_map) {
    // SAFETY: the caller passes null or a handle from this library, and does not use it again.
    unsafe { Handle::free(map) }
}

/// Sets the value of `key` to `value`, adding the key if it is not in the map.
///
/// Returns 1 if the key was added. Returns 0 if it was already there, and writes its previous value
/// to `old`, which may be NULL. Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an
/// allocation fails. Replacing a value allocates only while a snapshot lives.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_put(
    map: MutPtr<'_, fs_map>,
    key: u64,
    value: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    update_status(
        map,
        #[inline(always)]
        move |map| Ok(!write_output(map.try_insert(key, value)?, old)),
    )
}

/// Removes `key` and its value from the map. It allocates only while a snapshot lives.
///
/// Returns 1 if the key was there, and writes its value to `old`, which may be NULL. Returns 0 if
/// it was not there. Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation
/// fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_remove(
    map: MutPtr<'_, fs_map>,
    key: u64,
    old: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    update_status(
        map,
        #[inline(always)]
        move |map| Ok(write_output(map.try_remove(key)?, old)),
    )
}

/// Removes the entry with the smallest key, by following the edge of the tree without a search. It
/// allocates only while a snapshot lives.
///
/// Returns 1 and writes the entry to `out`, which may be NULL. Returns 0 if the map is empty.
/// Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_pop_min(
    map: MutPtr<'_, fs_map>,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> i32 {
    update_status(
        map,
        #[inline(always)]
        move |map| Ok(write_entry(map.try_pop_first()?, out)),
    )
}

/// Removes the entry with the largest key, by following the edge of the tree without a search. It
/// allocates only while a snapshot lives.
///
/// Returns 1 and writes the entry to `out`, which may be NULL. Returns 0 if the map is empty.
/// Returns `FUSIONSET_ERR_MEMORY`, with the map unchanged, if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_pop_max(
    map: MutPtr<'_, fs_map>,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> i32 {
    update_status(
        map,
        #[inline(always)]
        move |map| Ok(write_entry(map.try_pop_last()?, out)),
    )
}

/// Looks up `key`. Returns true and writes its value to `value`, which may be NULL. Returns false
/// if the key is not in the map.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_get(
    map: Option<&fs_map>,
    key: u64,
    value: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(map.and_then(|map| map.get().get(key)), value)
}

/// Returns the number of keys in the map that are less than `key`, which need not be in the map.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_rank(map: Option<&fs_map>, key: u64) -> u64 {
    map.map_or(0, |map| map.get().rank(key))
}

/// Finds the entry at position `rank` in ascending order of key, counting from 0. Returns true and
/// writes the entry to `out`, which may be NULL. Returns false if `rank` is not less than the
/// length of the map.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_select(
    map: Option<&fs_map>,
    rank: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().select(rank)), out)
}

/// Finds the entry with the largest key that is less than `key`. Returns true and writes the entry
/// to `out`, which may be NULL. Returns false if there is no such entry.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_pred(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().pred(key)), out)
}

/// Finds the entry with the largest key that is less than or equal to `key`. Returns true and
/// writes the entry to `out`, which may be NULL. Returns false if there is no such entry.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_floor(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().floor(key)), out)
}

/// Finds the entry with the smallest key that is greater than OR EQUAL TO `key`. Returns true and
/// writes the entry to `out`, which may be NULL. Returns false if there is no such entry.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_succ(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().succ(key)), out)
}

/// Finds the entry with the smallest key that is greater than `key`. Returns true and writes the
/// entry to `out`, which may be NULL. Returns false if there is no such entry.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_higher(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<fs_entry>>,
) -> bool {
    write_entry(map.and_then(|map| map.get().higher(key)), out)
}

/// Finds the smallest value that is greater than or equal to `key` and is NOT a key of the map.
///
/// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if every value from `key`
/// to UINT64_MAX is a key. The only error is `FUSIONSET_ERR_ARGUMENT`, if `map` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_next_absent(
    map: Option<&fs_map>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required(map)?.next_absent(key), out)))
}

/// Copies up to `n` entries to `out` in ascending order of key, starting with the one of rank
/// `first_rank`. Returns the number copied, which is less than `n` if the map ends first.
///
/// `out` must have space for `n` entries, or for all those from `first_rank` on if they are fewer.
/// The rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0.
/// Copying m entries takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
///
/// To scan the map, call this repeatedly, adding each result to `first_rank`. Ranks shift when the
/// map changes, so adding or removing a key between two calls CAN MAKE THE SCAN SKIP OR REPEAT
/// ENTRIES. To change the map during a scan, use a cursor: see `fs_map_seek`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_slice(
    map: Option<&fs_map>,
    first_rank: u64,
    n: usize,
    out: *mut fs_entry,
) -> usize {
    let Some(map) = map.map(Handle::get) else { return 0 };
    let all = &map.raw.storage;
    // SAFETY: the caller guarantees that `out` is null or has space for the entries to be copied.
    // `fs_entry` has the same layout as the tree's `KeyValue`.
    unsafe { fill_array(all.len(), first_rank, n, out.cast(), |out| all.slice(first_rank, out)) }
}

/// For each `i` below `n`, sets the value of `keys[i]` to `values[i]`, adding the key if it is not
/// in the map. Writes the number of keys added to `added`, which may be NULL. Both arrays must have
/// `n` elements. The keys may be in any order; if one repeats, its last value wins.
///
/// It takes O(log n) time for each key, or constant time for each if the map is empty and the keys
/// are strictly ascending.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL. The map is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. The pairs before some index have been stored
///   and the rest have not, and `added` is still written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_put_many(
    map: MutPtr<'_, fs_map>,
    keys: *const u64,
    values: *const u64,
    n: usize,
    added: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller guarantees that each array is null or has `n` elements.
        let (mut map, keys, values) =
            unsafe { (map.writable()?, array(keys, n)?, array(values, n)?) };
        let before = map.len();
        let result = map.insert_many(keys, values);
        // SAFETY: `added` is null or writable, and the arrays are no longer borrowed.
        unsafe { write_count(map.len() - before, added) };
        result.map(drop)
    })
}

/// For each `i` below `n`, sets `values[i]` to the value of `keys[i]`, and `found[i]` to true. If
/// the key is not in the map, `values[i]` is 0 and `found[i]` is false. Each query takes O(log n)
/// time, but they go down the tree together so that their cache misses overlap.
///
/// Each array must have `n` elements, but `found` may be NULL. `values` may be the same array as
/// `keys`; otherwise the arrays must not overlap.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `values` is
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_get_many(
    map: Option<&fs_map>,
    keys: *const u64,
    n: usize,
    values: *mut u64,
    found: *mut bool,
) -> i32 {
    status(|| {
        let map = required(map)?;
        // `query_in_batches` would skip a null output, but `values` is required.
        array_start(values, n)?;
        // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not
        // partly overlap.
        unsafe { query_in_batches(keys, n, values, found, |batch| map.raw.get_each(batch)) }
    })
}

/// Returns the number of entries in the map, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_len(map: Option<&fs_map>) -> u64 {
    map.map_or(0, |map| map.get().len())
}

/// Returns the number of keys in the map from `lo` to `hi` inclusive.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_count_range(map: Option<&fs_map>, lo: u64, hi: u64) -> u64 {
    map.map_or(0, |map| map.get().count_range(lo..=hi))
}

/// Removes every key from `lo` to `hi` inclusive, with its value, and writes the number of entries
/// removed to `removed`, which may be NULL. It drops whole subtrees instead of visiting each key,
/// so it takes O(log n) time plus O(log n) for each node that it frees. It allocates only while a
/// snapshot lives.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the keys may
/// then have been removed, and `removed` is still written.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_remove_range(
    map: MutPtr<'_, fs_map>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with_removed(map, removed, |map| map.try_remove_range(lo..=hi))
}

/// Returns the number of bytes that the map currently holds from its allocator, unused capacity
/// included, in constant time. That includes what its snapshots keep. For a snapshot or a view, it
/// is only the size of the handle. A snapshot of a small map also has its own copy of the entries.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_memory_usage(map: Option<&fs_map>) -> usize {
    map.map_or(0, |map| map.get().memory_usage())
}

/// Returns true if every internal invariant of the map holds. False means a bug in the library, or
/// memory that other code has overwritten. Takes O(n) time. On a view, it checks every byte of the
/// frozen file, and false means that the file is damaged.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_check(map: Option<&fs_map>) -> bool {
    map.is_none_or(|map| map.get().check())
}

/// Writes `entry` to `out` if both are present. Returns `true` if there is an entry.
#[inline]
fn write_entry(entry: Option<(u64, u64)>, out: OutParam<'_, fs_entry>) -> bool {
    write_output(entry.map(|(key, value)| fs_entry { key, value }), out)
}
