//! Iteration in both directions. A short look costs a search, and a long one reads ahead.

use std::ops::Range;

use super::ranked::{End, Ranked};

/// The most items that an end reads ahead.
const WINDOW: usize = 256;

/// The items still to visit, and for each end some of those that come next.
#[derive(Clone)]
pub(crate) struct IterState<T> {
    /// Empty for as long as `unranked` stands in for it.
    ranks: Range<u64>,
    unranked: Option<Unranked>,
    windows: [Window<T>; 2],
}

/// A range of keys. Its ranks take two searches, so they wait until a second item is wanted.
#[derive(Clone, Copy)]
struct Unranked {
    lo: u64,
    hi: u64,
    /// The end that has given an item.
    used: Option<End>,
}

impl<T: Copy + Default> IterState<T> {
    #[inline]
    pub(crate) fn of_ranks(ranks: Range<u64>) -> Self {
        Self { ranks, unranked: None, windows: Default::default() }
    }

    /// Over the items whose keys lie between two, both included.
    #[inline]
    pub(crate) fn of_keys(keys: Option<(u64, u64)>) -> Self {
        let unranked = keys.map(|(lo, hi)| Unranked { lo, hi, used: None });
        Self { unranked, ..Self::of_ranks(0..0) }
    }

    /// The ranks still to visit.
    pub(crate) fn ranks(&self, container: &impl Ranked) -> Range<u64> {
        let Some(Unranked { lo, hi, used }) = self.unranked else { return self.ranks.clone() };
        let mut ranks = container.ranks_of(Some((lo, hi)));
        used.and_then(|end| end.take(&mut ranks, 0));
        ranks
    }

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
        match self.unranked.as_mut()? {
            Unranked { lo, hi, used: used @ None } if n == 0 => {
                *used = Some(end);
                container.end_of(*lo, *hi, end)
            }
            _ => self.rank_and_take(container, end, n),
        }
    }

    #[inline(never)]
    fn rank_and_take(
        &mut self,
        container: &impl Ranked<Item = T>,
        end: End,
        n: usize,
    ) -> Option<T> {
        (self.ranks, self.unranked) = (self.ranks(container), None);
        // This is no longer a single look, so the window need not wait for a second.
        self.windows[end as usize].expect(end.take(&mut self.ranks.clone(), 0)?);
        self.nth(container, end, n)
    }
}

/// The items from the rank `start` onward. They are on the heap, so that an iterator is cheap to
/// make and to move. Without memory, it searches for each item.
#[derive(Clone, Default)]
struct Window<T> {
    start: u64,
    items: Vec<T>,
    /// How many were last asked for.
    size: usize,
}

impl<T: Copy + Default> Window<T> {
    #[inline]
    fn get(&mut self, container: &impl Ranked<Item = T>, rank: u64, end: End) -> Option<T> {
        let offset = usize::try_from(rank.wrapping_sub(self.start)).ok();
        match offset.and_then(|offset| self.items.get(offset)) {
            Some(&item) => Some(item),
            None => self.load(container, rank, end),
        }
    }

    /// Empties it, and takes a step near `rank` to be one of many.
    fn expect(&mut self, rank: u64) {
        (self.start, self.size) = (rank, 1);
        self.items.clear();
    }

    /// The window grows for as long as the steps are short.
    #[cold]
    fn load(&mut self, container: &impl Ranked<Item = T>, rank: u64, end: End) -> Option<T> {
        let is_near = self.size > 0 && rank.abs_diff(self.start) <= self.size as u64 + 8;
        let size = (4 * self.size).clamp(16, WINDOW);
        if !is_near || self.items.try_reserve_exact(size.saturating_sub(self.items.len())).is_err()
        {
            self.expect(rank);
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
