//! Giving back the memory of freed nodes, a little in each update.
//!
//! A pool shrinks from the top, so this moves the node at the top into a hole. A node that a
//! snapshot has cannot leave its slot until that is released. So that snapshots which overlap in
//! time do not hold a pool at its peak for ever, the nodes below such a node are *evacuated* too:
//! the tree gets copies of them, and the top chunk is left to the snapshots that exist already.
//! While one of those lives, the chunks below it stay too, and their holes are reused.
//!
//! Each method here requires that `root` is the root of the store's tree, that the tree is valid as
//! `FindNode::find` needs it to be, and that no node is detached from it.

use std::ptr::NonNull;

use super::copy_on_write::{height, slots_per_update};
use super::raw_link::{NodeId, NodeType, RawLink};
use super::raw_store::{RawStore, Role};
use super::tree_type::TreeType;

/// The most slots of each pool that one call of `reclaim` deals with.
const SLOTS_PER_RECLAIM: usize = 4;

impl RawStore {
    /// Removes up to `limit` holes from each pool. That may move as many nodes, each in O(log n)
    /// time. It does nothing in a tree that needs [`reclaim`](Self::reclaim) instead.
    #[inline(never)]
    pub(super) unsafe fn compact(
        &mut self,
        tree_type: &TreeType,
        root: &mut RawLink,
        limit: usize,
    ) {
        if self.shared_state().is_some() {
            return;
        }
        for node_type in NodeType::ALL {
            for _ in 0..limit.min(self.pools.pool(node_type).hole_count()) {
                // SAFETY: the caller makes the same promise. The top slot is a hole, or its node is
                // moved out of it.
                unsafe {
                    if let Some(node) =
                        self.pools.value_to_evacuate(tree_type.layouts, node_type, 0)
                    {
                        assert!(self.relocate(tree_type, root, node), "the node is in the tree");
                    }
                    self.pools.pop(tree_type.layouts, node_type);
                }
            }
        }
    }

    /// Does a bounded share of the work that snapshots leave behind: it notices releases, frees
    /// retired nodes, and shrinks the pools. It never allocates.
    #[inline(never)]
    pub(super) unsafe fn reclaim(&mut self, tree_type: &TreeType, root: &mut RawLink) {
        // SAFETY: the nodes go to the history.
        let Some((state, mut nodes)) = (unsafe { self.state_and_nodes(tree_type) }) else { return };
        state.writer.notice_last_release();
        // Each update may lead to one more record, so a single step might never catch up.
        (0..2).for_each(|_| state.writer.history.sweep(&mut nodes));
        // Under snapshots, holes are soon used again for copies. So the pools are left alone unless
        // over half of one is holes.
        let is_sparse = |node_type: NodeType| {
            let pool = self.pools.pool(node_type);
            pool.hole_count() * tree_type.layouts.slots[node_type as usize].size > pool.bytes() / 2
        };
        if !self.has_snapshots() || NodeType::ALL.into_iter().any(is_sparse) {
            // SAFETY: the caller makes the same promise.
            unsafe { self.shrink_pools(tree_type, root) };
        }
    }

    /// Shrinks each pool a little, and drops the shared state once nothing is left to reclaim.
    #[inline(never)]
    unsafe fn shrink_pools(&mut self, tree_type: &TreeType, root: &mut RawLink) {
        let mut evacuated = self.shared_state().map_or([0; 2], |state| state.evacuated);
        for (node_type, depth) in NodeType::ALL.into_iter().zip(&mut evacuated) {
            // SAFETY: the caller makes the same promise.
            *depth = unsafe { self.shrink_pool(tree_type, root, node_type, *depth) };
        }

        let has_holes = self.hole_count() > 0;
        let Role::Owner(Some(state)) = &mut self.role else { return };
        state.evacuated = evacuated;
        if state.writer.history.is_empty() && !has_holes {
            self.role = Role::Owner(None);
        }
    }

    /// Takes a few steps of [`pop_or_evacuate`](Self::pop_or_evacuate), if they are worthwhile and
    /// need no memory. Returns the new `depth`.
    unsafe fn shrink_pool(
        &mut self,
        tree_type: &TreeType,
        root: &mut RawLink,
        node_type: NodeType,
        mut depth: u16,
    ) -> u16 {
        for _ in 0..SLOTS_PER_RECLAIM {
            let pool = self.pools.pool(node_type);
            if let Some(history) = self.live_history() {
                // SAFETY: the caller passes this store's tree, and borrows it for writing.
                let height = unsafe { height(tree_type.layouts, root) };
                let half = pool.bytes() / 2 / tree_type.layouts.slots[node_type as usize].size;
                if pool.hole_count() <= half + slots_per_update(height)[node_type as usize] {
                    return 0;
                }
                let can_copy_path = self.pools.pool(NodeType::Inner).hole_count() > height
                    && history.has_room_for(height + 1);
                if !can_copy_path {
                    break;
                }
            } else if pool.hole_count() == 0 {
                return 0;
            } else {
                depth = 0;
            }
            // SAFETY: the caller makes the same promise.
            depth = unsafe { self.pop_or_evacuate(tree_type, root, node_type, depth) };
        }
        depth
    }

    /// Pops the top slot of a pool if it is a hole, and otherwise evacuates the slot `depth` below
    /// the top. Returns the depth of the next slot to evacuate. That runs on past the chunk until
    /// it wraps around, so a chunk that stays is searched again now and then.
    unsafe fn pop_or_evacuate(
        &mut self,
        tree_type: &TreeType,
        root: &mut RawLink,
        node_type: NodeType,
        depth: u16,
    ) -> u16 {
        let layouts = tree_type.layouts;
        // SAFETY: the caller makes the same promise, and the pools give only live nodes.
        unsafe {
            if self.pools.pop_hole(layouts, node_type) {
                return 0;
            }
            if let Some(node) = self.pools.value_to_evacuate(layouts, node_type, depth)
                && self.relocate(tree_type, root, node)
            {
                self.pools.free(layouts, node);
            }
            if self.pools.pop_hole(layouts, node_type) { 0 } else { depth.wrapping_add(1) }
        }
    }

    /// Puts a copy of the live `node` in its place in the tree. Returns whether its slot is now the
    /// caller's to free. It is not if the node has been retired, now or earlier.
    #[inline(always)]
    unsafe fn relocate(&mut self, tree_type: &TreeType, root: &mut RawLink, node: NodeId) -> bool {
        let root = NonNull::from(root);
        // SAFETY: `root` is borrowed for writing, so no node is. A node in the tree is valid by the
        // caller's promise, and a retired one was valid when it was last changed. No link above the
        // one that is found is marked, so that may be written. If it is not marked either, it is
        // the only link to `node`, and the copy takes over both its place and its links.
        unsafe {
            while let Some(mut link) = tree_type.finder.find(root, node) {
                if !link.as_ref().is_shared() {
                    link.write(RawLink::owning(self.pools.copy(tree_type.layouts, node)));
                    return true;
                }
                self.unshare(tree_type, link.as_mut());
            }
        }
        false
    }
}
