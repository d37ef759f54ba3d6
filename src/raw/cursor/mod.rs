//! The cursor: a position in a set, multiset, map or board that no change can invalidate.
//!
//! A cursor holds no pointer into a tree. It has a copy of its entry, copies of some neighbours in
//! a [`Window`], and the container's version as of when it made them. While the version stays the
//! same, a move is a step within the window, or a read of the next window by rank. Once the version
//! differs, the cursor searches by its key.
//!
//! A damaged view may give its entries out of order. A move that would then go the wrong way, by
//! key or by rank, finds nothing instead. So a loop in one direction takes no more steps than the
//! length.
//!
//! Every method takes the container, which must always be the same one.

mod sequence;
mod window;

pub(crate) use sequence::Sequence;
pub(crate) use window::{InPlace, NEAR, Window, find_in_window};

use crate::btree::End;
use crate::leaf::{Entry, weight};
use crate::node::TreeKey;
use window::Storage;

/// A cursor over distinct entries `E`, which keeps those that it reads ahead in an `S`.
///
/// Each move returns the entry that it has moved to, and its rank. A move that finds nothing leaves
/// the cursor beyond the end that it was heading for.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Cursor<E, S> {
    version: u64,
    /// The index of `entry` in the window, unless that is empty.
    index: usize,
    entry: E,
    rank: u64,
    /// The end that the cursor has moved beyond, if any. The window is then empty, and the fields
    /// above mean nothing.
    beyond: Option<End>,
    window: Window<S>,
}

impl<E: Entry, S: Storage<E>> Cursor<E, S> {
    /// A cursor that is before the first entry, or after the last.
    #[inline(always)]
    pub(crate) fn beyond(end: End) -> Self {
        let (entry, window) = (E::default(), Window::at(0));
        Self { version: 0, index: 0, entry, rank: 0, beyond: Some(end), window }
    }

    #[inline(always)]
    pub(crate) fn is_at_entry(&self) -> bool {
        self.beyond.is_none()
    }

    /// Moves to the first entry whose key is at least `key`.
    #[inline]
    pub(crate) fn seek(&mut self, container: &impl Sequence<E>, key: E::Key) -> Option<(E, u64)> {
        self.jump(container, container.first_at_least(key), End::Back)
    }

    /// Moves to the entry that holds `rank`.
    #[inline]
    pub(crate) fn seek_rank(
        &mut self,
        container: &impl Sequence<E>,
        rank: u64,
    ) -> Option<(E, u64)> {
        self.jump(container, container.holder_of(rank), End::Back)
    }

    /// Moves to the first entry above its own.
    #[inline(always)]
    pub(crate) fn next(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        self.next_in_window(container).or_else(|| self.next_by_search(container))
    }

    /// Moves to the last entry below its own.
    #[inline(always)]
    pub(crate) fn prev(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        self.prev_in_window(container).or_else(|| self.prev_by_search(container))
    }

