//! The operations on one half, each of which takes constant time. They treat a leaf's keys as
//! children of weight 1, so the code that balances the tree is the same at every height.

use super::store::{Children, Common, Half, Inner, Store};
use crate::paper::fusion::FusionKeys;
use crate::sys::simd::prefetch;
use crate::sys::work::Work;

/// A child on its way from one half to another.
pub(super) struct Child<N> {
    /// The child's lower bound, or in a leaf the child itself.
    pub(super) key: u64,
    pub(super) weight: u64,
    /// It is `None` in a leaf.
    pub(super) head: Option<Half<N>>,
}

/// An end of a half.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Front,
    Back,
}

impl<N: FusionKeys> Half<N> {
    /// T(h) for each height h. No tree that fits in memory is as high as those that saturate.
    const MIN_WEIGHTS: [u64; 32] = {
        let (mut weights, mut h) = ([1u64; 32], 1);
        while h < weights.len() {
            weights[h] = weights[h - 1].saturating_mul(N::CAPACITY as u64 - 1);
            h += 1;
        }
        weights
    };

    /// Takes an empty half for a node of `height` from the spares of `store`.
    #[inline(always)]
    pub(super) fn spare(height: u32, store: &mut Store<N>) -> Self {
        let mut half = store.take(height == 1);
        if let (_, Some(children)) = half.parts_mut() {
            children.height = height;
            children.counts.reset(Self::MIN_WEIGHTS[height as usize]);
        }
        half
    }

    #[inline(always)]
    pub(super) fn height(&self) -> u32 {
        self.inner().map_or(1, |inner| inner.children.height)
    }

    /// T(h): the least weight of a head, and the weight at which a tail splits off.
    #[inline(always)]
    pub(super) fn min_weight(&self) -> u64 {
        Self::MIN_WEIGHTS[self.height() as usize % 32]
    }

    /// The number of children.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    /// The weight of this half, without its tail.
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        self.inner().map_or(self.len() as u64, Inner::weight)
    }

    /// The weight of the children before `i`, which may be their number.
    #[inline(always)]
    pub(super) fn weight_before(&self, i: usize) -> u64 {
        self.inner().map_or(i as u64, |inner| inner.weight_before(i))
    }

    /// The head of child `i` of an inner half.
    #[inline(always)]
    pub(super) fn child_mut(&mut self, i: usize) -> &mut Self {
        Work::Slot.record(1);
        let (keys, children) = self.inner_parts();
        children.heads.as_mut()[keys.slot(i)].as_mut().expect("every key has a child")
    }

    #[inline(always)]
    fn inner_parts(&mut self) -> (&mut N, &mut Children<N>) {
        let (keys, children) = self.parts_mut();
        (keys, children.expect("the half is an inner one"))
    }

    /// Adds `delta`, which is 1 or -1, to the weight of child `i` of an inner half.
    #[inline(always)]
    pub(super) fn add(&mut self, i: usize, delta: i64) {
        let (keys, children) = self.inner_parts();
        children.counts.add(keys, i, delta);
    }

    /// Adds `child` at one `end`.
    pub(super) fn push(&mut self, isa: N::Isa, end: End, child: Child<N>) {
        let i = if end == End::Front { 0 } else { self.len() };
        self.insert_key(isa, i, child.key);
        if let (keys, Some(Children { counts, heads, .. })) = self.parts_mut() {
            heads.as_mut()[keys.slot(i)] = child.head;
            match end {
                End::Front => counts.push_front(keys, child.weight),
                End::Back => counts.push_back(keys, child.weight),
            }
        }
    }

    /// Removes the child at one `end`.
    pub(super) fn pop(&mut self, isa: N::Isa, end: End) -> Child<N> {
        let i = if end == End::Front { 0 } else { self.len() - 1 };
        let mut child = Child { key: self.keys.key(i), weight: 1, head: None };
        if let (keys, Some(Children { counts, heads, .. })) = self.parts_mut() {
            child.head = heads.as_mut()[keys.slot(i)].take();
            child.weight = match end {
                End::Front => counts.pop_front(keys),
                End::Back => counts.pop_back(keys),
            };
        }
        self.remove_key(isa, i);
        child
    }

    /// Adds the node `head` after child `i`, whose weight in this half has included that of `head`.
    pub(super) fn attach_after(&mut self, isa: N::Isa, i: usize, head: Self) {
        let weight = self.child_mut(i).node_weight();
        self.insert_key(isa, i + 1, head.keys.key(0));
        let (keys, children) = self.inner_parts();
        children.counts.split(keys, i, weight);
        children.heads.as_mut()[keys.slot(i + 1)] = Some(head);
    }

    /// Removes the node after child `i`. Its weight stays in this half, as part of child `i`'s.
    pub(super) fn detach_after(&mut self, isa: N::Isa, i: usize) -> Self {
        let (keys, children) = self.inner_parts();
        children.counts.remove(keys, i + 1);
        let head = children.heads.as_mut()[keys.slot(i + 1)].take();
        self.remove_key(isa, i + 1);
        head.expect("every key has a child")
    }

    /// The weight of the node whose head this is.
    #[inline(always)]
    pub(super) fn node_weight(&self) -> u64 {
        self.weight() + self.tail.as_ref().map_or(0, Self::weight)
    }

    /// Inserts `key` in the fusion node alone, at rank `i`.
    #[inline(always)]
    pub(super) fn insert_key(&mut self, isa: N::Isa, i: usize, key: u64) {
        self.keys.insert(isa, i, key);
    }

    /// Removes the key of rank `i` from the fusion node alone.
    #[inline(always)]
    pub(super) fn remove_key(&mut self, isa: N::Isa, i: usize) {
        self.keys.remove(isa, i);
    }
}

