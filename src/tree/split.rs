//! Making room for a key that its leaf cannot take.
//!
//! It goes from the top down: each full node passes children or keys to a sibling, or else splits.
//! Every such step allocates before it changes anything and leaves the same keys in a sound tree,
//! so running out of memory loses nothing.

use super::edge::Edge;
use super::inner::Child;
use super::scratch::{possible_cuts, with_scratch};
use super::store::{Node, Store};
use super::{EntryOf, Full, Inner, Kind, Tree};
use crate::leaf::{Entry, Leaf, Run, Trend, span, weight};
use crate::memory::NoMemory;
use crate::node::{Counts, MAX_CAPACITY};
use crate::simd::Isa;

/// How many children or entries the new node gets when an edge of the tree splits under a trend.
/// With one, removing the newest key would undo the split.
const SLIVER: usize = 2;

impl<K: Kind> Tree<K> {
    /// Inserts a key that is already counted, and that its leaf could not take.
    #[cold]
    #[inline(never)]
    pub(super) fn insert_with_room(&mut self, key: u64) -> Result<bool, Full> {
        let result = self.isa.run(
            #[inline(always)]
            || self.make_room_and_insert(key),
        );
        if result.is_err() {
            self.count_along(key, -1);
            self.settle(usize::MAX);
        }
        Ok(result.map(|()| true)?)
    }

    #[inline(always)]
    fn make_room_and_insert(&mut self, key: u64) -> Result<(), NoMemory> {
        let (isa, store) = (self.isa, &mut self.store);
        let entry = Entry::from_run(Run { key, copies: 1 });

        // Find the leaf, and how many full nodes stand directly above it.
        let (mut link, mut edge, mut height, mut full) = (&mut self.root, Edge::ROOT, 0, 0);
        while link.is_inner() {
            let inner = link.inner_mut();
            let i = inner.child_for(isa, key);
            (height, full) = (height + 1, if inner.is_full() { full + 1 } else { 0 });
            edge = edge.of_child(inner, i);
            link = inner.child_mut(i);
        }
        let Node::Leaf(leaf) = link.get_mut() else {
            *link = store.new_leaf(|| Leaf::new(isa, &[entry], Trend::Mixed))?;
            return Ok(());
        };

        let (first, last) = (leaf.first(isa), leaf.last(isa));
        let trend = match () {
            () if key < first => Trend::Falling,
            () if key > last && edge.right => Trend::Rising,
            () => Trend::Mixed,
        };
        if trend == Trend::Rising {
            self.bound = key;
        }
        if K::Leaf::fits_loosely(leaf.len() + 1, last.max(key) - first.min(key)) {
            reencode::<K>(isa, leaf, entry, trend);
            return Ok(());
        }

        if full == height {
            let weight = self.len;
            let root = &mut self.root;
            *root = store.new_inner(|| {
                Inner::new(isa, &mut [Child { least_key: 0, weight, link: std::mem::take(root) }])
            })?;
            height += 1;
        }
        let mut parent = self.root.inner_mut();
        for child_height in (1..height).rev() {
            if child_height <= full {
                parent.relieve_inner(isa, store, parent.child_for(isa, key), trend)?;
            }
            parent = parent.child_mut(parent.child_for(isa, key)).inner_mut();
        }
        let i = parent.child_for(isa, key);
        if trend == Trend::Mixed && parent.share_leaf(isa, i, entry) {
            return Ok(());
        }
        parent.split_leaf(isa, store, i, entry, trend)
    }
}

/// Puts `entry` in its place among the others, which fill all of `entries` but the last.
fn place<E: Entry>(entries: &mut [E], entry: E) {
    let others = entries.len() - 1;
    let index = entries[..others].partition_point(|other| other.key() < entry.key());
    entries.copy_within(index..others, index + 1);
    entries[index] = entry;
}

/// Fills `out` with the entries of `leaf` and `entry`.
fn read_with<K: Kind>(isa: K::Isa, leaf: &K::Leaf, entry: EntryOf<K>, out: &mut [EntryOf<K>]) {
    leaf.read(isa, 0, &mut out[..leaf.len()]);
    place(out, entry);
}

