//! The C functions that update or query a set by one key, rank or range.

use std::mem::MaybeUninit;

use super::convert::{
    fill_array, required, status, status_with, status_with_removed, update_status, write_output,
};
use super::handle::{Handle, MutPtr, fs_set};

/// Adds `key` to the set. Returns 1 if it was added, or 0 if it was already there. A multiset
/// always adds one more copy, and returns 1.
///
/// An error leaves the set unchanged:
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
/// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert(set: MutPtr<'_, fs_set>, key: u64) -> i32 {
    update_status(
        set,
        #[inline(always)]
        move |set| set.try_insert(key),
    )
}

/// Removes `key` from the set, or one copy of it from a multiset. It allocates only while a
/// snapshot lives.
///
/// Returns 1 if the key was there, or 0 if not. Returns `FUSIONSET_ERR_MEMORY`, with the set
/// unchanged, if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove(set: MutPtr<'_, fs_set>, key: u64) -> i32 {
    update_status(
        set,
        #[inline(always)]
        move |set| set.try_remove(key),
    )
}

/// Removes the smallest key from the set, or one copy of it from a multiset. It follows the edge of
/// the tree without a search, so it is faster than `fs_min` and `fs_remove`. It allocates only
/// while a snapshot lives.
///
/// Returns 1 and writes the key to `key`, which may be NULL. Returns 0 if the set is empty. Returns
/// `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_pop_min(set: MutPtr<'_, fs_set>, key: Option<&mut MaybeUninit<u64>>) -> i32 {
    update_status(
        set,
        #[inline(always)]
        move |set| Ok(write_output(set.try_pop_first()?, key)),
    )
}

/// Removes the largest key from the set, or one copy of it from a multiset. It follows the edge of
/// the tree without a search, so it is faster than `fs_max` and `fs_remove`. It allocates only
/// while a snapshot lives.
///
/// Returns 1 and writes the key to `key`, which may be NULL. Returns 0 if the set is empty. Returns
/// `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_pop_max(set: MutPtr<'_, fs_set>, key: Option<&mut MaybeUninit<u64>>) -> i32 {
    update_status(
        set,
        #[inline(always)]
        move |set| Ok(write_output(set.try_pop_last()?, key)),
    )
}

/// Adds every value from `lo` to `hi` inclusive to a plain set, and writes the number that were not
/// already there to `added`, which may be NULL.
///
/// A range of m values takes O(m log n) time at worst. Vector nodes add 64 values at a time, and
/// store each in little more than one bit. Fusion nodes need 16 bytes or more for each value.
///
/// A long range rebuilds the set, which briefly needs memory for both the old set and the new.
/// Currently that happens when the range has more than about 16 values for each key in the set, or
/// with fusion nodes more than one value for every 4 keys.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset. The set is unchanged.
/// - `FUSIONSET_ERR_LIMIT` if the range has more than 2^36 values. The set is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. The set keeps all its old keys, and may have
///   gained part of the range.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert_range(
    set: MutPtr<'_, fs_set>,
    lo: u64,
    hi: u64,
    added: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(added, || set.writable()?.insert_range(lo..=hi))
}

/// Removes every key from `lo` to `hi` inclusive, and writes the number removed, copies included,
/// to `removed`, which may be NULL. It drops whole subtrees instead of visiting each key, so it
/// takes O(log n) time plus O(log n) for each node that it frees. With `FUSIONSET_WORST_CASE` it
/// takes O(log n) for each key. It allocates only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY` if an allocation fails. Some of the keys may
/// then have been removed, and `removed` is still written.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove_range(
    set: MutPtr<'_, fs_set>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with_removed(set, removed, |set| set.try_remove_range(lo..=hi))
}

/// Returns the number of keys in the set, in constant time. In a multiset, every copy counts.
#[unsafe(no_mangle)]
pub extern "C" fn fs_len(set: Option<&fs_set>) -> u64 {
    set.map_or(0, |set| set.get().len())
}

/// Returns true if `key` is in the set.
#[unsafe(no_mangle)]
pub extern "C" fn fs_contains(set: Option<&fs_set>, key: u64) -> bool {
    set.is_some_and(|set| set.get().contains(key))
}

/// Returns the number of copies of `key` in the set. In a plain set, that is 0 or 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_count(set: Option<&fs_set>, key: u64) -> u64 {
    set.map_or(0, |set| set.get().count(key))
}

