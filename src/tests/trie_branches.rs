//! Tests of the three branches of the trie at sizes where they differ: their answers, the most work
//! that a query takes in each, and the automatic choice among them.

use std::collections::BTreeSet;

use super::support::allocator::TestHeap;
use super::trie::BRANCHES;
use super::{Rng, backends_of_each_k};
use crate::paper::trie::Branch;
use crate::sys::memory::Allocator;
use crate::sys::simd::Backend;
use crate::sys::work::Work;
use crate::{Trie, TrieBranch};

/// A run of this many rising keys is enough to start a new bucket.
const RUN: u64 = 64;

/// The first keys of `count` runs, in random order. Each is a random earlier one with random low
/// bits, so they share prefixes of every length.
fn run_starts(bits: u32, count: usize, rng: &mut Rng) -> Vec<u64> {
    let (mut starts, mut seen) = (vec![0], BTreeSet::from([0]));
    while starts.len() < count {
        let low_bits = rng.next() >> (64 - bits) >> rng.below(bits.into());
        let start = (starts[rng.below(starts.len() as u64) as usize] ^ low_bits) / RUN * RUN;
        if seen.insert(start) {
            starts.push(start);
        }
    }
    starts
}

fn new_trie(bits: u32, branch: TrieBranch, backend: Backend) -> Trie {
    Trie::new_in(bits, branch, backend, Allocator::SYSTEM).unwrap()
}

/// Inserts the runs one by one, and then removes them. Every so often it checks the trie, and calls
/// `inspect` with the most searches of fusion nodes and the most probes that a query took in it.
fn grow_and_drain<const N: usize>(
    bits: u32,
    mut tries: [Trie; N],
    runs: usize,
    mut inspect: impl FnMut([[usize; 2]; N]),
) {
    let rng = &mut Rng(32);
    let (mut starts, mut model) = (run_starts(bits, runs, rng), BTreeSet::new());
    for is_growing in [true, false] {
        for (i, &start) in starts.iter().enumerate() {
            assert!(if is_growing { model.insert(start) } else { model.remove(&start) });
            for (trie, key) in tries.iter_mut().zip([start; N]) {
                let mut update =
                    |key| if is_growing { trie.insert(key).unwrap() } else { trie.remove(key) };
                assert!((key..=key + (RUN - 1)).all(&mut update));
            }
            if i % (runs / 8) == 0 {
                assert!(tries.iter().all(Trie::check));
                inspect(tries.each_ref().map(|trie| most_work(trie, bits, &starts, &model, rng)));
            }
        }
        rng.shuffle(&mut starts);
    }
}

/// Checks queries near the `starts`, of which the trie has those in `model`. Returns the most
/// searches and the most probes of any.
fn most_work(
    trie: &Trie,
    bits: u32,
    starts: &[u64],
    model: &BTreeSet<u64>,
    rng: &mut Rng,
) -> [usize; 2] {
    let mut most = [0; 2];
    for _ in 0..1000 {
        let near = starts[rng.below(starts.len() as u64) as usize];
        let key = near ^ rng.next() >> (64 - bits) >> rng.below(bits.into());
        let expected = model.range(key / RUN * RUN..).next().map(|&start| start.max(key));
        let work =
            Work::count([Work::Search, Work::Probe], || assert_eq!(trie.succ(key), expected));
        most = [0, 1].map(|kind| most[kind].max(work[kind]));
    }
    most
}

/// The most searches in the two buckets that a query may read. Each has up to 128 keys, in nodes of
/// at least 3k/8.
fn bucket_searches(k: usize) -> usize {
    2 * if k == 8 { 4 } else { 3 }
}

/// Each key length with a number of runs, the most probes of the van Emde Boas branch, and the most
/// rounds of the middle branch.
const CASES: [(u32, usize, usize, usize); 3] =
    [(16, 800, 4, 2), (32, 2000, 4, 3), (64, 6000, 5, 5)];

#[test]
fn no_query_exceeds_the_bound_of_its_branch() {
    for ((backend, k), (bits, runs, probes, rounds)) in
        backends_of_each_k().into_iter().flat_map(|k| CASES.map(|case| (k, case)))
    {
        let branches =
            [TrieBranch::Fusion, TrieBranch::Middle, TrieBranch::VanEmdeBoas, TrieBranch::Auto];
        let (tries, mut most_probes) = (branches.map(|branch| new_trie(bits, branch, backend)), 0);
        let levels = 1 + runs.ilog(3 * k / 8) as usize;
        grow_and_drain(bits, tries, runs, |work @ [fusion, middle, van_emde_boas, auto]| {
            let context = format!("{work:?} for {bits} bits, k = {k}");

            let in_buckets = bucket_searches(k);
            assert!(fusion[0] <= levels + in_buckets && fusion[1] == 0, "{context}");
            assert!(van_emde_boas[0] <= in_buckets && van_emde_boas[1] <= probes, "{context}");
            // A round searches its samples, and probes for up to three prefixes and a child. The
            // last problem may be a node, and one more probe finds the boundary's bucket.
            assert!(
                middle[0] <= rounds + 1 + in_buckets && middle[1] <= 4 * rounds + 1,
                "{context}"
            );
            let steps = |[searches, probes]: [usize; 2]| searches + probes;
            assert!(steps(auto) <= steps(fusion).min(steps(van_emde_boas)) + 2, "{context}");
            most_probes = most_probes.max(van_emde_boas[1]);
        });
        assert_eq!(most_probes, probes, "the queries reach the bound for {bits} bits");
    }
}

