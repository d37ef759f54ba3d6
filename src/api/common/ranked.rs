//! A container as a list of raw items in the order of their keys.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Front,
    Back,
}

impl End {
    /// Skips `n` of `ranks`, and takes the next.
    #[inline(always)]
    pub(super) fn take(self, ranks: &mut Range<u64>, n: usize) -> Option<u64> {
        if self == Self::Front { ranks.nth(n) } else { ranks.nth_back(n) }
    }
}

pub(crate) trait Ranked {
    type Item: Copy + Default;

    /// How many items have a key less than `key`, or all of them for `None`.
    fn items_below(&self, key: Option<u64>) -> u64;

    /// Fills `out` from `rank` onward as far as there are items, and says how many.
    fn slice_into(&self, rank: u64, out: &mut [Self::Item]) -> usize;

    fn item_at(&self, rank: u64) -> Option<Self::Item>;

    /// The item at one `end` of those with keys from `lo` to `hi`.
    fn end_of(&self, lo: u64, hi: u64, end: End) -> Option<Self::Item> {
        self.item_at(end.take(&mut self.ranks_of(Some((lo, hi))), 0)?)
    }

    /// The ranks of the items whose keys lie between two, both included.
    fn ranks_of(&self, keys: Option<(u64, u64)>) -> Range<u64> {
        keys.map_or(0..0, |(lo, hi)| {
            self.items_below(Some(lo))..self.items_below(hi.checked_add(1))
        })
    }

    /// Hands `retain_items` each item in turn, which says whether it has left that in the container.
    fn retain_items(&mut self, mut retain_items: impl FnMut(&mut Self, Self::Item) -> bool) {
        let (items, mut kept) = (&mut [Self::Item::default(); 64], 0);
        while let count @ 1.. = self.slice_into(kept, items) {
            kept += items[..count].iter().filter(|&&item| retain_items(self, item)).count() as u64;
        }
    }
}
