//! The inner node, and the few ways in which its list of children changes.

use std::mem::take;

use super::config::TreeConfig;
use super::link::{Inner, Link, NodeRef};
use crate::leaf::Leaf;
use crate::node::{MAX_CAPACITY, NodeCounts, NodeKeys, TreeKey};
use crate::sys::simd::{LINE, compiled_for, prefetch};
use crate::sys::work::Work;

/// A child away from its parent, with all that a parent needs to know of it.
pub(super) struct Child<C: TreeConfig> {
    /// It is not read for a node's first child.
    pub(super) least_key: C::Key,
    pub(super) weight: u64,
    pub(super) link: Link<C>,
}

impl<C: TreeConfig> Default for Child<C> {
    fn default() -> Self {
        Self { least_key: C::Key::ZERO, weight: 0, link: Link::default() }
    }
}

impl<C: TreeConfig> Inner<C> {
    pub(super) const FANOUT: usize = C::Keys::CAPACITY;
    /// Somewhat under half, so that a split is not undone by the next removal.
    pub(super) const MIN_CHILDREN: usize = Self::FANOUT * 3 / 8;

    /// Adopts `children`, taking their links.
    pub(super) fn new(isa: C::Isa, children: &mut [Child<C>]) -> Self {
        let (mut separators, mut weights) = ([C::Key::ZERO; MAX_CAPACITY], [0; MAX_CAPACITY]);
        let mut links = <C::Keys as NodeKeys<C::Isa, C::Key>>::Array::default();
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

    /// Gives up all children into `out`, and says how many. The node is then fit only to be
    /// replaced or freed. It does not know its own `least_key`.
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

    /// A vector node looks through its links. The CPU predicts that, but would wait for a compare.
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

    /// The number of keys below the node.
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        self.counts.weight_through(Self::FANOUT - 1)
    }

    /// Asks for the parts that a search reaches only late. Otherwise a node that is not in the
    /// cache would cost several misses, one after the other.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        if C::Keys::IS_INDIRECT {
            prefetch(&raw const self.separators, size_of::<C::Keys>());
        }
        // These nodes are so large that the lowest are seldom in the cache.
        if size_of::<C::Key>() > size_of::<u64>() {
            prefetch(&raw const self.counts, LINE);
        }
        prefetch(&raw const self.children, size_of_val(&self.children));
    }

    #[inline(always)]
    pub(super) fn child_for(&self, isa: C::Isa, key: C::Key) -> usize {
        // The remainder changes nothing, but saves a bounds check on the way down.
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

    /// The least key of child `i`, which is not the first.
    #[inline(always)]
    pub(super) fn least_key(&self, i: usize) -> C::Key {
        self.separators.select(i - 1) + C::Key::ONE
    }

    #[inline(always)]
    pub(super) fn set_least_key(&mut self, isa: C::Isa, i: usize, key: C::Key) {
        self.separators.replace(isa, i - 1, key - C::Key::ONE);
    }

    /// Records that child `i` has handed its last keys to `right`, which becomes child `i + 1`.
    pub(super) fn split_child(&mut self, isa: C::Isa, i: usize, right: Child<C>) {
        compiled_for!(isa, {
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

    /// Records that child `i` has taken all the keys of child `i + 1`, and gives that one up.
    pub(super) fn join_children(&mut self, isa: C::Isa, i: usize) -> Link<C> {
        compiled_for!(isa, {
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

    /// Records that keys have moved between children `i` and `i + 1`, of which the second now
    /// starts at `least_key` and has `weight` keys.
    pub(super) fn move_separator(&mut self, isa: C::Isa, i: usize, least_key: C::Key, weight: u64) {
        compiled_for!(isa, {
            self.set_least_key(isa, i + 1, least_key);
            self.counts.join(isa, i);
            self.counts.split(isa, i, self.counts.weight(i) - weight);
        })
    }

    /// Gives up child `i`, whose keys are no longer counted. It must not be the only one.
    pub(super) fn remove_child(&mut self, isa: C::Isa, i: usize) -> Link<C> {
        if i == 0 {
            self.children.as_mut().swap(0, 1);
        }
        self.join_children(isa, i.saturating_sub(1))
    }

    /// The sibling beside child `i` with fewer keys. There must be one.
    pub(super) fn smaller_sibling(&self, i: usize) -> usize {
        let right_is_lighter =
            || self.has_child(i + 1) && self.counts.weight(i + 1) < self.counts.weight(i - 1);
        if i == 0 || right_is_lighter() { i + 1 } else { i - 1 }
    }
}

/// Ways to follow a link whose kind of node is known, since siblings are all of one kind.
impl<C: TreeConfig> Link<C> {
    #[inline(always)]
    pub(super) fn is_some(&self) -> bool {
        !matches!(self.get(), NodeRef::None)
    }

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
    pub(super) fn inner_mut(&mut self) -> &mut Inner<C> {
        let NodeRef::Inner(inner) = self.get_mut() else { unreachable!("expected an inner node") };
        inner
    }

    #[inline(always)]
    pub(super) fn leaf(&self) -> &C::Leaf {
        let NodeRef::Leaf(leaf) = self.get() else { unreachable!("expected a leaf") };
        leaf
    }

    /// The leaf with the least keys at or below the link.
    #[inline(always)]
    pub(super) fn first_leaf(&self) -> &C::Leaf {
        let mut link = self;
        while let NodeRef::Inner(inner) = link.get() {
            link = inner.child(0);
        }
        link.leaf()
    }

    /// The number of entries at or below the link, by a walk to every leaf.
    pub(super) fn count_entries(&self) -> u64 {
        match self.get() {
            NodeRef::Inner(inner) => inner.children.as_ref().iter().map(Self::count_entries).sum(),
            NodeRef::Leaf(leaf) => leaf.len() as u64,
            NodeRef::None => 0,
        }
    }

    #[inline(always)]
    pub(super) fn leaf_mut(&mut self) -> &mut C::Leaf {
        let NodeRef::Leaf(leaf) = self.get_mut() else { unreachable!("expected a leaf") };
        leaf
    }
}
