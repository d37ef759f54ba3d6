//! Many queries at once. They go down the tree in step, and each asks for its next node before
//! the others take their turn, so their cache misses overlap.

use super::store::{Link, Node};
use super::{Inner, Kind, Tree};
use crate::leaf::Leaf;

/// How many queries descend together.
pub(crate) const BATCH: usize = 32;

/// The nodes of so many levels from the root are few, and stay in the cache by themselves.
const CACHED_LEVELS: usize = 3;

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
        let whole_leaf = |_: &K::Leaf| size_of::<K::Leaf>();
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
                K::Leaf::searched_bytes,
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
    /// inner node, and `finish` turns into the answer. `leaf_bytes` says how much of a
    /// leaf to fetch, judging by one that is at hand.
    #[inline(always)]
    fn in_step(
        &self,
        values: &mut [u64],
        leaf_bytes: impl Fn(&K::Leaf) -> usize,
        start: impl Fn(u64) -> u64,
        step: impl Fn(&Inner<K>, u64, &mut u64) -> usize,
        finish: impl Fn(&K::Leaf, u64, u64) -> Option<u64>,
    ) -> u64 {
        assert!(values.len() <= BATCH);
        let (mut links, mut states): ([&Link<K>; BATCH], _) = ([&self.root; BATCH], [0; BATCH]);
        for (state, &value) in states.iter_mut().zip(&*values) {
            *state = start(value);
        }

        // All leaves are at one depth, so any path tells what each level holds.
        let (mut sample, mut depth) = (&self.root, 0);
        while sample.is_inner() {
            (sample, depth) = (sample.inner().child(1), depth + 1);
            let bytes = match sample.get() {
                Node::Leaf(leaf) => leaf_bytes(leaf),
                _ if depth < CACHED_LEVELS => 0,
                _ => size_of::<Inner<K>>(),
            };
            for ((link, state), &value) in links.iter_mut().zip(&mut states).zip(&*values) {
                let inner = link.inner();
                *link = inner.child(step(inner, value, state));
                link.prefetch(bytes);
            }
        }

        let mut found = 0;
        for (i, value) in values.iter_mut().enumerate() {
            let answer = finish(links[i].leaf(), *value, states[i]);
            *value = answer.unwrap_or(0);
            found |= u64::from(answer.is_some()) << i;
        }
        found
    }
}
