//! The two pools that hold a tree's nodes, together with their allocator.

use std::ptr::NonNull;

use super::raw_link::{NodeId, NodeLayouts, NodeType};
use crate::sys::memory::{Allocator, Growth, OutOfMemory, Pool};

/// A pool for each [`NodeType`]. Dropping it frees every node.
///
/// Each unsafe method requires the same `layouts` that these pools have always been given, and
/// what the method of that name on [`Pool`] requires.
pub(super) struct Pools {
    pools: [Pool; 2],
    /// It never changes, so the pools are always given the same allocator.
    allocator: Allocator,
}

// SAFETY: the pools hold only nodes, and change only through `&mut self`.
unsafe impl Send for Pools {}
// SAFETY: no method changes the pools through `&self`.
unsafe impl Sync for Pools {}

impl Pools {
    #[inline]
    pub(super) fn new(allocator: Allocator) -> Self {
        Self { pools: [Pool::EMPTY; 2], allocator }
    }

    #[inline]
    pub(super) fn allocator(&self) -> Allocator {
        self.allocator
    }

    #[inline]
    pub(super) fn pool(&self, node_type: NodeType) -> &Pool {
        &self.pools[node_type as usize]
    }

    /// The sum of `measure` over both pools.
    #[inline]
    pub(super) fn total(&self, measure: impl Fn(&Pool) -> usize) -> usize {
        self.pools.iter().map(measure).sum()
    }

    #[inline(never)]
    pub(super) unsafe fn alloc(
        &mut self,
        layouts: &NodeLayouts,
        node_type: NodeType,
    ) -> Result<NonNull<u8>, OutOfMemory> {
        let i = node_type as usize;
        // SAFETY: the caller makes the same promises.
        unsafe { self.pools[i].alloc(self.allocator, &layouts.slots[i]) }
    }

    pub(super) unsafe fn free(&mut self, layouts: &NodeLayouts, node: NodeId) {
        let i = node.node_type() as usize;
        // SAFETY: the caller makes the same promises.
        unsafe { self.pools[i].free(&layouts.slots[i], node.address()) }
    }

    pub(super) unsafe fn reserve(
        &mut self,
        layouts: &NodeLayouts,
        node_type: NodeType,
        count: usize,
        growth: Growth,
    ) -> Result<(), OutOfMemory> {
        let i = node_type as usize;
        // SAFETY: the caller makes the same promises.
        unsafe { self.pools[i].reserve(self.allocator, &layouts.slots[i], count, growth) }
    }

    pub(super) unsafe fn pop(&mut self, layouts: &NodeLayouts, node_type: NodeType) {
        let i = node_type as usize;
        // SAFETY: the caller makes the same promises.
        unsafe { self.pools[i].pop(self.allocator, &layouts.slots[i]) }
    }

    pub(super) unsafe fn pop_hole(&mut self, layouts: &NodeLayouts, node_type: NodeType) -> bool {
        let i = node_type as usize;
        // SAFETY: the caller makes the same promises.
        unsafe { self.pools[i].pop_hole(self.allocator, &layouts.slots[i]) }
    }

    pub(super) unsafe fn value_to_evacuate(
        &mut self,
        layouts: &NodeLayouts,
        node_type: NodeType,
        depth: u16,
    ) -> Option<NodeId> {
        let i = node_type as usize;
        // SAFETY: the caller makes the same promises.
        let slot = unsafe { self.pools[i].value_to_evacuate(&layouts.slots[i], depth) };
        slot.map(|slot| NodeId::new(node_type, slot))
    }

    /// Copies a node bit for bit into a hole. It panics if there is none.
    ///
    /// # Safety
    /// `node` is a live node of these pools that nothing is writing to. The caller must free it, or
    /// else mark the copy's links shared.
    pub(super) unsafe fn copy(&mut self, layouts: &NodeLayouts, node: NodeId) -> NodeId {
        let i = node.node_type() as usize;
        // SAFETY: a hole is not the slot of a live node, and it gets a value at once.
        unsafe {
            let hole = self.pools[i].take_hole(&layouts.slots[i]).expect("a slot was reserved");
            hole.copy_from_nonoverlapping(node.address(), layouts.slots[i].size);
            NodeId::new(node.node_type(), hole)
        }
    }
}

impl Drop for Pools {
    fn drop(&mut self) {
        // SAFETY: by rule 1 of the store, the tree uses no link after this, and the pools outlive
        // every snapshot.
        self.pools.iter_mut().for_each(|pool| unsafe { pool.clear(self.allocator) });
    }
}
