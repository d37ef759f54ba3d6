//! Taking a snapshot of a tree, and dropping a tree that has snapshots.

use super::link::Link;
use super::lookup::StoreNodes;
use super::pools::{NodeType, Pools};
use super::sharing::{OrphanedBytes, Writer};
use super::{Role, SharedState, Store};
use crate::btree::config::TreeConfig;
use crate::sys::memory::{Boxed, OutOfMemory};

impl<C: TreeConfig> Store<C> {
    /// Returns the store and the root of a snapshot of the tree below `root`. If this store is
    /// dropped while snapshots live, its size is added to `orphaned_bytes` until they are gone.
    ///
    /// # Safety
    /// `root` is the root of this store's tree, and a search can find each of its nodes: each key
    /// leads to the leaf that holds it, no leaf is empty, and every inner node has two children or
    /// more.
    pub(in crate::btree) unsafe fn snapshot(
        &mut self,
        isa: C::Isa,
        root: &mut Link<C>,
        orphaned_bytes: &OrphanedBytes,
    ) -> Result<(Self, Link<C>), OutOfMemory> {
        let (allocator, node_bytes) = (self.allocator(), self.node_bytes());
        let Role::Owner(state) = &mut self.role else {
            unreachable!("a snapshot has no snapshots")
        };
        let Some(node) = root.id() else { return Ok((Self::new(allocator), Link::NONE)) };
        let state = match state {
            Some(state) => state,
            None => {
                let writer = Writer::new(allocator, orphaned_bytes)?;
                state.insert(Boxed::new(SharedState { writer, isa, evacuated: [0; 2] })?)
            }
        };
        let role = Role::Snapshot(state.writer.lease(node, node_bytes)?);
        root.mark_shared();
        // SAFETY: with the root marked, the writer changes no node of the snapshot, and retires
        // them rather than free them. The lease keeps them until the new store is dropped, and by
        // rule 1 the link is not used after that.
        Ok((Self { pools: Pools::new(allocator), role }, unsafe { node.shared_link() }))
    }

    /// Takes the root of a tree that is being dropped. If snapshots live, it gives back what memory
    /// it can, and leaves the rest to them.
    #[inline(always)]
    pub(in crate::btree) fn drop_tree(&mut self, root: Link<C>) {
        if self.shared_state().is_some() {
            self.drop_shared_tree(root);
        }
    }

    #[cold]
    fn drop_shared_tree(&mut self, root: Link<C>) {
        let Role::Owner(Some(state)) = &mut self.role else { return };
        state.writer.notice_last_release();
        if state.writer.history.has_snapshots() {
            let nodes = &mut StoreNodes(state.isa, &mut self.pools);
            state.writer.history.sweep_all(nodes);
            self.free_unshared(root, |_, _| {});
            for node_type in NodeType::ALL {
                while self.pools.pop_hole(node_type) {}
            }
        }
    }
}

impl<C: TreeConfig> Drop for Store<C> {
    fn drop(&mut self) {
        if let Role::Owner(Some(state)) = &mut self.role {
            let (bytes, empty) = (self.pools.bytes(), Pools::new(self.pools.allocator()));
            state.writer.orphan(std::mem::replace(&mut self.pools, empty), bytes);
        }
    }
}
