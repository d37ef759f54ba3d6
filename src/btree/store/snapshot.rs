//! Taking a snapshot of a tree, and dropping a tree that has snapshots.

use super::copy_on_write::SharedNodes;
use super::pools::Pools;
use super::raw_link::{NodeType, RawLink};
use super::raw_store::{RawStore, Role, SharedState};
use super::sharing::{OrphanedBytes, Writer};
use super::tree_type::TreeType;
use crate::sys::memory::{Boxed, OutOfMemory, Pool};

impl RawStore {
    /// Returns the store and the root of a snapshot of the tree below `root`.
    ///
    /// # Safety
    /// `root` is the root of this store's tree, which is valid as `FindNode::find` needs it to be.
    #[inline(never)]
    pub(super) unsafe fn snapshot(
        &mut self,
        root: &mut RawLink,
        orphaned_bytes: &OrphanedBytes,
    ) -> Result<(Self, RawLink), OutOfMemory> {
        let (allocator, node_bytes) = (self.allocator(), self.node_bytes());
        let Role::Owner(state) = &mut self.role else {
            unreachable!("a snapshot is never changed")
        };
        let pools = Pools::new(allocator);
        let Some(node) = root.id() else {
            return Ok((Self { pools, role: Role::Owner(None) }, RawLink::NULL));
        };
        let state = match state {
            Some(state) => state,
            None => {
                let writer = Writer::new(allocator, orphaned_bytes)?;
                state.insert(Boxed::new(SharedState {
                    writer,
                    evacuated: [0; 2],
                    lasting_bytes: node_bytes,
                })?)
            }
        };
        let role = Role::Snapshot(state.writer.lease(node, node_bytes)?);
        root.mark_shared();
        // SAFETY: with the root marked, the writer changes no node of the snapshot, and retires
        // them rather than free them. The lease keeps them until the new store is dropped, and by
        // rule 1 the link is not used after that.
        Ok((Self { pools, role }, unsafe { RawLink::sharing(node) }))
    }

    /// Gives back what memory it can, if snapshots will keep the pools of a tree that is being
    /// dropped.
    ///
    /// # Safety
    /// `root` is the root of this store's tree, and is not used again.
    #[inline(never)]
    pub(super) unsafe fn drop_tree(&mut self, tree_type: &TreeType, root: &mut RawLink) {
        // SAFETY: the nodes go to the history, and the caller gives up the tree.
        unsafe {
            let Some((state, mut nodes)) = self.state_and_nodes(tree_type) else { return };
            state.writer.notice_last_release();
            if state.writer.history.has_snapshots() {
                state.writer.history.sweep_all(&mut nodes);
                self.free(tree_type, root, SharedNodes::Leave);
                for node_type in NodeType::ALL {
                    while self.pools.pop_hole(tree_type.layouts, node_type) {}
                }
            }
        }
    }
}

impl Drop for RawStore {
    #[inline(never)]
    fn drop(&mut self) {
        if let Role::Owner(Some(state)) = &mut self.role {
            let (bytes, empty) =
                (self.pools.total(Pool::bytes), Pools::new(self.pools.allocator()));
            state.writer.orphan(std::mem::replace(&mut self.pools, empty), bytes);
        }
    }
}
