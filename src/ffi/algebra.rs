//! The C functions that combine or compare two sets.

use std::mem::MaybeUninit;

use super::convert::{new_handle, required, status};
use super::handle::{Handle, MutPtr, fs_set};
use super::set::fs_len;
use crate::{Error, Set};

/// Creates a set of the keys that are in `a`, in `b` or in both, and writes it to `out`. With
/// multisets, each key gets the larger of its two numbers of copies.
///
/// The sets must both be plain sets or both be multisets. The result has the flags, label and
/// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
///
/// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
/// of plain sets 64 values at a time.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
/// - `FUSIONSET_ERR_LIMIT` if the length of the result would exceed 2^63 - 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_union(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.union(&*required(b)?).map(fs_set::into_handle))
}

/// Creates a set of the keys that are in both `a` and `b`, and writes it to `out`. With multisets,
/// each key gets the smaller of its two numbers of copies.
///
/// The sets must both be plain sets or both be multisets. The result has the flags, label and
/// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
///
/// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
/// of plain sets 64 values at a time. If one set is much smaller (currently, under 1/16 as many
/// distinct keys), the call instead looks up each of its keys in the other, in O(log n) time each.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_intersection(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.intersection(&*required(b)?).map(fs_set::into_handle))
}

/// Creates a set of the keys that are in `a` but not in `b`, and writes it to `out`. With
/// multisets, each key gets its number of copies in `a` minus its number in `b`, if that is
/// positive.
///
/// The sets must both be plain sets or both be multisets. The result has the flags, label and
/// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
///
/// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
/// of plain sets 64 values at a time. If `a` is much smaller than `b` (currently, under 1/16 as
/// many distinct keys), the call instead looks up each key of `a` in `b`, in O(log n) time each.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub extern "C" fn fs_difference(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.difference(&*required(b)?).map(fs_set::into_handle))
}

/// Creates a set of the keys that are in exactly one of `a` and `b`, and writes it to `out`. With
/// multisets, each key gets the absolute difference of its two numbers of copies.
///
/// The sets must both be plain sets or both be multisets. The result has the flags, label and
/// allocator of `a`. The caller must free the result with `fs_free`. `out` must not be NULL.
///
/// It takes time linear in the number of distinct keys in both sets, and processes the dense parts
/// of plain sets 64 values at a time.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset, or a pointer is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
/// - `FUSIONSET_ERR_LIMIT` if the length of the result would exceed 2^63 - 1.
#[unsafe(no_mangle)]
pub extern "C" fn fs_symmetric_difference(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.symmetric_difference(&*required(b)?).map(fs_set::into_handle))
}

/// Adds the keys of `b` to `a`. With multisets, each key of `a` ends up with the larger of its two
/// numbers of copies. The sets must both be plain sets or both be multisets. They may be the same
/// set, which then stays as it is.
///
/// If `b` is small (currently, up to about a quarter as many distinct keys as `a`), the call
/// updates `a` in place, in O(log n) time for each distinct key of `b`. Otherwise, or if the length
/// might exceed its limit, it rebuilds `a` in time linear in both sets, and briefly needs memory
/// for both the old `a` and the new.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
/// - `FUSIONSET_ERR_LIMIT` if the length of `a` would exceed 2^63 - 1. `a` is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. `a` may be partly updated: each key has either
///   its old number of copies or its new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_union_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes null or valid handles, and has exclusive access to `a`.
    unsafe { in_place(a, b, Set::union_with, |_| {}) }
}

/// Removes from `a` the keys that are not in `b`. With multisets, each key of `a` ends up with the
/// smaller of its two numbers of copies. The sets must both be plain sets or both be multisets.
/// They may be the same set, which then stays as it is.
///
/// The call builds the result beside the old `a`, in time linear in both sets. If one set is much
/// smaller (currently, under 1/16 as many distinct keys), it takes O(log n) time for each key of
/// that one, plus the time to free the old nodes. If there is no memory for the result, it removes
/// the unwanted keys one by one instead, which needs memory only while a snapshot lives.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails while a snapshot of `a` lives. Each key then has
///   either its old number of copies or its new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_intersect_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes null or valid handles, and has exclusive access to `a`.
    unsafe { in_place(a, b, Set::intersect_with, |_| {}) }
}

