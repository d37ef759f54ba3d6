//! Returning the memory of freed nodes.

#![allow(unsafe_code)]

use super::config::TreeConfig;
use super::tree::Tree;

impl<C: TreeConfig> Tree<C> {
    /// Restores the rules for the root, and returns memory by moving up to `moves` nodes.
    pub(super) fn compact(&mut self, moves: usize) {
        self.lower_root();
        if self.len == 0 {
            return self.clear();
        }
        self.record_restructuring();
        // SAFETY: by rule 2 of `store.rs`, every live node is in the tree here. An update calls this
        // as its last step, once the keys and separators agree, and `lower_root` has just removed
        // the one inner node that may have had a single child.
        unsafe { self.store.compact(self.isa, &mut self.root, moves) };
    }
}
