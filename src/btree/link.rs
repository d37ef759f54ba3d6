//! The pointers between nodes, and the inner node that holds them.
//!
//! A [`Link`] owns its node as a `Box` would, except that the memory belongs to the tree's `Store`.
//! `store.rs` has the rules that make this sound.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::offset_of;
use std::ptr::{self, NonNull};

use super::config::TreeConfig;
use crate::node::NodeKeys;
use crate::sys::memory::Pooled;
use crate::sys::simd::prefetch;
use crate::sys::work::Work;

/// What a link leads to.
pub(super) enum NodeRef<I, L> {
    Inner(I),
    Leaf(L),
    None,
}

#[repr(C, align(32))]
pub(super) struct Inner<C: TreeConfig> {
    /// Key `i` is the largest value that belongs to child `i`: one less than the least key of the
    /// next child. So the rank of a value among these is its child. The last child has none.
    pub(super) separators: C::Keys,
    pub(super) counts: C::Counts,
    /// The unused ones come last, and lead nowhere.
    pub(super) children: <C::Keys as NodeKeys<C::Isa, C::Key>>::Array<Link<C>>,
}

/// The owner of a node, or of none. The lowest bit of the pointer is set for an inner node.
#[repr(transparent)]
pub(super) struct Link<C: TreeConfig>(*mut u8, PhantomData<C>);

// SAFETY: a link owns its node, whose parts `TreeConfig` requires to be `Send` and `Sync`.
unsafe impl<C: TreeConfig> Send for Link<C> {}
// SAFETY: as for `Send`.
unsafe impl<C: TreeConfig> Sync for Link<C> {}

// SAFETY: every `Array` is an array, so the first child is there. A link is null, an aligned
// address or one more than that, and so never all ones.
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
    pub(super) unsafe fn to_inner(node: NonNull<Inner<C>>) -> Self {
        Self(node.as_ptr().cast::<u8>().wrapping_add(1), PhantomData)
    }

    /// # Safety
    /// `node` is a live node of a store, and no other link to it will be followed.
    pub(super) unsafe fn to_leaf(node: NonNull<C::Leaf>) -> Self {
        Self(node.as_ptr().cast(), PhantomData)
    }

    /// Whether the link leads to no node.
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
            // SAFETY: `to_inner` made the pointer by adding one to a `NonNull`.
            NodeRef::Inner(unsafe { NonNull::new_unchecked(self.0.sub(1).cast()) })
        } else {
            NonNull::new(self.0.cast()).map_or(NodeRef::None, NodeRef::Leaf)
        }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> NodeRef<&Inner<C>, &C::Leaf> {
        // SAFETY: the link owns a live node, which is borrowed as the link is.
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
        // SAFETY: the link owns a live node, which is borrowed as the link is.
        unsafe {
            match self.pointer() {
                NodeRef::Inner(mut node) => NodeRef::Inner(node.as_mut()),
                NodeRef::Leaf(mut node) => NodeRef::Leaf(node.as_mut()),
                NodeRef::None => NodeRef::None,
            }
        }
    }

    /// Starts loading the first `bytes` of the node.
    #[inline(always)]
    pub(super) fn prefetch(&self, bytes: usize) {
        prefetch(self.0, bytes);
    }
}
