//! Reading keys in ascending order, a leaf at a time.

use super::config::{EntryOf, SetTreeConfig, TreeConfig, with_isa};
use super::store::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::{Leaf, SetEntry, SetLeafOps};
use crate::stream::{BUFFER_LEN, BitmapWord, KeyCount, WordCollector};
use crate::sys::memory::Out;
use crate::sys::simd::{Isa, LINE};

/// A request for at least this many items is assumed to be part of a long scan, and prefetches.
const LONG_SCAN: usize = 48;

impl<C: SetTreeConfig> Tree<C> {
    /// Copies keys from `rank` on until `out` is full or the keys end, and returns their number.
    pub(crate) fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        with_isa!(self.isa, |isa| {
            self.scan(
                isa,
                rank,
                out.len(),
                #[inline(always)]
                |leaf, rank, written| {
                    let out = &out[written..];
                    let count = (leaf.weight() - rank).min(out.len() as u64) as usize;
                    leaf.slice(isa, rank, &out[..count]);
                    count
                },
            )
        })
    }

    /// Copies the distinct keys from `rank` on, each with its copies, until `out` is full or the
    /// keys end. Returns their number. `rank` must not lie among one key's copies, and `out` must
    /// have at most [`BUFFER_LEN`] elements.
    pub(crate) fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        if let Some(entries) = SetEntry::from_key_counts(out) {
            return self.read_entries(rank, entries);
        }
        // Zeroing the large buffer would take as long as reading a few entries.
        let buffer: &mut [EntryOf<C>] = if out.len() <= 16 {
            &mut [Default::default(); 16]
        } else {
            &mut [Default::default(); BUFFER_LEN]
        };
        let count = self.read_entries(rank, &mut buffer[..out.len()]);
        out.iter_mut()
            .zip(&buffer[..count])
            .for_each(|(key_count, entry)| *key_count = entry.key_count());
        count
    }

    #[inline(never)]
    fn read_entries(&self, rank: u64, entries: &mut [EntryOf<C>]) -> usize {
        with_isa!(self.isa, |isa| {
            self.scan(
                isa,
                rank,
                entries.len(),
                #[inline(always)]
                |leaf, rank, written| {
                    let out = &mut entries[written..];
                    let index = leaf.index_of(isa, rank);
                    let count = (leaf.len() - index).min(out.len());
                    leaf.read(self.isa, index, &mut out[..count]);
                    count
                },
            )
        })
    }

    /// Finds from 1 to `most` distinct keys of a multiset that end with the one that holds `rank`.
    /// Returns the rank of the first, and their number. `rank` must be less than the length.
    pub(crate) fn entries_ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        assert!(C::Leaf::MULTI);
        with_isa!(self.isa, |isa| {
            let (leaf, within) =
                self.leaf_for_rank(isa, self.count_mode(), rank).expect("a key has that rank");
            let end = leaf.index_of(isa, within) + 1;
            let count = end.min(most);
            (rank - within + leaf.weight_before(end - count), count)
        })
    }

    /// Copies a plain set's keys from `start` up as bitmap words, until `out` is full or the keys
    /// end. Returns the number of words. `start` must be a multiple of 64.
    pub(crate) fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        assert!(!C::Leaf::MULTI);
        let (rank, mut out) = (self.rank(start), WordCollector::new(out));
        self.scan(self.isa, rank, out.wanted(), |leaf, rank, _| {
            let wanted = out.wanted();
            leaf.collect(self.isa, rank as usize, &mut out);
            wanted - out.wanted()
        });
        out.len()
    }
}

impl<C: TreeConfig> Tree<C> {
    /// Visits the leaves from the one that holds `rank` on, until they have yielded `capacity`
    /// items, and returns the number yielded. For each it calls
    /// `read(leaf, rank in leaf, items so far)`, which returns how many items it took from that
    /// leaf.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        isa: impl Isa,
        mut rank: u64,
        capacity: usize,
        mut read: impl FnMut(&C::Leaf, u64, usize) -> usize,
    ) -> usize {
        // The last vector loads of a set leaf reach into the next cache line. They take no byte
        // from it, but may still wait for it.
        let scanned_bytes = size_of::<C::Leaf>() + if C::Leaf::HAS_LAYOUTS { LINE } else { 0 };
        let mut written = 0;
        while rank < self.len && written < capacity {
            let mut within = rank;
            let (leaves, upcoming) = self.leaves_from(isa, &mut within, capacity >= LONG_SCAN);
            let mut upcoming = upcoming.iter();
            for link in leaves.iter().take_while(|link| link.is_some()) {
                if written == capacity {
                    return written;
                }
                // Prefetch one leaf per step. A burst would stall until its first loads arrived.
                if let Some(link) = upcoming.next() {
                    link.prefetch(scanned_bytes);
                }
                written += read(link.leaf(), within, written);
                rank += link.leaf().weight() - std::mem::take(&mut within);
            }
            upcoming
                .take_while(|link| link.is_some())
                .for_each(|link| link.prefetch(scanned_bytes));
        }
        written
    }

    /// Returns the leaf that holds `rank` with its later siblings, and makes `rank` relative to
    /// that leaf. With `look_ahead`, it also returns the leaves at the same positions under the
    /// next parent, for the scan to prefetch: neighbours in the tree are rarely neighbours in
    /// memory.
    #[inline(always)]
    fn leaves_from(
        &self,
        isa: impl Isa,
        rank: &mut u64,
        look_ahead: bool,
    ) -> (&[Link<C>], &[Link<C>]) {
        let (mut links, mut parents) = (std::slice::from_ref(&self.root), [].as_slice());
        let mut i = 0;
        while let NodeRef::Inner(inner) = links[0].get() {
            i = inner.select_child(isa, self.count_mode(), rank);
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
