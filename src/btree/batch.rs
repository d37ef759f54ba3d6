//! Answering many queries at once.
//!
//! The queries go through a pipeline in small groups. In each round, every group in the pipeline
//! goes down one level, and a new group starts at the root. The round ends by prefetching in one
//! burst what the next round will read. So the TLB misses overlap each other, and the cache misses
//! overlap the work near the root.
//!
//! Beyond the last-level cache, the time then goes with the number of cache lines loaded. So a leaf
//! is loaded in two steps: the lines that are searched, and then the one that the search points to.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::config::{TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::store::{Inner, Link, NodeRef};
use super::tree::Tree;
use crate::leaf::Leaf;
use crate::node::NodeKeys;
use crate::sys::memory::Scratch;
use crate::sys::simd::{Isa, LINE, compiled_for, prefetch, prefetch_part};

/// The most queries in one run of the pipeline.
pub(crate) const BATCH: usize = 256;

/// The number of queries in a group. With more, the CPU drops some prefetches of a burst. With
/// fewer, a round ends before the lines have arrived.
const GROUP: usize = 6;

/// The rounds that the searched lines of a leaf are given to arrive from memory.
const LEAF_DELAY: usize = 2;

/// A tree of more keys than this is assumed to exceed the last-level cache.
const MAX_CACHED_LEN: u64 = 1 << 22;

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

/// Up to [`BATCH`] queries. Answering them replaces each value with its answer, or with 0 if it has
/// none, and sets the flag of the same index to whether it has one.
pub(crate) struct Batch<'a> {
    pub(crate) values: &'a mut [u64],
    pub(crate) found: &'a mut [bool],
}

impl Batch<'_> {
    /// Answers each query with `answer(index, value)`.
    #[inline(always)]
    pub(crate) fn answer_each(self, answer: impl Fn(usize, u64) -> Option<u64>) {
        for (q, (value, found)) in self.values.iter_mut().zip(self.found).enumerate() {
            let answer = answer(q, *value);
            (*value, *found) = (answer.unwrap_or(0), answer.is_some());
        }
    }
}

/// The memory of a [`Batch`].
pub(crate) struct BatchBuffer {
    values: Scratch<BATCH>,
    found: [bool; BATCH],
}

impl BatchBuffer {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { values: Scratch::new(), found: [false; BATCH] }
    }

    /// A batch of `len` queries, which keeps its contents from one call to the next.
    #[inline(always)]
    pub(crate) fn batch(&mut self, len: usize) -> Batch<'_> {
        Batch { values: self.values.first(len), found: &mut self.found[..len] }
    }
}

impl<C: TreeConfig<Key = u64>> Tree<C> {
    /// Answers a batch. The tree must not be empty.
    pub(crate) fn answer(&self, query: Query, batch: Batch<'_>) {
        with_isa!(self.isa, |isa| {
            if !isa.has_vectors() {
                return self.answer_singly(query, batch);
            }
            let (leaves, states) =
                (&mut [self.root.first_leaf(); BATCH], &mut Scratch::<BATCH>::new());
            let (hint, states) = (self.hints.layout, states.first(batch.values.len()));
            self.find_leaves(isa, query, batch.values, leaves, states);
            match query {
                Query::Contains => batch.answer_each(
                    #[inline(always)]
                    |q, x| (leaves[q].count(isa, hint, x) > 0).then_some(x),
                ),
                Query::Rank => batch.answer_each(
                    #[inline(always)]
                    |q, x| Some(states[q] + leaves[q].rank(isa, hint, x)),
                ),
                Query::Select => batch.answer_each(
                    #[inline(always)]
                    |q, x| (x < self.len).then_some(leaves[q].select(isa, hint, states[q])),
                ),
                Query::Pred => batch.answer_each(
                    #[inline(always)]
                    |q, x| leaves[q].floor(isa, hint, x.checked_sub(1)?),
                ),
                Query::Succ => batch.answer_each(
                    #[inline(always)]
                    |q, x| leaves[q].ceiling(isa, hint, x).or(states[q].checked_add(1)),
                ),
            }
        })
    }

    /// Answers a batch without the pipeline, whose code is too large to compile for the CPUs that
    /// lack vector instructions.
    fn answer_singly(&self, query: Query, batch: Batch<'_>) {
        batch.answer_each(|_, x| match query {
            Query::Contains => (self.count(x) > 0).then_some(x),
            Query::Rank => Some(self.rank(x)),
            Query::Select => self.select(x),
            Query::Pred => self.floor(x.checked_sub(1)?),
            Query::Succ => self.ceiling(x),
        });
    }

    /// Finds the leaf of each query, and prefetches what the query will read of it. `leaves` must
    /// start out as the first leaf.
    ///
    /// Each query carries one word of state down the tree: the keys counted so far for a rank, the
    /// remaining rank for a select, and the leaf's upper bound for a successor.
    #[inline(never)]
    fn find_leaves<'a>(
        &'a self,
        isa: impl Isa,
        query: Query,
        values: &[u64],
        leaves: &mut [&'a C::Leaf; BATCH],
        states: &mut [u64],
    ) {
        let (leaves, states) = (&mut leaves[..values.len()], &mut states[..values.len()]);
        let pipeline = Pipeline { tree: self, query, values, leaves, states };
        compiled_for!(isa, {
            // Passing a constant gives each way down its own copy of the code, without branches.
            // A fusion node's search is so long that this would gain little.
            match query {
                _ if C::Keys::IS_INDIRECT => pipeline.run(isa, query),
                Query::Rank => pipeline.run(isa, Query::Rank),
                Query::Select => pipeline.run(isa, Query::Select),
                Query::Succ => pipeline.run(isa, Query::Succ),
                Query::Contains | Query::Pred => pipeline.run(isa, Query::Pred),
            }
        })
    }

