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

use std::ptr::NonNull;

use super::config::TreeConfig;
use super::link::{Inner, Link, NodeRef};
use crate::leaf::Leaf;
use crate::sys::memory::{Allocator, OutOfMemory, Pool};
use crate::sys::simd::compiled_for;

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
        unsafe { Ok(Link::to_inner(self.inners.alloc(self.allocator, make)?)) }
    }

    /// Calls `make` only once there is memory for its result.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is the store's.
        unsafe { Ok(Link::to_leaf(self.leaves.alloc(self.allocator, make)?)) }
    }

    /// Frees a node and all that it still links to.
    pub(super) fn free(&mut self, mut link: Link<C>) {
        if let NodeRef::Inner(inner) = link.get_mut() {
            for child in inner.children.as_mut().iter_mut().take_while(|child| !child.is_null()) {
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
    pub(super) unsafe fn compact(&mut self, isa: C::Isa, root: &mut Link<C>, limit: usize) {
        // SAFETY: the allocator is the store's. By rule 2 all nodes hang from `root`, so its
        // exclusive borrow shows that none is in use, and `repoint` finds the one link to each.
        unsafe {
            self.leaves.compact(self.allocator, limit, |from, to| {
                let leaf = to.as_ref();
                let key = compiled_for!(isa, leaf.first(isa));
                repoint(isa, root, key, from.cast(), Link::to_leaf(to));
            });
            self.inners.compact(self.allocator, limit, |from, to| {
                let key = to.as_ref().least_key(1);
                repoint(isa, root, key, from.cast(), Link::to_inner(to));
            });
        }
    }
}

/// Finds the link equal to `old` on the path of `key`, and replaces it.
fn repoint<C: TreeConfig>(
    isa: C::Isa,
    root: &mut Link<C>,
    key: C::Key,
    old: NonNull<u8>,
    new: Link<C>,
) {
    compiled_for!(isa, {
        let mut link = root;
        while !link.leads_to(old) {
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
