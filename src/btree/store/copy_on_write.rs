//! Changing and freeing nodes that snapshots may share, and setting aside the memory for that.

use super::link::{Inner, Link, NodeId, NodeRef};
use super::lookup::StoreNodes;
use super::pools::NodeType;
use super::{Role, Store};
use crate::btree::config::TreeConfig;
use crate::sys::memory::OutOfMemory;
use crate::sys::work::Work;

impl<C: TreeConfig> Link<C> {
    /// Borrows the node for writing. If a snapshot has it, it is first replaced with a copy, which
    /// takes a reserved slot.
    #[inline(always)]
    pub(in crate::btree) fn get_mut(
        &mut self,
        store: &mut Store<C>,
    ) -> NodeRef<&mut Inner<C>, &mut C::Leaf> {
        Work::Slot.record(1);
        loop {
            // SAFETY: neither this link nor one above it is marked shared, since those were
            // borrowed for writing too. So no snapshot has the node, and the link is its only
            // owner. The result borrows the link.
            match self.owned() {
                NodeRef::Inner(mut node) => return NodeRef::Inner(unsafe { node.as_mut() }),
                // SAFETY: as above.
                NodeRef::Leaf(mut node) => return NodeRef::Leaf(unsafe { node.as_mut() }),
                NodeRef::None if self.is_null() => return NodeRef::None,
                NodeRef::None => store.unshare(self),
            }
        }
    }
}

impl<C: TreeConfig> Store<C> {
    /// Sets aside the memory for one insert followed by one removal in the tree below `root`, and
    /// for retiring `subtree` as well. It does nothing unless a snapshot is alive.
    #[inline(always)]
    pub(in crate::btree) fn reserve(
        &mut self,
        root: &Link<C>,
        subtree: Option<&Link<C>>,
    ) -> Result<(), OutOfMemory> {
        if self.has_snapshots() { self.reserve_for_snapshots(root, subtree) } else { Ok(()) }
    }

    #[inline(never)]
    fn reserve_for_snapshots(
        &mut self,
        root: &Link<C>,
        subtree: Option<&Link<C>>,
    ) -> Result<(), OutOfMemory> {
        let [leaves, inners] = slots_per_update(root.height());
        self.pools.reserve(NodeType::Leaf, leaves)?;
        self.pools.reserve(NodeType::Inner, inners)?;
        let Role::Owner(Some(state)) = &mut self.role else { unreachable!("it has snapshots") };
        // A merge of two leaves may copy one and retire both.
        state.writer.history.reserve(2 * leaves + inners + subtree.map_or(0, Link::count_nodes))
    }

    /// Makes a link that is marked shared the owner of its node, or of a copy if a snapshot has the
    /// node. A mark stays until this clears it, so it may be long out of date.
    #[cold]
    #[inline(never)]
    pub(super) fn unshare(&mut self, link: &mut Link<C>) {
        let mut node = link.id().expect("the link is not null");
        if self.retire_if_in_snapshot(node) {
            // SAFETY: the node is retired but still live, and the copy's links are marked below.
            node = unsafe { self.pools.copy(node) };
        }
        // SAFETY: the node is a new copy, or else no snapshot has it.
        *link = unsafe { node.owning_link() };
        if let (NodeRef::Inner(mut inner), true) = (link.owned(), self.has_snapshots()) {
            // SAFETY: the link owns the node, and is borrowed for writing.
            unsafe { inner.as_mut() }.children.as_mut().iter_mut().for_each(Link::mark_shared);
        }
    }

    /// Frees a node and its whole subtree, except that it retires the nodes that a snapshot has.
    pub(in crate::btree) fn free(&mut self, link: Link<C>) {
        self.free_unshared(link, |store, shared| store.retire_subtree(shared));
    }

    /// Frees the nodes of a subtree that no snapshot has, and calls `keep` on the links to the
    /// rest.
    pub(super) fn free_unshared(&mut self, mut link: Link<C>, keep: fn(&mut Self, &Link<C>)) {
        let Some(node) = link.id() else { return };
        if link.is_shared() && self.is_in_snapshot(node) {
            return keep(self, &link);
        }
        if let NodeRef::Inner(inner) = link.get_mut(self) {
            for child in inner.children.as_mut().iter_mut().take_while(|child| !child.is_null()) {
                self.free_unshared(std::mem::take(child), keep);
            }
        }
        Work::Slot.record(1);
        // SAFETY: by rule 1 the node belongs to this store. No snapshot has it, so `get_mut` made
        // no copy, and its only link is dropped here.
        unsafe { self.pools.free(node) }
    }

    /// Retires every node of a subtree that the newest snapshot has.
    fn retire_subtree(&mut self, link: &Link<C>) {
        let (Some(node), Role::Owner(Some(state))) = (link.id(), &mut self.role) else { return };
        state.writer.history.retire(node);
        if let NodeRef::Inner(inner) = link.get() {
            inner.children.as_ref().iter().for_each(|child| self.retire_subtree(child));
        }
    }

    /// Retires the node of a link that is marked shared, if a snapshot has it. Returns whether it
    /// did.
    fn retire_if_in_snapshot(&mut self, node: NodeId) -> bool {
        let is_in_snapshot = self.is_in_snapshot(node);
        if let (true, Role::Owner(Some(state))) = (is_in_snapshot, &mut self.role) {
            state.writer.history.retire(node);
        }
        is_in_snapshot
    }

    /// Whether a snapshot has the node of a link that is marked shared.
    fn is_in_snapshot(&mut self, node: NodeId) -> bool {
        match &self.role {
            Role::Owner(None) => false,
            Role::Owner(Some(state)) => {
                state.writer.history.is_in_snapshot(node, &StoreNodes(state.isa, &mut self.pools))
            }
            Role::Snapshot(_) => unreachable!("a snapshot is never changed"),
        }
    }
}

/// The most leaves and inner nodes that one insert and one removal can copy or make, in a
/// tree with `height` levels of inner nodes.
///
/// At each level, an insert takes its path, a sibling or a new node as it makes room, and a sibling
/// as it rebalances. It may add a root. A removal takes its path and a sibling.
///
/// Of the leaves, an insert takes its own, the next, a new one, one where two parents exchange
/// children, three in the merges after its split, and three as it rebalances. A removal takes its
/// own, one in a merge, and three as it rebalances.
pub(super) fn slots_per_update(height: usize) -> [usize; 2] {
    [if height == 0 { 2 } else { 15 }, 5 * height + 1]
}
