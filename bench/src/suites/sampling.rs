//! Weighted sampling with updates: each step changes one key's weight, and then draws a key by a
//! random cumulative weight.

use fastrand::Rng;

use crate::library::{Library, MULTI};
use crate::measure::{Runner, header, heat, timed};
use crate::report::{progress, table};
use crate::set::Set;
use crate::workload::{Keys, sorted_distinct};

const STEPS: usize = 500_000;

/// A Fenwick tree over the indices of all the keys that there will ever be.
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

/// Each gives a random key a new weight, from 1 to `heaviest`.
fn steps(keys: &[u64], mut weights: Vec<u64>, heaviest: u64, rng: &mut Rng) -> Vec<Step> {
    let mut total: u64 = weights.iter().sum();
    let step = |_| {
        let (index, new) = (rng.usize(..keys.len()), rng.u64(1..=heaviest));
        let old = std::mem::replace(&mut weights[index], new);
        total = total - old + new;
        Step { index, key: keys[index], delta: new as i64 - old as i64, rank: rng.u64(..total) }
    };
    (0..STEPS).map(step).collect()
}

/// Where the keys are ids from 0, the Fenwick tree needs nothing else. For other keys it searches a
/// sorted array of them.
fn row(library: &'static Library, ids: bool, n: usize, bits: u32, rounds: usize) -> Vec<String> {
    let label = format!("{}, weights to 2^{bits}", if ids { "ids" } else { "random 64-bit" });
    progress(&format!("sampling: {label}"));
    let rng = &mut Rng::with_seed(12);
    let keys = match ids {
        true => (0..n as u64).collect(),
        false => sorted_distinct(&Keys::Random(64).generate(n, rng)),
    };
    let weights: Vec<u64> = keys.iter().map(|_| rng.u64(1..=1 << bits)).collect();
    let steps = steps(&keys, weights.clone(), 1 << bits, rng);
    let mut arrivals: Vec<usize> = (0..keys.len()).collect();
    rng.shuffle(&mut arrivals);

    let draw = |tree: &mut Fenwick, step: &Step| {
        tree.add(
            if ids { step.index } else { keys.partition_point(|&key| key < step.key) },
            step.delta,
        );
        if ids { tree.select(step.rank) as u64 } else { keys[tree.select(step.rank)] }
    };
    let mut model = Fenwick::of(&weights);
    let expected: Vec<u64> = steps.iter().map(|step| draw(&mut model, step)).collect();
    let is_right = |drawn: &Vec<u64>| *drawn == expected;

    let ours = || {
        let (mut set, change) = (library.set(MULTI), library.change_copies());
        arrivals.iter().for_each(|&i| change(&mut set, keys[i], weights[i] as i64));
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
    let runners: Vec<Runner<'_>> = vec![Some(Box::new(ours)), Some(Box::new(theirs))];
    heat(label, runners, rounds, 1e9 / STEPS as f64)
}

/// Copies that come and go at random keys of a multiset: one, beside `copies`.
fn passing(library: &'static Library, n: usize, copies: i64, rounds: usize) -> Vec<String> {
    let keys = &Keys::Random(64).generate(n, &mut Rng::with_seed(13));
    let runner = |copies: i64| -> Runner<'_> {
        let (mut set, change) = (library.set(MULTI), library.change_copies());
        keys.iter().for_each(|&key| change(&mut set, key, 1));
        Some(Box::new(move || {
            let pass = |&key: &u64| {
                change(&mut set, key, copies);
                let rank = set.rank(u64::MAX);
                change(&mut set, key, -copies);
                rank - copies as u64
            };
            timed(|| keys.iter().map(pass).all(|rank| rank == n as u64), |&is_right| is_right)
        }))
    };
    heat(format!("2^{}", copies.ilog2()), vec![runner(copies), runner(1)], rounds, 1e9 / n as f64)
}

pub fn run(library: &'static Library, n: usize, rounds: usize) {
    let cases = [(true, 10), (true, 40), (false, 10), (false, 40)];
    let rows = cases.map(|(ids, bits)| row(library, ids, n, bits, rounds));
    let title = format!("Weighted sampling with updates, {n} keys");
    table(&title, &header("ns per step", &[library], "Fenwick tree"), &rows);

    let rows = [1 << 20, 1 << 60].map(|copies| passing(library, n, copies, rounds));
    let title = format!("Copies in, a rank, and copies out, among {n} keys");
    table(&title, &header("ns, for copies", &[library], "one copy"), &rows);
}
