//! The memory of a tree's nodes, and the only way to change one.
//!
//! A [`Link`] owns a node, but the node's memory belongs to the tree's [`Store`]. The store frees
//! all nodes at once when it is dropped, and may move a node to keep its pools dense. That is sound
//! as long as the modules of `btree` keep four rules:
//! 1. A link is used only with the store that made it, and not after that store is dropped.
//! 2. A function that takes a link out of the tree puts it back or frees it before it calls another
//!    method of `Tree`. (A failed bulk load breaks this rule, so its tree must be cleared or
//!    dropped.)
//! 3. Code that creates or moves a node does not unwind. None of it runs the user's code.
//! 4. The keys are in order, because the store finds a node by looking up one of its keys. Only a
//!    bulk load takes the order from its caller, and it asserts that the leaves ascend.
//!
//! # Snapshots
//!
//! A snapshot is a second link to the root. Both links are marked *shared*, and the store keeps
//! this invariant: **if a snapshot has a node of the tree, then some link on the path from the root
//! to that node is marked shared.** The only way to get a mutable reference to a node is through
//! links that are not marked, starting at the root. [`Link::get_mut`] clears a mark by replacing
//! the node with a copy, whose own links it marks. So no code outside this folder can change a node
//! that a snapshot has, and readers need no locks, atomics or reference counts.
//!
//! Copying cannot fail, because it uses slots that [`Store::reserve`] has set aside. So an update
//! runs out of memory before it has changed anything, or not at all.
//!
//! # Files
//!
//! `Store` adds types to a `RawStore`, whose code is compiled only once.
//!
//! | File | Job |
//! |---|---|
//! | `link.rs`, `raw_link.rs` | the pointers to nodes, with and without types |
//! | `raw_store.rs`, `pools.rs`, `tree_type.rs` | the untyped store, its memory, and what it knows of the types |
//! | `copy_on_write.rs` | changing and freeing nodes that may be shared |
//! | `snapshot.rs` | taking a snapshot, and dropping a tree that has some |
//! | `reclaim.rs` | giving back the memory of freed nodes |
//! | `history.rs`, `node_list.rs`, `sharing.rs` | what is kept for which snapshot, and all that threads share; in safe code |

#![allow(unsafe_code)]

mod copy_on_write;
#[deny(unsafe_code)]
mod history;
mod link;
#[deny(unsafe_code)]
mod node_list;
mod pools;
mod raw_link;
mod raw_store;
mod reclaim;
#[deny(unsafe_code)]
mod sharing;
mod snapshot;
mod tree_type;

use std::marker::PhantomData;
use std::ops::Deref;

pub(super) use link::{Inner, Link};
pub(super) use raw_link::NodeRef;
pub(crate) use sharing::OrphanedBytes;

use super::config::TreeConfig;
use crate::sys::memory::{Allocator, OutOfMemory};
use copy_on_write::SharedNodes;
use pools::Pools;
use raw_link::{NodeId, NodeType, RawLink};
use raw_store::{RawStore, Role};
use tree_type::{Finder, TreeType};

/// It dereferences to the raw store, for the methods that report its size.
///
/// Every call into the raw store passes the tree type of `C`, and by rule 1 links that it made.
pub(super) struct Store<C: TreeConfig> {
    raw: RawStore,
    isa: C::Isa,
}

impl<C: TreeConfig> Deref for Store<C> {
    type Target = RawStore;

    #[inline(always)]
    fn deref(&self) -> &RawStore {
        &self.raw
    }
}

impl<C: TreeConfig> Link<C> {
    /// Borrows the node for writing. If a snapshot has it, it is first replaced with a copy, which
    /// takes a reserved slot.
    #[inline(always)]
    pub(super) fn get_mut(&mut self, store: &mut Store<C>) -> NodeRef<&mut Inner<C>, &mut C::Leaf> {
        if self.is_shared() {
            store.unshare(self);
        }
        self.get_mut_if_owned()
    }
}

impl<C: TreeConfig> Store<C> {
    pub(super) fn new(isa: C::Isa, allocator: Allocator) -> Self {
        Self { raw: RawStore { pools: Pools::new(allocator), role: Role::Owner(None) }, isa }
    }

