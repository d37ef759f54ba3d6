//! The sorted array in which every type of container keeps a few entries.
//!
//! At these sizes a binary search and a `memmove` are as fast as a tree, and select is a single
//! load. No code here depends on the instruction set or on the type of node.

use std::ops::{Deref, DerefMut, Range};

use crate::leaf::Entry;
use crate::node::first_index_where;
use crate::stream::Source;
use crate::sys::memory::{Allocator, Out, OutOfMemory, ThinVec};
use crate::sys::simd::out_of_line;

/// The steps by which an array grows, in words of 8 bytes. The limits in `map_storage.rs` and in
/// `set/storage.rs` each fill one of them.
const STEPS: [usize; 9] = [8, 17, 19, 32, 44, 60, 84, 104, 127];

/// Entries in ascending order of their keys. The default is empty, and has allocated nothing.
#[derive(Default)]
pub(crate) struct SortedArray<E: Entry>(pub(super) ThinVec<E>);

impl<E: Entry> SortedArray<E> {
    /// Copies `entries` to the smallest step that has room for `capacity` of them.
    #[inline(never)]
    pub(super) fn new(
        allocator: Allocator,
        entries: &[E],
        capacity: usize,
    ) -> Result<Self, OutOfMemory> {
        if capacity == 0 {
            return Ok(Self::default());
        }
        let mut steps = STEPS.iter().map(|words| words * 8 / size_of::<E>());
        let capacity = steps.find(|&step| step >= capacity).expect("a tree holds more");
        let mut vec = ThinVec::with_capacity(allocator, capacity)?;
        vec.extend_from_slice(entries);
        Ok(Self(vec))
    }

    pub(super) fn try_clone(&self, allocator: Allocator) -> Result<Self, OutOfMemory> {
        Self::new(allocator, self, self.len())
    }

    /// Removes the entries at `indices`. If none are left, it frees its block.
    #[inline(always)]
    pub(super) fn remove_at(&mut self, indices: Range<usize>) {
        self.remove(indices);
        if self.is_empty() {
            *self = Self::default();
        }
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

/// The number of `entries` whose keys are less than `key`.
#[inline(always)]
pub(super) fn count_below<E: Entry>(entries: &[E], key: E::Key) -> usize {
    entries.partition_point(|entry| entry.key() < key)
}

/// The number of `entries` whose keys are at most `key`.
#[inline(always)]
pub(super) fn count_at_most<E: Entry>(entries: &[E], key: E::Key) -> usize {
    entries.partition_point(|entry| entry.key() <= key)
}

/// Returns the number of `entries` whose keys are less than `key`, and whether one has that key.
#[inline(always)]
pub(super) fn search<E: Entry>(entries: &[E], key: E::Key) -> (usize, bool) {
    let i = count_below(entries, key);
    (i, entries.get(i).is_some_and(|entry| entry.key() == key))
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
