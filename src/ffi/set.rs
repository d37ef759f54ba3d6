//! Calls on one key, rank or range.

use std::mem::MaybeUninit;

use super::convert::{fill_array, required, required_mut, status, status_with, write_output};
use super::handle::{Handle, fs_set};

/// Adds `key`. Returns 1 if it was added, 0 if it was already there, or an error. A multiset adds
/// a copy and returns 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert(set: Option<&mut fs_set>, key: u64) -> i32 {
    status(|| required_mut(set)?.try_insert(key))
}

/// Removes one copy of `key`. Returns 1 if there was one, and 0 if not.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove(set: Option<&mut fs_set>, key: u64) -> i32 {
    status(|| Ok(required_mut(set)?.remove(key)))
}

/// Adds every value from `lo` to `hi`, and writes how many were new to `added`. A multiset is
/// `FUSIONSET_ERR_UNSUPPORTED`, and more than 2^36 values `FUSIONSET_ERR_LIMIT`. The default nodes
/// take 64 values at a time, in little over a bit each; fusion nodes need 16 bytes or more for
/// each.
///
/// Unless the range is far smaller than the set, the call holds the old keys and the new for a
/// moment. If it fails with `FUSIONSET_ERR_MEMORY`, the set has its old keys and perhaps some new.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert_range(
    set: Option<&mut fs_set>,
    lo: u64,
    hi: u64,
    added: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(added, || required_mut(set)?.insert_range(lo..=hi))
}

/// Removes the keys from `lo` to `hi`, and writes how many to `removed`. It drops whole subtrees,
/// so its cost follows the nodes that it frees rather than the keys.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove_range(
    set: Option<&mut fs_set>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || Ok(required_mut(set)?.remove_range(lo..=hi)))
}

/// The number of keys, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_len(set: Option<&fs_set>) -> u64 {
    set.map_or(0, |set| set.get().len())
}

/// Whether `key` is in the set.
#[unsafe(no_mangle)]
pub extern "C" fn fs_contains(set: Option<&fs_set>, key: u64) -> bool {
    set.is_some_and(|set| set.get().contains(key))
}

/// The number of copies of `key`: 0 or 1, unless the set is a multiset.
#[unsafe(no_mangle)]
pub extern "C" fn fs_count(set: Option<&fs_set>, key: u64) -> u64 {
    set.map_or(0, |set| set.get().count(key))
}

/// How many keys are less than `key`, which need not be in the set.
#[unsafe(no_mangle)]
pub extern "C" fn fs_rank(set: Option<&fs_set>, key: u64) -> u64 {
    set.map_or(0, |set| set.get().rank(key))
}

/// Finds the key at position `rank` in ascending order. False if `rank` is not below the length.
#[unsafe(no_mangle)]
pub extern "C" fn fs_select(
    set: Option<&fs_set>,
    rank: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().select(rank)), out)
}

/// Finds the largest key less than `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_pred(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().pred(key)), out)
}

/// Finds the largest key less than or equal to `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_floor(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().floor(key)), out)
}

/// Finds the smallest key greater than OR EQUAL TO `key`, as in the paper. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_succ(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().succ(key)), out)
}

/// Finds the smallest key greater than `key`. False if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_higher(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    write_output(set.and_then(|set| set.get().higher(key)), out)
}

/// Finds the least key. False if the set is empty.
#[unsafe(no_mangle)]
pub extern "C" fn fs_min(set: Option<&fs_set>, out: Option<&mut MaybeUninit<u64>>) -> bool {
    write_output(set.and_then(|set| set.get().first()), out)
}

/// Finds the greatest key. False if the set is empty.
#[unsafe(no_mangle)]
pub extern "C" fn fs_max(set: Option<&fs_set>, out: Option<&mut MaybeUninit<u64>>) -> bool {
    write_output(set.and_then(|set| set.get().last()), out)
}

/// How many keys lie from `lo` to `hi`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_count_range(set: Option<&fs_set>, lo: u64, hi: u64) -> u64 {
    set.map_or(0, |set| set.get().count_range(lo..=hi))
}

/// Copies up to `n` keys to `out` in ascending order, starting at `first_rank`, and returns how
/// many. The rest of `out` is not touched, and if `out` is NULL nothing is copied.
///
/// This is the way to scan a set. There is no iterator that a change could invalidate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_slice(
    set: Option<&fs_set>,
    first_rank: u64,
    n: usize,
    out: *mut u64,
) -> usize {
    let Some(set) = set.map(fs_set::get) else { return 0 };
    // SAFETY: the caller has room for the keys that there are to copy.
    unsafe { fill_array(set.len(), first_rank, n, out, |out| set.raw.slice(first_rank, out)) }
}

/// Finds the smallest value from `key` up that is NOT in the set. Returns 1, or 0 if there is none.
/// A multiset is `FUSIONSET_ERR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_next_absent(
    set: Option<&fs_set>,
    key: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required(set)?.next_absent(key)?, out)))
}

/// Finds the value at position `rank` among those that are NOT in the set. Returns 1, or 0 if too
/// few are absent. A multiset is `FUSIONSET_ERR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_select_absent(
    set: Option<&fs_set>,
    rank: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status(|| Ok(write_output(required(set)?.select_absent(rank)?, out)))
}
