//! Changing all the keys of one leaf at once, by words of bits. It never allocates.

use super::merge::Merges;
use super::{SetKind, Size, Tree};
use crate::leaf::{Leaf, SetLeaf};
use crate::simd::compiled_for;
use crate::stream::{Op, Word};

impl<K: SetKind> Tree<K> {
    /// [`SetLeaf::combine`], in the leaf that the first key of `words` leads to.
    pub(crate) fn combine(&mut self, op: Op, words: &mut [Word]) -> bool {
        if !K::Leaf::TAKES_WORDS {
            return false;
        }
        let (isa, key) = (self.isa, words[0].first());
        compiled_for!(isa, {
            let Some((leaf, limit)) = self.leaf_and_limit(key) else { return false };
            let (old, mut new) = (leaf.extent(isa), leaf.clone());
            if !new.combine(isa, op, words, limit) {
                return false;
            }
            if new.len() == 0 {
                self.remove_range(old.first, old.last);
                return true;
            }
            let extent = new.extent(isa);
            let delta = extent.len as i64 - old.len as i64;
            *self.count_along(Size::Any, key, delta).expect("the key led to a leaf") = new;
            self.bound = self.bound.max(extent.last);
            if extent.first > old.first {
                self.replace_least_key(old.first);
            }
            if delta < 0 {
                self.rebalance(extent.first, Merges::Any);
                self.settle(usize::MAX);
            }
            true
        })
    }
}
