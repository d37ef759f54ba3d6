//! The methods of an inner node: finding a child, and editing the list of children.

use std::mem::take;

use super::config::{TreeConfig, with_isa};
use super::store::{Inner, Link, NodeRef, Store};
use crate::leaf::Leaf;
use crate::node::{MAX_CAPACITY, NodeCounts, NodeKeys, TreeKey};
use crate::sys::simd::{Isa, LINE, prefetch};
use crate::sys::work::Work;

/// A child that is detached from its parent, with everything that a parent records about it.
pub(super) struct Child<C: TreeConfig> {
    /// It is ignored for a node's first child, which needs no separator.
    pub(super) least_key: C::Key,
    pub(super) weight: u64,
    pub(super) link: Link<C>,
}

impl<C: TreeConfig> Child<C> {
    pub(super) const NONE: Self = Self { least_key: C::Key::ZERO, weight: 0, link: Link::NONE };
}

impl<C: TreeConfig> Default for Child<C> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<C: TreeConfig> Inner<C> {
    /// The most children of an inner node.
    pub(super) const FANOUT: usize = C::Keys::CAPACITY;
    /// It is somewhat under half the fanout, so that the next removal does not undo a split.
    pub(super) const MIN_CHILDREN: usize = Self::FANOUT * 3 / 8;

    /// Makes a node of `children`, and takes their links.
    #[inline(never)]
    pub(super) fn new(isa: C::Isa, children: &mut [Child<C>]) -> Self {
        let (mut separators, mut weights) = ([C::Key::ZERO; MAX_CAPACITY], [0; MAX_CAPACITY]);
        let mut links = <C::Keys as NodeKeys<C::Key>>::Array::default();
        for (i, child) in children.iter_mut().enumerate() {
            (separators[i], weights[i]) =
                (child.least_key.previous().unwrap_or_default(), child.weight);
            links.as_mut()[i] = take(&mut child.link);
        }
        Self {
            separators: NodeKeys::new(isa, &separators[1..children.len()]),
            counts: NodeCounts::new(&weights[..children.len()]),
            children: links,
        }
    }

    /// Moves all children to `out`, and returns their number. The node must then be replaced or
    /// freed. The caller supplies `least_key`, the least key of the first child, which a node does
    /// not store.
    #[inline(never)]
    pub(super) fn take_children(&mut self, least_key: C::Key, out: &mut [Child<C>]) -> usize {
        let len = self.len();
        for (i, child) in out[..len].iter_mut().enumerate() {
            *child = Child {
                least_key: if i == 0 { least_key } else { self.least_key(i) },
                weight: self.counts.weight(i),
                link: take(self.child_mut(i)),
            };
        }
        len
    }

