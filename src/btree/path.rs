//! Where a node lies in the tree, which splitting and rebalancing need to know.

use super::config::{TreeConfig, with_isa};
use super::store::{Inner, Link, Store};
use crate::node::{NodeKeys, TreeKey};
use crate::sys::simd::Isa;

/// Whether a node is the first or the last of its level. An inner node on either edge of the tree
/// needs only two children.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) left: bool,
    pub(super) right: bool,
}

impl Edge {
    pub(super) const ROOT: Self = Self { left: true, right: true };

    /// The edges of child `i` of `parent`, where `self` is the edges of `parent`.
    #[inline(always)]
    pub(super) fn of_child<C: TreeConfig>(self, parent: &Inner<C>, i: usize) -> Self {
        Self { left: self.left && i == 0, right: self.right && !parent.has_child(i + 1) }
    }

    #[inline(always)]
    pub(super) fn min_children<C: TreeConfig>(self) -> usize {
        if self.left || self.right { 2 } else { Inner::<C>::MIN_CHILDREN }
    }
}

/// A summary of the path from the root to a leaf.
pub(super) struct Path<X> {
    /// The index of the leaf in its parent.
    pub(super) i: usize,
    /// The largest value that leads to the leaf.
    pub(super) upper_bound: X,
    /// The edges of the leaf.
    pub(super) edge: Edge,
    /// The number of inner nodes on the path.
    pub(super) height: usize,
    /// How many inner nodes in a row are full, counting up from the leaf's parent.
    pub(super) full_ancestors: usize,
}

/// Walks from `root`, which must be an inner node, to the parent of the leaf of `key`. Returns it,
/// and the index of the leaf.
#[inline(never)]
pub(super) fn parent_for<'a, C: TreeConfig>(
    isa: C::Isa,
    store: &mut Store<C>,
    root: &'a mut Link<C>,
    key: C::Key,
) -> (&'a mut Inner<C>, usize) {
    with_isa!(isa, |isa| {
        let (parent, path) = walk(isa, store, root, key);
        (parent, path.i)
    })
}

/// Does what [`parent_for`] does, and sums up the whole path.
#[inline(always)]
pub(super) fn walk<'a, C: TreeConfig>(
    isa: impl Isa,
    store: &mut Store<C>,
    root: &'a mut Link<C>,
    key: C::Key,
) -> (&'a mut Inner<C>, Path<C::Key>) {
    let mut node = root.inner_mut(store);
    let mut path =
        Path { i: 0, upper_bound: C::Key::MAX, edge: Edge::ROOT, height: 0, full_ancestors: 0 };
    loop {
        let i = node.child_for(isa, key);
        path = Path {
            i,
            upper_bound: node.separators.select(i).min(path.upper_bound),
            edge: path.edge.of_child(node, i),
            height: path.height + 1,
            full_ancestors: if node.is_full() { path.full_ancestors + 1 } else { 0 },
        };
        if !node.child(i).is_inner() {
            return (node, path);
        }
        node = node.child_mut(i).inner_mut(store);
    }
}
