//! The two pools that hold a tree's nodes, together with their allocator.

use super::link::{Inner, Link, NodeId, NodeRef};
use crate::btree::config::TreeConfig;
use crate::sys::memory::{Allocator, OutOfMemory, Pool};

/// Chooses one of the pools.
#[derive(Clone, Copy)]
pub(super) enum NodeType {
    Leaf,
    Inner,
}

impl NodeType {
    pub(super) const ALL: [Self; 2] = [Self::Leaf, Self::Inner];
}

/// One pool for the inner nodes of a tree, and one for its leaves. Dropping it frees every node.
pub(super) struct Pools<C: TreeConfig> {
    inners: Pool<Inner<C>>,
    leaves: Pool<C::Leaf>,
    /// It never changes, so the pools are always given the same allocator, as they require.
    allocator: Allocator,
}

// SAFETY: the pools hold only nodes, and change only through `&mut self`.
unsafe impl<C: TreeConfig> Send for Pools<C> {}
// SAFETY: no method changes the pools through `&self`.
unsafe impl<C: TreeConfig> Sync for Pools<C> {}

/// Evaluates `$work` with `$pool` bound to a borrow of the pool for `$node_type`.
macro_rules! with_pool {
    ($node_type:expr, $pool:ident = &$($mutable:ident)? ($pools:expr) => $work:expr) => {
        match $node_type {
            NodeType::Leaf => { let $pool = &$($mutable)? $pools.leaves; $work }
            NodeType::Inner => { let $pool = &$($mutable)? $pools.inners; $work }
        }
    };
}

impl<C: TreeConfig> Pools<C> {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self { inners: Pool::EMPTY, leaves: Pool::EMPTY, allocator }
    }

    pub(super) fn allocator(&self) -> Allocator {
        self.allocator
    }

    pub(super) fn bytes(&self) -> usize {
        self.inners.bytes() + self.leaves.bytes()
    }

    pub(super) fn live_count(&self) -> usize {
        self.inners.live_count() + self.leaves.live_count()
    }

    pub(super) fn hole_count(&self, node_type: NodeType) -> usize {
        with_pool!(node_type, pool = &(self) => pool.hole_count())
    }

    /// About how many slots a pool has allocated.
    pub(super) fn capacity(&self, node_type: NodeType) -> usize {
        match node_type {
            NodeType::Leaf => self.leaves.bytes() / size_of::<C::Leaf>(),
            NodeType::Inner => self.inners.bytes() / size_of::<Inner<C>>(),
        }
    }

    /// Calls [`Pool::reserve`].
    pub(super) fn reserve(&mut self, node_type: NodeType, count: usize) -> Result<(), OutOfMemory> {
        // SAFETY: the allocator is that of the pools.
        with_pool!(node_type, pool = &mut (self) => unsafe { pool.reserve(self.allocator, count) })
    }

    /// Calls [`Pool::pop_hole`].
    pub(super) fn pop_hole(&mut self, node_type: NodeType) -> bool {
        // SAFETY: the allocator is that of the pools.
        with_pool!(node_type, pool = &mut (self) => unsafe { pool.pop_hole(self.allocator) })
    }

    /// Calls [`Pool::value_to_evacuate`].
    pub(super) fn node_to_evacuate(&mut self, node_type: NodeType, depth: u32) -> Option<NodeId> {
        match node_type {
            NodeType::Leaf => self.leaves.value_to_evacuate(depth).map(NodeId::of_leaf::<C>),
            NodeType::Inner => self.inners.value_to_evacuate(depth).map(NodeId::of_inner),
        }
    }

    /// Allocates an inner node. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_inner(
        &mut self,
        make: impl FnOnce() -> Inner<C>,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is that of the pools, `make` does not unwind by rule 3 of the
        // store, and the node is new.
        unsafe { Ok(NodeId::of_inner(self.inners.alloc(self.allocator, make)?).owning_link()) }
    }

    /// Allocates a leaf. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: as in `new_inner`.
        unsafe { Ok(NodeId::of_leaf::<C>(self.leaves.alloc(self.allocator, make)?).owning_link()) }
    }

    /// Copies a node bit for bit into a hole, which its pool must have.
    ///
    /// # Safety
    /// `node` is a live node of these pools that nothing is writing to. If it is an inner node, the
    /// caller must free it, or mark the copy's links shared.
    pub(super) unsafe fn copy(&mut self, node: NodeId) -> NodeId {
        // SAFETY: the caller passes a live node.
        unsafe {
            match node.pointer::<C>() {
                NodeRef::Inner(node) => NodeId::of_inner(self.inners.copy_to_hole(node)),
                NodeRef::Leaf(node) => NodeId::of_leaf::<C>(self.leaves.copy_to_hole(node)),
                NodeRef::None => unreachable!("an id is not null"),
            }
        }
    }

    /// Frees one node, but not its children.
    ///
    /// # Safety
    /// `node` is a live node of these pools, and is not used again.
    pub(super) unsafe fn free(&mut self, node: NodeId) {
        // SAFETY: the caller's promise is what the pools require.
        unsafe {
            match node.pointer::<C>() {
                NodeRef::Inner(node) => self.inners.free(node),
                NodeRef::Leaf(node) => self.leaves.free(node),
                NodeRef::None => {}
            }
        }
    }
}

impl<C: TreeConfig> Drop for Pools<C> {
    fn drop(&mut self) {
        // SAFETY: the allocator is that of the pools. By rule 1 of the store, the tree uses no link
        // after this, and the pools outlive every snapshot.
        unsafe {
            self.inners.clear(self.allocator);
            self.leaves.clear(self.allocator);
        }
    }
}
