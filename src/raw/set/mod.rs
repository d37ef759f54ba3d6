//! The untyped set or multiset.
//!
//! A few keys are stored in a sorted array, inside the [`RawSet`] or on the heap, and more in a
//! tree. `small_set.rs` has the limits, and `storage.rs` the moves between the two.
//!
//! This file has the updates that work on each form. The algorithms on many keys are in
//! `algebra.rs`, `in_place.rs`, `batch.rs` and `partition.rs`.

mod algebra;
mod batch;
mod count_array;
mod heap_set;
mod in_place;
mod key_array;
mod partition;
mod queries;
mod set_array;
mod set_tree;
mod sharing;
mod small_set;
mod storage;
pub(super) mod streams;

use std::ops::Deref;

use super::config::ContainerConfig;
use super::sharing::{Shareable, Sharing, new_sharing};
use super::sorted_array::Removal;
use super::versioned::Versioned;
use crate::btree::{End, InsertError};
use crate::key_type::KeyType;
use crate::leaf::LeafSource;
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};
use crate::sys::simd::{cold_path, out_of_line};
pub(super) use heap_set::HeapSet;
use heap_set::{TreeSource, box_heap_set, new_tree};
pub(crate) use queries::SetQueries;
use small_set::{SmallSet, with_array};
use storage::Storage;

/// A batch of fewer keys than this is not worth a rebuild, however small the container is.
pub(super) const MIN_REBUILT: usize = 64;

/// A set or multiset of `u64` keys. The C type `fs_set` is this struct.
///
/// It dereferences to [`SetQueries`], which has its read-only operations.
pub(crate) struct RawSet {
    keys: Versioned<Storage>,
    sharing: Sharing,
    config: ContainerConfig,
}

#[allow(unsafe_code)]
// SAFETY: no method changes the allocator, and no other module overwrites a boxed set.
unsafe impl HasAllocator for RawSet {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl Deref for RawSet {
    type Target = dyn SetQueries;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.keys.queries()
    }
}

/// Repeats the commonest [`SetQueries`], so that a tree pays only one test for the arrays, and they
/// pay no virtual call.
macro_rules! direct_queries {
    ($(fn $name:ident($($argument:ident),*) -> $output:ty;)*) => {$(
        #[inline(always)]
        pub(crate) fn $name(&self $(, $argument: u64)*) -> $output {
            match &*self.keys {
                Storage::Heap(heap) => heap.$name($($argument),*),
                Storage::Small(SmallSet::Keys(array)) => array.$name($($argument),*),
                Storage::Small(SmallSet::Counts(array)) => cold_path(array).$name($($argument),*),
            }
        }
    )*};
}

impl RawSet {
    direct_queries! {
        fn len() -> u64;
        fn count(key) -> u64;
        fn rank(key) -> u64;
        fn select(rank) -> Option<u64>;
        fn floor(key) -> Option<u64>;
        fn ceiling(key) -> Option<u64>;
    }

    /// An empty set. It allocates nothing.
    pub(crate) fn new(config: ContainerConfig) -> Self {
        Self::with_storage(config, Storage::inline(config.multi, &[]))
    }

    /// Builds a set from the keys of `stream`. If it needs a tree, the nodes are full.
    pub(crate) fn build(config: ContainerConfig, stream: Stream<'_>) -> Result<Self, InsertError> {
        Ok(Self::with_storage(config, Storage::build(&config, stream)?))
    }

    /// Builds a set of `keys`, which must strictly ascend.
    pub(crate) fn from_ascending(
        config: ContainerConfig,
        keys: &[u64],
    ) -> Result<Self, InsertError> {
        Ok(Self::with_storage(config, Storage::of_keys(&config, keys)?))
    }

    /// Builds a plain set with vector nodes from the result of a set operation.
    fn from_leaves(
        config: ContainerConfig,
        source: &mut dyn LeafSource,
    ) -> Result<Self, InsertError> {
        if let Some(keys) = source.few_keys() {
            return Self::from_ascending(config, keys);
        }
        let tree = new_tree(&config, TreeSource::Leaves(source))?;
        Ok(Self::with_storage(config, Storage::Heap(tree)))
    }

    #[inline]
    fn with_storage(config: ContainerConfig, keys: Storage) -> Self {
        Self { keys: Versioned::new(keys), sharing: None, config }
    }

    /// A read-only set whose queries `storage` answers.
    pub(crate) fn view(
        config: ContainerConfig,
        storage: impl HeapSet + 'static,
    ) -> Result<Boxed<Self>, OutOfMemory> {
        let keys = Versioned::constant(Storage::Heap(box_heap_set(storage)?));
        Boxed::new(Self { keys, sharing: Some(new_sharing(config.allocator)?), config })
    }

    pub(crate) fn config(&self) -> ContainerConfig {
        self.config
    }

    #[inline]
    pub(crate) fn is_multi(&self) -> bool {
        self.config.multi
    }

