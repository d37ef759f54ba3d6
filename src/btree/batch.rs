//! Answering many queries at once.
//!
//! The queries descend the tree together, a level at a time. Each prefetches its next node and then
//! lets the others run, so that their cache misses overlap.

use super::config::TreeConfig;
use super::count_mode::CountMode;
use super::store::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::Leaf;
use crate::node::NodeKeys;
use crate::sys::simd::{compiled_for, prefetch};

/// The most queries that descend together. Each has one bit in a `u64` mask of results.
pub(crate) const BATCH: usize = 64;

/// The top levels of a tree have so few nodes that they stay in the cache without prefetching.
const CACHED_LEVELS: usize = 3;

/// What a batch asks about each of its inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Query {
    Contains,
    Rank,
    Select,
    /// The greatest key that is less than the input.
    Pred,
    /// The least key that is at least the input.
    Succ,
}

/// Replaces `values[q]` with `answer(q, values[q])`, or with 0 if that is `None`. Returns a mask in
/// which bit `q` is set if query `q` had an answer.
#[inline(always)]
pub(crate) fn answer_each(values: &mut [u64], answer: impl Fn(usize, u64) -> Option<u64>) -> u64 {
    let mut found = 0;
    for (q, value) in values.iter_mut().enumerate() {
        let answer = answer(q, *value);
        *value = answer.unwrap_or(0);
        found |= u64::from(answer.is_some()) << q;
    }
    found
}

/// Copies up to [`BATCH`] inputs, and lets `answer` replace them with their answers. Returns the
/// answers, and the mask that `answer` returned.
#[inline(always)]
pub(crate) fn answer_copy(
    input: &[u64],
    answer: impl FnOnce(&mut [u64]) -> u64,
) -> ([u64; BATCH], u64) {
    let mut values = [0; BATCH];
    values[..input.len()].copy_from_slice(input);
    let found = answer(&mut values[..input.len()]);
    (values, found)
}

impl<C: TreeConfig<Key = u64>> Tree<C> {
    /// Replaces each of up to [`BATCH`] `values` with its answer, or with 0 if it has none. Returns
    /// a mask of the queries that had an answer. The tree must not be empty.
    pub(crate) fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        compiled_for!(self.isa, {
            // Passing a constant gives each type of query its own copy of the code, without
            // branches.
            match query {
                Query::Contains => self.answer_interleaved(Query::Contains, values),
                Query::Rank => self.answer_interleaved(Query::Rank, values),
                Query::Select => self.answer_interleaved(Query::Select, values),
                Query::Pred => self.answer_interleaved(Query::Pred, values),
                Query::Succ => self.answer_interleaved(Query::Succ, values),
            }
        })
    }

    /// Each query carries one word of state down the tree: the keys counted so far for a rank, the
    /// remaining rank for a select, and the leaf's upper bound for a successor.
    #[inline(always)]
    fn answer_interleaved(&self, query: Query, values: &mut [u64]) -> u64 {
        assert!(values.len() <= BATCH);
        let mut states = [0; BATCH];
        for (state, &value) in states.iter_mut().zip(&*values) {
            *state = match query {
                Query::Contains | Query::Pred | Query::Rank => 0,
                Query::Select => value.min(self.len - 1),
                Query::Succ => u64::MAX,
            };
        }
        let leaves = self.descend_interleaved(query, values, &mut states);

        let isa = self.isa;
        answer_each(
            values,
            #[inline(always)]
            |q, x| match (query, leaves[q], states[q]) {
                (Query::Contains, leaf, _) => {
                    (leaf.count(isa, self.hints.layout, x) > 0).then_some(x)
                }
                (Query::Rank, leaf, before) => Some(before + leaf.rank(isa, self.hints.layout, x)),
                (Query::Select, leaf, rank) => {
                    (x < self.len).then_some(leaf.select(isa, self.hints.layout, rank))
                }
                (Query::Pred, leaf, _) => leaf.floor(isa, self.hints.layout, x.checked_sub(1)?),
                (Query::Succ, leaf, upper_bound) => {
                    leaf.ceiling(isa, self.hints.layout, x).or(upper_bound.checked_add(1))
                }
            },
        )
    }

    /// Returns the leaf of each query, and updates its state on the way. Each level takes two
    /// passes, one to search the nodes and one to follow the links, because shorter loops let the
    /// CPU keep more queries in flight.
    #[inline(always)]
    pub(super) fn descend_interleaved(
        &self,
        query: Query,
        values: &[u64],
        states: &mut [u64; BATCH],
    ) -> [&C::Leaf; BATCH] {
        let NodeRef::Inner(root) = self.root.get() else { return [self.root.leaf(); BATCH] };
        let (mut nodes, mut choices): ([&Inner<C>; BATCH], _) = ([root; BATCH], [0u8; BATCH]);
        // All leaves are at one depth, so any one path shows which level holds them.
        let (mode, mut sample, mut depth) = (self.count_mode(), root, 1);
        loop {
            for (q, &x) in values.iter().enumerate() {
                choices[q] = match query {
                    Query::Select => nodes[q].child_for_rank(self.isa, mode, states[q]),
                    Query::Pred => nodes[q].child_for(self.isa, x.wrapping_sub(1)),
                    _ => nodes[q].child_for(self.isa, x),
                } as u8;
            }
            if let NodeRef::Leaf(leaf) = sample.child(1).get() {
                let bytes = if query == Query::Rank {
                    C::Leaf::searched_bytes(self.hints.layout)
                } else {
                    size_of::<C::Leaf>()
                };
                let mut leaves = [leaf; BATCH];
                for q in 0..values.len() {
                    leaves[q] = nodes[q].follow(query, mode, choices[q], &mut states[q]).leaf();
                    prefetch(leaves[q], bytes);
                }
                return leaves;
            }
            for q in 0..values.len() {
                nodes[q] = nodes[q].follow(query, mode, choices[q], &mut states[q]).inner();
                if depth >= CACHED_LEVELS {
                    prefetch(nodes[q], size_of::<Inner<C>>());
                }
            }
            (sample, depth) = (sample.child(1).inner(), depth + 1);
        }
    }
}

impl<C: TreeConfig<Key = u64>> Inner<C> {
    /// Returns the link to child `choice`, and updates the query's `state` for entering it.
    #[inline(always)]
    fn follow(&self, query: Query, mode: CountMode, choice: u8, state: &mut u64) -> &Link<C> {
        let i = usize::from(choice) % Self::FANOUT;
        match query {
            Query::Contains | Query::Pred => {}
            Query::Rank => *state += self.weight_before(mode, i),
            Query::Select => *state -= self.weight_before(mode, i),
            Query::Succ => *state = self.separators.select(i).min(*state),
        }
        self.child(i)
    }
}
