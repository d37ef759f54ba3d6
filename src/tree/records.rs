//! The calls of maps and boards that give or change whole entries.

use super::batch::{BATCH, Query, answer_each};
use super::size::by_size;
use super::{EntryOf, Kind, Size, Tree};
use crate::leaf::{Entry, Leaf, Record, RecordLeaf};
use crate::memory::Slot;
use crate::node::Key;
use crate::simd::{LINE, compiled_for, prefetch_part};

/// A kind of tree whose keys have values.
pub(crate) trait RecordKind: Kind<Leaf: RecordLeaf<Self::Isa>> {}
impl<K: Kind<Leaf: RecordLeaf<K::Isa>>> RecordKind for K {}

type ValueOf<K> = <EntryOf<K> as Record>::Value;

impl<K: RecordKind> Tree<K> {
    #[inline(always)]
    pub(crate) fn get(&self, key: K::Key) -> Option<ValueOf<K>> {
        compiled_for!(self.isa, {
            let leaf = self.leaf_for(key)?;
            self.survey.prefetch_values::<K>(leaf);
            let (i, true) = leaf.search(self.isa, key) else { return None };
            Some(leaf.value_at(i))
        })
    }

    /// Gives the key of `entry` its value, if that key is there. Gives the old one.
    #[inline(always)]
    pub(crate) fn replace(&mut self, entry: EntryOf<K>) -> Option<ValueOf<K>> {
        let (isa, key) = (self.isa, entry.key());
        if key > self.bound {
            return None;
        }
        compiled_for!(isa, {
            let leaf = self.leaf_to_change(key)?;
            let (i, true) = leaf.search(isa, key) else { return None };
            let old = leaf.value_at(i);
            leaf.set_value(i, entry.value());
            Some(old)
        })
    }

    /// Starts loading the leaf of `key`, if that may be far away, and does not wait for it.
    #[inline(always)]
    pub(crate) fn warm(&self, key: K::Key) {
        if self.survey.prefetches {
            compiled_for!(
                self.isa,
                self.leaf_for(key).inspect(|leaf| prefetch_part(*leaf, 0..LINE))
            );
        }
    }

    #[inline(always)]
    pub(crate) fn entry_of_rank(&self, rank: u64) -> Option<EntryOf<K>> {
        by_size!(self, size => {
            let (leaf, rank) = self.leaf_at(size, rank)?;
            Some(leaf.entry_at(self.isa, rank as usize))
        })
    }

    /// The entry with the largest key that is at most `key`.
    pub(crate) fn floor_entry(&self, key: K::Key) -> Option<EntryOf<K>> {
        compiled_for!(self.isa, {
            let leaf = self.leaf_for(key)?;
            self.survey.prefetch_values::<K>(leaf);
            let (i, found) = leaf.search(self.isa, key);
            Some(leaf.entry_at(self.isa, (i + usize::from(found)).checked_sub(1)?))
        })
    }

    /// The entry with the smallest key that is at least `key`. If that starts the next leaf, its
    /// key is seen on the way, but its value takes a second walk.
    pub(crate) fn ceiling_entry(&self, key: K::Key) -> Option<EntryOf<K>> {
        compiled_for!(self.isa, {
            let (leaf, limit) = self.leaf_and_limit(key)?;
            self.survey.prefetch_values::<K>(leaf);
            match leaf.search(self.isa, key).0 {
                i if i < leaf.len() => Some(leaf.entry_at(self.isa, i)),
                _ => self.floor_entry(limit.next()?),
            }
        })
    }

    /// Copies entries from `rank` onward until `out` is full or they end, and says how many.
    pub(crate) fn entries(&self, rank: u64, out: &[Slot<EntryOf<K>>]) -> usize {
        compiled_for!(self.isa, {
            self.scan(
                rank,
                out.len(),
                #[inline(always)]
                |leaf, rank, written| {
                    let slots = (rank as usize..leaf.len()).zip(&out[written..]);
                    slots.map(|(i, slot)| slot.set(leaf.entry_at(self.isa, i))).count()
                },
            )
        })
    }
}

impl<K: RecordKind<Key = u64, Leaf: Leaf<K::Isa, Entry: Record<Value = u64>>>> Tree<K> {
    /// Replaces up to [`BATCH`] keys with their values, as [`answer_each`] does.
    pub(crate) fn get_each(&self, keys: &mut [u64]) -> u64 {
        if self.len == 0 {
            return answer_each(keys, |_, _| None);
        }
        compiled_for!(self.isa, {
            let leaves = self.descend_in_step(Query::Contains, keys, &mut [0; BATCH]);
            answer_each(
                keys,
                #[inline(always)]
                |q, key| {
                    let (i, found) = leaves[q].search(self.isa, key);
                    found.then(|| leaves[q].value_at(i))
                },
            )
        })
    }
}
