//! What a tree can be ordered by: one word, or two.

use std::ops::{Add, Div, Mul, Sub};

/// An unsigned integer. Of two words, the high one decides first.
pub(crate) trait TreeKey:
    Copy
    + Default
    + Ord
    + From<u64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Send
    + Sync
    + 'static
{
    const ZERO: Self;
    const ONE: Self;
    const MAX: Self;

    /// One more, unless this is the greatest.
    #[inline(always)]
    fn next(self) -> Option<Self> {
        (self != Self::MAX).then(|| self + Self::ONE)
    }

    /// One less, unless this is zero.
    #[inline(always)]
    fn previous(self) -> Option<Self> {
        (self != Self::ZERO).then(|| self - Self::ONE)
    }
}

impl TreeKey for u64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const MAX: Self = Self::MAX;
}

impl TreeKey for u128 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const MAX: Self = Self::MAX;
}
