//! The `orders` suite, which measures time and memory when updates come in non-random orders.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::measure::malloc_bytes;
use crate::report::{bracketed, median, number, progress, table};
use crate::set::Update::{self, Insert, Remove};
use crate::set::{Call, Candidate, Role};
use crate::workload::Distribution;

const MAX_KEY: u64 = u64::MAX;

fn inserts(keys: impl IntoIterator<Item = u64>) -> Vec<Update> {
    keys.into_iter().map(Insert).collect()
}

/// Inserts `keys`. After every 50th key, inserts `outlier` and removes it again.
fn with_outlier(keys: impl Iterator<Item = u64>, outlier: u64) -> Vec<Update> {
    let outlier_updates =
        |i| (i % 50 == 49).then_some([Insert(outlier), Remove(outlier)]).into_iter().flatten();
    keys.enumerate()
        .flat_map(|(i, key)| [Insert(key)].into_iter().chain(outlier_updates(i)))
        .collect()
}

/// Inserts `keys`, and removes 99 of each 100 in the same order.
fn insert_then_remove_most(keys: &[u64]) -> Vec<Update> {
    let removals = keys.iter().enumerate().filter(|(i, _)| i % 100 != 0);
    keys.iter().map(|&key| Insert(key)).chain(removals.map(|(_, &key)| Remove(key))).collect()
}

fn orders(n: u64) -> Vec<(&'static str, Vec<Update>)> {
    // A stream is a sequence of consecutive ids that share their top 16 bits.
    let rising = |streams: u64| (0..n).map(move |i| (i % streams) << 48 | (i / streams));
    let falling = |streams: u64| (0..n).map(move |i| (i % streams) << 48 | (n - i / streams));
    let rng = &mut Rng::with_seed(5);
    let random = Distribution::Random(64).generate(n as usize, rng);
    let clocks = Distribution::Timestamps.generate(n as usize, rng).into_iter();
    let clocks = clocks.map(|time| rng.u64(..100) << 56 | time >> 8);
    vec![
        ("rising ids", inserts(0..n)),
        ("2^64 - 1, then rising ids", inserts([MAX_KEY].into_iter().chain(0..n))),
        ("0, then falling ids", inserts([0].into_iter().chain((0..n).rev().map(|i| 1 << 60 | i)))),
        ("16 rising streams", inserts(rising(16))),
        ("1,000 rising streams", inserts(rising(1000))),
        ("1,000 falling streams", inserts(falling(1000))),
        ("100 clocks, at random", inserts(clocks)),
        ("rising ids, a passing outlier", with_outlier(0..n, MAX_KEY)),
        ("16 falling streams, a passing outlier", with_outlier(falling(16), 5 << 47)),
        ("random keys, 99% removed", insert_then_remove_most(&random)),
        ("rising ids, 99% removed", insert_then_remove_most(&Vec::from_iter(0..n))),
        ("one key in and out", (0..n / 2).flat_map(|key| [Insert(key), Remove(key)]).collect()),
    ]
}

/// The keys that an empty set holds after `updates`, in ascending order.
fn final_keys(updates: &[Update]) -> Vec<u64> {
    let mut model = BTreeSet::new();
    for &update in updates {
        match update {
            Insert(key) => model.insert(key),
            Remove(key) => model.remove(&key),
        };
    }
    model.into_iter().collect()
}

/// Returns the nanoseconds per update, and the bytes per key before and after shrinking.
fn round(candidate: &Candidate, updates: &[Update], keys: &[u64]) -> [f64; 3] {
    let (ranks, mut found) = (Vec::from_iter(0..keys.len() as u64), vec![0; keys.len()]);
    let before = malloc_bytes();
    let mut set = (candidate.create)();
    let ns = 1e9 * set.apply_updates(updates) / updates.len() as f64;
    let held = if candidate.role == Role::Ranked { malloc_bytes() - before } else { set.bytes() };
    set.run(Call::Select, &ranks, &mut found, false);
    assert!(found == keys, "{} has the wrong keys", candidate.name);
    set.shrink();
    [ns, held as f64 / keys.len() as f64, set.bytes() as f64 / keys.len() as f64]
}

pub fn run(candidates: &[Candidate], n: usize, rounds: usize) {
    let row = |(name, updates): (&str, Vec<Update>)| {
        progress(&format!("orders: {name}"));
        let (keys, mut results) = (final_keys(&updates), vec![Vec::new(); candidates.len()]);
        for _ in 0..rounds {
            for (candidate, results) in candidates.iter().zip(&mut results) {
                results.push(round(candidate, &updates, &keys));
            }
        }
        let figure = |i: usize, column: usize| median(results[i].iter().map(|row| row[column]));
        let times = (0..candidates.len()).map(|i| number(figure(i, 0)));
        let bytes = |i: usize| match candidates[i].role {
            _ if keys.is_empty() => String::new(),
            Role::Ranked => number(figure(i, 1)),
            _ => bracketed([figure(i, 1), figure(i, 2)]),
        };
        [name.into()].into_iter().chain(times).chain((0..candidates.len()).map(bytes)).collect()
    };
    let columns =
        |unit| candidates.iter().map(move |candidate| format!("{}, {unit}", candidate.name));
    let header: Vec<String> = columns("ns").chain(columns("bytes/key")).collect();
    table(
        &format!("Orders of {n} keys. In brackets: after fs_shrink"),
        &["order"].into_iter().chain(header.iter().map(String::as_str)).collect::<Vec<_>>(),
        &orders(n as u64).into_iter().map(row).collect::<Vec<_>>(),
    );
}
