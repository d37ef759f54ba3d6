//! Returning the memory of freed nodes.

#![allow(unsafe_code)]

use super::config::TreeConfig;
use super::tree::Tree;

impl<C: TreeConfig> Tree<C> {
    /// The last step of an update that has freed nodes. It removes a root with a single child, and
    /// returns memory by moving up to `moves` nodes of each type into the holes in their pools.
    pub(super) fn compact(&mut self, moves: usize) {
        self.lower_root();
        if self.len == 0 {
            return self.clear();
        }
        self.record_restructuring();
        // SAFETY: by rule 2 of `store.rs`, every live node is in the tree. The update has restored
        // the tree's invariants, except that the root may have had a single child, and `lower_root`
        // has just removed such a root.
        unsafe { self.store.compact(self.isa, &mut self.root, moves) };
    }
}
