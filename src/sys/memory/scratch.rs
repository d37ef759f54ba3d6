//! A buffer on the stack that costs only as much time as the part of it that is used.

use std::mem::MaybeUninit;

/// An array of `N` words, each of which is zeroed when it is first borrowed.
pub(crate) struct Scratch<const N: usize> {
    /// The words before this index are initialised.
    initialised: usize,
    words: [MaybeUninit<u64>; N],
}

impl<const N: usize> Scratch<N> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { initialised: 0, words: [const { MaybeUninit::uninit() }; N] }
    }

    /// The first `len` words, which keep their values from one call to the next.
    #[inline(always)]
    pub(crate) fn first(&mut self, len: usize) -> &mut [u64] {
        let words = &mut self.words[..len];
        if len > self.initialised {
            words[self.initialised..].fill(MaybeUninit::new(0));
            self.initialised = len;
        }
        // SAFETY: these words are initialised, and `MaybeUninit<u64>` has the layout of a `u64`.
        unsafe { &mut *(std::ptr::from_mut(words) as *mut [u64]) }
    }
}
