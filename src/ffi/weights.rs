//! The C functions that work on a key together with its number of copies, which can serve as the
//! key's weight.

use std::mem::MaybeUninit;

use super::convert::{status, status_with};
use super::handle::{Handle, MutPtr, fs_set};
use crate::stream::{Buffer, KeyCount};

/// Adds `copies` copies of `key` to a multiset, in O(log n) time however many they are. If `copies`
/// is 0, nothing is added.
///
/// A key's number of copies can serve as its weight: `fs_rank` then returns the total weight below
/// a key, and `fs_select` finds a key by cumulative weight.
///
/// Returns `FUSIONSET_OK`, or an error that leaves the set unchanged:
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set is not a multiset.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
/// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert_copies(set: MutPtr<'_, fs_set>, key: u64, copies: u64) -> i32 {
    status(|| set.writable()?.insert_copies(key, copies))
}

/// Removes `copies` copies of `key` from a multiset, or all of them if it has fewer, and writes the
/// number removed to `removed`, which may be NULL. It takes O(log n) time however many they are,
/// and allocates only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or an error that leaves the set unchanged:
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set is not a multiset.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove_copies(
    set: MutPtr<'_, fs_set>,
    key: u64,
    copies: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || set.writable()?.remove_copies(key, copies))
}

/// Returns the number of distinct keys in the set, in constant time. In a plain set, that is its
/// length.
#[unsafe(no_mangle)]
pub extern "C" fn fs_distinct(set: Option<&fs_set>) -> u64 {
    set.map_or(0, |set| set.get().distinct())
}

/// Copies up to `n` distinct keys to `keys` in ascending order, and writes the number of copies of
/// each to the same index of `counts`. It starts at the smallest key that is greater than or equal
/// to `from`, which is a KEY, not a rank. Returns the number of keys written.
///
/// Each array must have space for `n` elements, or for all the distinct keys from `from` on if they
/// are fewer. The rest of each array is not touched. `counts` may be NULL. If `keys` is NULL,
/// nothing is written and the result is 0. Copying m keys takes O(m) time, plus an O(log n) search
/// for every 16 or so leaves read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_slice_counts(
    set: Option<&fs_set>,
    from: u64,
    n: usize,
    keys: *mut u64,
    counts: *mut u64,
) -> usize {
    let Some(set) = set.map(fs_set::get).filter(|_| !keys.is_null()) else { return 0 };
    // A damaged view may yield more keys than it claims to have.
    let (n, mut written) = (set.distinct().min(n as u64) as usize, 0);
    // `Set::counts` would keep its window on the global heap, which is not the set's allocator.
    for KeyCount { key, copies } in Buffer::new(set.raw.reader(from)).take(n) {
        // SAFETY: `keys` is not null, and the caller guarantees that it and a non-null `counts`
        // have space for every key that this loop visits.
        unsafe {
            keys.add(written).write(key);
            if !counts.is_null() {
                counts.add(written).write(copies);
            }
        }
        written += 1;
    }
    written
}
