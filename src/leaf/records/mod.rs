//! The leaf of a map or a board: a column of keys, and perhaps one of values beside it.
//!
//! The columns work by index and know nothing of each other.

mod keys;
mod values;

use std::marker::PhantomData;

pub(crate) use keys::{InLanes, InNode, InPairs};
pub(crate) use values::Values;

use super::block::turns_sparse;
use super::contract::{Extent, Insertion, Leaf, Part, Removal, Trend, list};
use super::entry::Record;
use super::shape::Shape;
use crate::memory::Pooled;
use crate::simd::{Isa, compiled_for, rare};
use keys::KeyColumn;
use values::ValueColumn;

/// The most entries in any column.
const MOST: usize = 48;

/// What only the leaves of maps and boards do.
pub(crate) trait RecordLeaf<I: Isa>: Leaf<I, Entry: Record> {
    /// How many keys are less than `key`, and whether the next one is `key`.
    fn search(&self, isa: I, key: Self::Key) -> (usize, bool);

    fn value_at(&self, index: usize) -> <Self::Entry as Record>::Value;
    fn set_value(&mut self, index: usize, value: <Self::Entry as Record>::Value);

    #[inline(always)]
    fn entry_at(&self, isa: I, index: usize) -> Self::Entry {
        Record::new(self.key_at(isa, Shape::MIXED, index), self.value_at(index))
    }
}

#[derive(Clone)]
#[repr(C)]
pub(crate) struct Records<E, C, V> {
    keys: C,
    values: V,
    entry: PhantomData<E>,
}

#[allow(unsafe_code)]
// SAFETY: it starts with its keys.
unsafe impl<E, C: Pooled, V> Pooled for Records<E, C, V> {
    const TAG: usize = C::TAG;
    /// A board waits for two leaves in a row, and for the page of each.
    const SYSTEM_HUGE_FROM: usize = 4 << 20;
}

impl<I, E, C, V> RecordLeaf<I> for Records<E, C, V>
where
    I: Isa,
    E: Record,
    C: KeyColumn<I, Key = E::Key>,
    V: ValueColumn<Value = E::Value>,
{
    #[inline(always)]
    fn search(&self, isa: I, key: E::Key) -> (usize, bool) {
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
}

impl<I, E, C, V> Leaf<I> for Records<E, C, V>
where
    I: Isa,
    E: Record,
    C: KeyColumn<I, Key = E::Key>,
    V: ValueColumn<Value = E::Value>,
{
    type Key = E::Key;
    type Entry = E;
    const MULTI: bool = false;
    const PACKS: bool = false;
    const SHARES: bool = C::SHARES;
    const MIN: usize = C::MIN;
    const SLACK: usize = C::SLACK;
    const LISTED: usize = C::CAPACITY;
    const KEY_BYTES: usize = size_of::<C>();

    #[inline(always)]
    fn fits(extent: Extent<E::Key>) -> bool {
        extent.len <= C::capacity(extent.span())
    }

    #[inline(always)]
    fn may_stay_full(&self) -> bool {
        self.keys.may_stay_full()
    }

    fn new(isa: I, entries: &[E], extent: Extent<E::Key>, trend: Trend) -> Self {
        const { assert!(C::CAPACITY <= MOST && C::CAPACITY <= V::CAPACITY) };
        compiled_for!(isa, {
            let (mut keys, mut values) = ([E::Key::default(); MOST], V::BLANK);
            for (i, (key, entry)) in keys.iter_mut().zip(entries).enumerate() {
                *key = entry.key();
                values.set(i, entry.value());
            }
            let keys = C::new(isa, &keys[..entries.len()], &extent, trend);
            Self { keys, values, entry: PhantomData }
        })
    }

    fn gather(&mut self, isa: I, parts: &[Part<'_, Self>], extent: &Extent<E::Key>, trend: Trend) {
        *self = Self::new(isa, list(isa, parts, &mut [E::default(); MOST]), *extent, trend);
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    fn before(&self, index: usize) -> u64 {
        index as u64
    }

    fn read(&self, isa: I, index: usize, out: &mut [E]) {
        compiled_for!(isa, {
            let keys = &mut [E::Key::default(); MOST][..out.len()];
            self.keys.read(isa, index, keys);
            for (i, (entry, &key)) in (index..).zip(out.iter_mut().zip(&*keys)) {
                *entry = E::new(key, self.value_at(i));
            }
        })
    }

    #[inline(always)]
    fn index_of(&self, _: I, rank: u64) -> usize {
        rank as usize
    }

    #[inline(always)]
    fn key_at(&self, _: I, _: Shape, index: usize) -> E::Key {
        self.keys.get(index)
    }

    #[inline(always)]
    fn position(&self, isa: I, _: Shape, key: E::Key) -> usize {
        self.keys.search(isa, key).0
    }

    #[inline(always)]
    fn count(&self, isa: I, _: Shape, key: E::Key) -> u64 {
        self.keys.search(isa, key).1.into()
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, _: Shape, entry: E) -> Insertion {
        let (i, false) = self.keys.search(isa, entry.key()) else { return Insertion::Present };
        if !self.keys.insert(isa, i, entry.key()) {
            return rare(Insertion::NoRoom);
        }
        match C::IS_INDIRECT {
            true => self.set_value(i, entry.value()),
            false => self.values.insert(isa, i, entry.value()),
        }
        Insertion::Done
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, _: Shape, entry: E) -> Removal {
        let (i, true) = self.keys.search(isa, entry.key()) else { return rare(Removal::Absent) };
        let sparse = turns_sparse(self.keys.len(), C::CAPACITY, C::MIN);
        self.keys.remove(isa, i);
        if !C::IS_INDIRECT {
            self.values.remove(isa, i);
        }
        Removal::Done { first: i == 0, sparse }
    }

    fn check(&self, isa: I) -> bool {
        self.keys.len() <= C::CAPACITY && self.keys.check(isa)
    }
}
