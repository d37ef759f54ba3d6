//! Pointers to nodes, without the types of the nodes.

use std::ptr::{self, NonNull};

use crate::sys::memory::SlotLayout;
use crate::sys::simd::cold_path;

/// The node that a link leads to, as a reference or an address.
pub(in crate::btree) enum NodeRef<I, L> {
    Inner(I),
    Leaf(L),
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeType {
    Leaf,
    Inner,
}

impl NodeType {
    pub(super) const ALL: [Self; 2] = [Self::Leaf, Self::Inner];
}

/// The shape of the nodes of one configuration of tree.
pub(super) struct NodeLayouts {
    /// For each [`NodeType`].
    pub(super) slots: [SlotLayout; 2],
    /// The offset in an inner node of its array of `fanout` links.
    pub(super) children_offset: usize,
    pub(super) fanout: usize,
}

// The low bits of a link. A link is *marked shared* if it has neither of the two bits for owning.
// So one test tells a query whether to go on down, and one tells an update whether it may.
const INNER: usize = 1;
const OWNED_INNER: usize = 2;
const OWNED_LEAF: usize = 4;
const OWNED: usize = OWNED_INNER | OWNED_LEAF;

/// The address and type of a node. It gives no access to the node, and may outlive it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(NonNull<u8>);

// SAFETY: it is only an address.
unsafe impl Send for NodeId {}
// SAFETY: it is only an address.
unsafe impl Sync for NodeId {}

impl NodeId {
    /// `address` must be that of a slot, and so a multiple of 16.
    #[inline(always)]
    pub(super) fn new(node_type: NodeType, address: NonNull<u8>) -> Self {
        Self(address.map_addr(|address| address | (INNER * node_type as usize)))
    }

    #[inline(always)]
    pub(super) fn node_type(self) -> NodeType {
        if self.0.addr().get() & INNER == 0 { NodeType::Leaf } else { NodeType::Inner }
    }

    #[inline(always)]
    pub(super) fn address(self) -> NonNull<u8> {
        let address = self.0.as_ptr().wrapping_sub(INNER * self.node_type() as usize);
        // SAFETY: it is the address that `new` was given.
        unsafe { NonNull::new_unchecked(address) }
    }

    /// The node's array of links, which for a leaf is empty.
    pub(super) fn children(self, layouts: &NodeLayouts) -> *mut [RawLink] {
        let (offset, len) = match self.node_type() {
            NodeType::Leaf => (0, 0),
            NodeType::Inner => (layouts.children_offset, layouts.fanout),
        };
        ptr::slice_from_raw_parts_mut(self.address().as_ptr().wrapping_add(offset).cast(), len)
    }
}

/// A pointer to a node, or null. It owns the node, unless it is marked *shared*.
#[repr(transparent)]
pub(super) struct RawLink(*mut u8);

impl RawLink {
    /// It counts as shared, so that an update needs no separate test for it.
    pub(super) const NULL: Self = Self(ptr::null_mut());

    /// # Safety
    /// The node is live, and no other link to it will be followed.
    #[inline(always)]
    pub(super) unsafe fn owning(node: NodeId) -> Self {
        Self(node.0.as_ptr().wrapping_add(if node.node_type() == NodeType::Inner {
            OWNED_INNER
        } else {
            OWNED_LEAF
        }))
    }

    /// # Safety
    /// The node and its subtree stay live and unchanged for as long as the link is used.
    #[inline(always)]
    pub(super) unsafe fn sharing(node: NodeId) -> Self {
        Self(node.0.as_ptr())
    }

    #[inline(always)]
    pub(super) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    #[inline(always)]
    pub(super) fn id(&self) -> Option<NodeId> {
        NonNull::new(self.without(OWNED)).map(NodeId)
    }

    /// The node's address, for reading.
    #[inline(always)]
    pub(super) fn node(&self) -> NodeRef<NonNull<u8>, NonNull<u8>> {
        if self.0.addr() & INNER != 0 {
            let inner = self.without(OWNED_INNER);
            // SAFETY: the bit was added to the address of a node.
            NodeRef::Inner(unsafe { NonNull::new_unchecked(inner.sub(INNER)) })
        } else {
            let leaf = self.without(OWNED_LEAF);
            NonNull::new(leaf).map_or(NodeRef::None, NodeRef::Leaf)
        }
    }

    /// The node's address, unless the link is marked shared.
    #[inline(always)]
    pub(super) fn owned_node(&self) -> NodeRef<NonNull<u8>, NonNull<u8>> {
        if self.0.addr() & OWNED_INNER != 0 {
            // SAFETY: both bits were added to the address of a node.
            NodeRef::Inner(unsafe { NonNull::new_unchecked(self.0.sub(INNER | OWNED_INNER)) })
        } else if self.0.addr() & OWNED_LEAF != 0 {
            // SAFETY: the bit was added to the address of a node.
            NodeRef::Leaf(unsafe { NonNull::new_unchecked(self.0.sub(OWNED_LEAF)) })
        } else {
            cold_path(NodeRef::None)
        }
    }

    /// An address within the node's first cache line.
    #[inline(always)]
    pub(super) fn approximate_address(&self) -> *const u8 {
        self.0
    }

    #[inline(always)]
    pub(super) fn is_shared(&self) -> bool {
        self.0.addr() & OWNED == 0
    }

    #[inline(always)]
    pub(super) fn mark_shared(&mut self) {
        self.0 = self.without(OWNED);
    }

    /// The pointer with `bits` cleared. This takes one instruction, where `map_addr` takes three.
    #[inline(always)]
    fn without(&self, bits: usize) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.0.expose_provenance() & !bits)
    }
}
