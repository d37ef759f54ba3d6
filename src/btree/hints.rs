//! Finding out what a tree's leaves are like, to choose the fastest way through them.
//!
//! If nearly all have one shape, code for that very shape wins, since the CPU guesses the branch
//! to it. If not, code that suits every shape without a branch does. Both give the same answers,
//! so a survey that is out of date costs only time.

use super::count_mode::CountMode;
use super::tree::{Tree, TreeConfig};
use crate::leaf::{LayoutHint, Leaf};
use crate::sys::simd::{LINE, compiled_for, prefetch_part};

/// How many leaves are looked at.
const SAMPLES: u64 = 16;

/// A tree of fewer bytes is taken to be in the cache.
const CACHE_BYTES: usize = 256 << 10;

pub(super) struct Hints {
    /// The shape of nearly all leaves.
    pub(super) layout: LayoutHint,
    /// Whether to ask for a whole leaf as soon as its address is known.
    pub(super) prefetches: bool,
    /// How often leaves have been made anew.
    restructurings: u32,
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

impl<C: TreeConfig> Tree<C> {
    /// Notes that some leaves have been made anew, and now and then surveys them all.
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
        // A call on a bitmap reads one line beside the first.
        self.hints.prefetches =
            self.node_bytes() > CACHE_BYTES && self.hints.layout != LayoutHint::BITMAP;
    }

    /// Looks at the leaves of evenly spaced ranks, as queries would meet them.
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
