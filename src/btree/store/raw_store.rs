//! The state of a store, without the types of its nodes.

use std::ptr::NonNull;

use super::history::{History, Nodes};
use super::pools::Pools;
use super::raw_link::{NodeId, RawLink};
use super::sharing::{Lease, Writer};
use super::tree_type::TreeType;
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Pool};
use crate::sys::simd::{LINE, prefetch};

/// The unsafe methods, which are in other files, all require the same `tree_type` that the store
/// has always been given, and links that it made.
pub(in crate::btree) struct RawStore {
    /// A snapshot's are empty.
    pub(super) pools: Pools,
    pub(super) role: Role,
}

pub(super) enum Role {
    /// The store of a tree that can change. It has the extra state from its first snapshot until
    /// all that its snapshots kept has been reclaimed.
    Owner(Option<Boxed<SharedState>>),
    Snapshot(Lease<Pools, NodeId>),
}

pub(super) struct SharedState {
    pub(super) writer: Writer<Pools, NodeId>,
    /// For each pool, how many slots below the top `reclaim.rs` has evacuated.
    pub(super) evacuated: [u16; 2],
    /// The size of the pools, less the chunks that were added as [`Growth::Temporary`].
    ///
    /// [`Growth::Temporary`]: crate::sys::memory::Growth::Temporary
    pub(super) lasting_bytes: usize,
}

// SAFETY: a history keeps its allocator, and is only ever replaced with one that has the same.
unsafe impl HasAllocator for SharedState {
    fn allocator(&self) -> Allocator {
        self.writer.history.allocator()
    }
}

impl RawStore {
    #[inline]
    pub(in crate::btree) fn allocator(&self) -> Allocator {
        self.pools.allocator()
    }

    /// The size of the pools that the tree's nodes are in. For a snapshot, it is their size when it
    /// was taken.
    pub(in crate::btree) fn node_bytes(&self) -> usize {
        match &self.role {
            Role::Owner(_) => self.pools.total(Pool::bytes),
            Role::Snapshot(lease) => lease.node_bytes(),
        }
    }

    /// The bytes that this store has allocated. A snapshot's has none.
    pub(in crate::btree) fn allocated_bytes(&self) -> usize {
        let state_bytes = |state: &SharedState| size_of_val(state) + state.writer.bytes();
        self.pools.total(Pool::bytes) + self.shared_state().map_or(0, state_bytes)
    }

    /// The number of nodes that have been neither freed nor retired. A snapshot does not know it.
    pub(in crate::btree) fn count(&self) -> Option<usize> {
        matches!(self.role, Role::Owner(_))
            .then(|| self.pools.total(Pool::live_count) - self.retired_count())
    }

    /// The number of free slots among the nodes.
    #[inline]
    pub(super) fn hole_count(&self) -> usize {
        self.pools.total(Pool::hole_count)
    }

    /// The number of slots that hold no node of the tree: the holes, and the retired nodes.
    #[inline]
    pub(in crate::btree) fn unused_count(&self) -> usize {
        self.hole_count() + self.retired_count()
    }

    #[inline]
    fn retired_count(&self) -> usize {
        self.shared_state().map_or(0, |state| state.writer.history.retired_count())
    }

    #[inline(always)]
    pub(super) fn shared_state(&self) -> Option<&SharedState> {
        if let Role::Owner(Some(state)) = &self.role { Some(state) } else { None }
    }

    /// Whether a snapshot may be alive, as far as the writer has noticed.
    pub(in crate::btree) fn has_snapshots(&self) -> bool {
        self.live_history().is_some()
    }

    /// The history, if the store [has snapshots](Self::has_snapshots).
    #[inline]
    pub(super) fn live_history(&self) -> Option<&History<NodeId>> {
        self.shared_state().map(|state| &state.writer.history).filter(|it| it.has_snapshots())
    }

    /// The shared state, if there is one, and the nodes that its history names.
    ///
    /// # Safety
    /// The nodes must be passed only to that history.
    #[inline]
    pub(super) unsafe fn state_and_nodes<'a>(
        &'a mut self,
        tree_type: &'a TreeType,
    ) -> Option<(&'a mut SharedState, StoreNodes<'a>)> {
        match &mut self.role {
            Role::Owner(state) => Some((state.as_mut()?, StoreNodes(tree_type, &mut self.pools))),
            Role::Snapshot(_) => None,
        }
    }
}

/// A store's nodes, for its history to look up and free. The history passes two kinds of node: the
/// root of a record whose tree is intact, and a node that is marked shared or retired. Either kind
/// is live, was valid when a snapshot was taken, and has not changed since.
pub(super) struct StoreNodes<'a>(&'a TreeType, &'a mut Pools);

impl Nodes<NodeId> for StoreNodes<'_> {
    fn prefetch(&self, node: NodeId) {
        prefetch(node.address().as_ptr(), LINE);
    }

    fn is_in_tree(&self, root: NodeId, node: NodeId) -> bool {
        // SAFETY: see the type's documentation. Only `node` itself is read, not its subtree.
        unsafe { self.0.finder.find(NonNull::from(&RawLink::sharing(root)), node) }.is_some()
    }

    fn free(&mut self, node: NodeId) {
        // SAFETY: a retired node is not in the tree, and the history frees it only once, when each
        // snapshot that had it has been released.
        unsafe { self.1.free(self.0.layouts, node) }
    }
}
