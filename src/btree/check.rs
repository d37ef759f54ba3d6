//! Verifying every invariant of a tree. The documentation of `btree` lists them.

use super::config::TreeConfig;
use super::path::Edge;
use super::store::{Inner, Link, NodeRef};
use super::tree::{MAX_LEN, Tree};
use crate::leaf::{Extent, Leaf};
use crate::node::{NodeCounts, NodeKeys, TreeKey};

/// What a valid subtree contains.
struct Summary<X> {
    height: usize,
    /// Whether this is an underfull leaf, or a sequence of sibling leaves that ends with one.
    ends_underfull: bool,
    nodes: usize,
    weight: u64,
    least: X,
    greatest: X,
}

impl<C: TreeConfig> Tree<C> {
    pub(crate) fn check(&self) -> bool {
        if !self.root.is_some() {
            return (self.len, self.distinct()) == (0, 0) && self.allocated_bytes() == 0;
        }
        self.summarise(&self.root, Edge::ROOT).is_some_and(|root| {
            root.weight == self.len
                && self.len <= MAX_LEN
                && self.root.count_entries() == self.distinct()
                && root.greatest <= self.max_key_bound
                && self.store.count().is_none_or(|count| count == root.nodes)
        })
    }

    /// Returns `None` if the subtree breaks an invariant.
    fn summarise(&self, link: &Link<C>, edge: Edge) -> Option<Summary<C::Key>> {
        match link.get() {
            NodeRef::Inner(inner) => self.summarise_inner(inner, edge),
            NodeRef::Leaf(leaf) if leaf.len() > 0 && leaf.check(self.isa) => {
                let Extent { weight, first: least, last: greatest, .. } = leaf.extent(self.isa);
                let ends_underfull = leaf.is_underfull();
                Some(Summary { height: 0, ends_underfull, nodes: 1, weight, least, greatest })
            }
            _ => None,
        }
    }

    fn summarise_inner(&self, inner: &Inner<C>, edge: Edge) -> Option<Summary<C::Key>> {
        let len = inner.len();
        require((0..=Inner::<C>::FANOUT).all(|i| inner.has_child(i) == (i < len)))?;
        require(len >= edge.min_children::<C>())?;
        require(inner.separators.check(self.isa, len - 1) && inner.counts.check())?;

        let mut all = self.summarise(inner.child(0), edge.of_child(inner, 0))?;
        for i in 1..len {
            let child = self.summarise(inner.child(i), edge.of_child(inner, i))?;
            require(child.height == all.height && inner.counts.weight_before(i) == all.weight)?;
            require(
                all.greatest < child.least
                    && inner.separators.select(i - 1) == child.least - C::Key::ONE,
            )?;
            require(!(all.ends_underfull && child.ends_underfull))?;
            all.ends_underfull = child.ends_underfull;
            all.nodes += child.nodes;
            all.weight = all.weight.checked_add(child.weight)?;
            all.greatest = child.greatest;
        }
        require((len..=Inner::<C>::FANOUT).all(|i| inner.counts.weight_before(i) == all.weight))?;
        Some(Summary { height: all.height + 1, ends_underfull: false, nodes: all.nodes + 1, ..all })
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
