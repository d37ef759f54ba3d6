//! Calls on two sets.

use std::mem::MaybeUninit;

use super::convert::{new_handle, required};
use super::handle::fs_set;
use super::single::fs_len;

/// Makes a set of the keys in `a` or `b`; a multiset gets the greater number of copies.
///
/// This and the two calls below take two sets or two multisets, and linear time. The result has the
/// flags, the label and the allocator of `a`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_union(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.union(&*required(b)?).map(fs_set::adopt))
}

/// Makes a set of the keys in both `a` and `b`; a multiset gets the lesser number of copies. If
/// one is far smaller, the time follows that one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_intersection(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.intersection(&*required(b)?).map(fs_set::adopt))
}

/// Makes a set of the keys in `a` but not in `b`; a multiset gets the copies that are left over.
#[unsafe(no_mangle)]
pub extern "C" fn fs_difference(
    a: Option<&fs_set>,
    b: Option<&fs_set>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || required(a)?.difference(&*required(b)?).map(fs_set::adopt))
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
