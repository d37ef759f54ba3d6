//! The memory of a tree's nodes.
//!
//! A [`Link`] owns a node, but the node's memory belongs to the tree's [`Store`]. The store frees
//! all nodes at once when it is dropped, and may move a node to keep its pools dense. That is sound
//! as long as the modules of `btree` keep three rules:
//! 1. A link is used only with the store that made it, and not after that store is dropped.
//! 2. A function that takes a link out of the tree puts it back or frees it before it calls another
//!    method of `Tree`. (A failed bulk load breaks this rule, so its tree must be cleared or
//!    dropped.)
//! 3. Code that creates or moves a node does not unwind. None of it runs the user's code.

#![allow(unsafe_code)]

use std::ptr::NonNull;

use super::config::TreeConfig;
use super::link::{Inner, Link, NodeRef};
use crate::leaf::Leaf;
use crate::sys::memory::{Allocator, OutOfMemory, Pool};
use crate::sys::simd::compiled_for;

/// One pool for the inner nodes of a tree, and one for its leaves.
pub(super) struct Store<C: TreeConfig> {
    inners: Pool<Inner<C>>,
    leaves: Pool<C::Leaf>,
    /// It never changes, so the pools are always given the same allocator, as they require.
    allocator: Allocator,
}

// SAFETY: the pools hold only nodes, and change only through `&mut self`.
unsafe impl<C: TreeConfig> Send for Store<C> {}
// SAFETY: no method changes the pools through `&self`.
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

    /// The number of live nodes.
    pub(super) fn count(&self) -> usize {
        self.inners.live_count() + self.leaves.live_count()
    }

    /// Allocates an inner node. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_inner(
        &mut self,
        make: impl FnOnce() -> Inner<C>,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is the store's, `make` does not unwind by rule 3, and the node is
        // new.
        unsafe { Ok(Link::from_inner(self.inners.alloc(self.allocator, make)?)) }
    }

    /// Allocates a leaf. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the allocator is the store's, `make` does not unwind by rule 3, and the node is
        // new.
        unsafe { Ok(Link::from_leaf(self.leaves.alloc(self.allocator, make)?)) }
    }

    /// Frees a node and its whole subtree.
    pub(super) fn free(&mut self, mut link: Link<C>) {
        if let NodeRef::Inner(inner) = link.get_mut() {
            for child in inner.children.as_mut().iter_mut().take_while(|child| !child.is_null()) {
                self.free(std::mem::take(child));
            }
        }
        // SAFETY: by rule 1 the node belongs to this store, and its only link is dropped here.
        unsafe {
            match link.pointer() {
                NodeRef::Inner(node) => self.inners.free(node),
                NodeRef::Leaf(node) => self.leaves.free(node),
                NodeRef::None => {}
            }
        }
    }

    /// Fills up to `limit` holes in each pool by moving nodes into them, which lets the pools
    /// return memory. A move takes O(log n) time, because the node's parent is found by a search.
    ///
    /// # Safety
    /// Every live node of this store is in the tree below `root`, and a search can find it: each
    /// key leads to the leaf that holds it, no leaf is empty, and every inner node has two children
    /// or more.
    pub(super) unsafe fn compact(&mut self, isa: C::Isa, root: &mut Link<C>, limit: usize) {
        // SAFETY: the allocator is the store's. Every live node is reached from `root`, so the
        // exclusive borrow of `root` shows that no node is borrowed, and `repoint` finds and
        // replaces the only link to each node that moves.
        unsafe {
            self.leaves.compact(self.allocator, limit, |from, to| {
                let leaf = to.as_ref();
                let key = compiled_for!(isa, leaf.first(isa));
                repoint(isa, root, key, from.cast(), Link::from_leaf(to));
            });
            self.inners.compact(self.allocator, limit, |from, to| {
                let key = to.as_ref().least_key(1);
                repoint(isa, root, key, from.cast(), Link::from_inner(to));
            });
        }
    }
}

/// Follows the search path of `key` to the link that leads to `old`, and replaces it with `new`.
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
