//! Keeping a tree's [`Hints`](super::hints::Hints) up to date, by sampling its leaves.

use super::config::TreeConfig;
use super::count_mode::CountMode;
use super::tree::Tree;
use crate::leaf::{LayoutHint, Leaf};
use crate::sys::simd::compiled_for;

/// The number of leaves in a sample.
const SAMPLES: u64 = 16;

/// A tree of up to this many bytes is assumed to be in the cache, and is not prefetched.
const MIN_BYTES_TO_PREFETCH_LEAVES: usize = 256 << 10;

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

    #[cold]
    pub(super) fn refresh_hints(&mut self) {
        if C::Leaf::HAS_LAYOUTS && self.root.is_inner() {
            self.hints.layout = self.sample_layouts().unwrap_or(LayoutHint::MIXED);
        }
        // An operation on a bitmap reads only two of its six cache lines, so fetching all is a
        // waste.
        self.hints.prefetches = self.node_bytes() > MIN_BYTES_TO_PREFETCH_LEAVES
            && self.hints.layout != LayoutHint::BITMAP;
    }

    /// Samples the leaves at evenly spaced ranks, which weights them as random queries would.
    fn sample_layouts(&self) -> Option<LayoutHint> {
        let mut layouts = [LayoutHint::MIXED; SAMPLES as usize];
        for (i, layout) in (0..).zip(&mut layouts) {
            let rank = self.len / (2 * SAMPLES) * (2 * i + 1);
            *layout =
                compiled_for!(self.isa, self.leaf_for_rank(CountMode::Bits64, rank))?.0.layout();
        }
        Some(LayoutHint::from_sample(&layouts))
    }
}
