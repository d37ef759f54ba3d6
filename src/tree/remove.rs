//! Removal, which never allocates.
//!
//! The common case is one walk, as for insertion. If the leaf lost its least key, an ancestor
//! learns the new one. If it became sparse, it merges with a sibling or takes keys from one, and
//! the same may then happen to each ancestor.

use super::edge::Edge;
use super::scratch::{possible_cuts, with_scratch};
use super::store::{Node, Store};
use super::{Inner, Kind, TINY, Tree};
use crate::leaf::{Leaf, Removal, Trend};
use crate::simd::Isa;

/// The most nodes of each type that one removal moves. Merges free fewer than that on average, so
/// memory keeps up with the keys, and a chain of merges costs no chain of moves.
const MOVES: usize = 2;

impl<K: Kind> Tree<K> {
    /// Whether a copy of the key was removed.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: u64) -> bool {
        let isa = self.isa;
        let (removal, is_first_leaf) = match self.count_along(key, -1) {
            Some((leaf, is_first_leaf)) => (leaf.remove(isa, key), is_first_leaf),
            None => (Removal::Absent, true),
        };
        let Removal::Done { first, sparse } = removal else {
            self.count_along(key, 1);
            return false;
        };
        let renames = first && !is_first_leaf;
        if renames || sparse || self.len <= TINY {
            self.after_removal(key, renames, sparse);
        }
        true
    }

    #[cold]
    #[inline(never)]
    fn after_removal(&mut self, key: u64, renames: bool, sparse: bool) {
        let key = if renames { self.replace_least_key(key) } else { key };
        if sparse || self.len <= TINY {
            self.rebalance(key, true);
            self.settle(MOVES);
        }
    }

    /// Tells the ancestor that knew `old` as the least key of a child what that key is now. Gives
    /// a key that leads where `old` did.
    pub(super) fn replace_least_key(&mut self, old: u64) -> u64 {
        let isa = self.isa;
        isa.run(
            #[inline(always)]
            || {
                let mut link = &mut self.root;
                while link.is_inner() {
                    let inner = link.inner_mut();
                    let i = inner.child_for(isa, old);
                    if i > 0 && inner.least_key(i) == old {
                        let mut first = inner.child(i);
                        while let Node::Inner(below) = first.get() {
                            first = below.child(0);
                        }
                        // An emptied leaf is about to go, and its limit with it.
                        if first.leaf().len() == 0 {
                            break;
                        }
                        let new = first.leaf().first(isa);
                        inner.set_least_key(isa, i, new);
                        return new;
                    }
                    link = inner.child_mut(i);
                }
                old
            },
        )
    }

    /// Mends the nodes on the path of `key`, from the leaf up. Unless `eager`, the leaf is left
    /// alone while it has its minimum.
    pub(super) fn rebalance(&mut self, key: u64, eager: bool) {
        if let Node::Inner(root) = self.root.get_mut() {
            root.mend_below(self.isa, &mut self.store, key, Edge::ROOT, eager);
        }
        self.lower_root();
    }

    /// Drops a root that has a single child.
    fn lower_root(&mut self) {
        while let Node::Inner(root) = self.root.get_mut()
            && !root.has_child(1)
        {
            let child = std::mem::take(root.child_mut(0));
            self.store.free(std::mem::replace(&mut self.root, child));
        }
    }

    /// Restores the rules for the root, and returns memory by moving up to `moves` nodes.
    pub(super) fn settle(&mut self, moves: usize) {
        self.lower_root();
        if self.len == 0 {
            return self.clear();
        }
        while self.len <= TINY
            && let Node::Inner(root) = self.root.get_mut()
        {
            self.store.free(match root.child(0).get() {
                Node::Inner(_) => root.regroup_inners(self.isa, 0, true),
                _ => root.merge_leaves(self.isa, 0),
            });
            self.lower_root();
        }
        if self.len <= TINY {
            self.store.trim(self.isa, &mut self.root);
        } else {
            self.store.compact(self.isa, &mut self.root, moves);
        }
    }
}

impl<K: Kind> Inner<K> {
    /// Mends the descendants of this node on the path of `key`. Removing a range can leave a node
    /// with an only child, but that child is sound, so whatever needs mending has a sibling.
    fn mend_below(&mut self, isa: K::Isa, store: &mut Store<K>, key: u64, edge: Edge, eager: bool) {
        isa.run(
            #[inline(always)]
            || {
                let i = self.child_for(isa, key);
                let edge = edge.of_child(self, i);
                if let Node::Inner(child) = self.child_mut(i).get_mut() {
                    child.mend_below(isa, store, key, edge, eager);
                    if !child.has_child(edge.min_children::<K>() - 1) {
                        self.mend_inner(isa, store, i);
                    }
                } else if eager || self.child(i).leaf().len() < K::Leaf::MIN && self.has_child(1) {
                    self.mend_leaf(isa, store, i, edge);
                }
            },
        );
    }

    fn mend_inner(&mut self, isa: K::Isa, store: &mut Store<K>, i: usize) {
        let sibling = self.lighter_sibling(i);
        let merge = self.child(i).inner().len() + self.child(sibling).inner().len() < Self::FANOUT;
        store.free(self.regroup_inners(isa, i.min(sibling), merge));
    }

    /// Merges leaf `i` with a sibling if they fit together. If not, and it must, it takes keys.
    fn mend_leaf(&mut self, isa: K::Isa, store: &mut Store<K>, i: usize, edge: Edge) {
        let own = self.child(i).leaf().len();
        if own == 0 {
            return store.free(self.remove_child(isa, i));
        }
        // An edge is left to drain, as the oldest keys of a window do, or to fill up again.
        if edge.any() {
            return;
        }
        let i = i.min(self.lighter_sibling(i));
        let (left, right) = (self.child(i).leaf(), self.child(i + 1).leaf());
        let len = left.len() + right.len();
        if K::Leaf::fits_loosely(len, right.last(isa) - left.first(isa)) {
            store.free(self.merge_leaves(isa, i));
        } else if own < K::Leaf::MIN {
            with_scratch(len, |entries| {
                self.read_leaves(isa, i, entries);
                let (least, greatest) = possible_cuts::<K>(entries);
                self.write_leaves(isa, i, entries, least.midpoint(greatest));
            });
        }
    }

    /// Moves the entries of leaf `i + 1` to leaf `i`, and gives up the emptied one.
    fn merge_leaves(&mut self, isa: K::Isa, i: usize) -> super::Link<K> {
        with_scratch(self.child(i).leaf().len() + self.child(i + 1).leaf().len(), |entries| {
            self.read_leaves(isa, i, entries);
            *self.child_mut(i).leaf_mut() = Leaf::new(isa, entries, Trend::Mixed);
            self.join_children(isa, i)
        })
    }
}