    /// Moves to the first entry whose key is at least both `key` and its own.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        container: &impl Sequence<E>,
        key: E::Key,
    ) -> Option<(E, u64)> {
        self.advance_in_window(container, key).or_else(|| self.advance_by_search(container, key))
    }

    /// Does what [`next`](Self::next) does if the window has the answer, and otherwise nothing.
    #[inline(always)]
    pub(crate) fn next_in_window(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        let index = self.index + 1;
        let entry = *self.current_window(container)?.get(index)?;
        Some(self.step(index, entry, self.rank + self.entry.copies()))
    }

    /// Does what [`prev`](Self::prev) does if the window has the answer, and otherwise nothing.
    #[inline(always)]
    pub(crate) fn prev_in_window(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        let index = self.index.wrapping_sub(1);
        let entry = *self.current_window(container)?.get(index)?;
        Some(self.step(index, entry, self.rank - entry.copies()))
    }

    /// Does what [`advance`](Self::advance) does if the window has the answer, and otherwise
    /// nothing.
    #[inline(always)]
    pub(crate) fn advance_in_window(
        &mut self,
        container: &impl Sequence<E>,
        key: E::Key,
    ) -> Option<(E, u64)> {
        let ahead = self.current_window(container)?.get(self.index..)?;
        let passed = find_in_window(ahead, key)?;
        Some(self.step(self.index + passed, ahead[passed], self.rank + weight(&ahead[..passed])))
    }

    #[inline(never)]
    fn next_by_search(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        match self.beyond {
            Some(End::Back) => None,
            Some(End::Front) => self.seek_rank(container, 0),
            None if self.version == container.version() => {
                let own = self.entry.key();
                self.scan(container, self.rank + self.entry.copies(), End::Front)
                    .filter(|(entry, _)| entry.key() > own)
                    .or_else(|| self.jump(container, None, End::Back))
            }
            None => {
                let found = self.entry.key().next().and_then(|key| container.first_at_least(key));
                self.jump(container, found, End::Back)
            }
        }
    }

    #[inline(never)]
    fn prev_by_search(&mut self, container: &impl Sequence<E>) -> Option<(E, u64)> {
        let own_rank = match self.beyond {
            Some(End::Front) => return None,
            Some(End::Back) => container.rank_count(),
            None if self.version == container.version() => self.rank,
            None => {
                let own = container.first_at_least(self.entry.key());
                let rank =
                    own.map_or_else(|| container.rank_count(), |(_, rank)| rank).checked_sub(1);
                return self.jump(
                    container,
                    rank.and_then(|rank| container.holder_of(rank)),
                    End::Front,
                );
            }
        };
        let own_key = self.is_at_entry().then(|| self.entry.key());
        (own_rank.checked_sub(1))
            .and_then(|rank| self.scan(container, rank, End::Back))
            .filter(|&(entry, rank)| rank < own_rank && own_key.is_none_or(|own| entry.key() < own))
            .or_else(|| self.jump(container, None, End::Front))
    }

    #[inline(never)]
    fn advance_by_search(&mut self, container: &impl Sequence<E>, key: E::Key) -> Option<(E, u64)> {
        match self.beyond {
            Some(End::Back) => return None,
            Some(End::Front) => return self.seek(container, key),
            None => {}
        }
        let found = container.first_at_least(key.max(self.entry.key()));
        match found {
            _ if self.version != container.version() => self.jump(container, found, End::Back),
            Some((entry, rank)) if rank < self.rank + u64::from(entry.key() > self.entry.key()) => {
                self.jump(container, None, End::Back)
            }
            // A short move is likely to be followed by more.
            Some((entry, rank))
                if (rank - self.rank) / NEAR <= self.entry.copies().max(entry.copies()) =>
            {
                self.scan(container, rank, End::Front)
                    .filter(|(scanned, _)| scanned.key() == entry.key())
                    .or_else(|| self.jump(container, found, End::Back))
            }
            _ => self.jump(container, found, End::Back),
        }
    }

    /// The entries of the window, unless the container has changed.
    #[inline(always)]
    fn current_window(&self, container: &impl Sequence<E>) -> Option<&[E]> {
        (self.version == container.version()).then(|| self.window.entries())
    }

    /// Moves to an entry of the window.
    #[inline(always)]
    fn step(&mut self, index: usize, entry: E, rank: u64) -> (E, u64) {
        (self.index, self.entry, self.rank) = (index, entry, rank);
        (entry, rank)
    }

    /// Moves to an entry that a search has `found`, or else beyond `end`.
    #[inline(always)]
    fn jump(
        &mut self,
        container: &impl Sequence<E>,
        found: Option<(E, u64)>,
        end: End,
    ) -> Option<(E, u64)> {
        self.window.clear();
        (self.version, self.beyond) = (container.version(), found.is_none().then_some(end));
        found.map(|(entry, rank)| self.step(0, entry, rank))
    }

    /// Moves to the entry that holds `rank`, and reads ahead in a scan that started at the end
    /// `from`. If there is no memory for that, it searches.
    fn scan(&mut self, container: &impl Sequence<E>, rank: u64, from: End) -> Option<(E, u64)> {
        if rank >= container.rank_count() {
            return self.jump(container, None, End::Back);
        }
        (self.version, self.beyond) = (container.version(), None);
        self.window.refill(container, rank, from);
        let entries = self.window.entries();
        let Some(index) = from.index_in(entries.len() as u64).map(|index| index as usize) else {
            return self.jump(container, container.holder_of(rank), End::Back);
        };
        Some(self.step(index, entries[index], self.window.first_rank + weight(&entries[..index])))
    }
}
