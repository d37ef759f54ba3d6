//! Finding a node in a tree, given only its address. Nodes have no parent pointers, so this
//! searches for one of the node's keys.

use super::history::Nodes;
use super::link::{NodeId, NodeRef};
use super::pools::Pools;
use crate::btree::config::TreeConfig;
use crate::leaf::Leaf;
use crate::sys::simd::{LINE, compiled_for};

/// A key in the subtree of `node`. In any valid tree that has the node, it leads there.
///
/// # Safety
/// `node` is live, nothing is writing to it, and it is valid: a leaf with a key, or an inner node
/// with two children or more.
#[inline(always)]
pub(super) unsafe fn key_of<C: TreeConfig>(isa: C::Isa, node: NodeId) -> C::Key {
    // SAFETY: the caller's promise covers the one node that is read.
    unsafe {
        match node.pointer::<C>() {
            NodeRef::Inner(inner) => inner.as_ref().least_key(1),
            NodeRef::Leaf(leaf) => leaf.as_ref().first(isa),
            NodeRef::None => unreachable!("an id is not null"),
        }
    }
}

/// Whether `node` is in the tree below `root`. An address names only one live node, so comparing
/// addresses is exact.
///
/// # Safety
/// `node` is as for [`key_of`]. `root` is the root of a valid tree that nothing is writing to.
pub(super) unsafe fn is_in_tree<C: TreeConfig>(isa: C::Isa, root: NodeId, node: NodeId) -> bool {
    // SAFETY: the caller makes the same promises.
    let root = unsafe { root.shared_link::<C>() };
    compiled_for!(isa, {
        // SAFETY: the caller makes the same promise.
        let (key, mut link) = (unsafe { key_of::<C>(isa, node) }, &root);
        while link.id() != Some(node) {
            let NodeRef::Inner(inner) = link.get() else { return false };
            link = inner.child(inner.child_for(isa, key));
        }
        true
    })
}

/// A store's nodes, as its `History` sees them. It must be passed only to that history, which names
/// nothing but the roots of its valid records, and nodes that are shared or retired. Such a node
/// was valid when a snapshot was taken, has not changed since, and stays live until the history
/// frees it.
pub(super) struct StoreNodes<'a, C: TreeConfig>(pub(super) C::Isa, pub(super) &'a mut Pools<C>);

impl<C: TreeConfig> Nodes<NodeId> for StoreNodes<'_, C> {
    fn prefetch(&self, node: NodeId) {
        node.prefetch(LINE);
    }

    fn is_in_tree(&self, root: NodeId, node: NodeId) -> bool {
        // SAFETY: see the type's documentation.
        unsafe { is_in_tree::<C>(self.0, root, node) }
    }

    fn free(&mut self, node: NodeId) {
        // SAFETY: a retired node is not in the tree, and the history frees it only once, when each
        // snapshot that had it has been released.
        unsafe { self.1.free(node) }
    }
}
