//! Counting in 32 bits while a tree's length allows it, and in 64 from there on.

use super::config::TreeConfig;
use super::link::Inner;
use super::tree::Tree;
use crate::node::{MAX_32_BIT_TOTAL, NodeCounts};

/// Whether a tree's counts all fit 32 bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CountMode {
    Bits32,
    Bits64,
}

/// Evaluates `$work` in a function compiled for `$tree`, where `$mode` is a constant. The one for
/// huge trees is another function, so it costs the usual one nothing.
macro_rules! with_count_mode {
    ($tree:expr, $mode:ident => $work:expr) => {
        match $tree.count_mode() {
            CountMode::Bits32 => with_count_mode!($tree, $mode = CountMode::Bits32, $work),
            CountMode::Bits64 => $crate::sys::simd::out_of_line(move || {
                with_count_mode!($tree, $mode = CountMode::Bits64, $work)
            }),
        }
    };
    ($tree:expr, $mode:ident = $value:expr, $work:expr) => {
        $crate::sys::simd::compiled_for!($tree.isa, {
            let $mode = $value;
            $work
        })
    };
}
pub(super) use with_count_mode;

impl<C: TreeConfig> Tree<C> {
    #[inline(always)]
    pub(super) fn count_mode(&self) -> CountMode {
        if self.len <= MAX_32_BIT_TOTAL { CountMode::Bits32 } else { CountMode::Bits64 }
    }
}

impl<C: TreeConfig> Inner<C> {
    /// The child that holds the key of `rank`.
    #[inline(always)]
    pub(super) fn child_for_rank(&self, isa: C::Isa, mode: CountMode, rank: u64) -> usize {
        let i = match mode {
            CountMode::Bits32 => self.counts.find_32(isa, rank),
            CountMode::Bits64 => self.counts.find(isa, rank),
        };
        i % Self::FANOUT
    }

    /// The number of keys below the children before child `i`.
    #[inline(always)]
    pub(super) fn weight_before(&self, mode: CountMode, i: usize) -> u64 {
        match mode {
            CountMode::Bits32 => self.counts.weight_before_32(i),
            CountMode::Bits64 => self.counts.weight_before(i),
        }
    }

    /// Gives the child that holds `rank`, and makes `rank` relative to it.
    #[inline(always)]
    pub(super) fn select_child(&self, isa: C::Isa, mode: CountMode, rank: &mut u64) -> usize {
        let i = self.child_for_rank(isa, mode, *rank);
        *rank -= self.weight_before(mode, i);
        i
    }

    /// Counts `delta` more keys below child `i`.
    #[inline(always)]
    pub(super) fn add_weight(&mut self, isa: C::Isa, mode: CountMode, i: usize, delta: i64) {
        match mode {
            CountMode::Bits32 => self.counts.add_32(isa, i, delta),
            CountMode::Bits64 => self.counts.add(isa, i, delta),
        }
    }
}
