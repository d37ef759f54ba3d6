//! The entries of a map, or of a board in one of its two orders: a sorted array at first, and then
//! a tree.

use std::mem::{replace, take};
use std::ops::Deref;

use super::config::ContainerConfig;
use super::dyn_tree::{DynTree, MapQueries, TREE_TO_ARRAY_LEN, TreeEntry, TreeQueries};
use super::sorted_array::{Peeked, Removal, SortedArray, capacity_for_pairs, search};
use crate::btree::{End, InsertError, OrphanedBytes};
use crate::leaf::{KeyValue, Standing};
use crate::stream::Source;
use crate::sys::memory::{Allocator, Boxed, Out, OutOfMemory};
use crate::sys::simd::cold_path;

/// The most entries in the array. They fit one leaf of vector nodes, and take less memory than that,
/// which matters because a removal cannot allocate a smaller array.
const MAX_ARRAY_LEN: usize = 30;

fn capacity_for(len: usize) -> usize {
    capacity_for_pairs(len).min(MAX_ARRAY_LEN)
}

/// It dereferences to its queries. When it is empty, it has allocated nothing.
pub(crate) enum MapStorage<E: TreeEntry> {
    Array(SortedArray<E>),
    /// A tree, or the storage of a view.
    Tree(Boxed<E::Tree>),
}

impl<E: TreeEntry> Default for MapStorage<E> {
    fn default() -> Self {
        Self::Array(SortedArray::default())
    }
}

impl Deref for MapStorage<KeyValue> {
    type Target = dyn MapQueries;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Tree(tree) => &**tree,
            Self::Array(array) => cold_path(array),
        }
    }
}

impl Deref for MapStorage<Standing> {
    type Target = dyn TreeQueries<Standing>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Tree(tree) => &**tree,
            Self::Array(array) => cold_path(array),
        }
    }
}

impl MapStorage<KeyValue> {
    #[inline(always)]
    pub(super) fn prefetch_paths(&self, keys: [&[u64]; 2]) {
        if let Self::Tree(tree) = self {
            tree.prefetch_paths(keys);
        }
    }

    /// Removes `key`, and returns its value. A tree passes that to `prefetch` before the removal.
    #[inline(always)]
    pub(super) fn take(&mut self, key: u64, prefetch: impl FnOnce(u64)) -> Option<u64> {
        match self {
            Self::Tree(tree) => {
                let value = tree.get(key)?;
                prefetch(value);
                self.remove(key);
                Some(value)
            }
            Self::Array(array) => array.remove_key(key),
        }
    }
}

impl MapStorage<Standing> {
    #[inline(always)]
    pub(super) fn prefetch_leaf(&self, key: u128) {
        if let Self::Tree(tree) = self {
            tree.prefetch_leaf(key);
        }
    }
}

impl<E: TreeEntry> MapStorage<E> {
    /// Stores entries whose keys ascend, in an array or in a tree of full nodes.
    #[inline(never)]
    pub(super) fn build(
        config: &ContainerConfig,
        source: &mut dyn Source<E>,
    ) -> Result<Self, InsertError> {
        let buffer = &mut [E::default(); MAX_ARRAY_LEN + 1];
        let mut source = Peeked::new(source, buffer);
        if let Some(all) = source.whole() {
            return Ok(Self::Array(SortedArray::new(
                config.allocator,
                all,
                capacity_for(all.len()),
            )?));
        }
        Self::build_tree(config, &mut source)
    }

    fn build_tree(
        config: &ContainerConfig,
        source: &mut dyn Source<E>,
    ) -> Result<Self, InsertError> {
        let mut tree = E::new_tree(config)?;
        tree.bulk_load(source)?;
        Ok(Self::Tree(tree))
    }

