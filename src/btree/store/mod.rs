//! The memory of a tree's nodes, and the only way to change one.
//!
//! A [`Link`] owns a node, but the node's memory belongs to the tree's [`Store`]. The store frees
//! all nodes at once when it is dropped, and may move a node to keep its pools dense. That is sound
//! as long as the modules of `btree` keep three rules:
//! 1. A link is used only with the store that made it, and not after that store is dropped.
//! 2. A function that takes a link out of the tree puts it back or frees it before it calls another
//!    method of `Tree`. (A failed bulk load breaks this rule, so its tree must be cleared or
//!    dropped.)
//! 3. Code that creates or moves a node does not unwind. None of it runs the user's code.
//!
//! # Snapshots
//!
//! A snapshot is a second link to the root. Both links are marked *shared*, and the store keeps
//! this invariant: **if a snapshot has a node of the tree, then some link on the path from the root
//! to that node is marked shared.** The only way to get a mutable reference to a node is
//! [`Link::get_mut`], starting at the root. It replaces a shared node with a copy, whose own links
//! it marks shared. So no code outside this folder can change a node that a snapshot has, and
//! readers need no locks, atomics or reference counts.
//!
//! Copying cannot fail, because it uses slots that [`Store::reserve`] has set aside. So an update
//! runs out of memory before it has changed anything, or not at all.
//!
//! | File | Job |
//! |---|---|
//! | `link.rs`, `pools.rs` | the pointers to nodes, and their memory |
//! | `copy_on_write.rs` | changing and freeing nodes that may be shared |
//! | `snapshot.rs` | taking a snapshot, and the end of a tree that has some |
//! | `reclaim.rs` | giving back the memory of freed nodes |
//! | `lookup.rs` | finding a node in a tree, given its address |
//! | `history.rs`, `node_list.rs`, `sharing.rs` | what is kept for which snapshot, in safe code |

#![allow(unsafe_code)]

mod copy_on_write;
mod lookup;
mod reclaim;
mod snapshot;

#[deny(unsafe_code)]
mod history;
mod link;
#[deny(unsafe_code)]
mod node_list;
mod pools;
#[deny(unsafe_code)]
mod sharing;

pub(super) use link::{Inner, Link, NodeRef};
pub(crate) use sharing::OrphanedBytes;

use super::config::TreeConfig;
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};
use link::NodeId;
use pools::{NodeType, Pools};
use sharing::{Lease, Writer};

pub(super) struct Store<C: TreeConfig> {
    /// A snapshot's are empty.
    pools: Pools<C>,
    role: Role<C>,
}

enum Role<C: TreeConfig> {
    /// The store of a tree that can change. It has the extra state from its first snapshot until
    /// all that its snapshots kept has been reclaimed.
    Owner(Option<Boxed<SharedState<C>>>),
    Snapshot(Lease<Pools<C>, NodeId>),
}

struct SharedState<C: TreeConfig> {
    writer: Writer<Pools<C>, NodeId>,
    isa: C::Isa,
    /// For each pool, how many slots below the top `reclaim.rs` has evacuated.
    evacuated: [u32; 2],
}

// SAFETY: a history keeps its allocator, and is only ever replaced with one that has the same.
unsafe impl<C: TreeConfig> HasAllocator for SharedState<C> {
    fn allocator(&self) -> Allocator {
        self.writer.history.allocator()
    }
}

impl<C: TreeConfig> Store<C> {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self { pools: Pools::new(allocator), role: Role::Owner(None) }
    }

    pub(super) fn allocator(&self) -> Allocator {
        self.pools.allocator()
    }

    /// The size of the pools that the tree's nodes are in. For a snapshot, it is their size when it
    /// was taken.
    pub(super) fn node_bytes(&self) -> usize {
        match &self.role {
            Role::Owner(_) => self.pools.bytes(),
            Role::Snapshot(lease) => lease.node_bytes(),
        }
    }

    /// The bytes that this store has allocated. A snapshot's has none.
    pub(super) fn allocated_bytes(&self) -> usize {
        let state_bytes = |state: &SharedState<C>| size_of_val(state) + state.writer.bytes();
        self.pools.bytes() + self.shared_state().map_or(0, state_bytes)
    }

    /// The number of nodes that have been neither freed nor retired. A snapshot does not know it.
    pub(super) fn count(&self) -> Option<usize> {
        let retired = self.shared_state().map_or(0, |state| state.writer.history.retired_count());
        matches!(self.role, Role::Owner(_)).then(|| self.pools.live_count() - retired)
    }

    /// The number of free slots among the nodes.
    pub(super) fn hole_count(&self) -> usize {
        NodeType::ALL.map(|node_type| self.pools.hole_count(node_type)).iter().sum()
    }

    /// Allocates an inner node. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_inner(
        &mut self,
        make: impl FnOnce() -> Inner<C>,
    ) -> Result<Link<C>, OutOfMemory> {
        self.pools.new_inner(make)
    }

    /// Allocates a leaf. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        self.pools.new_leaf(make)
    }

    #[inline(always)]
    fn shared_state(&self) -> Option<&SharedState<C>> {
        if let Role::Owner(Some(state)) = &self.role { Some(state) } else { None }
    }

    /// Whether a snapshot may be alive, as far as the writer has noticed.
    #[inline(always)]
    fn has_snapshots(&self) -> bool {
        self.shared_state().is_some_and(|state| state.writer.history.has_snapshots())
    }
}
