//! The operations of maps and boards that read or change whole entries, not only keys.

use super::batch::{BATCH, Batch};
use super::config::{EntryOf, MapTreeConfig, with_isa};
use super::count_mode::{CountMode, with_count_mode};
use super::store::{Inner, NodeRef};
use super::tree::{InsertError, Tree};
use crate::leaf::{Entry, InsertOutcome, Leaf, MapEntry, MapLeafOps};
use crate::node::TreeKey;
use crate::sys::memory::Out;
use crate::sys::simd::{Isa, cold_path};

/// The most levels of inner nodes. Away from the tree's edges each has at least three children, so
/// a taller tree would have more leaves than any memory holds.
const MAX_HEIGHT: usize = 32;

type ValueOf<C> = <EntryOf<C> as MapEntry>::Value;

impl<C: MapTreeConfig> Tree<C> {
    /// The value of `key`.
    #[inline(always)]
    pub(crate) fn get(&self, key: C::Key) -> Option<ValueOf<C>> {
        with_isa!(self.isa, |isa| {
            let leaf = self.leaf_for(isa, key)?;
            self.hints.prefetch_values::<C>(leaf);
            let (i, true) = leaf.search(isa, key) else { return None };
            Some(leaf.value_at(i))
        })
    }

    /// Inserts `entry`, or sets the value of its key if that is present and returns the old one.
    ///
    /// The key is as likely to be there as not, so this does not count it on the way down, as an
    /// insert does. It records the children that it takes, and for a new key follows them again.
    #[inline(always)]
    pub(crate) fn put(&mut self, entry: EntryOf<C>) -> Result<Option<ValueOf<C>>, InsertError> {
        let (key, value) = (entry.key(), entry.value());
        if key > self.max_key_bound {
            match self.count_mode() {
                CountMode::Bits32 => {
                    return self.append(key, move |key| MapEntry::new(key, value)).map(|_| None);
                }
                CountMode::Bits64 => self.max_key_bound = key,
            }
        }
        with_isa!(self.isa, |isa| {
            let (mut children, mut depth) = ([0; MAX_HEIGHT], 0);
            let leaf = self.descend_counting(
                isa,
                CountMode::Bits32,
                0,
                #[inline(always)]
                |inner| {
                    inner.prefetch();
                    let i = inner.child_for(isa, key);
                    (children[depth], depth) = (i as u8, depth + 1);
                    i
                },
            );
            let Some(leaf) = leaf else { return self.put_again(entry) };
            let (i, found) = leaf.search(isa, key);
            if found {
                let old = leaf.value_at(i);
                leaf.set_value(i, value);
                return Ok(Some(old));
            }
            let outcome = leaf.insert_at(isa, i, entry);
            self.add_one_along(isa, &children[..depth]);
            if let InsertOutcome::Overflow = outcome {
                self.insert_overflowing(entry)?;
            }
            Ok(None)
        })
    }

    /// Finishes a put whose descent reached no leaf.
    #[cold]
    #[inline(never)]
    fn put_again(&mut self, entry: EntryOf<C>) -> Result<Option<ValueOf<C>>, InsertError> {
        if self.unshare_path(entry.key()) {
            return self.put(entry);
        }
        // The tree is empty. `insert_overflowing` expects the entry to be counted already.
        self.len = 1;
        self.insert_overflowing(entry).map(|_| None)
    }

    /// Adds 1 to the length, and to the weight of each of `children`: an index for each level, from
    /// the root down.
    #[inline(always)]
    fn add_one_along(&mut self, isa: impl Isa, children: &[u8]) {
        let (mode, mut link) = (self.count_mode(), &mut self.root);
        for &i in children {
            let NodeRef::Inner(inner) = link.get_mut_if_owned() else {
                unreachable!("the descent came this way")
            };
            let i = usize::from(i) % Inner::<C>::FANOUT;
            inner.add_weight(isa, mode, i, 1);
            link = inner.child_mut(i);
        }
        self.len += 1;
    }

    /// The entry at position `rank` in ascending order of the keys.
    #[inline(always)]
    pub(crate) fn entry_of_rank(&self, rank: u64) -> Option<EntryOf<C>> {
        // A queue looks at its first entries after every pop. The edge leads there without a
        // search.
        if rank < 2 && rank < cold_path(self.len) {
            let leaf = self.root.first_leaf();
            if rank < leaf.weight() {
                return Some(leaf.entry_at(self.isa, rank as usize));
            }
        }
        with_count_mode!(self, |isa, mode| {
            let (leaf, rank) = self.leaf_for_rank(isa, mode, rank)?;
            Some(leaf.entry_at(isa, rank as usize))
        })
    }

    /// The entry with the largest key that is at most `key`.
    pub(crate) fn floor_entry(&self, key: C::Key) -> Option<EntryOf<C>> {
        with_isa!(self.isa, |isa| {
            let leaf = self.leaf_for(isa, key)?;
            self.hints.prefetch_values::<C>(leaf);
            let (i, found) = leaf.search(isa, key);
            Some(leaf.entry_at(isa, (i + usize::from(found)).checked_sub(1)?))
        })
    }

    /// The entry with the smallest key that is at least `key`. If that entry starts the next leaf,
    /// a separator gives its key, but reading its value takes a second descent.
    pub(crate) fn ceiling_entry(&self, key: C::Key) -> Option<EntryOf<C>> {
        with_isa!(self.isa, |isa| {
            let (leaf, upper_bound) = self.leaf_and_upper_bound(isa, key)?;
            self.hints.prefetch_values::<C>(leaf);
            match leaf.search(isa, key).0 {
                i if i < leaf.len() => Some(leaf.entry_at(isa, i)),
                _ => self.floor_entry(upper_bound.next()?),
            }
        })
    }

    /// Copies entries from `rank` on until `out` is full or they end, and returns their number.
    pub(crate) fn entries(&self, rank: u64, out: &[Out<EntryOf<C>>]) -> usize {
        with_isa!(self.isa, |isa| {
            self.scan(
                isa,
                rank,
                out.len(),
                #[inline(always)]
                |leaf, rank, written| leaf.slice(isa, rank as usize, &out[written..]),
            )
        })
    }
}

impl<C: MapTreeConfig<Key = u64, Leaf: Leaf<Entry: MapEntry<Value = u64>>>> Tree<C> {
    /// Answers a batch of keys with their values.
    pub(crate) fn get_each(&self, batch: Batch<'_>) {
        with_isa!(self.isa, |isa| {
            if self.len == 0 || !isa.has_vectors() {
                return batch.answer_each(|_, key| self.get(key));
            }
            let leaves = &mut [self.root.first_leaf(); BATCH];
            self.find_leaves_of_keys(isa, batch.values, leaves);
            batch.answer_each(
                #[inline(always)]
                |q, key| {
                    let (i, found) = leaves[q].search(isa, key);
                    found.then(|| leaves[q].value_at(i))
                },
            )
        })
    }
}
