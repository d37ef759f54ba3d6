//! The fields of the tree, and the methods that visit no node but the root.

use super::store::{Half, Store};
use crate::paper::fusion::FusionKeys;
use crate::sys::memory::Allocator;

/// A set of keys in fusion nodes of type `N`. The module's documentation lists its invariants.
pub(crate) struct WorstCaseTree<N: FusionKeys> {
    /// The head of the root. An empty tree has none.
    pub(super) root: Option<Half<N>>,
    pub(super) len: u64,
    pub(super) store: Store<N>,
    pub(super) isa: N::Isa,
}

impl<N: FusionKeys> WorstCaseTree<N> {
    pub(crate) fn new(isa: N::Isa, allocator: Allocator) -> Self {
        Self { root: None, len: 0, store: Store::new(allocator), isa }
    }

    pub(crate) fn allocator(&self) -> Allocator {
        self.store.allocator
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The number of levels of nodes.
    #[cfg(test)]
    pub(super) fn height(&self) -> u32 {
        self.root.as_ref().map_or(0, Half::height)
    }

    /// The bytes allocated for halves, spares included.
    pub(crate) fn node_bytes(&self) -> usize {
        self.store.bytes()
    }
}

impl<N: FusionKeys> Drop for WorstCaseTree<N> {
    fn drop(&mut self) {
        if let Some(root) = self.root.take() {
            self.store.free(root);
        }
    }
}
