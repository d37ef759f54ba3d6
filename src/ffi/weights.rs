//! Calls that take a key's copies as its weight.

use std::mem::MaybeUninit;

use super::convert::{required_mut, status, status_with};
use super::handle::{Handle, fs_set};

/// Adds `copies` of `key` to a multiset, in the same time for any number. 0 copies adds no key. A
/// plain set is `FUSIONSET_ERR_UNSUPPORTED`.
///
/// Take a key's copies as its weight: `fs_rank` is the weight below a key, and `fs_select`
/// finds a key by cumulative weight.
#[unsafe(no_mangle)]
pub extern "C" fn fs_insert_copies(set: Option<&mut fs_set>, key: u64, copies: u64) -> i32 {
    status(|| required_mut(set)?.insert_copies(key, copies))
}

/// Removes `copies` of `key` from a multiset, or all if it has fewer, and writes how many to
/// `removed`. A plain set is `FUSIONSET_ERR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_remove_copies(
    set: Option<&mut fs_set>,
    key: u64,
    copies: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || required_mut(set)?.remove_copies(key, copies))
}

/// The number of different keys, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_distinct(set: Option<&fs_set>) -> u64 {
    set.map_or(0, |set| set.get().distinct())
}

/// Copies up to `n` different keys to `keys` in ascending order, starting at the KEY `from` or the
/// next above it, and returns how many. Their numbers of copies go to `counts`, which may be NULL.
/// The rest of both arrays is not touched, and if `keys` is NULL nothing is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_slice_counts(
    set: Option<&fs_set>,
    from: u64,
    n: usize,
    keys: *mut u64,
    counts: *mut u64,
) -> usize {
    let Some(set) = set.map(fs_set::get).filter(|_| !keys.is_null()) else { return 0 };
    let mut written = 0;
    for (key, copies) in set.counts(from..).take(n) {
        // SAFETY: the caller has room for the keys that there are to copy, and for their counts.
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