    /// Does what [`find_leaves`](Self::find_leaves) does, for [`Query::Contains`] alone.
    #[inline(never)]
    pub(super) fn find_leaves_of_keys<'a>(
        &'a self,
        isa: impl Isa,
        values: &[u64],
        leaves: &mut [&'a C::Leaf; BATCH],
    ) {
        let (leaves, states) = (&mut leaves[..values.len()], &mut Scratch::<BATCH>::new());
        let states = states.first(values.len());
        let pipeline = Pipeline { tree: self, query: Query::Contains, values, leaves, states };
        compiled_for!(isa, pipeline.run(isa, Query::Pred))
    }
}

/// The arguments of [`Tree::find_leaves`]. The slices have the same length.
struct Pipeline<'a, 'b, C: TreeConfig> {
    tree: &'a Tree<C>,
    query: Query,
    values: &'b [u64],
    leaves: &'b mut [&'a C::Leaf],
    states: &'b mut [u64],
}

impl<C: TreeConfig<Key = u64>> Pipeline<'_, '_, C> {
    /// `way` is a type of query whose descent serves this one.
    #[inline(always)]
    fn run(self, isa: impl Isa, way: Query) {
        let Self { tree, query, values, leaves, states } = self;
        let (hints, mode, height) = (tree.hints, tree.count_mode(), tree.height());
        let key_of =
            |value: u64| value.wrapping_sub((way == Query::Pred && query == Query::Pred).into());
        for (state, &value) in states.iter_mut().zip(values) {
            *state = match way {
                Query::Rank => 0,
                Query::Select => value.min(tree.len - 1),
                _ => u64::MAX,
            };
        }

        let NodeRef::Inner(root) = tree.root.get() else { return };
        let parents = &mut [root; BATCH][..values.len()];

        // In a small tree nothing needs to overlap, and longer loops are faster.
        let group_len = if hints.is_large { GROUP } else { BATCH };
        let is_cached = tree.len <= MAX_CACHED_LEN;
        // From the last-level cache, a leaf's keys cost less to load than to search twice. A rank
        // seldom needs them all, and no query needs all the values of a map.
        let loads_whole_leaf =
            is_cached && way != Query::Rank && size_of::<C::Leaf>() == C::Leaf::KEY_BYTES;
        let first_prefetched = height.saturating_sub(if is_cached { 2 } else { 3 });
        let mut needless_guesses = 0;
        for round in 1..=values.len().div_ceil(group_len) + height + LEAF_DELAY {
            // The queries that start this round at these depths.
            let at = |depths: Range<usize>| {
                let end_of = |depth| values.len().min(round.saturating_sub(depth) * group_len);
                end_of(depths.end)..end_of(depths.start)
            };
            for q in at(0..height - 1) {
                parents[q] =
                    parents[q].step(isa, mode, way, key_of(values[q]), &mut states[q]).inner();
            }
            for q in at(height - 1..height) {
                leaves[q] =
                    parents[q].step(isa, mode, way, key_of(values[q]), &mut states[q]).leaf();
            }
            if !hints.is_large {
                continue;
            }
            for &leaf in &leaves[at(height - 1..height)] {
                match loads_whole_leaf {
                    true => prefetch(leaf, size_of::<C::Leaf>()),
                    false => prefetch(leaf, C::Leaf::searched_bytes(hints.layout)),
                }
            }
            for parent in &parents[at(first_prefetched..height - 1)] {
                parent.prefetch_for(way, mode);
            }

            // The rank of an absent key seldom needs another line. After a run of such keys, assume
            // that all are absent.
            if loads_whole_leaf || !hints.prefetches || needless_guesses > 2 * GROUP {
                continue;
            }
            for q in at(height + LEAF_DELAY..height + LEAF_DELAY + 1) {
                let (index, may_match) = match way {
                    Query::Select => (states[q] as usize, true),
                    _ => leaves[q].guess_position(isa, hints.layout, key_of(values[q])),
                };
                let reads_key = may_match || way != Query::Rank;
                leaves[q].prefetch_entry(select_unpredictable(reads_key, Some(index), None));
                needless_guesses = select_unpredictable(reads_key, 0, needless_guesses + 1);
            }
        }
    }
}

impl<C: TreeConfig<Key = u64>> Inner<C> {
    /// Returns the link to the child that a query enters, and updates its `state` for that.
    #[inline(always)]
    fn step(
        &self,
        isa: impl Isa,
        mode: CountMode,
        query: Query,
        key: u64,
        state: &mut u64,
    ) -> &Link<C> {
        if query == Query::Select {
            return self.child(self.select_child(isa, mode, state));
        }
        let i = self.child_for(isa, key);
        match query {
            Query::Rank => *state += self.weight_before(mode, i),
            Query::Succ => *state = self.separators.select(i).min(*state),
            _ => {}
        }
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
