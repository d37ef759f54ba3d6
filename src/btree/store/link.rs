//! The inner node, and the pointer from a parent to a child.
//!
//! The two types are defined together because each contains the other. A [`Link`] owns its node as
//! a `Box` would, unless it is marked *shared*: snapshots may then be reading the node, and all the
//! nodes below it. A link gives only read access. Write access comes from the `Store`, which first
//! copies a node that is shared.

use std::marker::PhantomData;
use std::mem::offset_of;
use std::ptr::{self, NonNull};

use crate::btree::config::TreeConfig;
use crate::node::NodeKeys;
use crate::sys::memory::Pooled;
use crate::sys::simd::prefetch;
use crate::sys::work::Work;

/// The node that a link leads to, as a reference or a pointer.
pub(in crate::btree) enum NodeRef<I, L> {
    Inner(I),
    Leaf(L),
    None,
}

pub(super) type NodePointer<C> = NodeRef<NonNull<Inner<C>>, NonNull<<C as TreeConfig>::Leaf>>;

/// An inner node. Its methods are in `btree/inner.rs`.
#[repr(C, align(32))]
pub(in crate::btree) struct Inner<C: TreeConfig> {
    /// Separator `i` is the largest value that belongs to child `i`: one less than the least key of
    /// child `i + 1`. So the number of separators below a key is the index of its child. The last
    /// child has no separator.
    pub(in crate::btree) separators: C::Keys,
    /// The weight of each child: the number of keys in its subtree, copies included.
    pub(in crate::btree) counts: C::Counts,
    /// The unused links come last, and are null.
    pub(in crate::btree) children: <C::Keys as NodeKeys<C::Isa, C::Key>>::Array<Link<C>>,
}

// The low bits of a link are 0 for a leaf that it owns, and otherwise one of these. With a bit for
// each, one test tells a query whether to go on down, and one tells an update that it may.
const OWNED_INNER: usize = 1;
const SHARED_INNER: usize = 2;
const SHARED_LEAF: usize = 4;
const TAG: usize = OWNED_INNER | SHARED_INNER | SHARED_LEAF;

/// The address and type of a node. It gives no access to the node, and may outlive it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(NonNull<u8>);

// SAFETY: it is only an address.
unsafe impl Send for NodeId {}
// SAFETY: it is only an address.
unsafe impl Sync for NodeId {}

impl NodeId {
    #[inline(always)]
    pub(super) fn of_inner<C: TreeConfig>(node: NonNull<Inner<C>>) -> Self {
        Self(node.cast().map_addr(|address| address | OWNED_INNER))
    }

    #[inline(always)]
    pub(super) fn of_leaf<C: TreeConfig>(node: NonNull<C::Leaf>) -> Self {
        Self(node.cast())
    }

    /// A link that owns the node.
    ///
    /// # Safety
    /// The node is live and of the configuration `C`, and no other link to it will be followed.
    #[inline(always)]
    pub(super) unsafe fn owning_link<C: TreeConfig>(self) -> Link<C> {
        Link(self.0.as_ptr(), PhantomData)
    }

    /// A link to the node that is marked shared.
    ///
    /// # Safety
    /// The node is of the configuration `C`. It and its subtree stay live and unchanged for as long
    /// as the link is used.
    #[inline(always)]
    pub(super) unsafe fn shared_link<C: TreeConfig>(self) -> Link<C> {
        let mut link = Link(self.0.as_ptr(), PhantomData);
        link.mark_shared();
        link
    }

    #[inline(always)]
    pub(super) fn pointer<C: TreeConfig>(self) -> NodePointer<C> {
        Link(self.0.as_ptr(), PhantomData).pointer()
    }

    #[inline(always)]
    pub(super) fn prefetch(self, bytes: usize) {
        prefetch(self.0.as_ptr(), bytes);
    }
}

/// A pointer to a node, or null.
#[repr(transparent)]
pub(in crate::btree) struct Link<C: TreeConfig>(*mut u8, PhantomData<C>);