/// Gives `leaf` a form that holds `entry` too.
fn reencode<K: Kind>(isa: K::Isa, leaf: &mut K::Leaf, entry: EntryOf<K>, trend: Trend) {
    with_scratch(leaf.len() + 1, |entries| {
        read_with::<K>(isa, leaf, entry, entries);
        debug_assert!(K::Leaf::fits(entries.len(), span(entries)));
        *leaf = Leaf::new(isa, entries, trend);
    });
}

/// Ways to make room in a child. The parent itself has room for one more.
impl<K: Kind> Inner<K> {
    /// Makes room in the full inner node `i`.
    fn relieve_inner(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        i: usize,
        trend: Trend,
    ) -> Result<(), NoMemory> {
        if trend == Trend::Mixed && self.has_child(1) {
            let sibling = self.lighter_sibling(i);
            if self.child(sibling).inner().len() <= Self::FANOUT * 3 / 4 {
                self.regroup_inners(isa, i.min(sibling), false);
                return Ok(());
            }
        }
        let cut = match trend {
            Trend::Mixed => Self::FANOUT / 2,
            Trend::Rising => Self::FANOUT - SLIVER,
            Trend::Falling => SLIVER,
        };
        let node = self.child_mut(i).inner_mut();
        let (least_key, weight) = (node.least_key(cut), node.weight() - node.counts.before(cut));
        let link = store.new_inner(|| {
            let mut all: [Child<K>; MAX_CAPACITY] = Default::default();
            let len = node.unload(0, &mut all);
            *node = Self::new(isa, &mut all[..cut]);
            Self::new(isa, &mut all[cut..len])
        })?;
        self.split_child(isa, i, Child { least_key, weight, link });
        Ok(())
    }

    /// Tries to fit `entry` by evening out leaf `i` and a sibling. This keeps leaves over three
    /// quarters full under random inserts, where splitting alone tends to ln 2, or 69%.
    fn share_leaf(&mut self, isa: K::Isa, i: usize, entry: EntryOf<K>) -> bool {
        if !self.has_child(1) {
            return false;
        }
        let sibling = self.lighter_sibling(i);
        if !self.child(sibling).leaf().is_roomy(isa) {
            return false;
        }
        let (len, left) =
            (self.child(i).leaf().len() + self.child(sibling).leaf().len(), i.min(sibling));
        with_scratch(len + 1, |entries| {
            self.read_leaves(isa, left, &mut entries[..len]);
            place(entries, entry);
            let (least, greatest) = possible_cuts::<K>(entries);
            let gains_room = least + len / 16 < greatest;
            if gains_room {
                self.write_leaves(isa, left, entries, least.midpoint(greatest));
            }
            gains_room
        })
    }

    /// Splits leaf `i`, with `entry` added. There is always a cut: a key within the leaf's span
    /// leaves any half narrow enough, and one beyond it fits with the `MIN` entries beside it.
    fn split_leaf(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        i: usize,
        entry: EntryOf<K>,
        trend: Trend,
    ) -> Result<(), NoMemory> {
        with_scratch(self.child(i).leaf().len() + 1, |entries| {
            read_with::<K>(isa, self.child(i).leaf(), entry, entries);
            // A bitmap is costly to split, so undoing that takes more removals. 40 keys always fit.
            let sliver = SLIVER.max(entries.len() / 64);
            let (left, right) = entries.split_at(match trend {
                Trend::Rising => entries.len() - sliver,
                Trend::Falling => sliver,
                Trend::Mixed => {
                    let (least, greatest) = possible_cuts::<K>(entries);
                    least.midpoint(greatest)
                }
            });
            let link = store.new_leaf(|| Leaf::new(isa, right, Trend::Mixed))?;
            *self.child_mut(i).leaf_mut() = Leaf::new(isa, left, trend);
            self.split_child(
                isa,
                i,
                Child { least_key: right[0].key(), weight: weight(right), link },
            );
            Ok(())
        })
    }
}
