//! Where a node stands in the tree, which the rare paths need to know.

use super::config::TreeConfig;
use super::link::{Inner, Link};
use crate::node::{NodeKeys, TreeKey};

/// Whether a node is the first or last of its level, where an inner one may be nearly empty.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) left: bool,
    pub(super) right: bool,
}

impl Edge {
    pub(super) const ROOT: Self = Self { left: true, right: true };

    /// The edges of child `i` of `parent`, which has these.
    #[inline(always)]
    pub(super) fn of_child<C: TreeConfig>(self, parent: &Inner<C>, i: usize) -> Self {
        Self { left: self.left && i == 0, right: self.right && !parent.has_child(i + 1) }
    }

    #[inline(always)]
    pub(super) fn min_children<C: TreeConfig>(self) -> usize {
        if self.left || self.right { 2 } else { Inner::<C>::MIN_CHILDREN }
    }
}

/// What lies on the way from the root to a leaf's parent, that included.
pub(super) struct Path<X> {
    /// The parent's child that the way leads to.
    pub(super) i: usize,
    /// The largest value that leads there too.
    pub(super) upper_bound: X,
    pub(super) edge: Edge,
    pub(super) height: usize,
    /// How many full nodes stand directly above the leaf.
    pub(super) full: usize,
}

/// Walks from `root`, an inner node, to the parent of the leaf of `key`.
#[inline(always)]
pub(super) fn parent_for<C: TreeConfig>(
    isa: C::Isa,
    root: &mut Link<C>,
    key: C::Key,
) -> (&mut Inner<C>, Path<C::Key>) {
    let mut node = root.inner_mut();
    let mut path = Path { i: 0, upper_bound: C::Key::MAX, edge: Edge::ROOT, height: 0, full: 0 };
    loop {
        let i = node.child_for(isa, key);
        path = Path {
            i,
            upper_bound: node.separators.select(i).min(path.upper_bound),
            edge: path.edge.of_child(node, i),
            height: path.height + 1,
            full: if node.is_full() { path.full + 1 } else { 0 },
        };
        if !node.child(i).is_inner() {
            return (node, path);
        }
        node = node.child_mut(i).inner_mut();
    }
}
