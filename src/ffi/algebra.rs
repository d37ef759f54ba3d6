//! Calls on two sets.

use std::mem::MaybeUninit;

use super::convert::{new_handle, required, required_mut, status};
use super::handle::{Handle, fs_set};
use super::set::fs_len;
use crate::{Error, Set};

/// Makes a set of the keys in `a` or `b`; a multiset gets the greater number of copies.
///
/// This and the three calls below take two sets or two multisets, and linear time. Close keys of a
/// plain set move 64 at a time. The result has the flags, the label and the allocator of `a`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_union(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.union(&*required(b)?).map(fs_set::into_handle))
}

/// Makes a set of the keys in both `a` and `b`; a multiset gets the lesser number of copies. If
/// one is far smaller, the time follows that one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_intersection(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.intersection(&*required(b)?).map(fs_set::into_handle))
}

/// Makes a set of the keys in `a` but not in `b`; a multiset gets the copies that are left over.
/// If `a` is far smaller, the time follows `a`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_difference(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.difference(&*required(b)?).map(fs_set::into_handle))
}

/// Makes a set of the keys in exactly one of `a` and `b`; a multiset gets the copies that one has
/// more than the other.
#[unsafe(no_mangle)]
pub extern "C" fn fs_symmetric_difference(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.symmetric_difference(&*required(b)?).map(fs_set::into_handle))
}

/// Gives `a` the keys that `fs_union` would give a new set.
///
/// This and the three calls below take two sets or two multisets, which may be the same one. If `b`
/// is far smaller, the time depends on its size and on the memory freed, not on the size of `a`.
///
/// With a larger `b`, this call holds the old keys of `a` and the new for a moment. If it fails
/// with `FUSIONSET_ERR_MEMORY`, each key has either its old number of copies or its new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_union_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes handles.
    unsafe { in_place(a, b, Set::union_with, |_| {}) }
}

/// `fs_intersection` in place. It builds the result beside the old keys, and without memory for
/// that removes the others one by one. So it never runs out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_intersect_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes handles.
    unsafe { in_place(a, b, Set::intersect_with, |_| {}) }
}

/// `fs_difference` in place. It never allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_subtract(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes handles.
    unsafe { in_place(a, b, Set::subtract, Set::clear) }
}

/// `fs_symmetric_difference` in place, with the memory and the errors of `fs_union_with`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_symmetric_difference_with(a: *mut fs_set, b: *const fs_set) -> i32 {
    // SAFETY: the caller passes handles.
    unsafe { in_place(a, b, Set::symmetric_difference_with, Set::clear) }
}

/// Whether `b` has every key of `a`, with as many copies at least. It stops at the first that is
/// missing. Here and in the two calls below, a set may be paired with a multiset.
#[unsafe(no_mangle)]
pub extern "C" fn fs_is_subset(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    a.zip(b).map_or(fs_len(a) == 0, |(a, b)| a.get().is_subset(&b.get()))
}

/// Whether `a` and `b` have no key in common. It stops at the first that they have.
#[unsafe(no_mangle)]
pub extern "C" fn fs_is_disjoint(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    a.zip(b).is_none_or(|(a, b)| a.get().is_disjoint(&b.get()))
}

/// Whether `a` and `b` hold the same keys the same number of times, whatever their flags and
/// labels.
#[unsafe(no_mangle)]
pub extern "C" fn fs_equal(a: Option<&fs_set>, b: Option<&fs_set>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => *a.get() == *b.get(),
        _ => fs_len(a) == fs_len(b),
    }
}

/// Calls `change`, or `with_itself` where Rust would not let one set be both arguments.
///
/// # Safety
/// Each pointer is null or a handle, and nothing else uses `a` or writes `b`.
unsafe fn in_place(
    a: *mut fs_set,
    b: *const fs_set,
    change: fn(&mut Set, &Set) -> Result<(), Error>,
    with_itself: fn(&mut Set),
) -> i32 {
    status(|| {
        let is_itself = std::ptr::eq(a, b);
        // SAFETY: the caller's promise.
        let mut a = required_mut(unsafe { a.as_mut() })?;
        if is_itself {
            with_itself(&mut a);
            return Ok(());
        }
        // SAFETY: the caller's promise, and `b` is another set than `a`.
        change(&mut a, &*required(unsafe { b.as_ref() })?)
    })
}
