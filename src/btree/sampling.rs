//! Keeping a tree's [`Hints`](super::hints::Hints) up to date, by sampling its leaves.

use super::config::TreeConfig;
use super::count_mode::CountMode;
use super::tree::Tree;
use crate::leaf::{LayoutHint, LayoutHistogram, Leaf};
use crate::sys::simd::compiled_for;

/// The number of leaves in a sample.
const SAMPLES: u64 = 16;

/// In a tree of up to this many bytes, prefetching a whole leaf slows a single call.
const MIN_BYTES_TO_PREFETCH: usize = 1 << 20;
/// In a tree of up to this many bytes, a batch gains less by a pipeline than that costs.
const MIN_BYTES_TO_PIPELINE: usize = 4 << 20;

impl<C: TreeConfig> Tree<C> {
    /// Records that leaves have been split, merged or re-encoded. It refreshes the hints the 64th
    /// time, and every 256th.
    #[inline(always)]
    pub(super) fn record_restructuring(&mut self) {
        self.hints.restructurings = self.hints.restructurings.wrapping_add(1);
        if self.hints.restructurings.is_multiple_of(256) || self.hints.restructurings == 64 {
            self.refresh_hints();
        }
    }

    /// Sets the hints for a tree that has leaves of these layouts.
    #[inline(never)]
    pub(super) fn set_hints(&mut self, layouts: &LayoutHistogram) {
        if C::Leaf::HAS_LAYOUTS && self.root.is_inner() {
            self.hints.layout = layouts.hint();
        }
        self.hints.is_large = self.node_bytes() > MIN_BYTES_TO_PIPELINE;
        // An operation on a bitmap reads only two of its six cache lines, so fetching all is a
        // waste.
        self.hints.prefetches =
            self.node_bytes() > MIN_BYTES_TO_PREFETCH && self.hints.layout != LayoutHint::BITMAP;
    }

    /// Samples the leaves at evenly spaced ranks, which weights them as random queries would.
    #[cold]
    fn refresh_hints(&mut self) {
        let (mut layouts, tree) = (LayoutHistogram::default(), &*self);
        for i in 0..if C::Leaf::HAS_LAYOUTS { SAMPLES } else { 0 } {
            let rank = self.len / (2 * SAMPLES) * (2 * i + 1);
            if let Some((leaf, _)) =
                compiled_for!(tree.isa, tree.leaf_for_rank(tree.isa, CountMode::Bits64, rank))
            {
                layouts.add(leaf.layout(), 1);
            }
        }
        self.set_hints(&layouts);
    }
}
