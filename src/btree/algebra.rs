//! The tree's part in set algebra: lending its leaves, and taking those of a result.
//!
//! Only a tree of [`SetLeaf`]s takes part. The casts that tell are resolved at compile time.

use std::any::{Any, TypeId};

use super::config::SetTreeConfig;
use super::store::NodeRef;
use super::tree::{InsertError, Tree};
use crate::leaf::{Leaf, LeafSource, SetLeaf, SetLeaves, Siblings};
use crate::node::NodeKeys;
use crate::sys::simd::compiled_for;

impl<C: SetTreeConfig> Tree<C> {
    #[inline(always)]
    fn has_set_leaves() -> bool {
        TypeId::of::<C::Leaf>() == TypeId::of::<SetLeaf>()
    }

    /// The leaves of the tree, which must not be empty, if they are [`SetLeaf`]s.
    #[inline(always)]
    pub(crate) fn leaves(&self) -> Option<&dyn SetLeaves> {
        if Self::has_set_leaves() { Some(self) } else { None }
    }

    /// Fills an empty tree of [`SetLeaf`]s with copies of those of `source`. After an error it must
    /// be cleared or dropped.
    pub(crate) fn load_leaves(&mut self, source: &mut dyn LeafSource) -> Result<(), InsertError> {
        assert!(Self::has_set_leaves());
        self.build_with(|builder, _| {
            while let Some(leaf) = source.next_leaf() {
                let leaf: &C::Leaf = <dyn Any>::downcast_ref(leaf).expect("the types are the same");
                builder.len += leaf.weight();
                builder.add_leaf(|| leaf.clone())?;
            }
            Ok(())
        })
    }
}

impl<C: SetTreeConfig> SetLeaves for Tree<C> {
    fn siblings<'a>(&'a self, key: u64, out: &mut Siblings<'a>) -> usize {
        compiled_for!(self.isa, {
            let (mut links, mut i) = (std::slice::from_ref(&self.root), 0);
            out.upper_bounds[0] = u64::MAX;
            while let NodeRef::Inner(inner) = links[i].get() {
                let parent_bound = out.upper_bounds[i];
                (links, i) = (inner.children.as_ref(), inner.child_for(self.isa, key));
                for (j, bound) in out.upper_bounds.iter_mut().enumerate() {
                    *bound = inner.separators.select(j).min(parent_bound);
                }
            }
            out.leaves.fill(None);
            for (leaf, link) in out.leaves.iter_mut().zip(links) {
                if let NodeRef::Leaf(found) = link.get() {
                    *leaf = <dyn Any>::downcast_ref(found);
                }
            }
            i
        })
    }
}
