//! The state of a double-ended iterator over a set, map or board.
//!
//! An iterator borrows its container, so it never has to find its place again as a cursor does. It
//! is a range of ranks, with a cursor's [`Window`] at each end. An isolated step costs one search,
//! so that taking a single entry is cheap. Once steps follow each other closely, that end reads
//! ahead.

use std::ops::Range;

use super::ranked::Ranked;
use crate::btree::End;
use crate::leaf::Entry;
use crate::raw::{NEAR, Window, find_in_window};

/// The entries that an iterator has yet to yield.
#[derive(Clone)]
pub(crate) struct IterState<E> {
    /// The ranks yet to yield. It is empty while `key_range` describes the entries instead.
    ranks: Range<u64>,
    key_range: Option<KeyRange>,
    /// Indexed by [`End`]. An empty window's `first_rank` is the last rank that its end yielded.
    windows: [Window<Vec<E>>; 2],
}

/// An inclusive range of keys whose ranks are not known yet. Finding them takes two searches, so
/// that is put off until the iterator needs more than its first entry.
#[derive(Clone, Copy)]
struct KeyRange {
    lo: u64,
    hi: u64,
    /// The end that has yielded its first entry, if either has.
    advanced_end: Option<End>,
}

/// The `first_rank` of a window whose end has yielded nothing. No rank is near it.
const NO_RANK: u64 = u64::MAX / 4 * 3;

impl<E: Entry> IterState<E> {
    /// Starts an iteration over the entries that have these `ranks`.
    #[inline]
    pub(crate) fn of_ranks(ranks: Range<u64>) -> Self {
        Self { ranks, key_range: None, windows: [Window::at(NO_RANK), Window::at(NO_RANK)] }
    }

    /// Starts an iteration over the entries whose keys are in an inclusive range, or over nothing
    /// for `None`.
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
        advanced_end.and_then(|end| take(&mut ranks, end, 0));
        ranks
    }

    /// Skips `n` entries at `end`, and returns the next.
    #[inline]
    pub(crate) fn nth<C: Ranked<Entry = E>>(
        &mut self,
        container: &C,
        end: End,
        n: usize,
    ) -> Option<E> {
        if let Some(rank) = take(&mut self.ranks, end, n) {
            return get(&mut self.windows[end as usize], container, rank, end);
        }
        match self.key_range.as_mut()? {
            KeyRange { lo, hi, advanced_end: advanced_end @ None } if n == 0 => {
                *advanced_end = Some(end);
                let found = match end {
                    End::Front => container.first_at_least(*lo),
                    End::Back => container.last_at_most(*hi),
                };
                found.filter(|&entry| (*lo..=*hi).contains(&C::sort_key(entry)))
            }
            _ => self.resolve_ranks_then_nth(container, end, n),
        }
    }

    /// Drops the entries at the front whose keys are less than `key`, and returns the next one.
    #[inline]
    pub(crate) fn advance_to<C: Ranked<Entry = E>>(
        &mut self,
        container: &C,
        key: u64,
    ) -> Option<E> {
        if self.key_range.is_some() {
            (self.ranks, self.key_range) = (self.ranks(container), None);
        }
        let window = &self.windows[End::Front as usize];
        let offset = usize::try_from(self.ranks.start.wrapping_sub(window.first_rank));
        let ahead = offset.ok().and_then(|offset| window.entries().get(offset..));
        let rank = match ahead.and_then(|ahead| find_in_window(ahead, C::least_with(key))) {
            Some(passed) => self.ranks.start + passed as u64,
            None => container.count_below(key),
        };
        self.ranks.start = rank.clamp(self.ranks.start, self.ranks.end);
        let rank = self.ranks.clone().next()?;
        get(&mut self.windows[End::Front as usize], container, rank, End::Front)
    }

    /// Replaces `key_range` with its ranks, and then does what [`nth`](Self::nth) does.
    #[inline(never)]
    fn resolve_ranks_then_nth(
        &mut self,
        container: &impl Ranked<Entry = E>,
        end: End,
        n: usize,
    ) -> Option<E> {
        (self.ranks, self.key_range) = (self.ranks(container), None);
        // The caller wants more than the first entry, so let the window read ahead at once.
        self.windows[end as usize].first_rank = take(&mut self.ranks.clone(), end, 0)?;
        self.nth(container, end, n)
    }
}

/// Skips `n` ranks at `end` of `ranks`, and removes and returns the next.
#[inline(always)]
fn take(ranks: &mut Range<u64>, end: End, n: usize) -> Option<u64> {
    if end == End::Front { ranks.nth(n) } else { ranks.nth_back(n) }
}

/// Returns the entry at `rank`, for a scan that started at the end `from`.
#[inline(always)]
fn get<E: Entry>(
    window: &mut Window<Vec<E>>,
    container: &impl Ranked<Entry = E>,
    rank: u64,
    from: End,
) -> Option<E> {
    match in_window(window, rank) {
        Some(&entry) => Some(entry),
        None => read(window, container, rank, from),
    }
}

#[inline(always)]
fn in_window<E: Entry>(window: &Window<Vec<E>>, rank: u64) -> Option<&E> {
    window.entries().get(usize::try_from(rank.wrapping_sub(window.first_rank)).ok()?)
}

/// Returns the entry at `rank`, which is not in the window. If it is near, this reads ahead.
#[cold]
fn read<E: Entry>(
    window: &mut Window<Vec<E>>,
    container: &impl Ranked<Entry = E>,
    rank: u64,
    from: End,
) -> Option<E> {
    if rank.abs_diff(window.first_rank) <= window.entries().len() as u64 + NEAR {
        window.refill(container.raw(), rank, from);
    } else {
        window.clear();
        window.first_rank = rank;
    }
    in_window(window, rank).copied().or_else(|| container.entry_at(rank))
}
