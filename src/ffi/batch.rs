//! Calls on arrays.

use std::mem::MaybeUninit;

use super::convert::{array, array_start, required, required_mut, status, write_output};
use super::handle::fs_set;
use crate::Error;
use crate::btree::{BATCH, Query};
use crate::sys::simd::prefetch;

/// Inserts `n` keys, in any order and with any repeats, and writes how many were added to `added`.
/// A batch that is large beside the set is built from the bottom up, fastest if it is sorted.
///
/// If it fails with `FUSIONSET_ERR_MEMORY` or `FUSIONSET_ERR_LIMIT`, the set has all its old keys
/// and some of the new, and `added` still says how many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_insert_many(
    set: Option<&mut fs_set>,
    keys: *const u64,
    n: usize,
    added: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller passes `n` keys.
        let (mut set, keys) = (required_mut(set)?, unsafe { array(keys, n) }?);
        let before = set.len();
        let result = set.insert_many(keys);
        // SAFETY: `added` is null or writable, and the keys are done with.
        unsafe { write_count(set.len() - before, added) };
        result.map(drop)
    })
}

/// Removes one copy of each of `n` keys, and writes how many were there to `removed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_remove_many(
    set: Option<&mut fs_set>,
    keys: *const u64,
    n: usize,
    removed: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller passes `n` keys.
        let count = required_mut(set)?.remove_many(unsafe { array(keys, n) }?);
        // SAFETY: as in `fs_insert_many`.
        unsafe { write_count(count, removed) };
        Ok(())
    })
}

/// Sets `found[i]` to whether `keys[i]` is in the set.
///
/// This and the four calls below send many queries down the tree together, so that their cache
/// misses overlap. Their `out` may be the input array itself. Where a query has no answer, `out[i]`
/// is 0 and `found[i]` is false. Beside `out`, `found` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_contains_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller's arrays have `n` elements.
    unsafe { answer_all(set, Query::Contains, keys, n, std::ptr::null_mut(), found) }
}

/// `fs_rank` for each key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_rank_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
) -> i32 {
    // SAFETY: the caller's arrays have `n` elements.
    unsafe { answer_all(set, Query::Rank, keys, n, out, std::ptr::null_mut()) }
}

/// `fs_select` for each rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_select_many(
    set: Option<&fs_set>,
    ranks: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller's arrays have `n` elements.
    unsafe { answer_all(set, Query::Select, ranks, n, out, found) }
}

/// `fs_pred` for each key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_pred_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller's arrays have `n` elements.
    unsafe { answer_all(set, Query::Pred, keys, n, out, found) }
}

/// `fs_succ` for each key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_succ_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller's arrays have `n` elements.
    unsafe { answer_all(set, Query::Succ, keys, n, out, found) }
}

/// Repacks the keys into full nodes, in O(n) time, holding both copies for a moment. Memory follows
/// the keys down without this; it saves the last quarter or so.
#[unsafe(no_mangle)]
pub extern "C" fn fs_shrink(set: Option<&mut fs_set>) -> i32 {
    status(|| required_mut(set)?.shrink())
}

/// # Safety
/// `out` is null or writable. It may lie in an array of the call, which is no longer borrowed.
pub(super) unsafe fn write_count(count: u64, out: *mut u64) {
    // SAFETY: the caller's promise.
    write_output(Some(count), unsafe { out.cast::<MaybeUninit<_>>().as_mut() });
}

/// # Safety
/// As for `in_batches`.
unsafe fn answer_all(
    set: Option<&fs_set>,
    query: Query,
    input: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    status(|| {
        let set = required(set)?;
        match query {
            Query::Contains => drop(array_start(found, n)?),
            _ => drop(array_start(out, n)?),
        }
        // SAFETY: the caller's promise.
        unsafe { in_batches(input, n, out, found, |batch| set.raw.answer_batch(query, batch)) }
    })
}

/// Writes what `answer` gives for each batch of `input` to those of `out` and `found` that there
/// are.
///
/// # Safety
/// Each array is null or has `n` elements. `out` is `input` or does not overlap it.
#[inline(always)]
pub(super) unsafe fn in_batches(
    input: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
    answer: impl Fn(&[u64]) -> ([u64; BATCH], u64),
) -> Result<(), Error> {
    let input = array_start(input.cast_mut(), n)?;
    for start in (0..n).step_by(BATCH) {
        let count = BATCH.min(n - start);
        prefetch(input.as_ptr().wrapping_add(start + BATCH), size_of::<[u64; BATCH]>());
        // SAFETY: `start..start + count` lies within each array, and the input is no longer
        // borrowed when the outputs are written.
        unsafe {
            let (values, bits) = answer(array(input.add(start).as_ptr(), count)?);
            if !out.is_null() {
                out.add(start).copy_from_nonoverlapping(values.as_ptr(), count);
            }
            if !found.is_null() {
                (0..count).for_each(|i| found.add(start + i).write(bits >> i & 1 == 1));
            }
        }
    }
    Ok(())
}
