//! The forms in which a set stores its keys, and the moves from one to another.
//!
//! An array is used only where it is no larger than the tree that it stands in for.

use std::mem::replace;

use super::count_array::CountArray;
use super::heap_set::{HeapSet, TreeSource, new_tree};
use super::key_array::{INLINE_LEN, KeyArray};
use super::queries::SetQueries;
use super::set_array::{SMALL_BLOCK_LEN, SMALL_BLOCK_MAX_KEYS, SetArray};
use crate::btree::{InsertError, MAX_LEN};
use crate::leaf::{Extent, Leaf, SetLeaf};
use crate::raw::config::{ContainerConfig, NodeKind};
use crate::raw::sorted_array::{Peeked, capacity_for_pairs};
use crate::stream::{BitmapWord, KeyCount, Source, Stream, key_counts_of};
use crate::sys::memory::{Boxed, Out};
use crate::sys::simd::Portable;

/// The most keys in an array. It is then still smaller than a tree of two leaves.
const MAX_KEYS: usize = 136;
/// The most keys in an array that is no larger than a tree of one leaf.
const MAX_KEYS_IN_PLACE_OF_A_LEAF: usize = 44;
/// The most distinct keys in a multiset's array. With more, a leaf updates its counts faster.
const MAX_COUNTS: usize = 16;

pub(super) enum Storage {
    Keys(KeyArray),
    Counts(CountArray),
    /// A tree, or the storage of a view.
    Heap(Boxed<dyn HeapSet>),
}

/// Whether a set should store `len` keys from `first` to `last` in a [`KeyArray`].
#[inline]
fn suits_key_array(config: &ContainerConfig, len: u64, first: u64, last: u64) -> bool {
    // The worst-case tree bounds the work of each insert, even of the one that builds it.
    if config.multi || config.nodes == NodeKind::WorstCase {
        return len <= SMALL_BLOCK_MAX_KEYS as u64;
    }
    let fit_one_leaf = || {
        let extent = Extent { len: len as usize, weight: len, first, last };
        config.nodes == NodeKind::Vector && <SetLeaf as Leaf<Portable>>::fits(extent)
    };
    len <= MAX_KEYS_IN_PLACE_OF_A_LEAF as u64 || len <= MAX_KEYS as u64 && !fit_one_leaf()
}

impl Storage {
    #[inline]
    pub(super) fn empty(multi: bool) -> Self {
        Self::Keys(KeyArray::inline(multi, &[]))
    }

    /// Stores the keys of `stream`, in an array or in a tree of full nodes.
    pub(super) fn build(config: &ContainerConfig, stream: Stream<'_>) -> Result<Self, InsertError> {
        match stream {
            Stream::KeyCounts(source) => Self::from_key_counts(config, source),
            Stream::Words(source) => Self::from_words(config, source),
        }
    }

    #[inline(never)]
    fn from_key_counts(
        config: &ContainerConfig,
        source: &mut dyn Source<KeyCount>,
    ) -> Result<Self, InsertError> {
        let buffer = &mut [KeyCount::default(); MAX_KEYS + 1];
        let mut source = Peeked::new(source, buffer);
        if let Some(all) = source.whole()
            && let Some(array) = Self::array_of_key_counts(config, all)?
        {
            return Ok(array);
        }
        new_tree(config, TreeSource::Stream(Stream::KeyCounts(&mut source))).map(Self::Heap)
    }

    #[inline(never)]
    fn from_words(
        config: &ContainerConfig,
        source: &mut dyn Source<BitmapWord>,
    ) -> Result<Self, InsertError> {
        let buffer = &mut [BitmapWord::default(); MAX_KEYS + 1];
        let mut source = Peeked::new(source, buffer);
        if let Some(all) = source.whole()
            && let Some(array) = Self::array_of_words(config, all)?
        {
            return Ok(array);
        }
        new_tree(config, TreeSource::Stream(Stream::Words(&mut source))).map(Self::Heap)
    }

    /// Stores `keys`, which must strictly ascend.
    #[inline]
    pub(super) fn from_keys(config: &ContainerConfig, keys: &[u64]) -> Result<Self, InsertError> {
        let (first, last) = (*keys.first().unwrap_or(&0), *keys.last().unwrap_or(&0));
        if suits_key_array(config, keys.len() as u64, first, last) {
            Ok(Self::Keys(KeyArray::new(config.allocator, config.multi, keys)?))
        } else if config.multi {
            Self::from_key_counts(config, &mut key_counts_of(keys))
        } else {
            new_tree(config, TreeSource::Keys(keys)).map(Self::Heap)
        }
    }

