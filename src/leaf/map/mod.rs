//! The leaf of a map or a board: a column of keys, and a column of values beside it.
//!
//! The two are addressed by the same index, and know nothing of each other. The tree that orders a
//! board by score keeps everything in its keys, so its value column is `()`.

mod keys;
mod values;

use std::marker::PhantomData;

pub(crate) use keys::{FusionKeyColumn, PackedKeyColumn, ScoreKeyColumn};
pub(crate) use values::ValueArray;

use super::entry::MapEntry;
use super::key_block::should_try_merge;
use super::layout_hint::LayoutHint;
use super::packed_array::WINDOW;
use super::traits::{Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend};
use crate::sys::memory::{Out, Pooled};
use crate::sys::simd::{Isa, LINE, cold_path, prefetch_part};
use keys::KeyColumn;
use values::ValueColumn;

/// The most entries in any type of key column.
const MAX_ENTRIES: usize = 48;

/// The operations that only the leaves of maps and boards have.
pub(crate) trait MapLeafOps: Leaf<Entry: MapEntry> {
    /// Returns the number of keys less than `key`, and whether `key` is present.
    fn search(&self, isa: impl Isa, key: Self::Key) -> (usize, bool);

    fn value_at(&self, index: usize) -> <Self::Entry as MapEntry>::Value;
    fn set_value(&mut self, index: usize, value: <Self::Entry as MapEntry>::Value);

    /// Copies entries from `index` on until `out` is full or they end, and returns their number.
    fn slice(&self, isa: impl Isa, index: usize, out: &[Out<Self::Entry>]) -> usize;

    /// Inserts an entry whose key is absent, and belongs at `index`.
    fn insert_at(&mut self, isa: impl Isa, index: usize, entry: Self::Entry) -> InsertOutcome;
}

/// Entries of type `E`, stored in the key column `C` and the value column `V`.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct MapLeaf<E, C, V> {
    keys: C,
    values: V,
    entry: PhantomData<E>,
}

#[allow(unsafe_code)]
// SAFETY: the leaf is `repr(C)`, and starts with its key column.
unsafe impl<E, C: Pooled, V> Pooled for MapLeaf<E, C, V> {
    const TAG_OFFSET: usize = C::TAG_OFFSET;
    /// A board call makes two dependent TLB misses, so the pools of these leaves switch to huge
    /// pages earlier.
    const SYSTEM_HUGE_PAGE_THRESHOLD: usize = 4 << 20;
}

impl<E, C, V> MapLeafOps for MapLeaf<E, C, V>
where
    E: MapEntry,
    C: KeyColumn<Key = E::Key>,
    V: ValueColumn<Value = E::Value>,
{
    #[inline(always)]
    fn search(&self, isa: impl Isa, key: E::Key) -> (usize, bool) {
        self.keys.search(isa, key)
    }

    #[inline(always)]
    fn value_at(&self, index: usize) -> E::Value {
        self.values.get(self.keys.slot(index))
    }

    #[inline(always)]
    fn set_value(&mut self, index: usize, value: E::Value) {
        self.values.set(self.keys.slot(index), value);
    }

    #[inline(always)]
    fn slice(&self, isa: impl Isa, index: usize, out: &[Out<E>]) -> usize {
        if !C::IS_PACKED {
            return (index..self.keys.len())
                .zip(out)
                .map(|(i, out)| out.set(self.entry_at(isa, i)))
                .count();
        }
        let count = (self.keys.len() - index).min(out.len());
        let keys = &mut [E::Key::default(); MAX_ENTRIES][..count];
        self.keys.read(isa, index, keys);
        for i in 0..count {
            out[i].set(E::new(keys[i], self.value_at(index + i)));
        }
        count
    }

    #[inline(always)]
    fn insert_at(&mut self, isa: impl Isa, index: usize, entry: E) -> InsertOutcome {
        if !self.keys.insert(isa, index, entry.key()) {
            return cold_path(InsertOutcome::Overflow);
        }
        match C::IS_INDIRECT {
            true => self.set_value(index, entry.value()),
            false => self.values.insert(isa, index, entry.value()),
        }
        InsertOutcome::Inserted
    }
}

