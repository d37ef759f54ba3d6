//! Finding out what a tree's leaves are like, to choose the fastest way through them.
//!
//! If nearly all have one shape, code for that very shape wins, since the CPU guesses the branch
//! to it. If not, code that suits every shape without a branch does. Both give the same answers,
//! so a survey that is out of date costs only time.

use super::{Kind, Size, Tree};
use crate::leaf::{Leaf, Shape};
use crate::simd::{LINE, compiled_for, prefetch_part};

/// How many leaves are looked at.
const SAMPLES: u64 = 16;

/// A tree of fewer bytes is taken to be in the cache.
const CACHED: usize = 256 << 10;

pub(super) struct Survey {
    /// The shape of nearly all leaves.
    pub(super) usual: Shape,
    /// Whether to ask for a whole leaf as soon as its address is known.
    pub(super) prefetches: bool,
    /// How often leaves have been made anew.
    reshapings: u32,
}

impl Survey {
    pub(super) const FIRST: Self = Self { usual: Shape::SHORT, prefetches: false, reshapings: 0 };

    /// Which lines of a leaf a call wants would show only when the first has arrived.
    #[inline(always)]
    pub(super) fn prefetch_keys<K: Kind>(&self, leaf: &K::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, LINE..K::Leaf::KEY_BYTES);
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_values<K: Kind>(&self, leaf: &K::Leaf) {
        if self.prefetches {
            prefetch_part(leaf, K::Leaf::KEY_BYTES..size_of::<K::Leaf>());
        }
    }
}

impl<K: Kind> Tree<K> {
    /// Notes that some leaves have been made anew, and now and then surveys them all.
    #[inline(always)]
    pub(super) fn note_reshaping(&mut self) {
        self.survey.reshapings = self.survey.reshapings.wrapping_add(1);
        if self.survey.reshapings.is_multiple_of(256) || self.survey.reshapings == 64 {
            self.take_survey();
        }
    }

    #[cold]
    pub(super) fn take_survey(&mut self) {
        if K::Leaf::HAS_SHAPES && self.root.is_inner() {
            self.survey.usual = self.usual_shape().unwrap_or(Shape::MIXED);
        }
        // A call on a bitmap reads one line beside the first.
        self.survey.prefetches = self.node_bytes() > CACHED && self.survey.usual != Shape::BITMAP;
    }

    /// Looks at the leaves of evenly spaced ranks, as queries would meet them.
    fn usual_shape(&self) -> Option<Shape> {
        let mut shapes = [Shape::MIXED; SAMPLES as usize];
        for (i, shape) in (0..).zip(&mut shapes) {
            let rank = self.len / (2 * SAMPLES) * (2 * i + 1);
            *shape = compiled_for!(self.isa, self.leaf_at(Size::Any, rank))?.0.shape();
        }
        Some(Shape::usual(&shapes))
    }
}
