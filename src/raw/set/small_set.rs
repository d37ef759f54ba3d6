//! A set or multiset that is small enough for a sorted array, and the rule for which sets are.
//!
//! An array is used only where it is no larger than the tree that it stands in for.

use super::count_array::CountArray;
use super::key_array::KeyArray;
use super::queries::SetQueries;
use super::set_array::SMALL_BLOCK_MAX_KEYS;
use crate::btree::{End, MAX_LEN};
use crate::leaf::{Extent, Leaf, SetLeaf};
use crate::raw::config::{ContainerConfig, NodeKind};
use crate::raw::sorted_array::capacity_for_pairs;
use crate::stream::{BitmapWord, KeyCount, Source, key_counts_of};
use crate::sys::memory::{Allocator, OutOfMemory};

/// The most keys in an array. With more, a tree updates its keys faster.
pub(super) const MAX_KEYS: usize = 104;
/// The most keys in an array that is no larger than a tree of one leaf.
const MAX_KEYS_IN_PLACE_OF_A_LEAF: usize = 44;
/// The most distinct keys in a [`CountArray`]. With more, a leaf updates its counts faster.
const MAX_COUNTS: usize = 16;

pub(super) enum SmallSet {
    Keys(KeyArray),
    Counts(CountArray),
}

/// Whether a set should store `len` keys from `first` to `last` in a [`KeyArray`].
#[inline]
fn suits_key_array(config: &ContainerConfig, len: u64, first: u64, last: u64) -> bool {
    // Copies must take no memory, and fusion nodes promise bounds on the work of each call.
    if config.multi || config.nodes != NodeKind::Vector {
        return len <= SMALL_BLOCK_MAX_KEYS as u64;
    }
    let fit_one_leaf = || SetLeaf::fits(Extent { len: len as usize, weight: len, first, last });
    len <= MAX_KEYS_IN_PLACE_OF_A_LEAF as u64 || len <= MAX_KEYS as u64 && !fit_one_leaf()
}

/// Evaluates `$work` with `$array` bound to the array of a [`SmallSet`], of either type.
macro_rules! with_array {
    ($set:expr, $array:ident => $work:expr) => {
        match $set {
            SmallSet::Keys($array) => $work,
            SmallSet::Counts($array) => $work,
        }
    };
}
pub(super) use with_array;

/// Each constructor returns `None` if the keys need a tree. Those that have a buffer are not
/// inlined, so that it is off the stack while the tree is built.
impl SmallSet {
    /// Stores `keys`, which must strictly ascend.
    #[inline]
    pub(super) fn of_keys(
        config: &ContainerConfig,
        keys: &[u64],
    ) -> Result<Option<Self>, OutOfMemory> {
        let (first, last) = (*keys.first().unwrap_or(&0), *keys.last().unwrap_or(&0));
        if !suits_key_array(config, keys.len() as u64, first, last) {
            return Ok(None);
        }
        Ok(Some(Self::Keys(KeyArray::new(config.allocator, config.multi, keys)?)))
    }

    #[inline(never)]
    pub(super) fn of_key_counts(
        config: &ContainerConfig,
        key_counts: &[KeyCount],
    ) -> Result<Option<Self>, OutOfMemory> {
        let len = key_counts.iter().fold(0u64, |len, item| len.saturating_add(item.copies));
        let key_of = |item: Option<&KeyCount>| item.map_or(0, |item| item.key);
        if suits_key_array(config, len, key_of(key_counts.first()), key_of(key_counts.last())) {
            let keys = &mut [0; MAX_KEYS][..len as usize];
            if keys.len() == key_counts.len() {
                keys.iter_mut().zip(key_counts).for_each(|(key, item)| *key = item.key);
            } else {
                key_counts.iter().flat_map(|item| (0..item.copies).map(|_| item.key)).fill(keys);
            }
            return Ok(Some(Self::Keys(KeyArray::new(config.allocator, config.multi, keys)?)));
        }
        if !config.multi || key_counts.len() > MAX_COUNTS || len > MAX_LEN {
            return Ok(None);
        }
        let items = &mut key_counts.iter().copied();
        Ok(Some(Self::Counts(CountArray::new(config.allocator, items, key_counts.len())?)))
    }

    #[inline(never)]
    pub(super) fn of_words(
        config: &ContainerConfig,
        words: &[BitmapWord],
    ) -> Result<Option<Self>, OutOfMemory> {
        let len: usize = words.iter().map(|word| word.bits.count_ones() as usize).sum();
        if len > MAX_KEYS {
            return Ok(None);
        }
        let (keys, mut filled) = (&mut [0; MAX_KEYS][..len], 0);
        for &(mut word) in words {
            filled += word.drain().fill(&mut keys[filled..]);
        }
        Self::of_keys(config, keys)
    }
}

impl SmallSet {
    #[inline(always)]
    pub(super) fn queries(&self) -> &(dyn SetQueries + 'static) {
        with_array!(self, array => array)
    }

    /// Inserts one copy of `key`, and returns whether it was added. Returns `None` if it is needed
    /// but does not fit.
    #[inline(always)]
    pub(super) fn insert(&mut self, key: u64) -> Option<bool> {
        match self {
            Self::Keys(array) => array.insert(key),
            Self::Counts(array) => array.insert_key_count(KeyCount::one(key)).then_some(true),
        }
    }

    /// Moves the keys to an array that has room for `new`. Returns `false` if they need a tree.
    pub(super) fn grow(
        &mut self,
        config: &ContainerConfig,
        new: KeyCount,
    ) -> Result<bool, OutOfMemory> {
        let (allocator, distinct) = (config.allocator, self.queries().distinct() as usize + 1);
        let suits_count_array = config.multi && distinct <= MAX_COUNTS;
        match self {
            Self::Keys(array) => {
                let (keys, len) = (array.keys(), array.len() + new.copies);
                let first = new.key.min(*keys.first().unwrap_or(&new.key));
                let last = new.key.max(*keys.last().unwrap_or(&new.key));
                if suits_key_array(config, len, first, last) {
                    array.grow(allocator, len as usize)?;
                } else if suits_count_array {
                    let counts = CountArray::new(allocator, &mut key_counts_of(keys), distinct)?;
                    *self = Self::Counts(counts);
                } else {
                    return Ok(false);
                }
            }
            Self::Counts(array) if suits_count_array => {
                array.0.grow(allocator, capacity_for_pairs(distinct))?;
            }
            Self::Counts(_) => return Ok(false),
        }
        Ok(true)
    }

    /// Removes one copy of the key at `end`, and returns it.
    pub(super) fn pop(&mut self, end: End) -> Option<u64> {
        match self {
            Self::Keys(array) => array.pop(end),
            Self::Counts(array) => {
                let key = array.select(end.index_in(array.len())?)?;
                array.remove(KeyCount::one(key)).then_some(key)
            }
        }
    }

    pub(super) fn snapshot(&self, allocator: Allocator) -> Result<Self, OutOfMemory> {
        Ok(match self {
            Self::Keys(array) => Self::Keys(array.snapshot(allocator)?),
            Self::Counts(array) => Self::Counts(CountArray(array.0.snapshot(allocator)?)),
        })
    }
}
