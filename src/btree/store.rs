//! Who owns the nodes. This is the only `unsafe` code of the tree.
//!
//! A [`Link`] is to a node what `Box` would be, except that the memory belongs to the tree's
//! [`Store`], which frees it all at once and may move a node to keep its pools dense. That is
//! sound as long as the modules of `tree` keep three rules:
//! 1. A link is used only with the store that made it, and not after that store is dropped.
//! 2. When [`Store::compact`] runs, every link that has not been freed is in the tree, and the
//!    tree is sound: keys lead to their leaves, none of those is empty, and no child is alone.
//! 3. What makes or moves a node does not unwind. It runs no code of the user's.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::offset_of;
use std::ptr::{self, NonNull};

use super::inner::Inner;
use super::tree::TreeConfig;
use crate::leaf::Leaf;
use crate::sys::memory::{Allocator, OutOfMemory, Pool, Pooled};
use crate::sys::simd::{compiled_for, prefetch};
use crate::sys::work::Work;

/// What a link leads to.
pub(super) enum NodeRef<I, L> {
    Inner(I),
    Leaf(L),
    None,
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

    fn to_inner(node: NonNull<Inner<C>>) -> Self {
        Self(node.as_ptr().cast::<u8>().wrapping_add(1), PhantomData)
    }

    fn to_leaf(node: NonNull<C::Leaf>) -> Self {
        Self(node.as_ptr().cast(), PhantomData)
    }

    #[inline(always)]
    fn pointer(&self) -> NodeRef<NonNull<Inner<C>>, NonNull<C::Leaf>> {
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

pub(super) struct Store<C: TreeConfig> {
    inners: Pool<Inner<C>>,
    leaves: Pool<C::Leaf>,
    /// Never changes, so both pools always get the same.
    allocator: Allocator,
}

// SAFETY: the pools hold only nodes, and change only through `&mut self`.
unsafe impl<C: TreeConfig> Send for Store<C> {}
// SAFETY: as for `Send`.
unsafe impl<C: TreeConfig> Sync for Store<C> {}

impl<C: TreeConfig> Store<C> {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self { inners: Pool::EMPTY, leaves: Pool::EMPTY, allocator }
    }

    pub(super) fn allocator(&self) -> Allocator {
        self.allocator
    }

    pub(super) fn bytes(&self) -> usize {
        self.inners.bytes() + self.leaves.bytes()
    }

    /// How many nodes are live.
    pub(super) fn count(&self) -> usize {
        self.inners.live_count() + self.leaves.live_count()
    }

    /// Calls `make` only once there is memory for its result.
    #[inline(always)]
    pub(super) fn new_inner(
        &mut self,
        make: impl FnOnce() -> Inner<C>,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is the store's.
        unsafe { self.inners.alloc(self.allocator, make) }.map(Link::to_inner)
    }

    /// Calls `make` only once there is memory for its result.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is the store's.
        unsafe { self.leaves.alloc(self.allocator, make) }.map(Link::to_leaf)
    }

    /// Frees a node and all that it still links to.
    pub(super) fn free(&mut self, mut link: Link<C>) {
        if let NodeRef::Inner(inner) = link.get_mut() {
            for child in inner.children.as_mut().iter_mut().take_while(|child| !child.0.is_null()) {
                self.free(std::mem::take(child));
            }
        }
        // SAFETY: by rule 1 the node is ours, and its only link ends here.
        unsafe {
            match link.pointer() {
                NodeRef::Inner(node) => self.inners.free(node),
                NodeRef::Leaf(node) => self.leaves.free(node),
                NodeRef::None => {}
            }
        }
    }

    /// Gives back the room of up to `limit` freed nodes of each type, in O(log n) time apiece.
    pub(super) fn compact(&mut self, isa: C::Isa, root: &mut Link<C>, limit: usize) {
        // SAFETY: the allocator is the store's. By rule 2 all nodes hang from `root`, so its
        // exclusive borrow shows that none is in use, and `repoint` finds the one link to each.
        unsafe {
            self.leaves.compact(self.allocator, limit, |from, to| {
                let leaf = to.as_ref();
                let key = compiled_for!(isa, leaf.first(isa));
                repoint(isa, root, key, &Link::to_leaf(from), Link::to_leaf(to));
            });
            self.inners.compact(self.allocator, limit, |from, to| {
                let key = to.as_ref().least_key(1);
                repoint(isa, root, key, &Link::to_inner(from), Link::to_inner(to));
            });
        }
    }
}

/// Finds the link equal to `old` on the path of `key`, and replaces it.
fn repoint<C: TreeConfig>(
    isa: C::Isa,
    root: &mut Link<C>,
    key: C::Key,
    old: &Link<C>,
    new: Link<C>,
) {
    compiled_for!(isa, {
        let mut link = root;
        while link.0 != old.0 {
            let inner = link.inner_mut();
            link = inner.child_mut(inner.child_for(isa, key));
        }
        *link = new;
    });
}

impl<C: TreeConfig> Drop for Store<C> {
    fn drop(&mut self) {
        // SAFETY: the allocator is the store's, and by rule 1 no link is used after this.
        unsafe {
            self.inners.clear(self.allocator);
            self.leaves.clear(self.allocator);
        }
    }
}
