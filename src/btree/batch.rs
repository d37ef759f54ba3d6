//! Answering many queries at once.
//!
//! The queries go through a pipeline, in small groups. In each round, one group descends to the
//! parents of its leaves, the group before it steps to the leaves, and the one before that finds
//! which entries it needs. The round ends by prefetching all of those in one burst, so that their
//! TLB misses overlap each other, and their cache misses overlap the next round.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::config::TreeConfig;
use super::count_mode::CountMode;
use super::store::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::Leaf;
use crate::node::NodeKeys;
use crate::sys::simd::{LINE, compiled_for, prefetch, prefetch_part};

/// The most queries that descend together. Each has one bit in a `u64` mask of results.
pub(crate) const BATCH: usize = 64;

/// The number of queries that enter the tree together. With more, a burst of prefetches stalls the
/// CPU. With fewer, a query's next node has not arrived by its next turn.
#[allow(non_snake_case)]
fn GROUP() -> usize { static G: std::sync::OnceLock<usize> = std::sync::OnceLock::new(); *G.get_or_init(|| std::env::var("QG").map_or(4, |s| s.parse().unwrap())) }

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
        let NodeRef::Inner(root) = self.root.get() else {
            states.iter_mut().zip(values).for_each(|(state, &x)| *state = self.first_state(query, x));
            return [self.root.leaf(); BATCH];
        };
        compiled_for!(self.isa, {
            // Passing a constant gives each way down its own copy of the code, without branches.
            match query {
                Query::Rank => self.run_pipeline(root, Query::Rank, query, values, states),
                Query::Select => self.run_pipeline(root, Query::Select, query, values, states),
                _ => self.run_pipeline(root, Query::Succ, query, values, states),
            }
        })
    }

    #[inline(always)]
    fn first_state(&self, query: Query, value: u64) -> u64 {
        match query {
            Query::Rank => 0,
            Query::Select => value.min(self.len - 1),
            _ => u64::MAX,
        }
    }

    /// `way` is the type of query whose descent serves `query`.
    #[inline(always)]
    fn run_pipeline<'a>(
        &'a self,
        root: &'a Inner<C>,
        way: Query,
        query: Query,
        values: &[u64],
        states: &mut [u64; BATCH],
    ) -> [&'a C::Leaf; BATCH] {
        let (isa, hint, mode, height) = (self.isa, self.hints.layout, self.count_mode(), self.height());
        let values = &values[..values.len().min(BATCH)];
        let key = |q: usize| values[q].wrapping_sub((way == Query::Succ && query == Query::Pred).into());
        let (mut parents, mut leaves) = ([root; BATCH], [self.root.first_leaf(); BATCH]);
        // In the cache nothing needs to overlap, and longer loops are faster.
        let group_len = if self.hints.is_large { GROUP() } else { BATCH };
        for (state, &value) in states.iter_mut().zip(values) {
            *state = self.first_state(way, value);
        }
        for round in 1..=values.len().div_ceil(group_len) + height {
            // The queries that have had these numbers of earlier rounds.
            let aged = |ages: Range<usize>| {
                let end_of = |age| values.len().min(round.saturating_sub(age) * group_len);
                end_of(ages.end)..end_of(ages.start)
            };
            for q in aged(0..height - 1) {
                parents[q] = parents[q].step(isa, mode, way, key(q), &mut states[q]).inner();
            }
            for q in aged(height - 1..height) {
                leaves[q] = parents[q].step(isa, mode, way, key(q), &mut states[q]).leaf();
            }
            if !self.hints.is_large {
                continue;
            }
            for leaf in &leaves[aged(height - 1..height)] {
                prefetch(*leaf, C::Leaf::searched_bytes(hint));
            }
            for parent in &parents[aged(height.saturating_sub(3)..height - 1)] {
                parent.prefetch_for(way, mode);
            }
            for q in aged(height..height + 1).filter(|_| self.hints.prefetches) {
                let (index, may_match) = match way {
                    Query::Select => (states[q] as usize, true),
                    _ => leaves[q].guess_position(isa, hint, key(q)),
                };
                let reads_key = may_match || matches!(query, Query::Pred | Query::Succ);
                leaves[q].prefetch_entry(select_unpredictable(reads_key, Some(index), None));
            }
        }
        leaves
    }
}

impl<C: TreeConfig<Key = u64>> Inner<C> {
    /// Returns the link to the child that a query enters, and updates its `state` for that.
    #[inline(always)]
    fn step(&self, isa: C::Isa, mode: CountMode, query: Query, key: u64, state: &mut u64) -> &Link<C> {
        if query == Query::Select {
            return self.child(self.select_child(isa, mode, state));
        }
        let i = self.child_for(isa, key);
        *state = match query {
            Query::Rank => *state + self.weight_before(mode, i),
            _ => self.separators.select(i).min(*state),
        };
        self.child(i)
    }

    /// Prefetches the parts of the node that `query` reads.
    #[inline(always)]
    fn prefetch_for(&self, query: Query, mode: CountMode) {
        prefetch(&raw const self.children, size_of_val(&self.children));
        if query != Query::Select {
            prefetch(&raw const self.separators, size_of::<C::Keys>());
        }
        if matches!(query, Query::Rank | Query::Select) {
            // The low halves of a vector node's counts are its first line of them.
            prefetch(&raw const self.counts, LINE);
            if C::Keys::IS_INDIRECT || mode == CountMode::Bits64 {
                prefetch_part(&self.counts, LINE..size_of::<C::Counts>());
            }
        }
    }
}
