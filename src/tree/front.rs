//! Queues and sliding windows, which take the least key again and again. The way to it needs no
//! search, so one call need not wait for the last.

use super::store::Node;
use super::{Kind, Size, Tree};
use crate::leaf::{Entry, Leaf, Removal};
use crate::node::Key;
use crate::simd::compiled_for;

impl<K: Kind> Tree<K> {
    /// Whether to try the calls below. Fusion nodes do without: they keep to the paper.
    #[inline(always)]
    pub(super) fn seems_at_front(&self, key: K::Key) -> bool {
        K::Leaf::PACKS && key < self.front
    }

    /// The first leaf, if `key` belongs to it.
    #[inline(always)]
    fn first_leaf_for(&self, key: K::Key) -> Option<&K::Leaf> {
        let mut link = &self.root;
        loop {
            match link.get() {
                Node::Inner(inner) if key < inner.least_key(1) => link = inner.child(0),
                Node::Leaf(leaf) => return Some(leaf),
                _ => return None,
            }
        }
    }

    #[inline(always)]
    pub(super) fn leads_to_first_leaf(&self, key: K::Key) -> bool {
        self.first_leaf_for(key).is_some()
    }

    /// Follows a removal of the least key, and asks for the leaf that is next in line.
    pub(super) fn note_front(&mut self) {
        let (mut link, mut next) = (&self.root, None);
        self.front = K::Key::ZERO;
        while let Node::Inner(inner) = link.get() {
            (self.front, link, next) = (inner.least_key(1), inner.child(0), Some(inner.child(1)));
        }
        next.inspect(|leaf| leaf.prefetch(size_of::<K::Leaf>()));
    }

    /// `remove` in a small tree, for a key that leads to the first leaf.
    #[inline(always)]
    pub(super) fn remove_from_front(&mut self, key: K::Key) -> bool {
        let (isa, usual) = (self.isa, self.survey.usual);
        compiled_for!(isa, {
            let Some(leaf) = self.descend_counting(Size::Small, -1, |_| 0) else {
                return self.put_back(key);
            };
            let (first, sparse) = match leaf.remove(isa, usual, Entry::one(key)) {
                Removal::Absent => return self.put_back(key),
                Removal::Lighter => return true,
                Removal::Done { first, sparse } => (first, sparse),
            };
            let len = leaf.len();
            self.count_entries(-1);
            let is_settled = if first { len != 0 && len != K::Leaf::MIN - 1 } else { !sparse };
            is_settled || self.after_removal(Entry::one(key), first, sparse, len)
        })
    }

    /// The ceiling of `key`, if that is among the least keys.
    #[inline(always)]
    pub(super) fn ceiling_at_front(&self, key: K::Key) -> Option<K::Key> {
        let (isa, usual) = (self.isa, self.survey.usual);
        compiled_for!(isa, self.first_leaf_for(key)?.early_ceiling(isa, usual, key))
    }
}