impl<N: FusionKeys> Common<N> {
    /// The tail of the leaf whose head this is, if `key` is above the head's keys.
    #[inline(always)]
    pub(super) fn leaf_tail_for(&self, key: u64) -> Option<&Half<N>> {
        self.tail.as_ref().filter(|_| key > self.keys.key(self.keys.len() - 1))
    }
}

impl<N: FusionKeys> Inner<N> {
    #[inline(always)]
    pub(super) fn weight(&self) -> u64 {
        self.children.counts.total()
    }

    #[inline(always)]
    pub(super) fn weight_before(&self, i: usize) -> u64 {
        self.children.counts.weight_before(&self.common.keys, i)
    }

    #[inline(always)]
    pub(super) fn tail(&self) -> Option<&Self> {
        self.common.tail.as_ref()?.inner()
    }

    /// The tail of the node whose head this is, if `key` belongs there.
    #[inline(always)]
    pub(super) fn tail_for(&self, key: u64) -> Option<&Self> {
        self.tail().filter(|tail| key >= tail.common.keys.key(0))
    }

    /// Starts loading the counts and the links, so that a search need not wait for them at its end.
    #[inline(always)]
    pub(super) fn prefetch_children(&self) {
        prefetch(&self.children, size_of::<Children<N>>());
    }

    /// The last child whose bound is at most `key`.
    #[inline(always)]
    pub(super) fn child_for(&self, isa: N::Isa, key: u64) -> usize {
        let keys = &self.common.keys;
        let (rank, is_bound) = keys.search(isa, keys.len(), key);
        rank - usize::from(!is_bound)
    }

    /// The child that holds `rank`, which must be less than the weight.
    #[inline(always)]
    pub(super) fn child_for_rank(&self, rank: u64) -> usize {
        self.children.counts.find(&self.common.keys, rank)
    }

    /// The head of child `i`.
    #[inline(always)]
    pub(super) fn child(&self, i: usize) -> &Half<N> {
        Work::Slot.record(1);
        let head = &self.children.heads.as_ref()[self.common.keys.slot(i)];
        head.as_ref().expect("every key has a child")
    }
}
