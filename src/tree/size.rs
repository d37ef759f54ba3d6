//! Counting in 32 bits while a tree's length allows it, and in 64 from there on.

use super::{Inner, Kind, Tree};
use crate::node::{Counts, SMALL};

/// Whether a tree's counts all fit 32 bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Small,
    Any,
}

/// Evaluates `$work` in a function compiled for `$tree`, where `$size` is a constant. The one for
/// huge trees is another function, so it costs the usual one nothing.
macro_rules! by_size {
    ($tree:expr, $size:ident => $work:expr) => {
        match $tree.size() {
            Size::Small => by_size!($tree, $size = Size::Small, $work),
            Size::Any => $crate::simd::seldom(move || by_size!($tree, $size = Size::Any, $work)),
        }
    };
    ($tree:expr, $size:ident = $value:expr, $work:expr) => {
        $crate::simd::compiled_for!($tree.isa, {
            let $size = $value;
            $work
        })
    };
}
pub(super) use by_size;

impl<K: Kind> Tree<K> {
    #[inline(always)]
    pub(super) fn size(&self) -> Size {
        if self.len <= SMALL { Size::Small } else { Size::Any }
    }
}

impl<K: Kind> Inner<K> {
    /// The child that holds the key of `rank`.
    #[inline(always)]
    pub(super) fn child_at(&self, isa: K::Isa, size: Size, rank: u64) -> usize {
        let i = match size {
            Size::Small => self.counts.small_find(isa, rank),
            Size::Any => self.counts.find(isa, rank),
        };
        i % Self::FANOUT
    }

    /// The number of keys below the children before child `i`.
    #[inline(always)]
    pub(super) fn before(&self, size: Size, i: usize) -> u64 {
        match size {
            Size::Small => self.counts.small_before(i),
            Size::Any => self.counts.before(i),
        }
    }

    /// Gives the child that holds `rank`, and makes `rank` relative to it.
    #[inline(always)]
    pub(super) fn step_select(&self, isa: K::Isa, size: Size, rank: &mut u64) -> usize {
        let i = self.child_at(isa, size, *rank);
        *rank -= self.before(size, i);
        i
    }

    /// Counts `delta` more keys below child `i`.
    #[inline(always)]
    pub(super) fn count(&mut self, isa: K::Isa, size: Size, i: usize, delta: i64) {
        match size {
            Size::Small => self.counts.small_add(isa, i, delta),
            Size::Any => self.counts.add(isa, i, delta),
        }
    }
}
