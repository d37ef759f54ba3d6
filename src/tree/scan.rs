//! Reading keys in order, a leaf at a time.

use super::store::{Link, Node};
use super::{EntryOf, Inner, Kind, SetKind, Tree};
use crate::leaf::{Leaf, SetEntry, SetLeaf};
use crate::memory::Slot;
use crate::simd::compiled_for;
use crate::stream::{BUFFERED, Collector, Run, Word};

/// A request for this many keys is taken for part of a long scan.
const LONG_SCAN: usize = 128;

impl<K: SetKind> Tree<K> {
    /// Copies keys from `rank` onward until `out` is full or they end, and says how many.
    pub(crate) fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize {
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
    pub(crate) fn runs(&self, key: u64, out: &mut [Run]) -> usize {
        let rank = self.rank(key);
        compiled_for!(self.isa, {
            // Clearing the room for many would take as long as reading a few.
            let room: &mut [EntryOf<K>] = if out.len() <= 8 {
                &mut [Default::default(); 8]
            } else {
                &mut [Default::default(); BUFFERED]
            };
            let entries = &mut room[..out.len()];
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
            out.iter_mut().zip(&entries[..count]).for_each(|(run, entry)| *run = entry.run());
            count
        })
    }

    /// As `slice`, for a set's words from `start` up, which is where one could start.
    pub(crate) fn words(&self, start: u64, out: &mut [Word]) -> usize {
        assert!(!K::Leaf::MULTI);
        let rank = self.rank(start);
        compiled_for!(self.isa, {
            let mut out = Collector::new(out);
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

impl<K: Kind> Tree<K> {
    /// Calls `read(leaf, rank within it, items written)` on the leaves from `rank` onward until
    /// they have written `room` items, and says how many they wrote.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        mut rank: u64,
        room: usize,
        mut read: impl FnMut(&K::Leaf, u64, usize) -> usize,
    ) -> usize {
        let mut written = 0;
        while rank < self.len && written < room {
            let mut within = rank;
            let (leaves, later) = self.leaves_from(&mut within, room >= LONG_SCAN);
            let mut later = later.iter();
            for link in leaves.iter().take_while(|link| link.is_some()) {
                if written == room {
                    return written;
                }
                // One a step, since a burst would stall until the first ones had arrived.
                if let Some(link) = later.next() {
                    link.prefetch(size_of::<K::Leaf>());
                }
                written += read(link.leaf(), within, written);
                rank += link.leaf().weight() - std::mem::take(&mut within);
            }
            later
                .take_while(|link| link.is_some())
                .for_each(|link| link.prefetch(size_of::<K::Leaf>()));
        }
        written
    }

    /// The leaf that holds `rank`, which it makes relative to that leaf, and its later siblings. If
    /// `look_ahead`, also their counterparts under the next parent, which the scan should fetch:
    /// neighbours in the tree are rarely neighbours in memory.
    #[inline(always)]
    fn leaves_from(&self, rank: &mut u64, look_ahead: bool) -> (&[Link<K>], &[Link<K>]) {
        let (mut links, mut parents) = (std::slice::from_ref(&self.root), [].as_slice());
        let mut i = 0;
        while let Node::Inner(inner) = links[0].get() {
            i = inner.step_select(self.isa, self.size(), rank);
            (links, parents) = (&inner.children.as_ref()[i..], links);
        }
        if let Some(link) = parents.get(2).filter(|_| look_ahead) {
            link.prefetch(size_of::<Inner<K>>());
        }
        match parents.get(1).map(Link::get) {
            Some(Node::Inner(next)) if look_ahead => (links, &next.children.as_ref()[i..]),
            _ => (links, &[]),
        }
    }
}