    /// An array of at most [`MAX_KEYS`] `key_counts`, if one suits them. The buffer of this function
    /// and the next is off the stack by the time that a tree is built.
    #[inline(never)]
    fn array_of_key_counts(
        config: &ContainerConfig,
        key_counts: &[KeyCount],
    ) -> Result<Option<Self>, InsertError> {
        let len = key_counts.iter().fold(0u64, |len, run| len.saturating_add(run.copies));
        let key_of = |run: Option<&KeyCount>| run.map_or(0, |run| run.key);
        if suits_key_array(config, len, key_of(key_counts.first()), key_of(key_counts.last())) {
            let keys = &mut [0; MAX_KEYS][..len as usize];
            if keys.len() == key_counts.len() {
                keys.iter_mut().zip(key_counts).for_each(|(key, run)| *key = run.key);
            } else {
                key_counts.iter().flat_map(|run| (0..run.copies).map(|_| run.key)).fill(keys);
            }
            return Ok(Some(Self::Keys(KeyArray::new(config.allocator, config.multi, keys)?)));
        }
        if !config.multi || key_counts.len() > MAX_COUNTS || len > MAX_LEN {
            return Ok(None);
        }
        let counts =
            CountArray::new(config.allocator, &mut key_counts.iter().copied(), key_counts.len());
        Ok(Some(Self::Counts(counts?)))
    }

    /// An array of the keys of `words`, if one suits them.
    #[inline(never)]
    fn array_of_words(
        config: &ContainerConfig,
        words: &[BitmapWord],
    ) -> Result<Option<Self>, InsertError> {
        let len = words.iter().map(|word| u64::from(word.bits.count_ones())).sum();
        let first = words.first().map_or(0, |word| word.first());
        let last = words.last().map_or(0, |word| word.start + u64::from(word.bits.ilog2()));
        if !suits_key_array(config, len, first, last) {
            return Ok(None);
        }
        let (keys, mut filled) = (&mut [0; MAX_KEYS], 0);
        for &(mut word) in words {
            filled += word.drain().fill(&mut keys[filled..]);
        }
        Ok(Some(Self::Keys(KeyArray::new(config.allocator, config.multi, &keys[..filled])?)))
    }

    #[inline(always)]
    pub(super) fn queries(&self) -> &(dyn SetQueries + 'static) {
        match self {
            Self::Heap(heap) => &**heap,
            Self::Keys(keys) => keys,
            Self::Counts(counts) => counts,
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
        if new.copies > MAX_LEN - self.queries().len() {
            return Err(InsertError::Limit);
        }
        let allocator = config.allocator;
        *self = match self {
            Self::Keys(array) => {
                let (keys, len) = (array.keys(), array.len() + new.copies);
                let first = new.key.min(*keys.first().unwrap_or(&new.key));
                let last = new.key.max(*keys.last().unwrap_or(&new.key));
                if suits_key_array(config, len, first, last) {
                    return Ok(array.grow(allocator, len as usize)?);
                }
                let capacity = array.distinct() as usize + 1;
                if config.multi && capacity <= MAX_COUNTS {
                    Self::Counts(CountArray::new(allocator, &mut key_counts_of(keys), capacity)?)
                } else {
                    Self::Heap(new_tree(config, TreeSource::Keys(keys))?)
                }
            }
            Self::Counts(counts) => match counts.0.len() {
                distinct @ ..MAX_COUNTS => {
                    return Ok(counts.0.grow(allocator, capacity_for_pairs(distinct + 1))?);
                }
                _ => {
                    let stream = Stream::KeyCounts(&mut counts.key_counts_from(0));
                    Self::Heap(new_tree(config, TreeSource::Stream(stream))?)
                }
            },
            Self::Heap(_) => unreachable!("a tree makes its own room"),
        };
        Ok(())
    }

    /// The last step of a removal. If few keys are left, it moves them to a smaller place, without
    /// allocating.
    #[inline(always)]
    pub(super) fn shrink_if_few(&mut self, multi: bool) {
        let are_few = match self {
            Self::Keys(keys) => keys.should_shrink(),
            Self::Counts(counts) => counts.should_shrink(),
            Self::Heap(tree) => tree.len() <= SMALL_BLOCK_LEN as u64,
        };
        if are_few {
            self.shrink(multi);
        }
    }

    /// Moves at most [`SMALL_BLOCK_LEN`] keys inline, or else to the set's small block.
    #[cold]
    #[inline(never)]
    fn shrink(&mut self, multi: bool) {
        let buffer = &mut [0; SMALL_BLOCK_LEN];
        let len = self.queries().slice(0, Out::from_slice(buffer));
        if len <= INLINE_LEN {
            *self = Self::Keys(KeyArray::inline(multi, &buffer[..len]));
            return;
        }
        let block = match replace(self, Self::empty(multi)) {
            Self::Keys(KeyArray::Inline { .. }) => unreachable!("inline keys stay where they are"),
            Self::Keys(KeyArray::Heap { keys, .. }) => keys.into_small_block(),
            Self::Counts(counts) => counts.0.into_small_block(),
            Self::Heap(tree) => tree.recycle(),
        };
        let keys = SetArray::in_small_block(block, &buffer[..len]);
        *self = Self::Keys(KeyArray::Heap { keys, multi });
    }

    /// The bytes allocated for the keys, given what `of_heap` makes of a tree or a view.
    #[inline]
    pub(super) fn bytes(&self, of_heap: impl FnOnce(&dyn HeapSet) -> usize) -> usize {
        match self {
            Self::Keys(keys) => keys.allocated_bytes(),
            Self::Counts(counts) => counts.0.allocated_bytes(),
            Self::Heap(heap) => of_heap(&**heap),
        }
    }
}
