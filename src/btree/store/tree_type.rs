//! What the untyped store needs to know about a configuration of tree. Only this is compiled for
//! each configuration.

use std::mem::offset_of;
use std::ptr::NonNull;

use super::link::Inner;
use super::raw_link::{NodeId, NodeLayouts, NodeRef, NodeType, RawLink};
use crate::btree::config::TreeConfig;
use crate::leaf::Leaf;
use crate::sys::memory::SlotLayout;
use crate::sys::simd::compiled_for;

pub(super) struct TreeType<F: ?Sized = dyn FindNode> {
    pub(super) layouts: &'static NodeLayouts,
    pub(super) finder: F,
}

impl<C: TreeConfig> TreeType<Finder<C>> {
    pub(super) fn new(isa: C::Isa) -> Self {
        let layouts = &const {
            NodeLayouts {
                slots: [SlotLayout::of::<C::Leaf>(), SlotLayout::of::<Inner<C>>()],
                children_offset: offset_of!(Inner<C>, children),
                fanout: Inner::<C>::FANOUT,
            }
        };
        Self { layouts, finder: Finder(isa) }
    }
}

pub(super) trait FindNode {
    /// Looks for `node` in the tree below `root`. If it is there, this returns the first link on
    /// the way that is marked shared, or else the link to the node. Nodes have no parent pointers,
    /// so it searches for one of the node's keys.
    ///
    /// # Safety
    /// `node` and the tree are live and *valid*, and nothing is writing to them. In a valid subtree
    /// each key leads to the leaf that holds it, no leaf is empty, and every inner node has two
    /// children or more.
    unsafe fn find(&self, root: NonNull<RawLink>, node: NodeId) -> Option<NonNull<RawLink>>;
}

pub(super) struct Finder<C: TreeConfig>(C::Isa);

impl<C: TreeConfig> FindNode for Finder<C> {
    unsafe fn find(&self, root: NonNull<RawLink>, node: NodeId) -> Option<NonNull<RawLink>> {
        let isa = self.0;
        // SAFETY: the caller promises live nodes that nothing writes to. Each `link` is the root's,
        // or one of an inner node's.
        compiled_for!(isa, unsafe {
            let key = match node.node_type() {
                NodeType::Inner => node.address().cast::<Inner<C>>().as_ref().least_key(1),
                NodeType::Leaf => node.address().cast::<C::Leaf>().as_ref().first(isa),
            };
            let (mut link, mut first_shared) = (root, None);
            // An address names only one live node, so this test is exact.
            while link.as_ref().id() != Some(node) {
                let NodeRef::Inner(inner) = link.as_ref().node() else { return None };
                first_shared = first_shared.or(link.as_ref().is_shared().then_some(link));
                let i = inner.cast::<Inner<C>>().as_ref().child_for(isa, key);
                link = inner.add(offset_of!(Inner<C>, children)).cast().add(i);
            }
            first_shared.or(Some(link))
        })
    }
}