    /// Inserts `entry`, or sets the value of its key and returns the old one. Unless a snapshot
    /// shares the tree, only an insert can fail.
    #[inline(always)]
    pub(crate) fn put(
        &mut self,
        config: &ContainerConfig,
        entry: E,
    ) -> Result<Option<E::Value>, InsertError> {
        match self {
            Self::Tree(tree) => tree.put(entry),
            Self::Array(_) => self.put_in_array(config, entry),
        }
    }

    #[inline(never)]
    fn put_in_array(
        &mut self,
        config: &ContainerConfig,
        entry: E,
    ) -> Result<Option<E::Value>, InsertError> {
        let Self::Array(array) = self else { unreachable!("the caller has found an array") };
        let (i, found) = search(array, entry.key());
        if found {
            return Ok(Some(replace(&mut array[i], entry).value()));
        }
        if array.0.len() == MAX_ARRAY_LEN {
            let tree = Self::build_tree(config, &mut array.iter().copied())?;
            *self = tree;
            return self.put(config, entry);
        }
        if array.is_full() {
            *array = SortedArray::new(config.allocator, array, capacity_for(array.0.len() + 1))?;
        }
        array.insert(i, entry);
        Ok(None)
    }

    /// Removes `key`, and returns whether it was there.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: E::Key) -> bool {
        match self {
            Self::Tree(tree) => match tree.remove(key) {
                Removal::Absent => false,
                Removal::Removed => true,
                Removal::LeftFew => {
                    self.shrink();
                    true
                }
            },
            Self::Array(array) => array.remove_key(key).is_some(),
        }
    }

    /// Removes the entry at `end`.
    #[inline(always)]
    pub(super) fn pop(&mut self, end: End) -> Option<E> {
        match self {
            Self::Tree(tree) => {
                let leaves_few = tree.len() <= TREE_TO_ARRAY_LEN as u64 + 1;
                let entry = tree.pop(end);
                if leaves_few {
                    self.shrink();
                }
                Some(entry)
            }
            Self::Array(array) => array.pop(end),
        }
    }

    /// Removes the keys in `lo..=hi`, and returns their number.
    pub(super) fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> Result<u64, OutOfMemory> {
        match self {
            Self::Tree(tree) => {
                let removed = tree.remove_range(lo, hi);
                if tree.len() <= TREE_TO_ARRAY_LEN as u64 {
                    self.shrink();
                }
                removed
            }
            Self::Array(array) => Ok(array.remove_range(lo, hi)),
        }
    }

    /// Turns a tree of at most [`TREE_TO_ARRAY_LEN`] entries into an array, without allocating.
    #[cold]
    #[inline(never)]
    fn shrink(&mut self) {
        let Self::Tree(tree) = take(self) else { unreachable!("the caller has found a tree") };
        let buffer = &mut [E::default(); TREE_TO_ARRAY_LEN];
        if let len @ 1.. = tree.slice(0, Out::from_slice(buffer)) {
            let mut array = SortedArray(tree.recycle());
            array.extend_from_slice(&buffer[..len]);
            *self = Self::Array(array);
        }
    }

    pub(super) fn allocated_bytes(&self) -> usize {
        match self {
            Self::Tree(tree) => tree.allocated_bytes(),
            Self::Array(array) => array.bytes(),
        }
    }

    /// Shares a tree, or copies an array.
    pub(super) fn snapshot(
        &mut self,
        allocator: Allocator,
        orphaned: &OrphanedBytes,
    ) -> Result<Self, OutOfMemory> {
        match self {
            Self::Tree(tree) => E::snapshot(tree, orphaned).map(Self::Tree),
            Self::Array(array) => array.try_clone(allocator).map(Self::Array),
        }
    }

    pub(super) fn reclaim(&mut self) {
        if let Self::Tree(tree) = self {
            tree.reclaim();
        }
    }

    pub(super) fn reserve(&mut self, key: Option<E::Key>) -> Result<(), OutOfMemory> {
        if let Self::Tree(tree) = self { tree.reserve(key) } else { Ok(()) }
    }
}