    /// The number of children. A vector node does not store it, and scans its links instead: the
    /// CPU predicts that loop, whereas it would have to wait for the result of a vector compare.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        let last = || self.children.as_ref().iter().rposition(Link::is_some);
        self.separators.known_len().or_else(last).map_or(0, |last| last + 1)
    }

    #[inline(always)]
    pub(super) fn has_child(&self, i: usize) -> bool {
        self.children.as_ref().get(i).is_some_and(Link::is_some)
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.has_child(Self::FANOUT - 1)
    }

    /// The number of keys in the node's subtree, copies included.
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        self.counts.weight_through(Self::FANOUT - 1)
    }

    /// Prefetches the parts of the node that a search reads last. Otherwise a node that is not in
    /// the cache would cost several misses in a row.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        if C::Keys::IS_INDIRECT {
            prefetch(&raw const self.separators, size_of::<C::Keys>());
        }
        // Nodes with 128-bit keys are so large that the lowest level is seldom in the cache.
        if size_of::<C::Key>() > size_of::<u64>() {
            prefetch(&raw const self.counts, LINE);
        }
        prefetch(&raw const self.children, size_of_val(&self.children));
    }

    /// The index of the child that `key` belongs to.
    #[inline(always)]
    pub(super) fn child_for(&self, isa: impl Isa, key: C::Key) -> usize {
        // The remainder never changes the result, but it lets the compiler drop a bounds check.
        self.separators.rank(isa, key) % Self::FANOUT
    }

    #[inline(always)]
    pub(super) fn child(&self, i: usize) -> &Link<C> {
        &self.children.as_ref()[i]
    }

    #[inline(always)]
    pub(super) fn child_mut(&mut self, i: usize) -> &mut Link<C> {
        &mut self.children.as_mut()[i]
    }

    /// The least key in child `i`, where `i > 0`.
    #[inline(always)]
    pub(super) fn least_key(&self, i: usize) -> C::Key {
        self.separators.select(i - 1) + C::Key::ONE
    }

    #[inline(always)]
    pub(super) fn set_least_key(&mut self, isa: impl Isa, i: usize, key: C::Key) {
        self.separators.replace(isa, i - 1, key - C::Key::ONE);
    }

    /// Inserts `right` as child `i + 1`, once child `i` has moved its last keys to it.
    #[inline(never)]
    pub(super) fn split_child(&mut self, isa: C::Isa, i: usize, right: Child<C>) {
        with_isa!(isa, |isa| {
            assert!(!self.is_full());
            self.separators.insert(isa, i, right.least_key - C::Key::ONE);
            self.counts.split(isa, i, self.counts.weight(i) - right.weight);
            let mut carried = right.link;
            Work::Slot.record(Self::FANOUT - i);
            for link in &mut self.children.as_mut()[i + 1..] {
                std::mem::swap(link, &mut carried);
            }
        })
    }

    /// Unlinks and returns child `i + 1`, and adds its weight to child `i`, which takes its keys.
    #[inline(never)]
    pub(super) fn join_children(&mut self, isa: C::Isa, i: usize) -> Link<C> {
        with_isa!(isa, |isa| {
            self.separators.remove(isa, i);
            self.counts.join(isa, i);
            let mut carried = Link::default();
            Work::Slot.record(Self::FANOUT - i);
            for link in self.children.as_mut()[i + 1..].iter_mut().rev() {
                std::mem::swap(link, &mut carried);
            }
            carried
        })
    }

    /// Records that keys have moved between children `i` and `i + 1`, so that the latter starts at
    /// `least_key` and has `weight` keys.
    #[inline(never)]
    pub(super) fn move_separator(&mut self, isa: C::Isa, i: usize, least_key: C::Key, weight: u64) {
        with_isa!(isa, |isa| {
            self.set_least_key(isa, i + 1, least_key);
            self.counts.join(isa, i);
            self.counts.split(isa, i, self.counts.weight(i) - weight);
        })
    }

    /// Unlinks and returns child `i`, whose weight must already be 0 in this node's counts. It must
    /// not be the only child.
    pub(super) fn remove_child(&mut self, isa: C::Isa, i: usize) -> Link<C> {
        if i == 0 {
            self.children.as_mut().swap(0, 1);
        }
        self.join_children(isa, i.saturating_sub(1))
    }

    /// The index of the lighter of the siblings next to child `i`. There must be a sibling.
    pub(super) fn smaller_sibling(&self, i: usize) -> usize {
        let right_is_smaller =
            || self.has_child(i + 1) && self.counts.weight(i + 1) < self.counts.weight(i - 1);
        if i == 0 || right_is_smaller() { i + 1 } else { i - 1 }
    }
}

/// Shorthands for following a link. Those that name a type of node panic on another. Callers know
/// the type, because all leaves are at the same depth.
impl<C: TreeConfig> Link<C> {
    #[inline(always)]
    pub(super) fn is_inner(&self) -> bool {
        matches!(self.get(), NodeRef::Inner(_))
    }

    #[inline(always)]
    pub(super) fn inner(&self) -> &Inner<C> {
        let NodeRef::Inner(inner) = self.get() else { unreachable!("expected an inner node") };
        inner
    }

    #[inline(always)]
    pub(super) fn inner_mut(&mut self, store: &mut Store<C>) -> &mut Inner<C> {
        let NodeRef::Inner(inner) = self.get_mut(store) else {
            unreachable!("expected an inner node")
        };
        inner
    }

    #[inline(always)]
    pub(super) fn leaf(&self) -> &C::Leaf {
        let NodeRef::Leaf(leaf) = self.get() else { unreachable!("expected a leaf") };
        leaf
    }

    /// The leftmost leaf of the subtree.
    #[inline(always)]
    pub(super) fn first_leaf(&self) -> &C::Leaf {
        let mut link = self;
        while let NodeRef::Inner(inner) = link.get() {
            link = inner.child(0);
        }
        link.leaf()
    }

    /// Counts the entries of the subtree, by visiting every leaf.
    pub(super) fn count_entries(&self) -> u64 {
        match self.get() {
            NodeRef::Inner(inner) => inner.children.as_ref().iter().map(Self::count_entries).sum(),
            NodeRef::Leaf(leaf) => leaf.len() as u64,
            NodeRef::None => 0,
        }
    }

    #[inline(never)]
    pub(super) fn leaf_mut(&mut self, store: &mut Store<C>) -> &mut C::Leaf {
        let NodeRef::Leaf(leaf) = self.get_mut(store) else { unreachable!("expected a leaf") };
        leaf
    }
}