    /// The size of the memory that holds the keys, which tells how dense they are. Unlike
    /// `memory_usage`, it is about the same for a set and its snapshot.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.keys.bytes(|heap| heap.bytes())
    }

    #[inline(always)]
    pub(super) fn version(&self) -> u64 {
        self.keys.version()
    }

    pub(crate) fn set_label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    /// Whether a snapshot that shares the set's nodes is alive.
    fn has_snapshots(&mut self) -> bool {
        self.reclaim();
        matches!(&*self.keys, Storage::Heap(heap) if heap.has_snapshots())
    }

    /// Replaces the keys with those of `other`, which must have the same configuration, and not be
    /// shared.
    pub(crate) fn replace_keys(&mut self, mut other: Self) {
        self.swap_keys(&mut other);
        drop(other);
        self.reclaim();
    }

    /// Exchanges the keys of two sets that have the same configuration. A set that gets the keys of
    /// a shared one must only be dropped.
    pub(crate) fn swap_keys(&mut self, other: &mut Self) {
        std::mem::swap(&mut *self.keys, &mut *other.keys);
    }

    pub(crate) fn clear(&mut self) {
        self.replace_keys(Self::new(self.config));
    }

    /// Inserts one copy of `key`. Returns whether it was added, which in a multiset it always is.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: u64) -> Result<bool, InsertError> {
        if !self.prepare_update(Some(key), move |set| set.is_multi() || set.count(key) == 0)? {
            return Ok(false);
        }
        let Storage::Heap(heap) = &mut *self.keys else { return self.insert_in_array(key) };
        heap.insert(key)
    }

    /// Removes one copy of `key`, and returns whether there was one.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: u64) -> Result<bool, OutOfMemory> {
        if !self.prepare_update(Some(key), move |set| set.count(key) > 0)? {
            return Ok(false);
        }
        let Storage::Heap(heap) = &mut *self.keys else { return Ok(self.remove_from_array(key)) };
        Ok(match heap.remove(key) {
            Removal::Absent => false,
            Removal::Removed => true,
            Removal::LeftFew => out_of_line(move || {
                self.keys.shrink(self.config.multi);
                true
            }),
        })
    }

    /// Removes one copy of the key at `end`, and returns it.
    #[inline(always)]
    pub(crate) fn pop(&mut self, end: End) -> Result<Option<u64>, OutOfMemory> {
        self.prepare_update(None, |set| set.len() > 0)?;
        if let Storage::Heap(heap) = &mut *self.keys
            && let Some(key) = heap.pop_from_tree(end)
        {
            return Ok(Some(key));
        }
        out_of_line(move || {
            if let Storage::Small(small) = &mut *self.keys {
                let key = small.pop(end);
                self.shrink_if_few();
                return Ok(key);
            }
            let key = end.index_in(self.len()).and_then(|rank| self.select(rank));
            key.map(|key| self.remove(key).map(|_| key)).transpose()
        })
    }

    /// Adds one or more copies of a key to a multiset.
    pub(crate) fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError> {
        self.prepare_update(Some(key_count.key), |_| true)?;
        let has_fit = match &mut *self.keys {
            Storage::Heap(heap) => return heap.insert_key_count(key_count),
            Storage::Small(small) => with_array!(small, array => array.insert_key_count(key_count)),
        };
        if has_fit {
            return Ok(());
        }
        self.keys.grow(&self.config, key_count)?;
        // Without these copies, the keys may be too few for the tree that was built for them.
        self.insert_key_count(key_count).inspect_err(|_| self.shrink_if_few())
    }

    /// Removes one or more copies of a key from a multiset, which must have them.
    pub(crate) fn remove_key_count(&mut self, key_count: KeyCount) -> Result<(), OutOfMemory> {
        self.prepare_update(Some(key_count.key), |_| true)?;
        match &mut *self.keys {
            Storage::Heap(heap) => heap.remove_key_count(key_count),
            Storage::Small(small) => _ = with_array!(small, array => array.remove(key_count)),
        }
        self.shrink_if_few();
        Ok(())
    }

    /// Calls [`Tree::combine`](crate::btree::Tree::combine), or returns `false` if there is no
    /// tree.
    pub(crate) fn combine(
        &mut self,
        op: SetOp,
        words: &mut [BitmapWord],
    ) -> Result<bool, OutOfMemory> {
        self.reclaim();
        let Storage::Heap(heap) = &mut *self.keys else { return Ok(false) };
        let took_some = heap.combine(op, words);
        self.shrink_if_few();
        took_some
    }

    /// Calls [`Tree::append_keys`](crate::btree::Tree::append_keys), or returns `false` if there is
    /// no such tree.
    fn append(&mut self, keys: &[u64]) -> Result<bool, OutOfMemory> {
        self.reclaim();
        if let Storage::Heap(heap) = &mut *self.keys { heap.append_keys(keys) } else { Ok(false) }
    }

    /// Removes the keys in `lo..=hi`, and returns their number, copies included.
    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory> {
        self.reclaim();
        let removed = match &mut *self.keys {
            Storage::Heap(heap) => heap.remove_range(lo, hi),
            Storage::Small(small) => Ok(with_array!(small, array => array.remove_range(lo, hi))),
        };
        self.shrink_if_few();
        removed
    }

    #[inline(never)]
    fn insert_in_array(&mut self, key: u64) -> Result<bool, InsertError> {
        let added = match &mut *self.keys {
            Storage::Small(small) => small.insert(key),
            Storage::Heap(heap) => return heap.insert(key),
        };
        let Some(added) = added else {
            self.keys.grow(&self.config, KeyCount::one(key))?;
            return self.insert_in_array(key);
        };
        Ok(added)
    }

    #[inline(never)]
    fn remove_from_array(&mut self, key: u64) -> bool {
        let Storage::Small(small) = &mut *self.keys else { unreachable!("it is not a tree") };
        let (found, are_few) =
            with_array!(small, array => (array.remove(KeyCount::one(key)), array.should_shrink()));
        if are_few {
            self.keys.shrink(self.config.multi);
        }
        found
    }

    #[inline(always)]
    fn shrink_if_few(&mut self) {
        self.keys.shrink_if_few(self.config.multi);
    }
}
