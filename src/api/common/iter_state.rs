//! The state of a double-ended iterator over a set, map or board.
//!
//! An iterator is a range of ranks. An isolated step costs one search, so that taking a single item
//! is cheap. Once steps follow each other closely, that end reads items ahead into a buffer.

use std::ops::Range;

use super::ranked::{End, Ranked};

/// The most items that one end reads ahead.
const MAX_WINDOW_LEN: usize = 256;

/// The items that an iterator has yet to yield, and a read-ahead buffer for each end.
#[derive(Clone)]
pub(crate) struct IterState<T> {
    /// The ranks yet to yield. It is empty while `key_range` describes the items instead.
    ranks: Range<u64>,
    key_range: Option<KeyRange>,
    /// Indexed by [`End`].
    windows: [Window<T>; 2],
}

/// An inclusive range of keys whose ranks are not known yet. Finding them takes two searches, so
/// that is put off until the iterator needs more than its first item.
#[derive(Clone, Copy)]
struct KeyRange {
    lo: u64,
    hi: u64,
    /// The end that has yielded its first item, if either has.
    advanced_end: Option<End>,
}

impl<T: Copy + Default> IterState<T> {
    /// Starts an iteration over the items that have these `ranks`.
    #[inline]
    pub(crate) fn of_ranks(ranks: Range<u64>) -> Self {
        Self { ranks, key_range: None, windows: Default::default() }
    }

    /// Starts an iteration over the items whose keys are in an inclusive range, or over nothing for
    /// `None`.
    #[inline]
    pub(crate) fn of_keys(keys: Option<(u64, u64)>) -> Self {
        let key_range = keys.map(|(lo, hi)| KeyRange { lo, hi, advanced_end: None });
        Self { key_range, ..Self::of_ranks(0..0) }
    }

    /// Returns the ranks yet to yield.
    pub(crate) fn ranks(&self, container: &impl Ranked) -> Range<u64> {
        let Some(KeyRange { lo, hi, advanced_end }) = self.key_range else {
            return self.ranks.clone();
        };
        let mut ranks = container.ranks_of(Some((lo, hi)));
        advanced_end.and_then(|end| end.take(&mut ranks, 0));
        ranks
    }

    /// Skips `n` items at `end`, and returns the next.
    #[inline]
    pub(crate) fn nth(
        &mut self,
        container: &impl Ranked<Item = T>,
        end: End,
        n: usize,
    ) -> Option<T> {
        if let Some(rank) = end.take(&mut self.ranks, n) {
            return self.windows[end as usize].get(container, rank, end);
        }
        match self.key_range.as_mut()? {
            KeyRange { lo, hi, advanced_end: advanced_end @ None } if n == 0 => {
                *advanced_end = Some(end);
                container.item_at_end(*lo, *hi, end)
            }
            _ => self.resolve_ranks_then_nth(container, end, n),
        }
    }

    /// Replaces `key_range` with its ranks, and then does what [`nth`](Self::nth) does.
    #[inline(never)]
    fn resolve_ranks_then_nth(
        &mut self,
        container: &impl Ranked<Item = T>,
        end: End,
        n: usize,
    ) -> Option<T> {
        (self.ranks, self.key_range) = (self.ranks(container), None);
        // The caller wants more than the first item, so let the window read ahead at once.
        self.windows[end as usize].reset_at(end.take(&mut self.ranks.clone(), 0)?);
        self.nth(container, end, n)
    }
}

/// A read-ahead buffer that holds the items from rank `start` on. They are on the heap, so that an
/// iterator is cheap to create and to move. If they cannot be allocated, each item is found by a
/// search instead.
#[derive(Clone, Default)]
struct Window<T> {
    start: u64,
    items: Vec<T>,
    /// The number of items last requested from the container, or 0 before the first step.
    size: usize,
}

impl<T: Copy + Default> Window<T> {
    /// Returns the item at `rank`, from the buffer if it is there.
    #[inline]
    fn get(&mut self, container: &impl Ranked<Item = T>, rank: u64, end: End) -> Option<T> {
        let offset = usize::try_from(rank.wrapping_sub(self.start)).ok();
        match offset.and_then(|offset| self.items.get(offset)) {
            Some(&item) => Some(item),
            None => self.refill(container, rank, end),
        }
    }

    /// Empties the buffer and records `rank` as the last position, so that a next step near it
    /// reads ahead.
    fn reset_at(&mut self, rank: u64) {
        (self.start, self.size) = (rank, 1);
        self.items.clear();
    }

    /// Returns the item at `rank`, which is not in the buffer. If `rank` is near the last position,
    /// it refills the buffer in the direction that `end` moves, with four times as many items as
    /// before, from 16 up to [`MAX_WINDOW_LEN`]. After a long jump it searches for the one item
    /// instead.
    #[cold]
    fn refill(&mut self, container: &impl Ranked<Item = T>, rank: u64, end: End) -> Option<T> {
        let is_near = self.size > 0 && rank.abs_diff(self.start) <= self.size as u64 + 8;
        let size = (4 * self.size).clamp(16, MAX_WINDOW_LEN);
        if !is_near || self.items.try_reserve_exact(size.saturating_sub(self.items.len())).is_err()
        {
            self.reset_at(rank);
            return container.item_at(rank);
        }
        self.size = size;
        self.start = if end == End::Front { rank } else { rank.saturating_sub(size as u64 - 1) };
        self.items.resize(size, T::default());
        let count = container.slice_into(self.start, &mut self.items);
        self.items.truncate(count);
        self.items.get((rank - self.start) as usize).copied()
    }
}
