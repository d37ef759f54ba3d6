//! Appending many keys that are greater than all others, a leaf at a time.

use super::config::{EntryOf, SetTreeConfig, TreeConfig};
use super::rebalance::merge_into;
use super::tree::{MAX_LEN, Tree};
use crate::leaf::{Extent, Leaf, SetEntry, Trend};
use crate::node::{TreeKey, first_index_where};
use crate::stream::{KeyCount, Source, key_counts_of};
use crate::sys::memory::OutOfMemory;

/// The number of entries that are made at a time from keys that may repeat.
const CHUNK: usize = 128;

impl<C: SetTreeConfig> Tree<C> {
    /// Inserts one copy of each of `keys` in a tree that is not empty. Returns `false`, and changes
    /// nothing, unless they are sorted, greater than its keys, and within the limit on its length.
    /// If memory runs out, it has inserted some of the first.
    pub(crate) fn append_keys(&mut self, keys: &[u64]) -> Result<bool, OutOfMemory> {
        if keys.first().copied() <= self.floor(u64::MAX) || keys.len() as u64 > MAX_LEN - self.len {
            return Ok(false);
        }
        if let Some(entries) = SetEntry::from_keys(keys)
            && keys.is_sorted_by(|a, b| a < b)
        {
            return self.append_entries(entries).map(|()| true);
        }
        if !keys.is_sorted() {
            return Ok(false);
        }
        let entry_of = |found: KeyCount| {
            SetEntry::from_key_count(if C::Leaf::MULTI { found } else { KeyCount::one(found.key) })
        };
        let mut entries = key_counts_of(keys).map(entry_of);
        let chunk = &mut [Default::default(); CHUNK];
        while let len @ 1.. = entries.fill(chunk) {
            self.append_entries(&chunk[..len])?;
        }
        Ok(true)
    }
}

impl<C: TreeConfig> Tree<C> {
    /// Fills up the last leaf, and then adds full leaves.
    fn append_entries(&mut self, mut entries: &[EntryOf<C>]) -> Result<(), OutOfMemory> {
        let isa = self.isa;
        while !entries.is_empty() {
            let last = self.descend(|inner| inner.len() - 1).expect("the tree is not empty");
            let last = last.extent(isa);
            let extent_of = |len: usize| Extent::of(&entries[..len]);
            let joins_last = C::Leaf::fits(last.union(extent_of(1)));
            let overflows = |len: usize| match joins_last {
                true => !C::Leaf::fits(last.union(extent_of(len))),
                false => !C::Leaf::fits(extent_of(len)),
            };
            let extent = extent_of(first_index_where(1..entries.len() + 1, overflows) - 1);
            let leaf = &C::Leaf::new(isa, &entries[..extent.len], extent, Trend::Mixed);

            self.reserve(Some(C::Key::MAX))?;
            if joins_last {
                merge_into::<C>(
                    isa,
                    self.add_weight_towards(C::Key::MAX, extent.weight as i64),
                    leaf,
                );
            } else {
                self.add_leaf_after(C::Key::MAX, leaf, extent)?;
            }
            self.max_key_bound = extent.last;
            self.adjust_distinct(extent.len as i64);
            entries = &entries[extent.len..];
        }
        Ok(())
    }
}