    /// Allocates an inner node. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_inner(
        &mut self,
        make: impl FnOnce() -> Inner<C>,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: that is the type of an inner node.
        unsafe { self.new_node(NodeType::Inner, make) }
    }

    /// Allocates a leaf. `make` is called only if the allocation succeeds.
    #[inline(always)]
    pub(super) fn new_leaf(
        &mut self,
        make: impl FnOnce() -> C::Leaf,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: that is the type of a leaf.
        unsafe { self.new_node(NodeType::Leaf, make) }
    }

    /// Frees a node and its whole subtree, except that it retires the nodes that a snapshot has.
    #[inline(never)]
    pub(super) fn free(&mut self, mut link: Link<C>) {
        // SAFETY: the link was moved out of a node that was borrowed for writing, or is new.
        unsafe { self.raw.free(&self.tree_type(), &mut link.0, SharedNodes::Retire) }
    }

    /// Sets aside the memory for one insert followed by one removal in the tree below `root`, and
    /// for freeing `subtree` as well, which may be null. It does nothing unless a snapshot is
    /// alive.
    #[inline(always)]
    pub(super) fn reserve(&mut self, root: &Link<C>, subtree: &Link<C>) -> Result<(), OutOfMemory> {
        if self.shared_state().is_none() {
            return Ok(());
        }
        // SAFETY: it only reads the nodes, through links that are borrowed.
        unsafe { self.raw.reserve(&self.tree_type(), &root.0, &subtree.0) }
    }

    /// Returns the store and the root of a snapshot of the tree below `root`. If this store is
    /// dropped while snapshots live, its size is added to `orphaned_bytes` until they are gone.
    ///
    /// # Safety
    /// `root` is the root of this store's tree, and no node is detached from it. Each key leads to
    /// the leaf that holds it, no leaf is empty, and every inner node has two children or more.
    #[inline(always)]
    pub(super) unsafe fn snapshot(
        &mut self,
        root: &mut Link<C>,
        orphaned_bytes: &OrphanedBytes,
    ) -> Result<(Self, Link<C>), OutOfMemory> {
        // SAFETY: the caller makes the same promise.
        let (raw, root) = unsafe { self.raw.snapshot(&mut root.0, orphaned_bytes)? };
        Ok((Self { raw, isa: self.isa }, Link(root, PhantomData)))
    }

    /// Calls [`RawStore::compact`].
    ///
    /// # Safety
    /// As for [`snapshot`](Self::snapshot).
    pub(super) unsafe fn compact(&mut self, root: &mut Link<C>, limit: usize) {
        if self.hole_count() > 0 {
            // SAFETY: the caller makes the same promise.
            unsafe { self.raw.compact(&self.tree_type(), &mut root.0, limit) }
        }
    }

    /// Calls [`RawStore::reclaim`].
    ///
    /// # Safety
    /// As for [`snapshot`](Self::snapshot).
    pub(super) unsafe fn reclaim(&mut self, root: &mut Link<C>) {
        // SAFETY: the caller makes the same promise.
        unsafe { self.raw.reclaim(&self.tree_type(), &mut root.0) }
    }

    /// Takes the root of a tree that is being dropped, together with this store.
    pub(super) fn drop_tree(&mut self, mut root: Link<C>) {
        // SAFETY: the link is consumed.
        unsafe { self.raw.drop_tree(&self.tree_type(), &mut root.0) }
    }

    /// # Safety
    /// `T` is the type of such a node.
    #[inline(always)]
    unsafe fn new_node<T>(
        &mut self,
        node_type: NodeType,
        make: impl FnOnce() -> T,
    ) -> Result<Link<C>, OutOfMemory> {
        // SAFETY: the slot has the layout of a `T`, and gets one at once, since `make` does not
        // unwind by rule 3. The node is new.
        unsafe {
            let slot = self.raw.pools.alloc(self.tree_type().layouts, node_type)?;
            slot.cast().write(make());
            Ok(Link(RawLink::owning(NodeId::new(node_type, slot)), PhantomData))
        }
    }

    #[cold]
    #[inline(never)]
    fn unshare(&mut self, link: &mut Link<C>) {
        if link.is_shared() && !link.is_null() {
            // SAFETY: the link is borrowed for writing, so none above it is marked.
            unsafe { self.raw.unshare(&self.tree_type(), &mut link.0) }
        }
    }

    #[inline(always)]
    fn tree_type(&self) -> TreeType<Finder<C>> {
        TreeType::new(self.isa)
    }
}
