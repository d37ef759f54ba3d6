//! A view of a set, map or board as a sorted list of raw items, indexed by rank. The iterators,
//! range counts and `retain` are written over it.

use std::ops::Range;

/// One end of a double-ended iteration.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Front,
    Back,
}

impl End {
    /// Skips `n` ranks at this end of `ranks`, and removes and returns the next.
    #[inline(always)]
    pub(super) fn take(self, ranks: &mut Range<u64>, n: usize) -> Option<u64> {
        if self == Self::Front { ranks.nth(n) } else { ranks.nth_back(n) }
    }
}

/// A container whose items are sorted by a raw `u64` key. For a board, that key is the score.
pub(crate) trait Ranked {
    /// A raw key or entry.
    type Item: Copy + Default;

    /// Returns the number of items whose key is less than `key`. `None` stands for 2^64, and so
    /// counts them all.
    fn count_below(&self, key: Option<u64>) -> u64;

    /// Copies items to `out` from `rank` on, until either runs out, and returns the number copied.
    fn slice_into(&self, rank: u64, out: &mut [Self::Item]) -> usize;

    /// Returns the item at `rank`, if there is one.
    fn item_at(&self, rank: u64) -> Option<Self::Item>;

    /// Returns the first or the last of the items whose keys are in `lo..=hi`.
    fn item_at_end(&self, lo: u64, hi: u64, end: End) -> Option<Self::Item> {
        self.item_at(end.take(&mut self.ranks_of(Some((lo, hi))), 0)?)
    }

    /// Returns the ranks of the items whose keys are in an inclusive range. `None` is an empty
    /// range.
    fn ranks_of(&self, keys: Option<(u64, u64)>) -> Range<u64> {
        keys.map_or(0..0, |(lo, hi)| {
            self.count_below(Some(lo))..self.count_below(hi.checked_add(1))
        })
    }

    /// Calls `visit` on each item in order. `visit` must either remove the item from the container
    /// and return `false`, or leave it at its rank and return `true`.
    fn retain_items(&mut self, mut visit: impl FnMut(&mut Self, Self::Item) -> bool) {
        let (items, mut kept) = (&mut [Self::Item::default(); 64], 0);
        while let count @ 1.. = self.slice_into(kept, items) {
            kept += items[..count].iter().filter(|&&item| visit(self, item)).count() as u64;
        }
    }
}
