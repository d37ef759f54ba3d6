//! The inner node, and the pointer from a parent to a child.
//!
//! The two types are defined together because each contains the other. A [`Link`] owns its node as
//! a `Box` would, unless it is marked *shared*: snapshots may then be reading the node, and all the
//! nodes below it. Such a link gives only read access, until the `Store` has replaced its node with
//! a copy.

use std::marker::PhantomData;
use std::mem::offset_of;

use super::raw_link::{NodeRef, RawLink};
use crate::btree::config::TreeConfig;
use crate::node::NodeKeys;
use crate::sys::memory::Pooled;
use crate::sys::simd::prefetch;
use crate::sys::work::Work;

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
    pub(in crate::btree) children: <C::Keys as NodeKeys<C::Key>>::Array<Link<C>>,
}

/// A pointer to a node of the configuration `C`, or null.
#[repr(transparent)]
pub(in crate::btree) struct Link<C: TreeConfig>(pub(super) RawLink, pub(super) PhantomData<C>);

// SAFETY: a link owns its node, or shares it with readers. `TreeConfig` requires the parts of a
// node to be `Send` and `Sync`.
unsafe impl<C: TreeConfig> Send for Link<C> {}
// SAFETY: a borrowed link gives only shared references to its node, whose parts are `Sync`.
unsafe impl<C: TreeConfig> Sync for Link<C> {}

// SAFETY: every `NodeKeys::Array` is a plain array, so the first link lies at this offset. At most
// two of a link's three low bits are set, so it is never `usize::MAX`.
unsafe impl<C: TreeConfig> Pooled for Inner<C> {
    const TAG_OFFSET: usize = offset_of!(Self, children);
}

impl<C: TreeConfig> Default for Link<C> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<C: TreeConfig> Link<C> {
    pub(in crate::btree) const NONE: Self = Self(RawLink::NULL, PhantomData);

    /// Whether the link leads to no node. Unlike `is_some`, this is not a step in the count of work
    /// that tests keep with `sys/work.rs`.
    #[inline(always)]
    pub(in crate::btree) fn is_null(&self) -> bool {
        self.0.is_null()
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
            match self.0.node() {
                NodeRef::Inner(node) => NodeRef::Inner(node.cast().as_ref()),
                NodeRef::Leaf(node) => NodeRef::Leaf(node.cast().as_ref()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    /// Borrows the node for writing, unless the link is marked shared.
    #[inline(always)]
    pub(in crate::btree) fn get_mut_if_owned(&mut self) -> NodeRef<&mut Inner<C>, &mut C::Leaf> {
        Work::Slot.record(1);
        // SAFETY: no link above this one is marked shared, since each was borrowed for writing
        // here. So if this one is not marked either, no snapshot has the node, and the link is its
        // only owner. The result borrows the link.
        unsafe {
            match self.0.owned_node() {
                NodeRef::Inner(node) => NodeRef::Inner(node.cast().as_mut()),
                NodeRef::Leaf(node) => NodeRef::Leaf(node.cast().as_mut()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    /// Whether the link is marked shared, or is null.
    #[inline(always)]
    pub(in crate::btree) fn is_shared(&self) -> bool {
        self.0.is_shared()
    }

    /// Prefetches the first `bytes` of the node.
    #[inline(always)]
    pub(in crate::btree) fn prefetch(&self, bytes: usize) {
        prefetch(self.0.approximate_address(), bytes);
    }
}
