//! Inserting a key that its leaf cannot take.
//!
//! If the leaf must split, room for the new one is made from the top down: each full node passes
//! children to a sibling, or else splits. Every such step allocates before it changes anything and
//! leaves the same keys in a sound tree, so running out of memory loses nothing.

use super::inner::Child;
use super::merge::Merges;
use super::path::{Path, parent_for};
use super::room::remake;
use super::row::{Row, SLIVER};
use super::store::{Node, Store};
use super::{EntryOf, Full, Inner, Kind, Size, Tree};
use crate::leaf::{Entry, Extent, Leaf, Trend};
use crate::memory::NoMemory;
use crate::node::{Counts, Key, MAX_CAPACITY};
use crate::simd::compiled_for;

/// A full leaf passes keys to a sibling only in a tree of more keys. In a smaller one that would
/// slow inserts by a quarter, to save a few kilobytes.
const SHARE_FROM: u64 = 1 << 14;

impl<K: Kind> Tree<K> {
    /// Inserts an entry that is already counted, and that its leaf could not take.
    #[cold]
    #[inline(never)]
    pub(super) fn insert_with_room(&mut self, entry: EntryOf<K>) -> Result<bool, Full> {
        compiled_for!(self.isa, {
            let fresh = loop {
                match self.make_room_and_insert(entry) {
                    Ok(Some(fresh)) => break fresh,
                    Ok(None) => {}
                    Err(NoMemory) => {
                        self.count_along(Size::Any, entry.key(), -(entry.copies() as i64));
                        self.replace_least_key(entry.key());
                        self.settle(usize::MAX);
                        return Err(Full::Memory);
                    }
                }
            };
            self.count_entries(fresh as i64);
            self.note_reshaping();
            Ok(true)
        })
    }

    /// Gives the number of new entries, 0 or 1. Or gives nothing, and has only halved the leaf.
    #[inline(always)]
    fn make_room_and_insert(&mut self, entry: EntryOf<K>) -> Result<Option<usize>, NoMemory> {
        let (isa, size, key) = (self.isa, self.size(), entry.key());
        match self.root.get_mut() {
            Node::None => {
                let leaf = || Leaf::new(isa, &[entry], Extent::of(&[entry]), Trend::Mixed);
                self.root = self.store.new_leaf(leaf)?;
                return Ok(Some(1));
            }
            Node::Leaf(leaf) => {
                let old = leaf.clone();
                let row = &Row::<K>::new(isa, &old, entry);
                if remake(leaf, row) {
                    return Ok(Some(row.fresh));
                }
                self.raise_root()?;
            }
            Node::Inner(_) => {}
        }

        let (mut parent, path) = parent_for(isa, &mut self.root, key);
        let Some((mut i, trend)) = parent.choose_leaf(isa, size, path.i, entry, path.limit) else {
            return Ok(Some(1));
        };
        if trend == Trend::Rising && path.edge.right {
            self.bound = key;
        }
        let old = parent.child(i).leaf().clone();
        let row = &Row::new(isa, &old, entry);
        if remake(parent.child_mut(i).leaf_mut(), row) {
            return Ok(Some(row.fresh));
        }
        let cut = row.cut(trend);
        if !cut.is_natural && self.len > SHARE_FROM && parent.share_leaf(isa, i, row) {
            return Ok(Some(row.fresh));
        }
        if parent.is_full() {
            // Only the nodes on the edges of the tree may be left nearly empty.
            let is_at_edge =
                if trend == Trend::Rising { path.edge.right } else { path.edge.left && i == 0 };
            self.relieve_ancestors(key, &path, if is_at_edge { trend } else { Trend::Mixed })?;
            (parent, Path { i, .. }) = parent_for(isa, &mut self.root, key);
        }
        if parent.split_leaf(isa, &mut self.store, i, row, &cut)? {
            self.rebalance(key, Merges::NoOthers);
        }
        Ok(cut.is_enough::<K>().then_some(row.fresh))
    }

    /// Puts a new root above the old.
    fn raise_root(&mut self) -> Result<(), NoMemory> {
        let (isa, weight, root) = (self.isa, self.len, &mut self.root);
        *root = self.store.new_inner(|| {
            Inner::new(
                isa,
                &mut [Child { least_key: K::Key::ZERO, weight, link: std::mem::take(root) }],
            )
        })?;
        Ok(())
    }

    /// Makes room in the full nodes above the leaf of `key`.
    fn relieve_ancestors(
        &mut self,
        key: K::Key,
        path: &Path<K::Key>,
        trend: Trend,
    ) -> Result<(), NoMemory> {
        let (isa, mut height) = (self.isa, path.height);
        if path.full == height {
            self.raise_root()?;
            height += 1;
        }
        compiled_for!(isa, {
            let mut node = self.root.inner_mut();
            for child_height in (1..height).rev() {
                if child_height <= path.full {
                    node.relieve_inner(isa, &mut self.store, node.child_for(isa, key), trend)?;
                }
                node = node.child_mut(node.child_for(isa, key)).inner_mut();
            }
            Ok(())
        })
    }
}

impl<K: Kind> Inner<K> {
    /// Makes room in the full inner node `i`. This node has room for one more child.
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
                self.regroup_inners(isa, store, i.min(sibling));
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
            let len = node.unload(K::Key::ZERO, &mut all);
            *node = Self::new(isa, &mut all[..cut]);
            Self::new(isa, &mut all[cut..len])
        })?;
        self.split_child(isa, i, Child { least_key, weight, link });
        Ok(())
    }
}
