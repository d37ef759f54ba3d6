//! Taking snapshots, and the steps before and after an update that manage the tree's memory.
//!
//! The store finds a node by searching for one of its keys, so its methods for this are `unsafe`:
//! they need a tree whose invariants hold. Those hold between updates, and each method here is
//! called only then.

#![allow(unsafe_code)]

use super::config::TreeConfig;
use super::store::{Link, OrphanedBytes};
use super::tree::Tree;
use crate::sys::memory::OutOfMemory;

impl<C: TreeConfig> Tree<C> {
    /// Returns a tree that shares this one's nodes, and keeps their present contents. It must never
    /// be changed. From now on, [`reclaim`](Self::reclaim) and [`reserve`](Self::reserve) must be
    /// called before each update of this tree, for as long as `orphaned_bytes` has other
    /// references.
    pub(crate) fn snapshot(&mut self, orphaned_bytes: &OrphanedBytes) -> Result<Self, OutOfMemory> {
        // SAFETY: no update is under way, so the invariants hold.
        let (store, root) = unsafe { self.store.snapshot(&mut self.root, orphaned_bytes)? };
        Ok(Self { root, store, ..*self })
    }

    /// Gives back some of the memory that released snapshots kept. It never allocates.
    pub(crate) fn reclaim(&mut self) {
        // SAFETY: no update is under way, so the invariants hold, and by rule 2 of the store no
        // node is detached.
        unsafe { self.store.reclaim(&mut self.root) }
    }

    /// Sets aside the memory that one insert and one removal need for copies of shared nodes. An
    /// insert can still fail, if it needs more nodes.
    ///
    /// Given the `key` of the update, it also copies that path now, which saves a second descent.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, key: Option<C::Key>) -> Result<(), OutOfMemory> {
        self.store.reserve(&self.root, &Link::NONE)?;
        if let Some(key) = key {
            self.unshare_path(key);
        }
        Ok(())
    }

    /// The last step of an update that has freed nodes. It removes a root with a single child, and
    /// returns memory by moving up to `moves` nodes of each type into the holes in their pools.
    #[inline(never)]
    pub(super) fn compact(&mut self, moves: usize) {
        self.lower_root();
        if self.len == 0 {
            return self.clear();
        }
        self.record_restructuring();
        // SAFETY: by rule 2 of the store, no node is detached. The update has restored the tree's
        // invariants, except that the root may have had a single child, and `lower_root` has just
        // removed such a root.
        unsafe { self.store.compact(&mut self.root, moves) };
    }
}
