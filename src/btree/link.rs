//! The inner node, and the owning pointer from a parent to a child.
//!
//! The two types are defined together because each contains the other. A [`Link`] owns its node as
//! a `Box` would, except that the memory belongs to the tree's `Store`. `store.rs` states the rules
//! that make this sound.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::offset_of;
use std::ptr::{self, NonNull};

use super::config::TreeConfig;
use crate::node::NodeKeys;
use crate::sys::memory::Pooled;
use crate::sys::simd::prefetch;
use crate::sys::work::Work;

/// The node that a link leads to, as a reference or a pointer.
pub(super) enum NodeRef<I, L> {
    Inner(I),
    Leaf(L),
    None,
}

/// An inner node. Its methods are in `inner.rs`.
#[repr(C, align(32))]
pub(super) struct Inner<C: TreeConfig> {
    /// Separator `i` is the largest value that belongs to child `i`: one less than the least key of
    /// child `i + 1`. So the number of separators below a key is the index of its child. The last
    /// child has no separator.
    pub(super) separators: C::Keys,
    /// The weight of each child: the number of keys in its subtree, copies included.
    pub(super) counts: C::Counts,
    /// The unused links come last, and are null.
    pub(super) children: <C::Keys as NodeKeys<C::Isa, C::Key>>::Array<Link<C>>,
}

/// An owning pointer to a node, or null. Its lowest bit is set if the node is an inner node.
#[repr(transparent)]
pub(super) struct Link<C: TreeConfig>(*mut u8, PhantomData<C>);

// SAFETY: a link owns its node, whose parts `TreeConfig` requires to be `Send` and `Sync`.
unsafe impl<C: TreeConfig> Send for Link<C> {}
// SAFETY: a shared link gives only shared references to its node, whose parts are `Sync`.
unsafe impl<C: TreeConfig> Sync for Link<C> {}

// SAFETY: every `NodeKeys::Array` is a plain array, so the first link lies at this offset. A link
// is null, an aligned address, or one more than an aligned address, and so never `usize::MAX`.
unsafe impl<C: TreeConfig> Pooled for Inner<C> {
    const TAG_OFFSET: usize = offset_of!(Self, children);
}

impl<C: TreeConfig> Default for Link<C> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<C: TreeConfig> Link<C> {
    pub(super) const NONE: Self = Self(ptr::null_mut(), PhantomData);

    /// # Safety
    /// `node` is a live node of a store, and no other link to it will be followed.
    pub(super) unsafe fn from_inner(node: NonNull<Inner<C>>) -> Self {
        Self(node.as_ptr().cast::<u8>().wrapping_add(1), PhantomData)
    }

    /// # Safety
    /// `node` is a live node of a store, and no other link to it will be followed.
    pub(super) unsafe fn from_leaf(node: NonNull<C::Leaf>) -> Self {
        Self(node.as_ptr().cast(), PhantomData)
    }

    /// Whether the link leads to no node. Unlike `is_some`, this is not a step in the count of work
    /// that tests keep with `sys/work.rs`.
    #[inline(always)]
    pub(super) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// Whether the link leads to the node at `address`, which is not read.
    #[inline(always)]
    pub(super) fn leads_to<T>(&self, address: NonNull<T>) -> bool {
        self.0.addr() & !1 == address.addr().get()
    }

    #[inline(always)]
    pub(super) fn pointer(&self) -> NodeRef<NonNull<Inner<C>>, NonNull<C::Leaf>> {
        Work::Slot.record(1);
        if self.0.addr() & 1 == 1 {
            // SAFETY: `from_inner` made the pointer by adding one to a `NonNull`.
            NodeRef::Inner(unsafe { NonNull::new_unchecked(self.0.sub(1).cast()) })
        } else {
            NonNull::new(self.0.cast()).map_or(NodeRef::None, NodeRef::Leaf)
        }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> NodeRef<&Inner<C>, &C::Leaf> {
        // SAFETY: the link is the only owner of a live node, and the result borrows the link.
        unsafe {
            match self.pointer() {
                NodeRef::Inner(node) => NodeRef::Inner(node.as_ref()),
                NodeRef::Leaf(node) => NodeRef::Leaf(node.as_ref()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self) -> NodeRef<&mut Inner<C>, &mut C::Leaf> {
        // SAFETY: the link is the only owner of a live node, and the result borrows the link.
        unsafe {
            match self.pointer() {
                NodeRef::Inner(mut node) => NodeRef::Inner(node.as_mut()),
                NodeRef::Leaf(mut node) => NodeRef::Leaf(node.as_mut()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    /// Prefetches the first `bytes` of the node.
    #[inline(always)]
    pub(super) fn prefetch(&self, bytes: usize) {
        prefetch(self.0, bytes);
    }
}
