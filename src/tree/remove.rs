//! Removal, which never allocates.
//!
//! The common case is one walk, as for insertion. If the leaf lost its least key, an ancestor
//! learns the new one. If it became sparse, `merge` takes over.

use super::merge::Merges;
use super::path::{Path, parent_for};
use super::size::by_size;
use super::{EntryOf, Inner, Kind, Size, Tree};
use crate::leaf::{Entry, Leaf, Removal};
use crate::simd::compiled_for;

/// The most nodes of each type that one removal moves. Merges free fewer than that on average, so
/// memory keeps up with the keys, and a chain of merges costs no chain of moves.
const MOVES: usize = 2;

impl<K: Kind> Tree<K> {
    /// Whether a copy of the key was removed.
    #[inline(always)]
    pub(crate) fn remove(&mut self, key: K::Key) -> bool {
        if self.seems_at_front(key) && self.size() == Size::Small && self.leads_to_first_leaf(key) {
            return self.remove_from_front(key);
        }
        by_size!(self, size => self.remove_in(size, Entry::one(key)))
    }

    /// `remove`, for copies that a multiset has.
    pub(crate) fn remove_copies(&mut self, entry: EntryOf<K>) {
        assert!(K::Leaf::MULTI);
        by_size!(self, size => self.remove_in(size, entry));
    }

    #[inline(always)]
    fn remove_in(&mut self, size: Size, entry: EntryOf<K>) -> bool {
        let (isa, usual) = (self.isa, self.survey.usual);
        let Some(leaf) = self.count_along(size, entry.key(), -(entry.copies() as i64)) else {
            return self.put_back(entry.key());
        };
        match leaf.remove(isa, usual, entry) {
            Removal::Absent => self.put_back(entry.key()),
            Removal::Lighter => true,
            Removal::Done { first: false, sparse: false } => {
                self.count_entries(-1);
                true
            }
            Removal::Done { first, sparse } => {
                let len = leaf.len();
                self.count_entries(-1);
                self.after_removal(entry, first, sparse, len)
            }
        }
    }

    /// Counts again a key that turned out not to be there.
    #[inline(never)]
    pub(super) fn put_back(&mut self, key: K::Key) -> bool {
        compiled_for!(self.isa, {
            self.count_along(self.size(), key, 1);
            false
        })
    }

    /// Follows the removal of `entry`, which was the `first` of its leaf or left that `sparse`,
    /// with `len` entries.
    #[inline(never)]
    pub(super) fn after_removal(
        &mut self,
        entry: EntryOf<K>,
        first: bool,
        sparse: bool,
        len: usize,
    ) -> bool {
        // A queue or a window takes the least key every time. No ancestor knows that one, and its
        // leaf is left to drain.
        let was_least = first && self.leads_to_first_leaf(entry.key());
        if self.len == 0 {
            self.clear();
        } else if self.root.is_inner() && (!was_least || len == 0 || len == K::Leaf::MIN - 1) {
            self.mend_leaf(entry, first && !was_least, sparse);
        }
        if was_least {
            self.note_front();
        }
        true
    }

    /// Mends the leaf that `entry` has left, which an ancestor may have `known` as its least key.
    #[inline(always)]
    fn mend_leaf(&mut self, entry: EntryOf<K>, known: bool, sparse: bool) {
        let (isa, key) = (self.isa, entry.key());
        compiled_for!(isa, {
            let (parent, Path { i, .. }) = parent_for(isa, &mut self.root, key);
            let is_empty = parent.child(i).leaf().len() == 0;
            let mut lost = usize::from(is_empty);
            if is_empty {
                self.store.free(parent.remove_child(isa, i));
            } else {
                if known && i > 0 {
                    parent.set_least_key(isa, i, parent.child(i).leaf().first(isa));
                }
                if sparse {
                    lost = parent.merge_down(
                        isa,
                        &mut self.store,
                        i..=i + 1,
                        Merges::AnyThatCanTake(entry),
                    );
                }
            }
            // `key` may lead next door by now, but its parent is the same.
            let is_short = lost > 0 && !parent.has_child(Inner::<K>::MIN - 1);
            let way = if known && i == 0 { self.replace_least_key(key) } else { key };
            if is_short {
                self.rebalance(way, Merges::NoOthers);
            }
            if lost > 0 {
                self.settle(MOVES);
            }
        })
    }

    /// Tells the ancestor that knew `old` as the least key of a child what that key is now. Gives
    /// a key that leads where `old` did.
    #[cold]
    pub(super) fn replace_least_key(&mut self, old: K::Key) -> K::Key {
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
        self.note_reshaping();
        self.store.compact(self.isa, &mut self.root, moves);
    }
}