/// A round of m keys is rebuilt after m/2 updates at these sizes, and has about m subproblems. So each
/// boundary pays for a few nodes in each round that holds it, whatever m is.
#[test]
fn the_middle_branch_rebuilds_a_few_nodes_for_each_boundary() {
    let rebuilds = |branch, backend, runs| {
        let (mut trie, rng) = (new_trie(64, branch, backend), &mut Rng(36));
        let keys = (0..runs).map(|_| rng.next() / RUN * RUN).flat_map(|start| start..start + RUN);
        Work::count([Work::Rebuild], || keys.for_each(|key| assert!(trie.insert(key).unwrap())))[0]
    };
    for (backend, k) in backends_of_each_k() {
        for runs in [300, 3000] {
            // The buckets are the same in both, and the van Emde Boas branch builds no other node.
            let in_index = rebuilds(TrieBranch::Middle, backend, runs)
                - rebuilds(TrieBranch::VanEmdeBoas, backend, runs);
            assert!(
                (3 * runs..10 * runs).contains(&in_index),
                "{in_index} for {runs} runs, k = {k}"
            );
        }
    }
}

/// The numbers of keys at which an automatic trie changes its branch, as it follows `lens`.
fn changes_of_branch(trie: &mut Trie, lens: impl IntoIterator<Item = u64>) -> Vec<(u64, Branch)> {
    let mut changes = Vec::new();
    for len in lens {
        while trie.len() != len {
            let (old_len, old_branch) = (trie.len(), trie.current_branch());
            assert!(if old_len < len {
                trie.insert(old_len).unwrap()
            } else {
                trie.remove(old_len - 1)
            });
            changes.extend(
                (trie.current_branch() != old_branch).then(|| (old_len, trie.current_branch())),
            );
        }
        assert!(trie.check());
    }
    changes
}

#[test]
fn hovering_at_a_threshold_changes_the_branch_once() {
    for (backend, k) in backends_of_each_k() {
        // For keys of 16 bits, the thresholds are (k/2)^2 buckets and a quarter of that.
        let (mut trie, high) =
            (new_trie(16, TrieBranch::Auto, backend), (k as u64 / 2).pow(2) * RUN);
        let hover = |len: u64| [len + 3 * RUN, len - 3 * RUN].repeat(20);
        assert_eq!(changes_of_branch(&mut trie, hover(high)), [(high + RUN, Branch::VanEmdeBoas)]);
        let changes = changes_of_branch(&mut trie, hover(high / 4));
        assert!(
            matches!(changes[..], [(len, Branch::Fusion)] if len.abs_diff(high / 4) <= RUN),
            "{changes:?}"
        );
    }
}

#[test]
fn a_failure_to_create_a_trie_is_an_error() {
    for (bits, branch) in (1..=64).flat_map(|bits| BRANCHES.map(|branch| (bits, branch))) {
        let (heap, backend) = (TestHeap::default(), backends_of_each_k()[0].0);
        let create = || Trie::new_in(bits, branch, backend, heap.allocator())?.insert(1);
        assert!((0..).any(|allocations| heap.with_limit(allocations, create).is_some()));
        assert_eq!(heap.live_bytes.get(), 0);
    }
}

/// The middle branch has rounds within rounds at this size, and the automatic one changes twice.
#[test]
fn an_index_survives_failed_allocations() {
    for ((backend, _), branch) in backends_of_each_k()
        .into_iter()
        .flat_map(|k| [TrieBranch::Middle, TrieBranch::Auto].map(|b| (k, b)))
    {
        let heap = TestHeap::default();
        let mut trie = Trie::new_in(16, branch, backend, heap.allocator()).unwrap();
        let keys: Vec<_> = run_starts(16, 200, &mut Rng(33))
            .into_iter()
            .flat_map(|start| start..start + RUN)
            .collect();
        for &key in &keys {
            // The last attempt may have too little memory for a rebuild or a change of branch.
            let succeeds = |&allocations: &usize| {
                let is_done = heap.with_limit(allocations, || trie.insert(key)).is_some();
                assert!(trie.contains(key) == is_done && (is_done || key % 7 != 0 || trie.check()));
                is_done
            };
            assert!((0..).find(succeeds).is_some());
        }
        for (i, &key) in keys.iter().enumerate() {
            assert_eq!(heap.with_limit(i % 23, || Ok(trie.remove(key))), Some(true));
            assert!(i % 97 != 0 || trie.check());
        }
        drop(trie);
        assert_eq!(heap.live_bytes.get(), 0);
    }
}
