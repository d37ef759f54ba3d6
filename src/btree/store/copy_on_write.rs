//! Changing and freeing nodes that snapshots may share, and setting aside the memory for that.

use super::raw_link::{NodeId, NodeLayouts, NodeType, RawLink};
use super::raw_store::{RawStore, Role};
use super::tree_type::TreeType;
use crate::sys::memory::{Growth, OutOfMemory, Pool};
use crate::sys::work::Work;

/// How much more than the retired nodes the temporary chunks of a tree may take.
const TEMPORARY_MARGIN: usize = 1 << 20;

/// What to do with the nodes of a freed subtree that a snapshot has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SharedNodes {
    Retire,
    /// The tree is being dropped, so they go when the pools do.
    Leave,
}

impl RawStore {
    /// Sets aside the memory for one insert followed by one removal in the tree below `root`, and
    /// for retiring `subtree` as well. It does nothing unless a snapshot is alive.
    ///
    /// # Safety
    /// See [`RawStore`].
    #[inline(never)]
    pub(super) unsafe fn reserve(
        &mut self,
        tree_type: &TreeType,
        root: &RawLink,
        subtree: &RawLink,
    ) -> Result<(), OutOfMemory> {
        let Some(history) = self.live_history() else { return Ok(()) };
        // SAFETY: the caller passes this store's links and layouts.
        unsafe {
            let slots @ [leaves, inners] = slots_per_update(height(tree_type.layouts, root));
            // A merge of two leaves may copy one and retire both.
            let mut retired = 2 * leaves + inners;
            for_each_node(tree_type.layouts, subtree, &mut |_| retired += 1);
            let has_holes =
                |kind: NodeType| self.pools.pool(kind).hole_count() >= slots[kind as usize];
            if history.has_room_for(retired) && NodeType::ALL.into_iter().all(has_holes) {
                return Ok(());
            }
            self.grow(tree_type.layouts, slots, retired)
        }
    }

    /// Makes as many holes as `slots` asks for in each pool, and room to retire `retired` nodes.
    #[inline(never)]
    unsafe fn grow(
        &mut self,
        layouts: &NodeLayouts,
        slots: [usize; 2],
        retired: usize,
    ) -> Result<(), OutOfMemory> {
        let Role::Owner(Some(state)) = &mut self.role else { unreachable!("it has snapshots") };
        // The pools grow for the time being to replace retired nodes, and for good beyond that.
        let old_bytes = self.pools.total(Pool::bytes);
        state.lasting_bytes = state.lasting_bytes.min(old_bytes);
        let slot_size = layouts.slots[0].size.max(layouts.slots[1].size);
        let retired_bytes = state.writer.history.retired_count() * slot_size;
        let is_temporary = old_bytes - state.lasting_bytes <= retired_bytes + TEMPORARY_MARGIN;
        let growth = if is_temporary { Growth::Temporary } else { Growth::Lasting };
        for (node_type, count) in NodeType::ALL.into_iter().zip(slots) {
            // SAFETY: the caller passes this store's layouts.
            unsafe { self.pools.reserve(layouts, node_type, count, growth)? };
        }
        if !is_temporary {
            state.lasting_bytes += self.pools.total(Pool::bytes) - old_bytes;
        }
        state.writer.history.reserve(retired)
    }

    /// Makes a link that is marked shared the owner of its node, or of a copy if a snapshot has the
    /// node. A mark stays until this clears it, so it may be long out of date.
    ///
    /// # Safety
    /// `link` is marked shared and is not null, and no link above it is marked.
    #[inline(never)]
    pub(super) unsafe fn unshare(&mut self, tree_type: &TreeType, link: &mut RawLink) {
        let mut node = link.id().expect("the link is not null");
        // SAFETY: a node that a snapshot has is only read. It is retired but stays live, and the
        // links of its copy are marked. Any other node belongs to the link alone.
        unsafe {
            if self.is_in_snapshot(tree_type, node) {
                // Copy first: if that panics, the tree must not be left with a retired node.
                let copy = self.pools.copy(tree_type.layouts, node);
                self.retire(std::mem::replace(&mut node, copy));
            }
            if self.has_snapshots() {
                (*node.children(tree_type.layouts)).iter_mut().for_each(RawLink::mark_shared);
            }
            *link = RawLink::owning(node);
        }
    }

