//! A view of a set, map or board as a sorted list of raw entries, indexed by rank. The iterators,
//! range counts and `retain` are written over it.

use std::ops::Range;

use crate::error::Error;
use crate::leaf::Entry;
use crate::raw::Sequence;

/// A container whose entries are sorted by a raw `u64` key. For a board, that key is the score.
/// Each copy in a multiset is an entry.
pub(crate) trait Ranked {
    type Entry: Entry;
    type Raw: Sequence<Self::Entry>;

    fn raw(&self) -> &Self::Raw;

    /// Returns the key that `entry` is sorted by.
    fn sort_key(entry: Self::Entry) -> u64;

    /// Returns the least key of the tree that has this sort key.
    fn least_with(key: u64) -> <Self::Entry as Entry>::Key;

    /// Returns the number of entries whose key is less than `key`.
    fn count_below(&self, key: u64) -> u64;

    /// Returns the first entry whose key is at least `key`.
    #[inline]
    fn first_at_least(&self, key: u64) -> Option<Self::Entry> {
        self.raw().first_at_least(Self::least_with(key)).map(|(entry, _)| entry)
    }

    /// Returns the last entry whose key is at most `key`.
    fn last_at_most(&self, key: u64) -> Option<Self::Entry> {
        self.entry_at(self.count_at_most(key).checked_sub(1)?)
    }

    /// Returns the entry at `rank`, if there is one.
    #[inline]
    fn entry_at(&self, rank: u64) -> Option<Self::Entry> {
        self.raw().holder_of(rank).map(|(entry, _)| entry)
    }

    /// Returns the number of entries whose key is at most `key`.
    #[inline]
    fn count_at_most(&self, key: u64) -> u64 {
        key.checked_add(1).map_or_else(|| self.raw().rank_count(), |next| self.count_below(next))
    }

    /// Returns the ranks of the entries whose keys are in an inclusive range. `None` is an empty
    /// range.
    fn ranks_of(&self, keys: Option<(u64, u64)>) -> Range<u64> {
        let Some((lo, hi)) = keys else { return 0..0 };
        let (start, end) = (self.count_below(lo), self.count_at_most(hi));
        // The ranks of a damaged view may fall.
        start..end.max(start)
    }

    /// Calls `visit` on each entry in order, until it fails. `visit` must either remove the entry
    /// from the container and return `false`, or leave it at its rank and return `true`.
    fn retain_entries(
        &mut self,
        mut visit: impl FnMut(&mut Self, Self::Entry) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let (entries, mut kept) = (&mut [Self::Entry::default(); 64], 0);
        while let count @ 1.. = self.raw().read(kept, entries) {
            for &entry in &entries[..count] {
                kept += u64::from(visit(self, entry)?);
            }
        }
        Ok(())
    }
}
