//! The sorted array in which every type of container keeps a few entries.
//!
//! At these sizes a binary search and a `memmove` are as fast as a tree, and select is a single
//! load. No code here depends on the instruction set or on the type of node.

use std::hint::select_unpredictable;
use std::ops::{Deref, DerefMut, Range};

use crate::leaf::Entry;
use crate::node::{TreeKey, first_index_where};
use crate::stream::{BUFFER_LEN, Source};
use crate::sys::memory::{Allocator, Out, OutOfMemory, ThinVec};
use crate::sys::simd::out_of_line;

/// Entries in ascending order of their keys. The default is empty, and has allocated nothing.
#[derive(Default)]
pub(crate) struct SortedArray<E: Entry>(pub(super) ThinVec<E>);

impl<E: Entry> SortedArray<E> {
    /// Copies `entries` to an array with room for `capacity` of them.
    #[inline(never)]
    pub(super) fn new(
        allocator: Allocator,
        entries: &[E],
        capacity: usize,
    ) -> Result<Self, OutOfMemory> {
        if capacity == 0 {
            return Ok(Self::default());
        }
        let mut vec = ThinVec::with_capacity(allocator, capacity)?;
        vec.extend_from_slice(entries);
        Ok(Self(vec))
    }

    pub(super) fn try_clone(&self, allocator: Allocator) -> Result<Self, OutOfMemory> {
        Self::new(allocator, self, self.len())
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.0.len() == self.0.capacity()
    }
}

impl<E: Entry> Deref for SortedArray<E> {
    type Target = ThinVec<E>;

    #[inline(always)]
    fn deref(&self) -> &ThinVec<E> {
        &self.0
    }
}

impl<E: Entry> DerefMut for SortedArray<E> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut ThinVec<E> {
        &mut self.0
    }
}

/// The capacity to allocate for `len` entries of two words.
pub(super) fn capacity_for_pairs(len: usize) -> usize {
    if len == 0 { 0 } else { len.next_power_of_two().max(4) }
}

/// The number of `entries` whose keys are less than `key`.
#[inline(never)]
pub(super) fn count_below<E: Entry>(entries: &[E], key: E::Key) -> usize {
    search(entries, key).0
}

/// The number of `entries` whose keys are at most `key`.
#[inline(always)]
pub(super) fn count_at_most<E: Entry>(entries: &[E], key: E::Key) -> usize {
    key.next().map_or(entries.len(), |next| count_below(entries, next))
}

/// Returns the number of `entries` whose keys are less than `key`, and whether one has that key.
/// There must be fewer than 128 entries.
///
/// The search is unrolled for each power of two, and so takes under half the instructions of a
/// loop.
#[inline(always)]
pub(super) fn search<E: Entry>(entries: &[E], key: E::Key) -> (usize, bool) {
    let i = match entries.len() {
        16..32 => binary_search::<E, 16>(entries, key),
        32..64 => binary_search::<E, 32>(entries, key),
        64.. => binary_search::<E, 64>(entries, key),
        8..16 => binary_search::<E, 8>(entries, key),
        4..8 => binary_search::<E, 4>(entries, key),
        2..4 => binary_search::<E, 2>(entries, key),
        ..2 => binary_search::<E, 1>(entries, key),
    };
    // A test for the end would be a branch that the CPU could not predict.
    let nearest = entries.get(i.min(entries.len().wrapping_sub(1)));
    (i, nearest.is_some_and(|entry| entry.key() == key))
}

/// [`count_below`] for `N` to `2 * N - 1` entries, where `N` is a power of two. The first step
/// chooses the first or the last `N - 1` entries, and each further step halves them.
#[inline(always)]
fn binary_search<E: Entry, const N: usize>(entries: &[E], key: E::Key) -> usize {
    debug_assert!(entries.len() < 2 * N);
    let Some(middle) = entries.get(N - 1) else { return 0 };
    let last_start = entries.len() - (N - 1);
    let (start, window) = select_unpredictable(
        middle.key() < key,
        (last_start, &entries[last_start..]),
        (0, &entries[..N - 1]),
    );
    let mut below = 0;
    for step in (0..N.ilog2()).rev().map(|level| 1 << level) {
        below = select_unpredictable(window[below + step - 1].key() < key, below + step, below);
    }
    start + below
}

/// The indices of the entries whose keys are in `lo..=hi`.
pub(super) fn indices_in<E: Entry>(entries: &[E], lo: E::Key, hi: E::Key) -> Range<usize> {
    let start = count_below(entries, lo);
    start..start + count_at_most(&entries[start..], hi)
}

/// The entries from `index` on, if there are any.
#[inline(always)]
pub(super) fn tail<E>(entries: &[E], index: u64) -> &[E] {
    &entries[index.min(entries.len() as u64) as usize..]
}

/// Copies entries from `index` on until `out` is full or they end, and returns their number.
pub(super) fn slice<E: Entry>(entries: &[E], index: u64, out: &[Out<E>]) -> usize {
    let entries = tail(entries, index);
    let count = entries.len().min(out.len());
    Out::copy_from(&out[..count], &entries[..count]);
    count
}

/// The value that has `rank` among those that are not keys of `entries`, which must be distinct.
pub(super) fn select_absent<E: Entry<Key = u64>>(entries: &[E], rank: u64) -> Option<u64> {
    // The key at index `i` has `key - i` absent values below it.
    let below = first_index_where(0..entries.len(), |i| entries[i].key() - i as u64 > rank);
    rank.checked_add(below as u64)
}

/// What the removal of one key from a tree did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Removal {
    Absent,
    Removed,
    /// The key was removed, and so few are left that they should move to an array.
    LeftFew,
}

impl Removal {
    /// Calls `remove`, which returns whether it found the key.
    #[inline(always)]
    pub(super) fn of(leaves_few: bool, remove: impl FnOnce() -> bool) -> Self {
        if leaves_few {
            return out_of_line(move || if remove() { Self::LeftFew } else { Self::Absent });
        }
        if remove() { Self::Removed } else { Self::Absent }
    }
}

/// A stream whose first items have been read, to see whether they all fit an array. As a source, it
/// yields those items again, and then the rest.
pub(super) struct Peeked<'a, T> {
    head: &'a [T],
    /// It is `None` if the stream ended within the head.
    rest: Option<&'a mut dyn Source<T>>,
}

impl<'a, T: Copy> Peeked<'a, T> {
    /// Reads the first items of `source` into `buffer`.
    pub(super) fn new(source: &'a mut dyn Source<T>, buffer: &'a mut [T]) -> Self {
        assert!(buffer.len() <= BUFFER_LEN, "a source fills no more at a time");
        let count = source.fill(buffer);
        Self { rest: (count == buffer.len()).then_some(source), head: &buffer[..count] }
    }

    /// All the items of the stream, if they did not fill the buffer.
    pub(super) fn whole(&self) -> Option<&'a [T]> {
        self.rest.is_none().then_some(self.head)
    }
}

impl<T: Copy> Source<T> for Peeked<'_, T> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let (from_head, from_rest) = out.split_at_mut(self.head.len().min(out.len()));
        from_head.copy_from_slice(&self.head[..from_head.len()]);
        self.head = &self.head[from_head.len()..];
        let rest = self.rest.as_mut().filter(|_| !from_rest.is_empty());
        from_head.len() + rest.map_or(0, |rest| rest.fill(from_rest))
    }
}
