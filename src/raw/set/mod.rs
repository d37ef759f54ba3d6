//! The untyped set or multiset.
//!
//! Its keys are stored in one of three ways, by their number:
//! - up to 8, in a sorted array inside the [`RawSet`];
//! - up to 19, in a sorted array in a second allocation, the [`HeapSet`];
//! - beyond that, in a tree whose root takes over that second allocation.
//!
//! This file has the updates that may move the keys from one to another. The algorithms on many
//! keys are in `algebra.rs`, `in_place.rs`, `batch.rs` and `partition.rs`.

mod algebra;
mod batch;
mod heap_set;
mod in_place;
mod partition;
mod queries;
mod set_tree;
mod sharing;
mod sorted_array;
pub(super) mod streams;

use std::ops::Deref;

use super::config::{ContainerConfig, NodeKind};
use super::dispatch::{
    FusionNodeVisitor, SetTreeVisitor, dispatch_fusion_node, dispatch_fusion_set,
    dispatch_vector_set,
};
use super::sharing::{Shareable, Sharing, new_sharing};
use super::versioned::Versioned;
use crate::btree::{End, InsertError, SetTreeConfig, Tree};
use crate::key_type::KeyType;
use crate::leaf::LeafSource;
use crate::paper::fusion::FusionKeys;
use crate::paper::worst_case::WorstCaseTree;
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};
use crate::sys::simd::out_of_line;
pub(super) use heap_set::{HeapRemoval, HeapSet};
use heap_set::{box_heap_set, new_heap_set};
pub(crate) use queries::SetQueries;
use sorted_array::SortedArray;

/// The most keys inside a `RawSet`, which with these takes 128 bytes of glibc's heap.
const INLINE_CAPACITY: usize = 8;
/// A shrinking set moves its keys back inline at this length. It is well below the capacity, so
/// that inserting and removing one key does not move them each time.
const HEAP_TO_INLINE_LEN: u64 = 4;

/// A set or multiset of `u64` keys. The C type `fs_set` is this struct.
///
/// It dereferences to [`SetQueries`], which has its read-only operations.
pub(crate) struct RawSet {
    keys: Versioned<Storage>,
    sharing: Sharing,
    config: ContainerConfig,
}

enum Storage {
    Inline(SortedArray<INLINE_CAPACITY>),
    Heap(Boxed<dyn HeapSet>),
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
        match &*self.keys {
            Storage::Heap(heap) => &**heap,
            Storage::Inline(inline) => inline,
        }
    }
}

impl RawSet {
    /// An empty set. It allocates nothing.
    pub(crate) fn new(config: ContainerConfig) -> Self {
        let keys = Versioned::new(Storage::Inline(SortedArray::new(config.multi)));
        Self { keys, sharing: None, config }
    }

    /// Builds a set of full nodes from the keys of `stream`.
    pub(crate) fn build(config: ContainerConfig, stream: Stream<'_>) -> Result<Self, InsertError> {
        let mut set = Self::new(config);
        set.move_to_heap()?.bulk_load(stream)?;
        set.move_inline_if_at_most(INLINE_CAPACITY as u64);
        Ok(set)
    }

    /// Builds a set of `keys`, which must strictly ascend.
    pub(crate) fn from_ascending(
        config: ContainerConfig,
        keys: &[u64],
    ) -> Result<Self, InsertError> {
        if keys.len() > INLINE_CAPACITY {
            let key_counts = &mut keys.iter().copied().map(KeyCount::one);
            return Self::build(config, Stream::KeyCounts(key_counts));
        }
        let array = SortedArray::from_slice_fn(config.multi, |out| {
            out.iter().zip(keys).map(|(out, &key)| out.set(key)).count()
        });
        Ok(Self { keys: Versioned::new(Storage::Inline(array)), sharing: None, config })
    }

    /// Builds a plain set with vector nodes from the result of a set operation.
    fn from_leaves(
        config: ContainerConfig,
        source: &mut dyn LeafSource,
    ) -> Result<Self, InsertError> {
        if let Some(keys) = source.few_keys() {
            return Self::from_ascending(config, keys);
        }
        let mut set = Self::new(config);
        set.move_to_heap()?.load_leaves(source)?;
        Ok(set)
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
        size_of::<Self>() + if let Storage::Heap(heap) = &*self.keys { heap.bytes() } else { 0 }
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
        let Storage::Heap(heap) = &mut *self.keys else { return self.insert_inline(key) };
        heap.insert(key)
    }

