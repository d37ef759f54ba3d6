//! What a set's handle points to: its options, and its keys in whichever shape suits their number.
//! Maps and boards have [`Tables`] instead.

mod algebra;
mod batch;
mod heap_set;
mod in_place;
mod partition;
mod queries;
mod sorted_array;
pub(super) mod streams;

use std::ops::Deref;

use super::config::ContainerConfig;
use super::dispatch::{SetTreeVisitor, dispatch_fusion_set, dispatch_vector_set};
use crate::btree::{InsertError, SetTreeConfig};
use crate::key_type::KeyType;
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};
use heap_set::{HeapRemoval, HeapSet, new_heap_set};
use queries::SetQueries;
use sorted_array::SortedArray;

/// The most keys in the handle itself. It then takes 112 bytes of glibc's heap.
const INLINE_CAPACITY: usize = 8;
/// A set that drains moves back somewhat later, so that one key cannot move it to and fro.
const HEAP_TO_INLINE_LEN: u64 = 4;

/// It dereferences to the [`SetQueries`] on its keys.
pub(crate) struct RawSet {
    keys: Storage,
    config: ContainerConfig,
}

enum Storage {
    Inline(SortedArray<INLINE_CAPACITY>),
    Heap(Boxed<dyn HeapSet>),
}

#[allow(unsafe_code)]
// SAFETY: the methods keep the allocator, and no other module replaces an engine within its box.
unsafe impl HasAllocator for RawSet {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl Deref for RawSet {
    type Target = dyn SetQueries;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        match &self.keys {
            Storage::Heap(heap) => &**heap,
            Storage::Inline(inline) => inline,
        }
    }
}

impl RawSet {
    /// An empty one.
    pub(crate) fn new(config: ContainerConfig) -> Self {
        Self { keys: Storage::Inline(SortedArray::new(config.multi)), config }
    }

    /// One of full nodes that holds the keys of `stream`.
    pub(crate) fn build(config: ContainerConfig, stream: Stream<'_>) -> Result<Self, InsertError> {
        let mut set = Self::new(config);
        set.move_to_heap()?.bulk_load(stream)?;
        set.move_inline_if_at_most(INLINE_CAPACITY as u64);
        Ok(set)
    }

    pub(crate) fn config(&self) -> ContainerConfig {
        self.config
    }

    #[inline]
    pub(crate) fn is_multi(&self) -> bool {
        self.config.multi
    }

    /// Its own bytes, and all that it holds.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + if let Storage::Heap(heap) = &self.keys { heap.bytes() } else { 0 }
    }

    pub(crate) fn set_label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    /// Takes the keys of `other`, which has the same options, in place of its own.
    pub(crate) fn replace_keys(&mut self, other: Self) {
        self.keys = other.keys;
    }

    /// `other` has the same options.
    pub(crate) fn swap_keys(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.keys, &mut other.keys);
    }

    pub(crate) fn clear(&mut self) {
        self.replace_keys(Self::new(self.config));
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, key: u64) -> Result<bool, InsertError> {
        let Storage::Heap(heap) = &mut self.keys else { return self.insert_inline(key) };
        heap.insert(key)
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, key: u64) -> bool {
        let removed = match &mut self.keys {
            Storage::Heap(heap) => heap.remove(key),
            Storage::Inline(inline) => return inline.remove(key),
        };
        if removed == HeapRemoval::RemovedFromArray {
            self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        }
        removed != HeapRemoval::Nothing
    }

    /// Adds at least one copy to a multiset.
    pub(crate) fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError> {
        match &mut self.keys {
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

    /// Removes at least one copy from a multiset that has them.
    pub(crate) fn remove_key_count(&mut self, key_count: KeyCount) {
        match &mut self.keys {
            Storage::Heap(heap) => heap.remove_key_count(key_count),
            Storage::Inline(inline) => inline.remove_key_count(key_count),
        }
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
    }

    /// [`Tree::combine`](crate::btree::Tree::combine).
    pub(crate) fn combine(&mut self, op: SetOp, words: &mut [BitmapWord]) -> bool {
        let Storage::Heap(heap) = &mut self.keys else { return false };
        let took_some = heap.combine(op, words);
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        took_some
    }

    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let removed = match &mut self.keys {
            Storage::Heap(heap) => heap.remove_range(lo, hi),
            Storage::Inline(inline) => inline.remove_range(lo, hi),
        };
        self.move_inline_if_at_most(HEAP_TO_INLINE_LEN);
        removed
    }

    #[inline(never)]
    fn insert_inline(&mut self, key: u64) -> Result<bool, InsertError> {
        if let Storage::Inline(inline) = &mut self.keys
            && let Some(added) = inline.insert(key)
        {
            return Ok(added);
        }
        self.move_to_heap()?.insert(key)
    }

    /// Moves the keys, which are inline, to a box of their own.
    #[cold]
    fn move_to_heap(&mut self) -> Result<&mut dyn HeapSet, OutOfMemory> {
        let ContainerConfig { multi, fusion, backend, .. } = self.config;
        self.keys = Storage::Heap(match (fusion, multi) {
            (false, multi) => dispatch_vector_set(backend, multi, &*self),
            (true, false) => dispatch_fusion_set::<false, _>(backend, &*self),
            (true, true) => dispatch_fusion_set::<true, _>(backend, &*self),
        }?);
        let Storage::Heap(heap) = &mut self.keys else { unreachable!("they have just grown") };
        Ok(&mut **heap)
    }

    fn move_inline_if_at_most(&mut self, len: u64) {
        if self.len() <= len {
            self.keys = Storage::Inline(SortedArray::from_slice_fn(self.config.multi, |out| {
                self.slice(0, out)
            }));
        }
    }
}

/// Copies the keys to a box for the kind.
impl SetTreeVisitor for &RawSet {
    type Output = Result<Boxed<dyn HeapSet>, OutOfMemory>;

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output {
        new_heap_set::<C>(isa, self.config.allocator, &**self)
    }
}
