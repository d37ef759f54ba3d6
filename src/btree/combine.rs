//! Applying a set operation to one leaf, 64 keys at a time. A difference allocates only while a
//! snapshot lives.

use super::config::SetTreeConfig;
use super::rebalance::MergePolicy;
use super::tree::Tree;
use crate::leaf::{Leaf, SetLeafOps};
use crate::stream::{BitmapWord, SetOp};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::compiled_for;

impl<C: SetTreeConfig> Tree<C> {
    /// Applies `op` to the leaf of the first key of `words`, with those keys of `words` that belong
    /// in that leaf, and clears their bits. Returns `false`, and changes nothing, if the leaf
    /// cannot take them in bulk. See [`SetLeafOps::combine`].
    pub(crate) fn combine(
        &mut self,
        op: SetOp,
        words: &mut [BitmapWord],
    ) -> Result<bool, OutOfMemory> {
        if !C::Leaf::TAKES_WORDS {
            return Ok(false);
        }
        let (isa, key) = (self.isa, words[0].first());
        compiled_for!(isa, {
            let Some((leaf, upper_bound)) = self.leaf_and_upper_bound(isa, key) else {
                return Ok(false);
            };
            let (old, mut new) = (leaf.extent(isa), leaf.clone());
            // Only a union is sure to leave so many keys in `new` that it needs no rebalancing.
            let rest =
                if op == SetOp::Union { new.split_off_beyond_bitmap(isa, words) } else { None };
            if !new.combine(isa, op, words, upper_bound) {
                return Ok(false);
            }
            if new.len() == 0 {
                return self.remove_range(old.first, old.last).map(|_| true);
            }
            let extent = new.extent(isa);
            let delta = extent.len as i64 - old.len as i64;
            if delta == 0 && op != SetOp::SymmetricDifference && rest.is_none() {
                return Ok(true);
            }
            self.reserve(Some(key))?;
            if let Some(rest) = &rest {
                self.add_leaf_after(key, rest, rest.extent(isa))?;
            }
            *self.add_weight_towards(key, delta) = new;
            self.max_key_bound = self.max_key_bound.max(extent.last);
            if extent.first > old.first {
                self.replace_least_key(old.first);
            }
            if let Some(rest) = &rest {
                self.rebalance(rest.first(isa), MergePolicy::UnderfullOnly);
                self.compact(usize::MAX);
            } else if delta < 0 {
                self.rebalance(extent.first, MergePolicy::WithSlack);
                self.compact(usize::MAX);
            }
            Ok(true)
        })
    }
}
