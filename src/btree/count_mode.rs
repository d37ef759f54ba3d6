//! Using 32-bit counts while a tree's length allows it, and 64-bit counts beyond that.
//!
//! A vector node stores the low and the high halves of its counts in separate cache lines. While
//! the tree has fewer than about 2^31 keys, the high halves are zero and an operation can ignore
//! them.

use super::config::TreeConfig;
use super::store::Inner;
use super::tree::Tree;
use crate::node::{MAX_32_BIT_TOTAL, NodeCounts};
use crate::sys::simd::Isa;

/// How much of each count an operation reads and writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CountMode {
    /// Only the low half. The tree has at most `MAX_32_BIT_TOTAL` keys.
    Bits32,
    /// Both halves. This is correct for any tree.
    Bits64,
}

impl CountMode {
    #[inline(always)]
    pub(super) fn for_len(len: u64) -> Self {
        if len <= MAX_32_BIT_TOTAL { Self::Bits32 } else { Self::Bits64 }
    }
}

/// Evaluates `$work` as `with_isa!` does, with `$mode` bound to the tree's [`CountMode`] as a
/// constant. The 64-bit version is a separate function, so it costs the common case nothing.
macro_rules! with_count_mode {
    ($tree:expr, |$isa:ident, $mode:ident| $work:expr) => {
        if const { <C::Counts as $crate::node::NodeCounts>::HAS_32_BIT_MODE }
            && $tree.count_mode() == CountMode::Bits64
        {
            $crate::sys::simd::out_of_line(move || {
                with_count_mode!($tree, $isa, $mode = CountMode::Bits64, $work)
            })
        } else {
            with_count_mode!($tree, $isa, $mode = CountMode::Bits32, $work)
        }
    };
    ($tree:expr, $isa:ident, $mode:ident = $value:expr, $work:expr) => {
        $crate::btree::config::with_isa!($tree.isa, |$isa| {
            let $mode = $value;
            $work
        })
    };
}
pub(super) use with_count_mode;

impl<C: TreeConfig> Tree<C> {
    #[inline(always)]
    pub(super) fn count_mode(&self) -> CountMode {
        CountMode::for_len(self.len)
    }
}

impl<C: TreeConfig> Inner<C> {
    /// The index of the child that holds the key of `rank`.
    #[inline(always)]
    pub(super) fn child_for_rank(&self, isa: impl Isa, mode: CountMode, rank: u64) -> usize {
        let i = match mode {
            CountMode::Bits32 => self.counts.find_32(isa, rank),
            CountMode::Bits64 => self.counts.find(isa, rank),
        };
        i % Self::FANOUT
    }

    /// The total weight of the children before child `i`.
    #[inline(always)]
    pub(super) fn weight_before(&self, mode: CountMode, i: usize) -> u64 {
        match mode {
            CountMode::Bits32 => self.counts.weight_before_32(i),
            CountMode::Bits64 => self.counts.weight_before(i),
        }
    }

    /// Returns the index of the child that holds `rank`, and makes `rank` relative to that child.
    #[inline(always)]
    pub(super) fn select_child(&self, isa: impl Isa, mode: CountMode, rank: &mut u64) -> usize {
        let i = self.child_for_rank(isa, mode, *rank);
        *rank -= self.weight_before(mode, i);
        i
    }

    /// Adds `delta` to the weight of child `i`.
    #[inline(always)]
    pub(super) fn add_weight(&mut self, isa: impl Isa, mode: CountMode, i: usize, delta: i64) {
        match mode {
            CountMode::Bits32 => self.counts.add_32(isa, i, delta),
            CountMode::Bits64 => self.counts.add(isa, i, delta),
        }
    }
}
