//! The two forms in which a set stores its keys, and the moves between them.

use std::mem::replace;

use super::heap_set::{HeapSet, TreeSource, new_tree};
use super::key_array::{INLINE_LEN, KeyArray};
use super::queries::SetQueries;
use super::set_array::{SMALL_BLOCK_LEN, SetArray};
use super::small_set::{MAX_KEYS, SmallSet, with_array};
use crate::btree::{InsertError, MAX_LEN};
use crate::leaf::{Extent, Leaf, LeafSource, SetLeaf, Trend};
use crate::node::first_index_where;
use crate::raw::config::ContainerConfig;
use crate::raw::sorted_array::Peeked;
use crate::stream::{KeyCount, Source, Stream};
use crate::sys::memory::{Boxed, Out, OutOfMemory};
use crate::sys::simd::Backend;

pub(super) enum Storage {
    Small(SmallSet),
    /// A tree, or the storage of a view.
    Heap(Boxed<dyn HeapSet>),
}

impl Storage {
    #[inline]
    pub(super) fn inline(multi: bool, few: &[u64]) -> Self {
        Self::Small(SmallSet::Keys(KeyArray::inline(multi, few)))
    }

    /// Stores the keys of `stream`, in an array or in a tree of full nodes.
    pub(super) fn build(config: &ContainerConfig, stream: Stream<'_>) -> Result<Self, InsertError> {
        match stream {
            Stream::KeyCounts(source) => {
                Self::read(config, source, SmallSet::of_key_counts, |all| Stream::KeyCounts(all))
            }
            Stream::Words(source) => {
                Self::read(config, source, SmallSet::of_words, |all| Stream::Words(all))
            }
        }
    }

    #[inline(never)]
    fn read<T: Copy + Default>(
        config: &ContainerConfig,
        source: &mut dyn Source<T>,
        to_small_set: impl FnOnce(&ContainerConfig, &[T]) -> Result<Option<SmallSet>, OutOfMemory>,
        to_stream: impl FnOnce(&mut dyn Source<T>) -> Stream<'_>,
    ) -> Result<Self, InsertError> {
        let buffer = &mut [T::default(); MAX_KEYS + 1];
        let mut source = Peeked::new(source, buffer);
        if let Some(all) = source.whole()
            && let Some(small) = to_small_set(config, all)?
        {
            return Ok(Self::Small(small));
        }
        new_tree(config, TreeSource::Stream(to_stream(&mut source))).map(Self::Heap)
    }

    /// Stores `keys`, which must strictly ascend.
    #[inline]
    pub(super) fn of_keys(config: &ContainerConfig, keys: &[u64]) -> Result<Self, InsertError> {
        match SmallSet::of_keys(config, keys)? {
            Some(small) => Ok(Self::Small(small)),
            None => new_tree(config, TreeSource::Keys(keys)).map(Self::Heap),
        }
    }

    #[inline(always)]
    pub(super) fn queries(&self) -> &(dyn SetQueries + 'static) {
        match self {
            Self::Heap(heap) => &**heap,
            Self::Small(small) => small.queries(),
        }
    }

    /// Moves the keys of an array that has no room for `new` to a larger array, or to a tree. It
    /// fails if no form would have room.
    #[cold]
    pub(super) fn grow(
        &mut self,
        config: &ContainerConfig,
        new: KeyCount,
    ) -> Result<(), InsertError> {
        let Self::Small(small) = self else { unreachable!("a tree makes its own room") };
        if new.copies > MAX_LEN - small.queries().len() {
            return Err(InsertError::Limit);
        }
        if small.grow(config, new)? {
            return Ok(());
        }
        let tree = match small {
            SmallSet::Keys(array) => match array.keys() {
                keys if keys.len() == MAX_KEYS => new_tree(
                    config,
                    TreeSource::Leaves(&mut RoomyLeaves {
                        backend: config.backend,
                        keys,
                        leaf: None,
                    }),
                ),
                keys => new_tree(config, TreeSource::Keys(keys)),
            },
            SmallSet::Counts(array) => {
                let stream = Stream::KeyCounts(&mut array.key_counts_from(0));
                new_tree(config, TreeSource::Stream(stream))
            }
        };
        *self = Self::Heap(tree?);
        Ok(())
    }

    /// The last step of a removal. If few keys are left, it moves them to a smaller place, without
    /// allocating.
    #[inline(always)]
    pub(super) fn shrink_if_few(&mut self, multi: bool) {
        let are_few = match self {
            Self::Small(small) => with_array!(small, array => array.should_shrink()),
            Self::Heap(tree) => tree.len() <= SMALL_BLOCK_LEN as u64,
        };
        if are_few {
            self.shrink(multi);
        }
    }

    /// Moves at most [`SMALL_BLOCK_LEN`] keys inline, or else to the set's small block.
    #[cold]
    #[inline(never)]
    pub(super) fn shrink(&mut self, multi: bool) {
        let buffer = &mut [0; SMALL_BLOCK_LEN];
        let len = self.queries().slice(0, Out::from_slice(buffer));
        if len <= INLINE_LEN {
            *self = Self::inline(multi, &buffer[..len]);
            return;
        }
        let block = match replace(self, Self::inline(multi, &[])) {
            Self::Small(SmallSet::Keys(KeyArray::Heap { keys, .. })) => keys.into_small_block(),
            Self::Small(SmallSet::Keys(_)) => unreachable!("inline keys stay where they are"),
            Self::Small(SmallSet::Counts(counts)) => counts.0.into_small_block(),
            Self::Heap(tree) => tree.recycle(),
        };
        let keys = SetArray::in_small_block(block, &buffer[..len]);
        *self = Self::Small(SmallSet::Keys(KeyArray::Heap { keys, multi }));
    }

    /// The bytes allocated for the keys, given what `of_heap` makes of a tree or a view.
    #[inline]
    pub(super) fn bytes(&self, of_heap: impl FnOnce(&dyn HeapSet) -> usize) -> usize {
        match self {
            Self::Small(small) => with_array!(small, array => array.allocated_bytes()),
            Self::Heap(heap) => of_heap(&**heap),
        }
    }
}

/// Cuts the keys of an overflowing array into leaves that have room for a fifth more. Full leaves
/// would all split within the next few inserts, and be left half empty.
struct RoomyLeaves<'a> {
    backend: Backend,
    keys: &'a [u64],
    leaf: Option<SetLeaf>,
}

impl LeafSource for RoomyLeaves<'_> {
    fn few_keys(&mut self) -> Option<&[u64]> {
        None
    }

    fn next_leaf(&mut self) -> Option<&SetLeaf> {
        let lacks_room = |len: usize| {
            let extent = Extent { len: len + len / 5, ..Extent::of(&self.keys[..len]) };
            !SetLeaf::fits(extent)
        };
        let len = first_index_where(1..self.keys.len() + 1, lacks_room) - 1;
        let keys = self.keys.split_off(..len).filter(|keys| !keys.is_empty())?;
        Some(self.leaf.insert(SetLeaf::new(self.backend, keys, Extent::of(keys), Trend::Mixed)))
    }
}
