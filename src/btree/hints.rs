//! What a tree knows about its leaves in general, which lets it choose the fastest code for them.
//!
//! If nearly all leaves have the same layout, code specialised for that layout is fastest, since
//! the CPU predicts the branch to it. If layouts are mixed, branchless code that handles them all
//! is faster. Both give the same answers, so a stale hint costs only time. `sampling.rs` updates
//! the hints.

use super::config::TreeConfig;
use crate::leaf::{LayoutHint, Leaf};
use crate::sys::simd::{LINE, prefetch_part};

#[derive(Clone, Copy)]
pub(super) struct Hints {
    /// The layout that nearly all leaves have, if there is one.
    pub(super) layout: LayoutHint,
    /// Whether batches should overlap their cache misses.
    pub(super) is_large: bool,
    /// Whether to prefetch a whole leaf as soon as its address is known.
    pub(super) prefetches: bool,
    /// How many times leaves have been split, merged or re-encoded. It times the next sample.
    pub(super) restructurings: u32,
}

impl Hints {
    pub(super) const INITIAL: Self = Self {
        layout: LayoutHint::TWO_HEAD_LINES,
        is_large: false,
        prefetches: false,
        restructurings: 0,
    };

    /// Prefetches all the leaf's keys. Which of its cache lines an operation needs is known only
    /// once the first has arrived, so loading them on demand would cost two misses in a row.
    #[inline(always)]
    pub(super) fn prefetch_keys<C: TreeConfig>(&self, leaf: &C::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, LINE..C::Leaf::KEY_BYTES);
        }
    }

    /// Prefetches the values of a map's leaf.
    #[inline(always)]
    pub(super) fn prefetch_values<C: TreeConfig>(&self, leaf: &C::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, C::Leaf::KEY_BYTES..size_of::<C::Leaf>());
        }
    }
}