    /// Removes one copy of `key`, and returns whether there was one.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: u64) -> Result<bool, OutOfMemory> {
        if !self.prepare_update(Some(key), move |set| set.count(key) > 0)? {
            return Ok(false);
        }
        let removed = match &mut *self.keys {
            Storage::Heap(heap) => heap.remove(key),
            Storage::Inline(inline) => return Ok(inline.remove(key)),
        };
        if removed == HeapRemoval::RemovedFromArray {
            self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        }
        Ok(removed != HeapRemoval::Absent)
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
            let key = end.index_in(self.len()).and_then(|rank| self.select(rank));
            key.map(|key| self.remove(key).map(|_| key)).transpose()
        })
    }

    /// Adds one or more copies of a key to a multiset.
    pub(crate) fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError> {
        self.prepare_update(Some(key_count.key), |_| true)?;
        match &mut *self.keys {
            Storage::Heap(heap) => heap.insert_key_count(key_count),
            Storage::Inline(inline) => {
                if inline.insert_key_count(key_count) {
                    return Ok(());
                }
                self.move_to_heap()?
                    .insert_key_count(key_count)
                    .inspect_err(|_| self.move_inline_if_at_most(INLINE_CAPACITY as u64))
            }
        }
    }

    /// Removes one or more copies of a key from a multiset, which must have them.
    pub(crate) fn remove_key_count(&mut self, key_count: KeyCount) -> Result<(), OutOfMemory> {
        self.prepare_update(Some(key_count.key), |_| true)?;
        match &mut *self.keys {
            Storage::Heap(heap) => heap.remove_key_count(key_count),
            Storage::Inline(inline) => inline.remove_key_count(key_count),
        }
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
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
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        took_some
    }

    /// Removes the keys in `lo..=hi`, and returns their number, copies included.
    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory> {
        self.reclaim();
        let removed = match &mut *self.keys {
            Storage::Heap(heap) => heap.remove_range(lo, hi),
            Storage::Inline(inline) => Ok(inline.remove_range(lo, hi)),
        };
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        removed
    }

    #[inline(never)]
    fn insert_inline(&mut self, key: u64) -> Result<bool, InsertError> {
        if let Storage::Inline(inline) = &mut *self.keys
            && let Some(added) = inline.insert(key)
        {
            return Ok(added);
        }
        self.move_to_heap()?.insert(key)
    }

    /// Moves the inline keys to a new [`HeapSet`]. This is where the type of the set's tree is
    /// chosen.
    #[cold]
    fn move_to_heap(&mut self) -> Result<&mut dyn HeapSet, OutOfMemory> {
        let ContainerConfig { multi, nodes, backend, .. } = self.config;
        *self.keys = Storage::Heap(match nodes {
            NodeKind::Vector => dispatch_vector_set(backend, multi, &*self),
            NodeKind::Fusion => dispatch_fusion_set(backend, multi, &*self),
            NodeKind::WorstCase => dispatch_fusion_node(backend, &*self),
        }?);
        let Storage::Heap(heap) = &mut *self.keys else {
            unreachable!("they have just moved to the heap")
        };
        Ok(&mut **heap)
    }

    fn move_inline_if_at_most(&mut self, len: u64) {
        if self.len() <= len {
            *self.keys = Storage::Inline(SortedArray::from_slice_fn(self.config.multi, |out| {
                self.slice(0, out)
            }));
        }
    }
}

/// Copies the keys to a new [`HeapSet`] for the chosen type of B-tree.
impl SetTreeVisitor for &RawSet {
    type Output = Result<Boxed<dyn HeapSet>, OutOfMemory>;

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output {
        new_heap_set::<Tree<C>>(isa, self.config.allocator, &**self)
    }
}

/// Copies the keys to a new [`HeapSet`] for the worst-case tree of the chosen type of node.
impl FusionNodeVisitor for &RawSet {
    type Output = Result<Boxed<dyn HeapSet>, OutOfMemory>;

    fn visit_node<N: FusionKeys, const K: usize>(self, isa: N::Isa) -> Self::Output {
        new_heap_set::<WorstCaseTree<N>>(isa, self.config.allocator, &**self)
    }
}