impl<E, C, V> Leaf for MapLeaf<E, C, V>
where
    E: MapEntry,
    C: KeyColumn<Key = E::Key>,
    V: ValueColumn<Value = E::Value>,
{
    type Isa = C::Isa;
    type Key = E::Key;
    type Entry = E;
    const MULTI: bool = false;
    const IS_COMPRESSED: bool = false;
    const REDISTRIBUTES: bool = C::REDISTRIBUTES;
    const MIN_LEN: usize = C::MIN_LEN;
    const SLACK: usize = C::SLACK;
    const ARRAY_CAPACITY: usize = C::CAPACITY;
    const KEY_BYTES: usize = size_of::<C>();

    #[inline(always)]
    fn searched_bytes(_: LayoutHint) -> usize {
        if C::IS_PACKED { WINDOW * LINE } else { size_of::<Self>() }
    }

    #[inline(always)]
    fn guess_position(&self, isa: impl Isa, _: LayoutHint, key: E::Key) -> (usize, bool) {
        self.keys.guess_position(isa, key)
    }

    #[inline(always)]
    fn prefetch_entry(&self, index: Option<usize>) {
        self.keys.prefetch_key(index);
        let at = index.map_or(0, |i| size_of::<C>() + i * size_of::<E::Value>());
        prefetch_part(self, at..at + 1);
    }

    #[inline(always)]
    fn fits(extent: Extent<E::Key>) -> bool {
        extent.len <= C::capacity(extent.span())
    }

    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        self.keys.allows_uneven_split()
    }

    #[inline(never)]
    fn new(isa: Self::Isa, entries: &[E], extent: Extent<E::Key>, trend: Trend) -> Self {
        const { assert!(C::CAPACITY <= MAX_ENTRIES && C::CAPACITY <= V::CAPACITY) };
        let (mut keys, mut values) = ([E::Key::default(); MAX_ENTRIES], V::ZEROED);
        for (i, entry) in entries.iter().enumerate() {
            keys[i] = entry.key();
            values.set(i, entry.value());
        }
        let keys = C::new(isa, &keys[..entries.len()], &extent, trend);
        Self { keys, values, entry: PhantomData }
    }

    #[inline(never)]
    fn rebuild_from(
        &mut self,
        isa: Self::Isa,
        slices: &[LeafSlice<'_, Self>],
        extent: &Extent<E::Key>,
        trend: Trend,
    ) {
        let (mut keys, mut len) = ([E::Key::default(); MAX_ENTRIES], 0);
        for LeafSlice(leaf, range) in slices.iter().filter(|slice| !slice.1.is_empty()) {
            leaf.keys.decode(isa, range.start, &mut keys[len..][..range.len()]);
            for (to, from) in (len..).zip(range.clone()) {
                self.values.set(to, leaf.value_at(from));
            }
            len += range.len();
        }
        self.keys = C::new(isa, &keys[..len], extent, trend);
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    fn weight_before(&self, index: usize) -> u64 {
        index as u64
    }

    #[inline(always)]
    fn index_of(&self, _: impl Isa, rank: u64) -> usize {
        rank as usize
    }

    #[inline(always)]
    fn key_at(&self, _: impl Isa, _: LayoutHint, index: usize) -> E::Key {
        self.keys.get(index)
    }

    #[inline(always)]
    fn entry_at(&self, _: impl Isa, index: usize) -> E {
        E::new(self.keys.get(index), self.value_at(index))
    }

    #[inline(always)]
    fn position(&self, isa: impl Isa, _: LayoutHint, key: E::Key) -> usize {
        self.keys.search(isa, key).0
    }

    #[inline(always)]
    fn count(&self, isa: impl Isa, _: LayoutHint, key: E::Key) -> u64 {
        self.keys.search(isa, key).1.into()
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, _: LayoutHint, entry: E) -> InsertOutcome {
        let (i, false) = self.keys.search(isa, entry.key()) else { return InsertOutcome::Present };
        self.insert_at(isa, i, entry)
    }

    #[inline(always)]
    fn push(&mut self, isa: impl Isa, entry: E) -> InsertOutcome {
        let len = self.keys.len();
        if !self.keys.push(isa, entry.key()) {
            return cold_path(InsertOutcome::Overflow);
        }
        self.set_value(len, entry.value());
        InsertOutcome::Inserted
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, _: LayoutHint, entry: E) -> RemoveOutcome {
        let (i, true) = self.keys.search(isa, entry.key()) else {
            return cold_path(RemoveOutcome::Absent);
        };
        self.remove_at(isa, i, entry)
    }

    #[inline(always)]
    fn remove_at(&mut self, isa: impl Isa, i: usize, _: E) -> RemoveOutcome {
        let try_merge = should_try_merge(self.keys.len(), C::CAPACITY, C::MIN_LEN);
        self.keys.remove(isa, i);
        if !C::IS_INDIRECT {
            self.values.remove(isa, i);
        }
        RemoveOutcome::Removed { was_first: i == 0, try_merge }
    }

    fn check(&self, isa: Self::Isa) -> bool {
        self.keys.len() <= C::CAPACITY && self.keys.check(isa)
    }
}
