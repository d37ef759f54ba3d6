//! Outputs that may not be initialised yet, as a C caller's are.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr;

/// Room for a `T` that can only be written. Slots are shared rather than mutable, so that none can
/// be swapped with another, which could put an uninitialised value into initialised memory.
#[repr(transparent)]
pub(crate) struct Out<T>(Cell<MaybeUninit<T>>);

impl<T: Copy> Out<T> {
    #[inline(always)]
    pub(crate) fn from_slice(values: &mut [T]) -> &[Self] {
        // SAFETY: the layouts are the same, the borrow is exclusive, and a slot is only ever given
        // a whole `T`.
        unsafe { &*(ptr::from_mut(values) as *const [Self]) }
    }

    #[inline(always)]
    pub(crate) fn set(&self, value: T) {
        self.0.set(MaybeUninit::new(value));
    }

    /// Fills `outs` with `values`, which must be as many.
    pub(crate) fn copy_from(outs: &[Self], values: &[T]) {
        assert_eq!(outs.len(), values.len());
        // SAFETY: slots may be written through a shared reference, and there is one for each value.
        // Nothing else can refer to their memory as `T`s, so the two do not overlap.
        unsafe { Self::as_mut_ptr(outs).copy_from_nonoverlapping(values.as_ptr(), values.len()) }
    }

    /// For writing whole values to `outs`.
    #[inline(always)]
    pub(crate) fn as_mut_ptr(outs: &[Self]) -> *mut T {
        outs.as_ptr().cast_mut().cast()
    }
}
