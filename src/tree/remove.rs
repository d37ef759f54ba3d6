//! Removal, which never allocates.
//!
//! The common case is one walk, as for insertion. If the leaf lost its least key, an ancestor
//! learns the new one. If it became sparse, `merge` takes over.

use super::merge::Merges;
use super::path::{Path, parent_for};
use super::{Kind, Tree};
use crate::leaf::{Leaf, Removal};
use crate::simd::compiled_for;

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
        if sparse {
            self.mend_sparse_leaf(key, first);
        } else if first && !is_first_leaf {
            self.replace_least_key(key);
        }
        true
    }

    /// Follows the removal of `key`, which may have been the `first` of its leaf.
    #[cold]
    #[inline(never)]
    fn mend_sparse_leaf(&mut self, key: u64, first: bool) {
        if first {
            self.drop_if_empty(key);
        }
        let way = if first { self.replace_least_key(key) } else { key };
        self.rebalance(way, Merges::AnyThatCanTake(key));
        self.settle(MOVES);
    }

    /// Drops the leaf of `key` if it is empty, and not the root.
    fn drop_if_empty(&mut self, key: u64) {
        let isa = self.isa;
        if self.root.is_inner() {
            compiled_for!(isa, {
                let (parent, Path { i, .. }) = parent_for(isa, &mut self.root, key);
                if parent.child(i).leaf().len() == 0 {
                    self.store.free(parent.remove_child(isa, i));
                }
            });
        }
    }

    /// Tells the ancestor that knew `old` as the least key of a child what that key is now. Gives
    /// a key that leads where `old` did.
    #[cold]
    pub(super) fn replace_least_key(&mut self, old: u64) -> u64 {
        let isa = self.isa;
        compiled_for!(isa, {
            let mut link = &mut self.root;
            while link.is_inner() {
                let inner = link.inner_mut();
                let i = inner.child_for(isa, old);
                if i > 0 && inner.least_key(i) == old {
                    let new = inner.child(i).first_leaf().first(isa);
                    inner.set_least_key(isa, i, new);
                    return new;
                }
                link = inner.child_mut(i);
            }
            old
        })
    }

    /// Restores the rules for the root, and returns memory by moving up to `moves` nodes.
    pub(super) fn settle(&mut self, moves: usize) {
        self.lower_root();
        if self.len == 0 {
            return self.clear();
        }
        self.store.compact(self.isa, &mut self.root, moves);
    }
}
