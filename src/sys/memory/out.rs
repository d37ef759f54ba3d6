//! Write-only outputs, which may be uninitialised, as a C caller's arrays are.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

/// A place for a `T` that can be written but never read.
///
/// It is written through a shared reference. With `&mut`, safe code could swap two of them, and so
/// move an uninitialised value into initialised memory.
#[repr(transparent)]
pub(crate) struct Out<T>(Cell<MaybeUninit<T>>);

impl<T: Copy> Out<T> {
    /// Views initialised `values` as outputs.
    #[inline(always)]
    pub(crate) fn from_slice(values: &mut [T]) -> &[Self] {
        // SAFETY: the layouts are the same, the borrow is exclusive, and only whole `T`s are ever
        // written to an `Out`.
        unsafe { &*(ptr::from_mut(values) as *const [Self]) }
    }

    #[inline(always)]
    pub(crate) fn set(&self, value: T) {
        self.0.set(MaybeUninit::new(value));
    }

    /// Copies `values` to `outs`. It panics unless their lengths are equal.
    pub(crate) fn copy_from(outs: &[Self], values: &[T]) {
        assert_eq!(outs.len(), values.len());
        // SAFETY: outputs may be written through a shared reference, and there is one for each
        // value. Nothing else can refer to their memory as `T`s, so the two slices do not overlap.
        unsafe { Self::as_mut_ptr(outs).copy_from_nonoverlapping(values.as_ptr(), values.len()) }
    }

    /// A pointer through which whole values may be written to `outs`.
    #[inline(always)]
    pub(crate) fn as_mut_ptr(outs: &[Self]) -> *mut T {
        outs.as_ptr().cast_mut().cast()
    }
}
