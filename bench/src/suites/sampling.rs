//! The `sampling` suite: weighted sampling with updates. Each step changes one key's weight, and
//! then draws a key by a random cumulative weight.

use fastrand::Rng;

use crate::library::{Library, MULTI};
use crate::measure::{Job, compare, comparison_header, timed};
use crate::report::{progress, table};
use crate::set::Set;
use crate::workload::{Distribution, sorted_distinct};

const STEPS: usize = 500_000;

/// A Fenwick tree of weights, indexed by each key's position in a fixed list of keys.
struct Fenwick(Vec<u64>);

impl Fenwick {
    fn of(weights: &[u64]) -> Self {
        let mut tree = Self(vec![0; weights.len() + 1]);
        weights.iter().enumerate().for_each(|(i, &weight)| tree.add(i, weight as i64));
        tree
    }

    fn add(&mut self, index: usize, delta: i64) {
        let mut i = index + 1;
        while let Some(sum) = self.0.get_mut(i) {
            *sum = sum.wrapping_add_signed(delta);
            i += i & i.wrapping_neg();
        }
    }

    fn select(&self, mut rank: u64) -> usize {
        let mut index = 0;
        for level in (0..=self.0.len().ilog2()).rev() {
            if let Some(&sum) = self.0.get(index + (1 << level)).filter(|&&sum| sum <= rank) {
                (index, rank) = (index + (1 << level), rank - sum);
            }
        }
        index
    }
}

struct Step {
    index: usize,
    key: u64,
    delta: i64,
    rank: u64,
}

/// Generates the steps. Each gives a random key a new weight from 1 to `max_weight`.
fn steps(keys: &[u64], mut weights: Vec<u64>, max_weight: u64, rng: &mut Rng) -> Vec<Step> {
    let mut total: u64 = weights.iter().sum();
    let step = |_| {
        let (index, new) = (rng.usize(..keys.len()), rng.u64(1..=max_weight));
        let old = std::mem::replace(&mut weights[index], new);
        total = total - old + new;
        Step { index, key: keys[index], delta: new as i64 - old as i64, rank: rng.u64(..total) }
    };
    (0..STEPS).map(step).collect()
}

/// Returns the row for weights of up to 2^`bits`. If `keys_are_ids`, the keys are 0 to n - 1 and
/// index the Fenwick tree directly. Otherwise their indices come from a search of a sorted array.
fn sampling_row(
    library: &'static Library,
    keys_are_ids: bool,
    n: usize,
    bits: u32,
    rounds: usize,
) -> Vec<String> {
    let label =
        format!("{}, weights to 2^{bits}", if keys_are_ids { "ids" } else { "random 64-bit" });
    progress(&format!("sampling: {label}"));
    let rng = &mut Rng::with_seed(12);
    let keys = match keys_are_ids {
        true => (0..n as u64).collect(),
        false => sorted_distinct(&Distribution::Random(64).generate(n, rng)),
    };
    let weights: Vec<u64> = keys.iter().map(|_| rng.u64(1..=1 << bits)).collect();
    let steps = steps(&keys, weights.clone(), 1 << bits, rng);
    let mut insert_order: Vec<usize> = (0..keys.len()).collect();
    rng.shuffle(&mut insert_order);

    let draw = |tree: &mut Fenwick, step: &Step| {
        tree.add(
            if keys_are_ids { step.index } else { keys.partition_point(|&key| key < step.key) },
            step.delta,
        );
        if keys_are_ids { tree.select(step.rank) as u64 } else { keys[tree.select(step.rank)] }
    };
    let mut model = Fenwick::of(&weights);
    let expected: Vec<u64> = steps.iter().map(|step| draw(&mut model, step)).collect();
    let is_right = |drawn: &Vec<u64>| *drawn == expected;

    let ours = || {
        let (mut set, change) = (library.set(MULTI), library.change_copies());
        insert_order.iter().for_each(|&i| change(&mut set, keys[i], weights[i] as i64));
        let draw = |step: &Step| {
            change(&mut set, step.key, step.delta);
            set.select(step.rank)
        };
        timed(|| steps.iter().map(draw).collect(), is_right)
    };
    let theirs = || {
        let mut tree = Fenwick::of(&weights);
        timed(|| steps.iter().map(|step| draw(&mut tree, step)).collect(), is_right)
    };
    let jobs: Vec<Job<'_>> = vec![Box::new(ours), Box::new(theirs)];
    compare(label, jobs, rounds, 1e9 / STEPS as f64)
}

/// Returns the row for adding `copies` of a key, taking a rank and removing those copies again,
/// compared with doing the same with one copy.
fn add_and_remove_row(
    library: &'static Library,
    n: usize,
    copies: i64,
    rounds: usize,
) -> Vec<String> {
    let keys = &Distribution::Random(64).generate(n, &mut Rng::with_seed(13));
    let job = |copies: i64| -> Job<'_> {
        let (mut set, change) = (library.set(MULTI), library.change_copies());
        keys.iter().for_each(|&key| change(&mut set, key, 1));
        Box::new(move || {
            let add_and_remove = |&key: &u64| {
                change(&mut set, key, copies);
                let rank = set.rank(u64::MAX);
                change(&mut set, key, -copies);
                rank - copies as u64
            };
            timed(
                || keys.iter().map(add_and_remove).all(|rank| rank == n as u64),
                |&is_right| is_right,
            )
        })
    };
    compare(format!("2^{}", copies.ilog2()), vec![job(copies), job(1)], rounds, 1e9 / n as f64)
}

pub fn run(library: &'static Library, n: usize, rounds: usize) {
    let cases = [(true, 10), (true, 40), (false, 10), (false, 40)];
    let rows =
        cases.map(|(keys_are_ids, bits)| sampling_row(library, keys_are_ids, n, bits, rounds));
    let title = format!("Weighted sampling with updates, {n} keys");
    table(&title, &comparison_header("ns per step", 1, "Fenwick tree"), &rows);

    let rows = [1 << 20, 1 << 60].map(|copies| add_and_remove_row(library, n, copies, rounds));
    let title = format!("Adding copies, a rank, and removing the copies, among {n} keys");
    table(&title, &comparison_header("ns, for copies", 1, "one copy"), &rows);
}
