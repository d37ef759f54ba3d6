//! Many queries at once. They go down the tree in step, and each asks for its next node before
//! the others take their turn, so their cache misses overlap.

use super::store::Link;
use super::{Inner, Kind, Tree};
use crate::leaf::Leaf;

/// How many queries descend together.
pub(crate) const BATCH: usize = 32;

#[derive(Clone, Copy)]
pub(crate) enum Query {
    Contains,
    Rank,
    Select,
    Pred,
    Succ,
}

impl<K: Kind> Tree<K> {
    /// Replaces each of up to [`BATCH`] `values` with its answer, or with 0 if it has none. Bit `i`
    /// of the result says whether value `i` has one.
    #[inline(always)]
    pub(crate) fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        if self.len == 0 {
            values.fill(0);
            return if matches!(query, Query::Rank) { u64::MAX } else { 0 };
        }
        let (isa, last_rank) = (self.isa, self.len - 1);
        let whole_leaf = size_of::<K::Leaf>();
        match query {
            Query::Contains => self.in_step(
                values,
                whole_leaf,
                |_| 0,
                #[inline(always)]
                |inner, key, _| inner.child_for(isa, key),
                #[inline(always)]
                |leaf, key, _| (leaf.count(isa, key) > 0).then_some(key),
            ),
            Query::Rank => self.in_step(
                values,
                K::Leaf::SEARCHED_BYTES,
                |_| 0,
                #[inline(always)]
                |inner, key, before| inner.step_rank(isa, key, before),
                #[inline(always)]
                |leaf, key, before| Some(before + leaf.rank(isa, key)),
            ),
            Query::Select => self.in_step(
                values,
                whole_leaf,
                |rank| rank.min(last_rank),
                #[inline(always)]
                |inner, _, within| inner.step_select(isa, within),
                #[inline(always)]
                |leaf, rank, within| (rank <= last_rank).then_some(leaf.select(isa, within)),
            ),
            Query::Pred => self.in_step(
                values,
                whole_leaf,
                |_| 0,
                #[inline(always)]
                |inner, key, _| inner.child_for(isa, key.wrapping_sub(1)),
                #[inline(always)]
                |leaf, key, _| leaf.floor(isa, key.checked_sub(1)?),
            ),
            Query::Succ => self.in_step(
                values,
                whole_leaf,
                |_| u64::MAX,
                #[inline(always)]
                |inner, key, limit| inner.step_ceiling(isa, key, limit),
                #[inline(always)]
                |leaf, key, limit| leaf.ceiling(isa, key).or(limit.checked_add(1)),
            ),
        }
    }

    /// Each query has its value and one word of state, which `start` makes, `step` updates at each
    /// inner node, and `finish` turns into the answer. The first `leaf_bytes` of a leaf are fetched.
    #[inline(always)]
    fn in_step(
        &self,
        values: &mut [u64],
        leaf_bytes: usize,
        start: impl Fn(u64) -> u64,
        step: impl Fn(&Inner<K>, u64, &mut u64) -> usize,
        finish: impl Fn(&K::Leaf, u64, u64) -> Option<u64>,
    ) -> u64 {
        let mut walks: [(&Link<K>, u64); BATCH] = [(&self.root, 0); BATCH];
        let walks = &mut walks[..values.len()];
        for ((_, state), &value) in walks.iter_mut().zip(&*values) {
            *state = start(value);
        }

        // All leaves are at one depth, so the leftmost path tells what each level holds.
        let mut level = &self.root;
        while level.is_inner() {
            level = level.inner().child(0);
            for ((link, state), &value) in walks.iter_mut().zip(&*values) {
                let inner = link.inner();
                *link = inner.child(step(inner, value, state));
                if level.is_inner() {
                    link.prefetch(size_of::<Inner<K>>());
                } else {
                    link.prefetch(leaf_bytes);
                }
            }
        }

        let mut found = 0;
        for (i, ((link, state), value)) in walks.iter().zip(values).enumerate() {
            let answer = finish(link.leaf(), *value, *state);
            *value = answer.unwrap_or(0);
            found |= u64::from(answer.is_some()) << i;
        }
        found
    }
}