/// Removes from `a` the keys that are in `b`. With multisets, each key of `a` loses as many copies
/// as it has in `b`, or all of them if it has fewer. The sets must both be plain sets or both be
/// multisets. They may be the same set, which then becomes empty.
///
/// It takes at most O(log n) time for each distinct key of `b`, and allocates only while a snapshot
/// lives.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails while a snapshot of `a` lives. Each key then has
///   either its old number of copies or its new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_subtract(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes null or valid handles, and has exclusive access to `a`.
    unsafe { in_place(a, b, Set::subtract, Set::clear) }
}

/// Removes from `a` the keys that are in both sets, and adds the keys that are only in `b`. With
/// multisets, each key of `a` ends up with the absolute difference of its two numbers of copies.
/// The sets must both be plain sets or both be multisets. They may be the same set, which then
/// becomes empty.
///
/// If `b` is small (currently, up to about a quarter as many distinct keys as `a`), the call
/// updates `a` in place, in O(log n) time for each distinct key of `b`. Otherwise, or if the length
/// might exceed its limit, it rebuilds `a` in time linear in both sets, and briefly needs memory
/// for both the old `a` and the new.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_ARGUMENT` if only one of the sets is a multiset. `a` is unchanged.
/// - `FUSIONSET_ERR_LIMIT` if the length of `a` would exceed 2^63 - 1. `a` is unchanged.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails. `a` may be partly updated: each key has either
///   its old number of copies or its new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_symmetric_difference_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes null or valid handles, and has exclusive access to `a`.
    unsafe { in_place(a, b, Set::symmetric_difference_with, Set::clear) }
}

/// Returns true if every key of `a` is in `b`, with at least as many copies. Either set may be a
/// multiset. It takes at most linear time, and stops at the first key that `b` lacks.
#[unsafe(no_mangle)]
pub extern "C" fn fs_is_subset(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    a.zip(b).map_or(fs_len(a) == 0, |(a, b)| a.get().is_subset(&b.get()))
}

/// Returns true if `a` and `b` have no key in common. Either set may be a multiset. It takes at
/// most linear time, and stops at the first common key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_is_disjoint(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    a.zip(b).is_none_or(|(a, b)| a.get().is_disjoint(&b.get()))
}

/// Returns true if `a` and `b` hold the same keys, each with the same number of copies. Flags and
/// labels are ignored, so a plain set can equal a multiset. It takes at most linear time, and stops
/// at the first difference.
#[unsafe(no_mangle)]
pub extern "C" fn fs_equal(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => *a.get() == *b.get(),
        _ => fs_len(a) == fs_len(b),
    }
}

/// Applies `change` to `a` and `b`. If they are the same set, it applies `with_itself` instead,
/// because Rust forbids a mutable and a shared reference to one value.
///
/// # Safety
/// Each pointer must be null or a valid handle. During the call, nothing may write to `b`, and
/// nothing else may use `a` unless it is read-only.
unsafe fn in_place(
    a: *mut fs_set,
    b: *const fs_set,
    change: fn(&mut Set, &Set) -> Result<(), Error>,
    with_itself: fn(&mut Set),
) -> i32 {
    status(|| {
        let is_same_set = std::ptr::eq(a, b);
        // SAFETY: the caller guarantees that `a` is null, read-only, or a set that nothing else
        // uses.
        let mut a = unsafe { MutPtr::new(a) }.writable()?;
        if is_same_set {
            with_itself(&mut a);
            return Ok(());
        }
        // SAFETY: `b` is null or a valid handle that nothing writes to, and is not the same as `a`.
        change(&mut a, &*required(unsafe { b.as_ref() })?)
    })
}
