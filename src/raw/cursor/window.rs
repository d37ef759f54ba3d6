//! The entries that a scan has read ahead, and the rule for how many to read.

use super::sequence::Sequence;
use crate::btree::End;
use crate::leaf::Entry;

/// Reading ahead past this many entries costs about as much as one search.
pub(crate) const NEAR: u64 = 16;

/// Where a [`Window`] keeps its entries.
pub(crate) trait Storage<E>: Default {
    /// The most entries to keep.
    const CAPACITY: usize;

    fn entries(&self) -> &[E];

    /// Sets the number of entries, and returns them. New ones may hold anything. If there is no
    /// memory for them, it keeps fewer.
    fn resize(&mut self, len: usize) -> &mut [E];

    fn clear(&mut self);
}

/// Up to `N` entries, in place. The array is made when it is first needed, so that a cursor that
/// only seeks does not pay for zeroing it.
#[derive(Clone, Copy, Default)]
pub(crate) struct InPlace<E, const N: usize> {
    len: usize,
    array: Option<[E; N]>,
}

impl<E: Entry, const N: usize> Storage<E> for InPlace<E, N> {
    const CAPACITY: usize = N;

    #[inline(always)]
    fn entries(&self) -> &[E] {
        self.array.as_ref().and_then(|array| array.get(..self.len)).unwrap_or_default()
    }

    #[inline(always)]
    fn resize(&mut self, len: usize) -> &mut [E] {
        self.len = len;
        &mut self.array.get_or_insert_with(|| [E::default(); N])[..len]
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.len = 0;
    }
}

/// Entries on the heap, for an iterator that must be cheap to create and to move.
impl<E: Entry> Storage<E> for Vec<E> {
    const CAPACITY: usize = 256;

    #[inline(always)]
    fn entries(&self) -> &[E] {
        self
    }

    fn resize(&mut self, len: usize) -> &mut [E] {
        _ = self.try_reserve_exact(len.saturating_sub(self.len()));
        self.resize(len.min(self.capacity()), E::default());
        self
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.clear();
    }
}

/// Copies of some consecutive entries of a container. They are right only until that changes.
#[derive(Clone, Copy)]
pub(crate) struct Window<S> {
    /// The rank of the first entry.
    pub(crate) first_rank: u64,
    /// How many entries the last read asked for, or 0 if there has been none since `clear`.
    last_read: usize,
    storage: S,
}

impl<S: Default> Window<S> {
    /// An empty window.
    #[inline(always)]
    pub(crate) fn at(first_rank: u64) -> Self {
        Self { first_rank, last_read: 0, storage: S::default() }
    }

    #[inline(always)]
    pub(crate) fn entries<E>(&self) -> &[E]
    where
        S: Storage<E>,
    {
        self.storage.entries()
    }

    /// Drops the entries, and starts a new scan.
    #[inline(always)]
    pub(crate) fn clear<E>(&mut self)
    where
        S: Storage<E>,
    {
        self.last_read = 0;
        self.storage.clear();
    }

    /// Reads the next entries of a scan that started at the end `from`. The first is the one that
    /// holds `rank`, which must exist. The window is left empty only if there is no memory.
    ///
    /// Each read is four times as long as the last, so that a short scan reads little and a long
    /// one seldom searches.
    pub(crate) fn refill<E: Entry, C: Sequence<E>>(&mut self, container: &C, rank: u64, from: End)
    where
        S: Storage<E>,
    {
        self.last_read = (4 * self.last_read).clamp(C::FIRST_READ, S::CAPACITY.min(C::MAX_READ));
        let room = self.storage.resize(self.last_read);
        let wanted;
        (self.first_rank, wanted) = match from {
            End::Back if !room.is_empty() => container.ending_at(rank, room.len()),
            _ => (rank, room.len()),
        };
        let count = container.read(self.first_rank, &mut room[..wanted]);
        self.storage.resize(count);
    }
}

/// The index of the first of the sorted `entries` whose key is at least `key`. It is usually small,
/// and hard to predict, so this compares four entries at a time without a branch.
#[inline(always)]
pub(crate) fn find_in_window<E: Entry>(entries: &[E], key: E::Key) -> Option<usize> {
    entries.last().filter(|last| key <= last.key())?;
    let below = |entries: &[E]| entries.iter().filter(|entry| entry.key() < key).count();
    let mut passed = 0;
    while let Some(four) = entries[passed..].first_chunk::<4>() {
        if key <= four[3].key() {
            return Some(passed + below(&four[..3]));
        }
        passed += 4;
    }
    Some(passed + below(&entries[passed..]))
}
