//! The C functions that update or query a set with a whole array of keys or ranks, and `fs_shrink`.

use std::mem::MaybeUninit;

use super::convert::{array, array_start, required, status, write_output};
use super::handle::{MutPtr, fs_set};
use crate::Error;
use crate::btree::{BATCH, Batch, BatchBuffer, Query};

/// Adds the `n` keys in the array `keys` to the set, and writes the number added to `added`, which
/// may be NULL. The keys may be in any order and may repeat. A multiset adds one copy for each
/// element.
///
/// It takes O(log n) time for each key, or constant time for each if the keys are sorted and the
/// set is empty. Sorted keys above all those of the set are appended nearly as fast.
///
/// Any other large batch rebuilds the set from the bottom up, which is fastest if the keys are
/// sorted. Currently a batch is large if it has at least 64 keys, and at least a quarter as many as
/// the set has distinct keys. A rebuild briefly needs memory for the old set, the new set and, if
/// the keys are unsorted, a copy of them. Without that memory, the call inserts the keys one by
/// one.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` is NULL. The set is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
/// - `FUSIONSET_ERR_LIMIT` if the length would exceed 2^63 - 1.
///
/// After either of the last two errors, the set keeps all its old keys and may have gained some of
/// the new ones, and `added` is still written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_insert_many(
    set: MutPtr<'_, fs_set>,
    keys: *const u64,
    n: usize,
    added: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller guarantees that `keys` is null or has `n` elements.
        let (mut set, keys) = (set.writable()?, unsafe { array(keys, n) }?);
        let before = set.len();
        let result = set.insert_many(keys);
        // SAFETY: `added` is null or writable, and `keys` is no longer borrowed.
        unsafe { write_count(set.len() - before, added) };
        result.map(drop)
    })
}

/// Removes the `n` keys in the array `keys` from the set, and writes the number removed to
/// `removed`, which may be NULL. The keys may be in any order and may repeat; those not in the set
/// are skipped. A multiset loses one copy for each element. It takes O(log n) time for each key,
/// and allocates only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` is NULL. The set is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. Each key then has either its old number of
///   copies or its new one, and `removed` is still written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_remove_many(
    set: MutPtr<'_, fs_set>,
    keys: *const u64,
    n: usize,
    removed: *mut u64,
) -> i32 {
    status(|| {
        // SAFETY: the caller guarantees that `keys` is null or has `n` elements.
        let (mut set, keys) = (set.writable()?, unsafe { array(keys, n) }?);
        let before = set.len();
        let result = set.try_remove_many(keys);
        // SAFETY: `removed` is null or writable, and `keys` is no longer borrowed.
        unsafe { write_count(before - set.len(), removed) };
        result.map(drop)
    })
}

/// For each `i` below `n`, sets `found[i]` to true if `keys[i]` is in the set, and to false if not.
/// Each query takes O(log n) time, but they go down the tree together so that their cache misses
/// overlap.
///
/// Both arrays must have `n` elements. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n`
/// is not 0 and either array is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_contains_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not partly
    // overlap.
    unsafe { query_many(set, Query::Contains, keys, n, std::ptr::null_mut(), found) }
}

/// For each `i` below `n`, sets `out[i]` to the number of keys in the set that are less than
/// `keys[i]`, copies included. Each query takes O(log n) time, but they go down the tree together
/// so that their cache misses overlap.
///
/// Both arrays must have `n` elements. `out` may be the same array as `keys`; otherwise they must
/// not overlap.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and either array is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_rank_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
) -> i32 {
    // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not partly
    // overlap.
    unsafe { query_many(set, Query::Rank, keys, n, out, std::ptr::null_mut()) }
}

/// For each `i` below `n`, sets `out[i]` to the key at position `ranks[i]` in ascending order,
/// counting from 0, and `found[i]` to true. If `ranks[i]` is not less than the length of the set,
/// `out[i]` is 0 and `found[i]` is false. Each query takes O(log n) time, but they go down the tree
/// together so that their cache misses overlap.
///
/// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
/// `ranks`; otherwise the arrays must not overlap.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `ranks` or `out` is
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_select_many(
    set: Option<&fs_set>,
    ranks: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not partly
    // overlap.
    unsafe { query_many(set, Query::Select, ranks, n, out, found) }
}

