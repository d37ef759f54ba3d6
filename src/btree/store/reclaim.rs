//! Giving back the memory of freed nodes, a little in each update.
//!
//! A pool shrinks from the top, so this moves the node at the top into a hole. A node that a
//! snapshot has cannot leave its slot until that is released. So that snapshots which overlap in
//! time do not hold a pool at its peak for ever, the nodes below such a node are *evacuated* too:
//! the tree gets copies of them, and the top chunk is left to the snapshots that exist already.

use super::copy_on_write::slots_per_update;
use super::link::{Link, NodeId, NodeRef};
use super::lookup::{StoreNodes, is_in_tree, key_of};
use super::pools::NodeType;
use super::{Role, Store};
use crate::btree::config::TreeConfig;
use crate::sys::simd::compiled_for;

/// The most slots of each pool that one call of `reclaim` deals with.
const SLOTS_PER_RECLAIM: usize = 4;

impl<C: TreeConfig> Store<C> {
    /// Removes up to `limit` holes from each pool. That may move as many nodes, each in O(log n)
    /// time. It does nothing in a tree that needs [`reclaim`](Self::reclaim) instead.
    ///
    /// # Safety
    /// Every node of this store that is neither freed nor retired is in the tree below `root`, and
    /// a search can find it, as for [`snapshot`](Self::snapshot).
    pub(in crate::btree) unsafe fn compact(
        &mut self,
        isa: C::Isa,
        root: &mut Link<C>,
        limit: usize,
    ) {
        if self.shared_state().is_none() {
            for node_type in NodeType::ALL {
                // SAFETY: the caller makes the same promise.
                unsafe { self.shrink_pool(isa, root, node_type, limit, 0) };
            }
        }
    }

    /// Does a bounded share of the work that snapshots leave behind: it notices releases, frees
    /// retired nodes, and shrinks the pools. It never allocates.
    ///
    /// # Safety
    /// As for [`compact`](Self::compact).
    pub(in crate::btree) unsafe fn reclaim(&mut self, root: &mut Link<C>) {
        let Role::Owner(Some(state)) = &mut self.role else { return };
        let (isa, evacuated) = (state.isa, state.evacuated);
        state.writer.notice_last_release();
        state.writer.history.sweep(&mut StoreNodes(isa, &mut self.pools));
        let evacuated = NodeType::ALL.map(|node_type| {
            let depth = evacuated[node_type as usize];
            // SAFETY: the caller makes the same promise.
            unsafe { self.shrink_pool(isa, root, node_type, SLOTS_PER_RECLAIM, depth) }
        });

        let Role::Owner(Some(state)) = &mut self.role else { unreachable!("it has not changed") };
        state.evacuated = evacuated;
        if state.writer.history.is_empty() && self.hole_count() == 0 {
            self.role = Role::Owner(None);
        }
    }

    /// Pops or evacuates up to `limit` slots of one pool, of which the top `depth` have been
    /// evacuated already. Returns the new `depth`.
    ///
    /// # Safety
    /// As for [`compact`](Self::compact).
    unsafe fn shrink_pool(
        &mut self,
        isa: C::Isa,
        root: &mut Link<C>,
        node_type: NodeType,
        limit: usize,
        mut depth: u32,
    ) -> u32 {
        for _ in 0..limit {
            if !self.should_shrink(root, node_type) {
                return 0;
            }
            if self.pools.pop_hole(node_type) {
                depth = 0;
            } else if self.can_copy_path(root) {
                if let Some(node) = self.pools.node_to_evacuate(node_type, depth) {
                    // SAFETY: the caller makes the same promise, and the node is live.
                    unsafe { self.evacuate(isa, root, node) };
                }
                depth = if self.pools.pop_hole(node_type) { 0 } else { depth.saturating_add(1) };
            }
        }
        depth
    }

    /// Under snapshots, holes are soon used again for copies. So a pool then shrinks only if over
    /// half of it is holes, besides those that are reserved.
    fn should_shrink(&self, root: &Link<C>, node_type: NodeType) -> bool {
        let holes = self.pools.hole_count(node_type);
        if !self.has_snapshots() {
            return holes > 0;
        }
        let excess = holes.saturating_sub(self.pools.capacity(node_type) / 2);
        excess > 0 && excess > slots_per_update(root.height())[node_type as usize]
    }

    /// Whether any one node and its ancestors can be copied without allocating.
    fn can_copy_path(&self, root: &Link<C>) -> bool {
        self.shared_state().filter(|_| self.has_snapshots()).is_none_or(|state| {
            let height = root.height();
            self.pools.hole_count(NodeType::Inner) > height
                && state.writer.history.has_room_for(height + 1)
        })
    }

    /// Takes `node` out of the tree, and puts a copy in its place. The node is then freed or
    /// retired.
    ///
    /// # Safety
    /// As for [`compact`](Self::compact), and `node` is a live node of this store.
    unsafe fn evacuate(&mut self, isa: C::Isa, root: &mut Link<C>, node: NodeId) {
        // SAFETY: `root` is borrowed for writing, so no node is. A node in the tree is valid by the
        // caller's promise, and a retired one was valid when it was last changed.
        let is_retired = |root| unsafe { !is_in_tree::<C>(isa, root, node) };
        if self.shared_state().is_some() && root.id().is_none_or(is_retired) {
            return;
        }
        let store = &mut *self;
        let link = compiled_for!(isa, {
            // SAFETY: as above.
            let (key, mut link) = (unsafe { key_of::<C>(isa, node) }, root);
            while link.id() != Some(node) {
                let NodeRef::Inner(inner) = link.get_mut(store) else {
                    unreachable!("it is there")
                };
                link = inner.child_mut(inner.child_for(isa, key));
            }
            link
        });
        if link.is_shared() {
            self.unshare(link);
        }
        if link.id() == Some(node) {
            // SAFETY: the link owns the node, so no other leads to it. The copy takes its place,
            // and takes over its links.
            unsafe {
                *link = self.pools.copy(node).owning_link();
                self.pools.free(node);
            }
        }
    }
}
