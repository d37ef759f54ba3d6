//! Reading keys in order, a leaf at a time.

use super::{EntryOf, Kind, Tree};
use crate::leaf::{Entry, Leaf, Run};
use crate::node::Counts;

/// How many leaves ahead of a scan are being fetched. Neighbours are rarely neighbours in memory.
const LOOKAHEAD: usize = 4;

impl<K: Kind> Tree<K> {
    /// Copies keys from `rank` onward until `out` is full or they end, and says how many.
    #[inline(always)]
    pub(crate) fn slice(&self, rank: u64, out: &mut [u64]) -> usize {
        self.scan(
            rank,
            out,
            #[inline(always)]
            |leaf, rank, weight, out| {
                let count = (weight - rank).min(out.len() as u64) as usize;
                leaf.slice(self.isa, rank, &mut out[..count]);
                count
            },
        )
    }

    /// As `slice`, for distinct keys and their copies. `rank` is that of a key's first copy.
    #[inline(always)]
    pub(crate) fn runs<const N: usize>(&self, rank: u64, out: &mut [Run; N]) -> usize {
        let mut entries = [EntryOf::<K>::default(); N];
        let count = self.scan(
            rank,
            &mut entries,
            #[inline(always)]
            |leaf, rank, _, out| {
                let index = leaf.index_of(self.isa, rank);
                let count = (leaf.len() - index).min(out.len());
                leaf.read(self.isa, index, &mut out[..count]);
                count
            },
        );
        *out = entries.map(Entry::run);
        count
    }

    /// Calls `read(leaf, rank within it, its weight, room left)` on the leaves from `rank` onward
    /// until they have filled `out`, and says how much they wrote.
    #[inline(always)]
    fn scan<T>(
        &self,
        mut rank: u64,
        out: &mut [T],
        read: impl Fn(&K::Leaf, u64, u64, &mut [T]) -> usize,
    ) -> usize {
        let mut written = 0;
        // The parent of the next leaf and its index there, until the scan leaves that parent.
        let mut position = None;
        while rank < self.len && written < out.len() {
            let mut within = 0;
            if position.is_none() {
                within = rank;
                self.descend(
                    #[inline(always)]
                    |inner| position.insert((inner, inner.step_select(self.isa, &mut within))).1,
                );
                if let Some((parent, i)) = position
                    && (out.len() - written) as u64 > parent.counts.weight(i) - within
                {
                    for link in parent.children.as_ref()[i..].iter().take(LOOKAHEAD) {
                        link.prefetch(size_of::<K::Leaf>());
                    }
                }
            }
            let (leaf, weight) = match position {
                None => (self.root.leaf(), self.len),
                Some((parent, i)) => {
                    if let Some(link) = parent.children.as_ref().get(i + LOOKAHEAD) {
                        link.prefetch(size_of::<K::Leaf>());
                    }
                    position = parent.has_child(i + 1).then_some((parent, i + 1));
                    (parent.child(i).leaf(), parent.counts.weight(i))
                }
            };
            written += read(leaf, within, weight, &mut out[written..]);
            rank += weight - within;
        }
        written
    }
}
