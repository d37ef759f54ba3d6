//! Finding out what a tree's leaves are like, to choose the fastest way through them.
//!
//! If nearly all have one shape, code for that very shape wins, since the CPU guesses the branch
//! to it. If not, code that suits every shape without a branch does. Both give the same answers,
//! so a survey that is out of date costs only time.

use super::config::TreeConfig;
use crate::leaf::{LayoutHint, Leaf};
use crate::sys::simd::{LINE, prefetch_part};

pub(super) struct Hints {
    /// The shape of nearly all leaves.
    pub(super) layout: LayoutHint,
    /// Whether to ask for a whole leaf as soon as its address is known.
    pub(super) prefetches: bool,
    /// How often leaves have been made anew.
    pub(super) restructurings: u32,
}

impl Hints {
    pub(super) const INITIAL: Self =
        Self { layout: LayoutHint::TWO_HEAD_LINES, prefetches: false, restructurings: 0 };

    /// Which lines of a leaf a call wants would show only when the first has arrived.
    #[inline(always)]
    pub(super) fn prefetch_keys<C: TreeConfig>(&self, leaf: &C::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, LINE..C::Leaf::KEY_BYTES);
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_values<C: TreeConfig>(&self, leaf: &C::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, C::Leaf::KEY_BYTES..size_of::<C::Leaf>());
        }
    }
}