    /// Frees the nodes of a subtree that no snapshot has.
    ///
    /// # Safety
    /// No link above `link` is marked shared, and the subtree is not used again.
    #[inline(never)]
    pub(super) unsafe fn free(
        &mut self,
        tree_type: &TreeType,
        link: &mut RawLink,
        shared: SharedNodes,
    ) {
        let (Some(node), layouts) = (link.id(), tree_type.layouts) else { return };
        Work::Slot.record(2);
        // SAFETY: the nodes that a snapshot has are only read. Any other belongs to its link alone,
        // and `unshare` makes no copy of it.
        unsafe {
            if link.is_shared() {
                if self.is_in_snapshot(tree_type, node) {
                    if shared == SharedNodes::Retire {
                        for_each_node(layouts, link, &mut |node| self.retire(node));
                    }
                    return;
                }
                self.unshare(tree_type, link);
            }
            for child in (*node.children(layouts)).iter_mut().take_while(|child| !child.is_null()) {
                self.free(tree_type, child, shared);
            }
            self.pools.free(layouts, node);
        }
    }

    /// Whether a snapshot has `node`, whose link must be marked shared.
    unsafe fn is_in_snapshot(&mut self, tree_type: &TreeType, node: NodeId) -> bool {
        assert!(matches!(self.role, Role::Owner(_)), "a snapshot is never changed");
        // SAFETY: the nodes go to the history, and the caller passes one that is marked shared.
        unsafe { self.state_and_nodes(tree_type) }
            .is_some_and(|(state, nodes)| state.writer.history.is_in_snapshot(node, &nodes))
    }

    fn retire(&mut self, node: NodeId) {
        let Role::Owner(Some(state)) = &mut self.role else { unreachable!("a snapshot has it") };
        state.writer.history.retire(node);
    }
}

/// The most leaves and inner nodes that one insert and one removal can copy or make, in a tree with
/// `height` levels of inner nodes.
///
/// At each level, an insert takes its path, a sibling or a new node as it makes room, and a sibling
/// as it rebalances. It may add a root. A removal takes its path and a sibling.
///
/// Of the leaves, an insert takes its own, the next, a new one, one where two parents exchange
/// children, three in the merges after its split, and three as it rebalances. A removal takes its
/// own, one in a merge, and three as it rebalances.
///
/// A `combine`, or one round of `remove_range`, takes no more than an insert does.
pub(super) fn slots_per_update(height: usize) -> [usize; 2] {
    [if height == 0 { 2 } else { 15 }, 5 * height + 1]
}

/// The number of levels of inner nodes below `root`.
///
/// # Safety
/// Nothing is writing to the tree, whose nodes have these `layouts`.
pub(super) unsafe fn height(layouts: &NodeLayouts, root: &RawLink) -> usize {
    // SAFETY: each link leads to a live node.
    let first_child = |node: &NodeId| unsafe { &*node.children(layouts) }.first()?.id();
    std::iter::successors(root.id(), first_child).skip(1).count()
}

/// Calls `visit` on each node of a subtree. It reads only the inner nodes.
///
/// # Safety
/// As for [`height`].
unsafe fn for_each_node(layouts: &NodeLayouts, link: &RawLink, visit: &mut dyn FnMut(NodeId)) {
    if let Some(node) = link.id() {
        visit(node);
        // SAFETY: each link leads to a live node.
        unsafe {
            (*node.children(layouts)).iter().for_each(|child| for_each_node(layouts, child, visit))
        }
    }
}
