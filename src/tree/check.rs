//! Walks every invariant of a tree.

use super::path::Edge;
use super::store::{Link, Node};
use super::{Inner, Kind, MAX_LEN, Tree};
use crate::leaf::Leaf;
use crate::node::{Counts, Key, Keys};

/// What a sound subtree holds.
struct Summary<X> {
    height: usize,
    /// Whether this is a thin leaf, or a row of leaves that ends with one.
    ends_thin: bool,
    nodes: usize,
    weight: u64,
    least: X,
    greatest: X,
}

impl<K: Kind> Tree<K> {
    pub(crate) fn check(&self) -> bool {
        if !self.root.is_some() {
            return (self.len, self.distinct()) == (0, 0) && self.store.bytes() == 0;
        }
        self.summarise(&self.root, Edge::ROOT).is_some_and(|root| {
            root.weight == self.len
                && self.len <= MAX_LEN
                && self.root.count_entries() == self.distinct()
                && root.greatest <= self.bound
                && root.nodes == self.nodes()
        })
    }

    fn summarise(&self, link: &Link<K>, edge: Edge) -> Option<Summary<K::Key>> {
        match link.get() {
            Node::Inner(inner) => self.summarise_inner(inner, edge),
            Node::Leaf(leaf) if leaf.len() > 0 && leaf.check(self.isa) => Some(Summary {
                height: 0,
                ends_thin: leaf.is_thin(),
                nodes: 1,
                weight: leaf.weight(),
                least: leaf.first(self.isa),
                greatest: leaf.last(self.isa),
            }),
            _ => None,
        }
    }

    fn summarise_inner(&self, inner: &Inner<K>, edge: Edge) -> Option<Summary<K::Key>> {
        let len = inner.len();
        require((0..=Inner::<K>::FANOUT).all(|i| inner.has_child(i) == (i < len)))?;
        require(len >= edge.min_children::<K>())?;
        require(inner.limits.check(self.isa, len - 1) && inner.counts.check())?;

        let mut all = self.summarise(inner.child(0), edge.of_child(inner, 0))?;
        for i in 1..len {
            let child = self.summarise(inner.child(i), edge.of_child(inner, i))?;
            require(child.height == all.height && inner.counts.before(i) == all.weight)?;
            require(
                all.greatest < child.least
                    && inner.limits.select(i - 1) == child.least - K::Key::ONE,
            )?;
            require(!(all.ends_thin && child.ends_thin))?;
            all.ends_thin = child.ends_thin;
            all.nodes += child.nodes;
            all.weight = all.weight.checked_add(child.weight)?;
            all.greatest = child.greatest;
        }
        require((len..=Inner::<K>::FANOUT).all(|i| inner.counts.before(i) == all.weight))?;
        Some(Summary { height: all.height + 1, ends_thin: false, nodes: all.nodes + 1, ..all })
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
