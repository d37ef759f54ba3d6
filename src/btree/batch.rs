//! Answering many queries at once.
//!
//! The queries descend the tree together, a level at a time. Each prefetches its next node and then
//! lets the others run, so that their cache misses overlap.
//!
//! The time then goes with the number of cache lines loaded. So each node is visited twice: first
//! the lines that are searched, and then only the lines that the search points to.

use std::hint::select_unpredictable;

use super::config::TreeConfig;
use super::count_mode::CountMode;
use super::store::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::Leaf;
use crate::node::NodeKeys;
use crate::sys::simd::{LINE, compiled_for, prefetch, prefetch_part};

/// The most queries that descend together. Each has one bit in a `u64` mask of results.
pub(crate) const BATCH: usize = 64;

/// A batch of updates prefetches the leaf of a key this many updates ahead.
const UPDATES_AHEAD: usize = 4;

/// Calls `update` with each of `keys` in order, until it fails. Meanwhile `prefetch` gets each key
/// a little earlier, so that its cache misses overlap the updates before it.
#[inline(always)]
pub(crate) fn update_each<T, E>(
    container: &mut T,
    keys: &[u64],
    prefetch: impl Fn(&T, u64),
    mut update: impl FnMut(&mut T, u64) -> Result<(), E>,
) -> Result<(), E> {
    for i in 0..keys.len() + UPDATES_AHEAD {
        keys.get(i).inspect(|&&key| prefetch(container, key));
        if let Some(i) = i.checked_sub(UPDATES_AHEAD) {
            update(container, keys[i])?;
        }
    }
    Ok(())
}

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
        let (isa, hint, states) = (self.isa, self.hints.layout, &mut [0; BATCH]);
        let leaves = &self.find_leaves(query, values, states);
        compiled_for!(isa, {
            match query {
                Query::Contains => answer_each(
                    values,
                    #[inline(always)]
                    |q, x| (leaves[q].count(isa, hint, x) > 0).then_some(x),
                ),
                Query::Rank => answer_each(
                    values,
                    #[inline(always)]
                    |q, x| Some(states[q] + leaves[q].rank(isa, hint, x)),
                ),
                Query::Select => answer_each(
                    values,
                    #[inline(always)]
                    |q, x| (x < self.len).then_some(leaves[q].select(isa, hint, states[q])),
                ),
                Query::Pred => answer_each(
                    values,
                    #[inline(always)]
                    |q, x| leaves[q].floor(isa, hint, x.checked_sub(1)?),
                ),
                Query::Succ => answer_each(
                    values,
                    #[inline(always)]
                    |q, x| leaves[q].ceiling(isa, hint, x).or(states[q].checked_add(1)),
                ),
            }
        })
    }

    /// Returns the leaf of each query, and prefetches what the query will read of it.
    ///
    /// Each query carries one word of state down the tree: the keys counted so far for a rank, the
    /// remaining rank for a select, and the leaf's upper bound for a successor.
    #[inline(never)]
    pub(super) fn find_leaves(
        &self,
        query: Query,
        values: &[u64],
        states: &mut [u64; BATCH],
    ) -> [&C::Leaf; BATCH] {
        let (isa, hint) = (self.isa, self.hints.layout);
        compiled_for!(isa, {
            let targets = &mut [0; BATCH][..values.len()];
            for ((target, state), &value) in targets.iter_mut().zip(&mut *states).zip(values) {
                *target = value.wrapping_sub((query == Query::Pred).into());
                *state = match query {
                    Query::Contains | Query::Pred | Query::Rank => 0,
                    Query::Select => value.min(self.len - 1),
                    Query::Succ => u64::MAX,
                };
            }
            let leaves = self.descend_interleaved(query, targets, states);
            if self.hints.prefetches {
                for (q, &target) in targets.iter().enumerate() {
                    let (index, may_match) = match query {
                        Query::Select => (states[q] as usize, true),
                        _ => leaves[q].guess_position(isa, hint, target),
                    };
                    let reads_key = may_match || matches!(query, Query::Pred | Query::Succ);
                    leaves[q].prefetch_entry(select_unpredictable(reads_key, Some(index), None));
                }
            }
            leaves
        })
    }

    /// Each level takes two passes, one to search the nodes and one to follow the links.
    #[inline(always)]
    fn descend_interleaved(
        &self,
        query: Query,
        keys: &[u64],
        states: &mut [u64; BATCH],
    ) -> [&C::Leaf; BATCH] {
        let NodeRef::Inner(root) = self.root.get() else { return [self.root.leaf(); BATCH] };
        let (mut nodes, mut choices): ([&Inner<C>; BATCH], _) = ([root; BATCH], [0u8; BATCH]);
        // All leaves are at one depth, so any one path shows which level holds them.
        let (mode, mut sample) = (self.count_mode(), root);
        loop {
            for (q, &key) in keys.iter().enumerate() {
                let i = match query {
                    Query::Select => nodes[q].child_for_rank(self.isa, mode, states[q]),
                    _ => nodes[q].child_for(self.isa, key),
                };
                prefetch(nodes[q].child(i), 1);
                if query == Query::Rank {
                    nodes[q].prefetch_counts(mode);
                }
                choices[q] = i as u8;
            }
            if let NodeRef::Leaf(leaf) = sample.child(1).get() {
                let (mut leaves, bytes) =
                    ([leaf; BATCH], C::Leaf::searched_bytes(self.hints.layout));
                for q in 0..keys.len() {
                    leaves[q] = nodes[q].follow(query, mode, choices[q], &mut states[q]).leaf();
                    prefetch(leaves[q], bytes);
                }
                return leaves;
            }
            for q in 0..keys.len() {
                nodes[q] = nodes[q].follow(query, mode, choices[q], &mut states[q]).inner();
                match query {
                    Query::Select => nodes[q].prefetch_counts(mode),
                    _ => prefetch(&raw const nodes[q].separators, size_of::<C::Keys>()),
                }
            }
            sample = sample.child(1).inner();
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

    /// The low halves of a vector node's counts are its first line of them.
    #[inline(always)]
    fn prefetch_counts(&self, mode: CountMode) {
        prefetch(&raw const self.counts, LINE);
        if C::Keys::IS_INDIRECT || mode == CountMode::Bits64 {
            prefetch_part(&self.counts, LINE..size_of::<C::Counts>());
        }
    }
}