/// Returns the number of keys that are less than `key`, which need not be in the set. In a
/// multiset, every copy counts.
#[unsafe(no_mangle)]
pub extern "C" fn fs_rank(set: Option<&fs_set>, key: u64) -> u64 {
    set.map_or(0, |set| set.get().rank(key))
}

/// Finds the key at position `rank` in ascending order, counting from 0. In a multiset, every copy
/// has a position of its own. Returns true and writes the key to `out`, which may be NULL. Returns
/// false if `rank` is not less than the length of the set.
#[unsafe(no_mangle)]
pub extern "C" fn fs_select(
    set: Option<&fs_set>,
    rank: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().select(rank)), out)
}

/// Finds the largest key that is less than `key`. Returns true and writes the result to `out`,
/// which may be NULL. Returns false if there is no such key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_pred(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().pred(key)), out)
}

/// Finds the largest key that is less than or equal to `key`. Returns true and writes the result to
/// `out`, which may be NULL. Returns false if there is no such key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_floor(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().floor(key)), out)
}

/// Finds the smallest key that is greater than OR EQUAL TO `key`, which is how the fusion node
/// paper defines the successor. For a strictly greater key, use `fs_higher`. Returns true and
/// writes the result to `out`, which may be NULL. Returns false if there is no such key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_succ(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().succ(key)), out)
}

/// Finds the smallest key that is greater than `key`. Returns true and writes the result to `out`,
/// which may be NULL. Returns false if there is no such key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_higher(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().higher(key)), out)
}

/// Finds the smallest key in the set. Returns true and writes the key to `out`, which may be NULL.
/// Returns false if the set is empty.
#[unsafe(no_mangle)]
pub extern "C" fn fs_min(set: Option<&fs_set>, out: Option<&mut MaybeUninit<u64>>) -> bool {
    write_output(set.and_then(|set| set.get().first()), out)
}

/// Finds the largest key in the set. Returns true and writes the key to `out`, which may be NULL.
/// Returns false if the set is empty.
#[unsafe(no_mangle)]
pub extern "C" fn fs_max(set: Option<&fs_set>, out: Option<&mut MaybeUninit<u64>>) -> bool {
    write_output(set.and_then(|set| set.get().last()), out)
}

/// Returns the number of keys from `lo` to `hi` inclusive. In a multiset, every copy counts.
#[unsafe(no_mangle)]
pub extern "C" fn fs_count_range(set: Option<&fs_set>, lo: u64, hi: u64) -> u64 {
    set.map_or(0, |set| set.get().count_range(lo..=hi))
}

/// Copies up to `n` keys to `out` in ascending order (in a multiset, each copy separately),
/// starting with the one of rank `first_rank`. Returns the number copied, which is less than `n` if
/// the set ends first.
///
/// `out` must have space for `n` keys, or for all those from `first_rank` on if they are fewer. The
/// rest of `out` is not touched. If `out` is NULL, nothing is copied and the result is 0. Copying m
/// keys takes O(m) time, plus an O(log n) search for every 16 or so leaves read.
///
/// To scan the set, call this repeatedly, adding each result to `first_rank`. Ranks shift when the
/// set changes, so an insertion or removal between two calls CAN MAKE THE SCAN SKIP OR REPEAT KEYS.
/// To change the set during a scan, use a cursor: see `fs_seek`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_slice(
    set: Option<&fs_set>,
    first_rank: u64,
    n: usize,
    out: *mut u64,
) -> usize {
    let Some(set) = set.map(fs_set::get) else { return 0 };
    // SAFETY: the caller guarantees that `out` is null or has space for the keys to be copied.
    unsafe { fill_array(set.len(), first_rank, n, out, |out| set.raw.slice(first_rank, out)) }
}

/// Finds the smallest value that is greater than or equal to `key` and is NOT in the set.
///
/// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if every value from `key`
/// to UINT64_MAX is in the set, or `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
#[unsafe(no_mangle)]
pub extern "C" fn fs_next_absent(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required(set)?.next_absent(key)?, out)))
}

/// Finds the value at position `rank`, counting from 0 in ascending order, among the values that
/// are NOT in the set.
///
/// Returns 1 and writes the value to `out`, which may be NULL. Returns 0 if no more than `rank`
/// values are absent, or `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
#[unsafe(no_mangle)]
pub extern "C" fn fs_select_absent(
    set: Option<&fs_set>,
    rank: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required(set)?.select_absent(rank)?, out)))
}