// SAFETY: a link owns its node, or shares it with readers. `TreeConfig` requires the parts of a
// node to be `Send` and `Sync`.
unsafe impl<C: TreeConfig> Send for Link<C> {}
// SAFETY: a borrowed link gives only shared references to its node, whose parts are `Sync`.
unsafe impl<C: TreeConfig> Sync for Link<C> {}

// SAFETY: every `NodeKeys::Array` is a plain array, so the first link lies at this offset. At most
// one of a link's three low bits is set, so it is never `usize::MAX`.
unsafe impl<C: TreeConfig> Pooled for Inner<C> {
    const TAG_OFFSET: usize = offset_of!(Self, children);
}

impl<C: TreeConfig> Default for Link<C> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<C: TreeConfig> Link<C> {
    /// It counts as shared, so that an update needs no separate test for it.
    pub(in crate::btree) const NONE: Self =
        Self(ptr::without_provenance_mut(SHARED_LEAF), PhantomData);

    /// Whether the link leads to no node. Unlike `is_some`, this is not a step in the count of work
    /// that tests keep with `sys/work.rs`.
    #[inline(always)]
    pub(in crate::btree) fn is_null(&self) -> bool {
        self.0.addr() == SHARED_LEAF
    }

    #[inline(always)]
    pub(in crate::btree) fn is_some(&self) -> bool {
        Work::Slot.record(1);
        !self.is_null()
    }

    #[inline(always)]
    pub(in crate::btree) fn get(&self) -> NodeRef<&Inner<C>, &C::Leaf> {
        Work::Slot.record(1);
        // SAFETY: the node is live, and the result borrows the link. If the link owns the node,
        // nothing else can write to it. If the node is shared, nothing does.
        unsafe {
            match self.pointer() {
                NodeRef::Inner(node) => NodeRef::Inner(node.as_ref()),
                NodeRef::Leaf(node) => NodeRef::Leaf(node.as_ref()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    /// Prefetches the first `bytes` of the node.
    #[inline(always)]
    pub(in crate::btree) fn prefetch(&self, bytes: usize) {
        prefetch(self.0, bytes);
    }

    /// The node, unless the link is null or marked shared.
    #[inline(always)]
    pub(super) fn owned(&self) -> NodePointer<C> {
        // SAFETY: the null link is marked shared, so any other holds the address of a node.
        unsafe {
            if self.0.addr() & OWNED_INNER != 0 {
                NodeRef::Inner(NonNull::new_unchecked(self.0.sub(OWNED_INNER).cast()))
            } else if self.0.addr() & (SHARED_INNER | SHARED_LEAF) == 0 {
                NodeRef::Leaf(NonNull::new_unchecked(self.0.cast()))
            } else {
                NodeRef::None
            }
        }
    }

    #[inline(always)]
    pub(super) fn is_shared(&self) -> bool {
        matches!(self.owned(), NodeRef::None)
    }

    #[inline(always)]
    pub(super) fn mark_shared(&mut self) {
        let tag = if self.leads_to_inner() { SHARED_INNER } else { SHARED_LEAF };
        self.0 = self.0.map_addr(|address| address & !TAG | tag);
    }

    #[inline(always)]
    pub(super) fn id(&self) -> Option<NodeId> {
        match self.pointer() {
            NodeRef::Inner(node) => Some(NodeId::of_inner(node)),
            NodeRef::Leaf(node) => Some(NodeId::of_leaf::<C>(node)),
            NodeRef::None => None,
        }
    }

    #[inline(always)]
    fn leads_to_inner(&self) -> bool {
        self.0.addr() & (OWNED_INNER | SHARED_INNER) != 0
    }

    #[inline(always)]
    fn pointer(&self) -> NodePointer<C> {
        let node = self.0.map_addr(|address| address & !TAG);
        if self.leads_to_inner() {
            // SAFETY: the null link is tagged as a leaf, so this one holds the address of a node.
            NodeRef::Inner(unsafe { NonNull::new_unchecked(node.cast()) })
        } else {
            NonNull::new(node.cast()).map_or(NodeRef::None, NodeRef::Leaf)
        }
    }
}
