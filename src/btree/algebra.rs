//! The tree's part in set algebra: lending its leaves, and taking those of a result.
//!
//! Only a tree of [`SetLeaf`]s takes part. The casts that tell are resolved at compile time.

use std::any::{Any, TypeId};

use super::config::{SetTreeConfig, with_isa};
use super::store::{Inner, Link, NodeRef};
use super::tree::{InsertError, Tree};
use crate::leaf::{Leaf, LeafSource, SetLeaf, SetLeaves, Siblings};
use crate::node::NodeKeys;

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
    /// be cleared or dropped. Inlining it would keep its builder on the stack during other loads.
    #[inline(never)]
    pub(crate) fn load_leaves(&mut self, source: &mut dyn LeafSource) -> Result<(), InsertError> {
        assert!(Self::has_set_leaves());
        self.build_with(|builder, _| {
            while let Some(leaf) = source.next_leaf() {
                let leaf: &C::Leaf = <dyn Any>::downcast_ref(leaf).expect("the types are the same");
                builder.len += leaf.weight();
                builder.add_copy(leaf)?;
            }
            Ok(())
        })
    }
}

impl<C: SetTreeConfig> SetLeaves for Tree<C> {
    fn siblings<'a>(&'a self, key: u64, out: &mut Siblings<'a>) -> usize {
        with_isa!(self.isa, |isa| {
            let (mut parent, mut link, mut i, mut bound) = (None, &self.root, 0, u64::MAX);
            while let NodeRef::Inner(inner) = link.get() {
                bound = parent
                    .map_or(bound, |parent: &Inner<C>| parent.separators.select(i).min(bound));
                i = inner.child_for(isa, key);
                (parent, link) = (Some(inner), inner.child(i));
            }
            let as_leaf = |link: &'a Link<C>| match link.get() {
                NodeRef::Leaf(leaf) => <dyn Any>::downcast_ref(leaf),
                _ => None,
            };
            let Some(parent) = parent else {
                (out.leaves[0], out.upper_bounds[0]) = (as_leaf(link), bound);
                return 0;
            };
            for (j, child) in parent.children.as_ref().iter().enumerate() {
                out.leaves[j] = as_leaf(child);
                out.upper_bounds[j] = parent.separators.select(j).min(bound);
            }
            i
        })
    }
}
