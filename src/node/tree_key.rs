//! The types that a tree can be ordered by: `u64`, and `u128` for a board's (score, member) pairs.

use std::ops::{Add, Div, Mul, Sub};

/// An unsigned integer that is a key of a tree.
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

    /// The next integer, or `None` after the greatest.
    #[inline(always)]
    fn next(self) -> Option<Self> {
        (self != Self::MAX).then(|| self + Self::ONE)
    }

    /// The previous integer, or `None` before zero.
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