/// For each `i` below `n`, sets `out[i]` to the largest key that is less than `keys[i]`, and
/// `found[i]` to true. If there is no such key, `out[i]` is 0 and `found[i]` is false. Each query
/// takes O(log n) time, but they go down the tree together so that their cache misses overlap.
///
/// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
/// `keys`; otherwise the arrays must not overlap.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_pred_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not partly
    // overlap.
    unsafe { query_many(set, Query::Pred, keys, n, out, found) }
}

/// For each `i` below `n`, sets `out[i]` to the smallest key that is greater than OR EQUAL TO
/// `keys[i]`, and `found[i]` to true. If there is no such key, `out[i]` is 0 and `found[i]` is
/// false. Each query takes O(log n) time, but they go down the tree together so that their cache
/// misses overlap.
///
/// Each array must have `n` elements, but `found` may be NULL. `out` may be the same array as
/// `keys`; otherwise the arrays must not overlap.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `n` is not 0 and `keys` or `out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_succ_many(
    set: Option<&fs_set>,
    keys: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
) -> i32 {
    // SAFETY: the caller guarantees arrays that are null or have `n` elements, and do not partly
    // overlap.
    unsafe { query_many(set, Query::Succ, keys, n, out, found) }
}

/// Reduces the set's memory by repacking its keys into full nodes. It takes O(n) time, and briefly
/// needs memory for both the old set and the new.
///
/// Removals return memory without this call. The call recovers the unused space in partly filled
/// nodes, which is typically about a quarter of the total. A snapshot keeps the old nodes until it
/// is released.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_MEMORY`, with the set unchanged, if an allocation
/// fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_shrink(set: MutPtr<'_, fs_set>) -> i32 {
    status(|| set.writable()?.shrink())
}

/// Writes `count` to `out`, unless that is null. `out` is a raw pointer, not a reference, because
/// the C caller may point it into one of the call's input arrays.
///
/// # Safety
/// `out` must be null or writable, and any array that it points into must no longer be borrowed.
pub(super) unsafe fn write_count(count: u64, out: *mut u64) {
    // SAFETY: the caller guarantees that `out` is null or writable, and not borrowed.
    write_output(Some(count), unsafe { out.cast::<MaybeUninit<_>>().as_mut() });
}

/// Implements the `fs_*_many` queries. `Query::Contains` requires `found`, and the others `out`.
///
/// # Safety
/// Each array must be null or have `n` elements. `out` must equal `input` or not overlap it.
unsafe fn query_many(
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
        // SAFETY: `query_in_batches` has the same requirements as this function.
        unsafe { query_in_batches(input, n, out, found, |batch| set.raw.answer(query, batch)) }
    })
}

/// Passes `input` to `answer` in batches of up to [`BATCH`], and writes the results to whichever of
/// `out` and `found` is not null.
///
/// # Safety
/// Each array must be null or have `n` elements. `out` must equal `input` or not overlap it.
#[inline(always)]
pub(super) unsafe fn query_in_batches(
    input: *const u64,
    n: usize,
    out: *mut u64,
    found: *mut bool,
    answer: impl Fn(Batch<'_>),
) -> Result<(), Error> {
    let input = array_start(input.cast_mut(), n)?;
    let buffer = &mut BatchBuffer::new();
    for start in (0..n).step_by(BATCH) {
        let count = BATCH.min(n - start);
        // SAFETY: `start..start + count` lies within each array, and the input is no longer
        // borrowed when the outputs are written.
        unsafe {
            buffer.batch(count).values.copy_from_slice(array(input.add(start).as_ptr(), count)?);
            answer(buffer.batch(count));
            let answers = buffer.batch(count);
            if !out.is_null() {
                out.add(start).copy_from_nonoverlapping(answers.values.as_ptr(), count);
            }
            if !found.is_null() {
                found.add(start).copy_from_nonoverlapping(answers.found.as_ptr(), count);
            }
        }
    }
    Ok(())
}
