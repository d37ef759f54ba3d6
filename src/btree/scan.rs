//! Reading keys in order, a leaf at a time.

use super::config::{EntryOf, SetTreeConfig, TreeConfig};
use super::link::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::{Leaf, SetEntry, SetLeafOps};
use crate::stream::{BUFFER_LEN, BitmapWord, KeyCount, WordCollector};
use crate::sys::memory::Out;
use crate::sys::simd::compiled_for;

/// A request for this many keys is taken for part of a long scan.
const LONG_SCAN: usize = 128;

impl<C: SetTreeConfig> Tree<C> {
    /// Copies keys from `rank` onward until `out` is full or they end, and says how many.
    pub(crate) fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        compiled_for!(self.isa, {
            self.scan(
                rank,
                out.len(),
                #[inline(always)]
                |leaf, rank, written| {
                    let out = &out[written..];
                    let count = (leaf.weight() - rank).min(out.len() as u64) as usize;
                    leaf.slice(self.isa, rank, &out[..count]);
                    count
                },
            )
        })
    }

    /// As `slice`, for the runs from `key` up. It reads no more than a buffer holds.
    pub(crate) fn key_counts(&self, key: u64, out: &mut [KeyCount]) -> usize {
        let rank = self.rank(key);
        compiled_for!(self.isa, {
            // Clearing the room for many would take as long as reading a few.
            let buffer: &mut [EntryOf<C>] = if out.len() <= 8 {
                &mut [Default::default(); 8]
            } else {
                &mut [Default::default(); BUFFER_LEN]
            };
            let entries = &mut buffer[..out.len()];
            let count = self.scan(
                rank,
                entries.len(),
                #[inline(always)]
                |leaf, rank, written| {
                    let out = &mut entries[written..];
                    let index = leaf.index_of(self.isa, rank);
                    let count = (leaf.len() - index).min(out.len());
                    leaf.read(self.isa, index, &mut out[..count]);
                    count
                },
            );
            out.iter_mut()
                .zip(&entries[..count])
                .for_each(|(key_count, entry)| *key_count = entry.key_count());
            count
        })
    }

    /// As `slice`, for a set's words from `start` up, which is where one could start.
    pub(crate) fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        assert!(!C::Leaf::MULTI);
        let rank = self.rank(start);
        compiled_for!(self.isa, {
            let mut out = WordCollector::new(out);
            self.scan(
                rank,
                out.wanted(),
                #[inline(always)]
                |leaf, rank, _| {
                    let wanted = out.wanted();
                    leaf.collect(self.isa, rank as usize, &mut out);
                    wanted - out.wanted()
                },
            );
            out.len()
        })
    }
}

impl<C: TreeConfig> Tree<C> {
    /// Calls `read(leaf, rank within it, items written)` on the leaves from `rank` onward until
    /// they have written `capacity` items, and says how many they wrote.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        mut rank: u64,
        capacity: usize,
        mut read: impl FnMut(&C::Leaf, u64, usize) -> usize,
    ) -> usize {
        let mut written = 0;
        while rank < self.len && written < capacity {
            let mut within = rank;
            let (leaves, later) = self.leaves_from(&mut within, capacity >= LONG_SCAN);
            let mut later = later.iter();
            for link in leaves.iter().take_while(|link| link.is_some()) {
                if written == capacity {
                    return written;
                }
                // One a step, since a burst would stall until the first ones had arrived.
                if let Some(link) = later.next() {
                    link.prefetch(size_of::<C::Leaf>());
                }
                written += read(link.leaf(), within, written);
                rank += link.leaf().weight() - std::mem::take(&mut within);
            }
            later
                .take_while(|link| link.is_some())
                .for_each(|link| link.prefetch(size_of::<C::Leaf>()));
        }
        written
    }

    /// The leaf that holds `rank`, which it makes relative to that leaf, and its later siblings. If
    /// `look_ahead`, also their counterparts under the next parent, which the scan should fetch:
    /// neighbours in the tree are rarely neighbours in memory.
    #[inline(always)]
    fn leaves_from(&self, rank: &mut u64, look_ahead: bool) -> (&[Link<C>], &[Link<C>]) {
        let (mut links, mut parents) = (std::slice::from_ref(&self.root), [].as_slice());
        let mut i = 0;
        while let NodeRef::Inner(inner) = links[0].get() {
            i = inner.select_child(self.isa, self.count_mode(), rank);
            (links, parents) = (&inner.children.as_ref()[i..], links);
        }
        if let Some(link) = parents.get(2).filter(|_| look_ahead) {
            link.prefetch(size_of::<Inner<C>>());
        }
        match parents.get(1).map(Link::get) {
            Some(NodeRef::Inner(next)) if look_ahead => (links, &next.children.as_ref()[i..]),
            _ => (links, &[]),
        }
    }
}
