//! The keys of a set that has too many to keep inline: a sorted array at first, and then a tree.
//!
//! The array and the tree's root share one allocation, so a shrinking tree can turn back into an
//! array without allocating.

use super::queries::SetQueries;
use super::set_tree::SetTree;
use super::sorted_array::SortedArray;
use crate::btree::{End, InsertError, OrphanedBytes, Query};
use crate::leaf::{LeafSource, SetLeaves};
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Out, OutOfMemory};
use crate::sys::simd::out_of_line;

/// The most keys in the array. Together with the `RawSet`, it takes 320 bytes of glibc's heap.
const HEAP_ARRAY_CAPACITY: usize = 19;
/// A shrinking tree turns back into an array at this length. It is below the capacity, so that
/// inserting and removing one key does not convert it each time.
const TREE_TO_ARRAY_LEN: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeapRemoval {
    Absent,
    RemovedFromTree,
    /// The remaining keys may be few enough to move inline.
    RemovedFromArray,
}

/// An array or a [`SetTree`] of any type. The methods mean what the tree's do, and this
/// virtual call is the only dispatch that an operation needs.
pub(crate) trait HeapSet: SetQueries + HasAllocator + Send + Sync {
    /// The size of this struct and of the pools that hold the nodes.
    fn bytes(&self) -> usize;
    /// The size of this struct and of what the tree has allocated.
    fn allocated_bytes(&self) -> usize;
    fn insert(&mut self, key: u64) -> Result<bool, InsertError>;
    fn remove(&mut self, key: u64) -> HeapRemoval;
    /// Pops a key from a tree that stays a tree. Otherwise it does nothing, and returns `None`.
    fn pop_from_tree(&mut self, end: End) -> Option<u64>;
    fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError>;
    fn remove_key_count(&mut self, key_count: KeyCount);
    fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory>;
    fn combine(&mut self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory>;
    fn bulk_load(&mut self, stream: Stream<'_>) -> Result<(), InsertError>;
    fn load_leaves(&mut self, source: &mut dyn LeafSource) -> Result<(), InsertError>;

    /// Shares a tree, or copies an array.
    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn HeapSet>, OutOfMemory>;
    fn has_snapshots(&self) -> bool;
    fn reclaim(&mut self);
    fn reserve(&mut self, key: Option<u64>) -> Result<(), OutOfMemory>;
}

/// Allocates a [`HeapSet`] whose tree will be of type `T`. It starts as an array of `keys`, which
/// must fit one.
pub(super) fn new_heap_set<T: SetTree>(
    isa: T::Isa,
    allocator: Allocator,
    keys: &dyn SetQueries,
) -> Result<Boxed<dyn HeapSet>, OutOfMemory> {
    let keys =
        ArrayOrTree::<T>::Array(SortedArray::from_slice_fn(T::MULTI, |out| keys.slice(0, out)));
    box_heap_set(HeapSetOf { keys, isa, allocator })
}

pub(super) fn box_heap_set(
    heap: impl HeapSet + 'static,
) -> Result<Boxed<dyn HeapSet>, OutOfMemory> {
    #[allow(unsafe_code)]
    // SAFETY: the closure returns its argument.
    Boxed::new(heap).map(|heap| unsafe { heap.unsize::<dyn HeapSet>(|heap| heap) })
}

/// The [`HeapSet`] for trees of type `T`.
#[repr(C)]
struct HeapSetOf<T: SetTree> {
    keys: ArrayOrTree<T>,
    isa: T::Isa,
    allocator: Allocator,
}

enum ArrayOrTree<T: SetTree> {
    Array(SortedArray<HEAP_ARRAY_CAPACITY>),
    Tree(T),
}

#[allow(unsafe_code)]
// SAFETY: the `allocator` field never changes.
unsafe impl<T: SetTree> HasAllocator for HeapSetOf<T> {
    fn allocator(&self) -> Allocator {
        self.allocator
    }
}

/// Calls the method of this name on the array or the tree, whichever holds the keys.
macro_rules! forward {
    ($keys:expr, $method:ident($($argument:expr),*)) => {
        match $keys {
            ArrayOrTree::Tree(tree) => tree.$method($($argument),*),
            ArrayOrTree::Array(array) => out_of_line(move || array.$method($($argument),*)),
        }
    };
}

impl<T: SetTree> HeapSetOf<T> {
    fn convert_to_array_if_at_most(&mut self, len: u64) {
        if matches!(&self.keys, ArrayOrTree::Tree(tree) if tree.len() <= len) {
            self.keys =
                ArrayOrTree::Array(SortedArray::from_slice_fn(T::MULTI, |out| self.slice(0, out)));
        }
    }

    /// Inserts `key` in the array, or in a new tree if the array is full.
    #[cold]
    #[inline(never)]
    fn insert_in_array(&mut self, key: u64) -> Result<bool, InsertError> {
        if let ArrayOrTree::Array(array) = &mut self.keys {
            if let Some(added) = array.insert(key) {
                return Ok(added);
            }
            self.keys = ArrayOrTree::Tree(T::from_array(self.isa, self.allocator, array.keys())?);
        }
        self.insert(key)
    }

    /// Removes `key` from the array, after converting a tree that is about to become too small.
    #[cold]
    #[inline(never)]
    fn remove_from_array(&mut self, key: u64) -> HeapRemoval {
        self.convert_to_array_if_at_most(TREE_TO_ARRAY_LEN + 1);
        let ArrayOrTree::Array(array) = &mut self.keys else {
            unreachable!("so few keys are an array")
        };
        if array.remove(key) { HeapRemoval::RemovedFromArray } else { HeapRemoval::Absent }
    }
}

impl<T: SetTree> HeapSet for HeapSetOf<T> {
    fn bytes(&self) -> usize {
        size_of::<Self>()
            + if let ArrayOrTree::Tree(tree) = &self.keys { tree.node_bytes() } else { 0 }
    }

    fn allocated_bytes(&self) -> usize {
        size_of::<Self>()
            + if let ArrayOrTree::Tree(tree) = &self.keys { tree.allocated_bytes() } else { 0 }
    }

    fn insert(&mut self, key: u64) -> Result<bool, InsertError> {
        let ArrayOrTree::Tree(tree) = &mut self.keys else { return self.insert_in_array(key) };
        tree.insert(key)
    }

    fn remove(&mut self, key: u64) -> HeapRemoval {
        let ArrayOrTree::Tree(tree) = &mut self.keys else { return self.remove_from_array(key) };
        if tree.len() <= TREE_TO_ARRAY_LEN + 1 {
            return self.remove_from_array(key);
        }
        if tree.remove(key) { HeapRemoval::RemovedFromTree } else { HeapRemoval::Absent }
    }

    fn pop_from_tree(&mut self, end: End) -> Option<u64> {
        match &mut self.keys {
            ArrayOrTree::Tree(tree) if tree.len() > TREE_TO_ARRAY_LEN + 1 => Some(tree.pop(end)),
            _ => None,
        }
    }

    fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError> {
        match &mut self.keys {
            ArrayOrTree::Tree(tree) => tree.insert_key_count(key_count),
            ArrayOrTree::Array(array) => {
                if !array.insert_key_count(key_count) {
                    let mut tree = T::from_array(self.isa, self.allocator, array.keys())?;
                    tree.insert_key_count(key_count)?;
                    self.keys = ArrayOrTree::Tree(tree);
                }
                Ok(())
            }
        }
    }

    fn remove_key_count(&mut self, key_count: KeyCount) {
        match &mut self.keys {
            ArrayOrTree::Tree(tree) => tree.remove_key_count(key_count),
            ArrayOrTree::Array(array) => array.remove_key_count(key_count),
        }
        self.convert_to_array_if_at_most(TREE_TO_ARRAY_LEN);
    }

    fn combine(&mut self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory> {
        let ArrayOrTree::Tree(tree) = &mut self.keys else { return Ok(false) };
        let took_some = tree.combine(op, words);
        self.convert_to_array_if_at_most(TREE_TO_ARRAY_LEN);
        took_some
    }

    fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory> {
        let removed = match &mut self.keys {
            ArrayOrTree::Tree(tree) => tree.remove_range(lo, hi),
            ArrayOrTree::Array(array) => Ok(array.remove_range(lo, hi)),
        };
        self.convert_to_array_if_at_most(TREE_TO_ARRAY_LEN);
        removed
    }

    fn bulk_load(&mut self, stream: Stream<'_>) -> Result<(), InsertError> {
        self.keys = ArrayOrTree::Tree(T::build(self.isa, self.allocator, stream)?);
        self.convert_to_array_if_at_most(HEAP_ARRAY_CAPACITY as u64);
        Ok(())
    }

    fn load_leaves(&mut self, source: &mut dyn LeafSource) -> Result<(), InsertError> {
        self.keys = ArrayOrTree::Tree(T::from_leaves(self.isa, self.allocator, source)?);
        Ok(())
    }

    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn HeapSet>, OutOfMemory> {
        let keys = match &mut self.keys {
            ArrayOrTree::Tree(tree) => ArrayOrTree::Tree(tree.snapshot(orphaned)?),
            ArrayOrTree::Array(array) => ArrayOrTree::Array(*array),
        };
        box_heap_set(Self { keys, ..*self })
    }

    fn has_snapshots(&self) -> bool {
        matches!(&self.keys, ArrayOrTree::Tree(tree) if tree.has_snapshots())
    }

    fn reclaim(&mut self) {
        if let ArrayOrTree::Tree(tree) = &mut self.keys {
            tree.reclaim();
        }
    }

    fn reserve(&mut self, key: Option<u64>) -> Result<(), OutOfMemory> {
        if let ArrayOrTree::Tree(tree) = &mut self.keys { tree.reserve(key) } else { Ok(()) }
    }
}

impl<T: SetTree> SetQueries for HeapSetOf<T> {
    fn len(&self) -> u64 {
        match &self.keys {
            ArrayOrTree::Tree(tree) => tree.len(),
            ArrayOrTree::Array(array) => array.len(),
        }
    }

    fn distinct(&self) -> u64 {
        forward!(&self.keys, distinct())
    }

    fn check(&self) -> bool {
        match &self.keys {
            ArrayOrTree::Tree(tree) => tree.len() > TREE_TO_ARRAY_LEN && tree.check(),
            ArrayOrTree::Array(array) => array.check(),
        }
    }

    fn count(&self, key: u64) -> u64 {
        forward!(&self.keys, count(key))
    }

    fn rank(&self, key: u64) -> u64 {
        forward!(&self.keys, rank(key))
    }

    fn select(&self, rank: u64) -> Option<u64> {
        forward!(&self.keys, select(rank))
    }

    fn floor(&self, key: u64) -> Option<u64> {
        forward!(&self.keys, floor(key))
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        forward!(&self.keys, ceiling(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        forward!(&self.keys, select_absent(rank))
    }

    fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        forward!(&self.keys, answer(query, values))
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        forward!(&self.keys, slice(rank, out))
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        forward!(&self.keys, key_counts(rank, out))
    }

    fn seek(&self, key: u64) -> Option<(KeyCount, u64)> {
        forward!(&self.keys, seek(key))
    }

    fn entries_ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        forward!(&self.keys, entries_ending_at(rank, most))
    }

    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        forward!(&self.keys, words(start, out))
    }

    fn leaves(&self) -> Option<&dyn SetLeaves> {
        if let ArrayOrTree::Tree(tree) = &self.keys { tree.leaves() } else { None }
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        if let ArrayOrTree::Tree(tree) = &self.keys { tree.nodes() } else { 0 }
    }
}
