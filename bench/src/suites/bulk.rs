//! Calls on a whole set: loading sorted keys, scanning, saving and loading bytes.

use fastrand::Rng;

use crate::library::{Library, Ours};
use crate::report::{bracketed, median, progress, table};
use crate::set::{Set, seconds};
use crate::workload::{Keys, sorted_distinct};

/// Reads the set through a buffer, as a user would, and gives the seconds spent in the library.
fn scan(set: &Ours, expected: &[u64]) -> f64 {
    let mut buffer = [0; 1024];
    let read = |(i, keys): (usize, &[u64])| {
        let mut count = 0;
        let time = seconds(|| count = set.slice(1024 * i as u64, &mut buffer));
        assert!(buffer[..count] == *keys, "the scan is wrong");
        time
    };
    expected.chunks(1024).enumerate().map(read).sum()
}

/// The ns a key of each call, then the bytes a key of a loaded and of a saved set.
fn round(library: &'static Library, keys: &[u64], sorted: &[u64], grown: &Ours) -> Vec<f64> {
    let mut bytes = vec![1; grown.serialized_size()];
    let (mut built, mut unsorted, mut loaded) = (library.set(0), library.set(0), library.set(0));
    let times = [
        seconds(|| built.insert_many(sorted)),
        scan(&built, sorted),
        seconds(|| unsorted.insert_many(keys)),
        scan(grown, sorted),
        seconds(|| grown.serialize(&mut bytes)),
        seconds(|| loaded = library.deserialize(&bytes)),
    ];
    for set in [&unsorted, &loaded] {
        scan(set, sorted);
    }
    let totals = times.map(|time| 1e9 * time).into_iter();
    let totals = totals.chain([Set::bytes(&built) as f64, bytes.len() as f64]);
    totals.map(|total| total / sorted.len() as f64).collect()
}

/// A row for each kind of keys. The figures of the libraries after the first are in brackets.
pub fn run(libraries: &[&'static Library], kinds: &[Keys], n: usize, rounds: usize) {
    let row = |kind: &Keys| {
        progress(&format!("bulk: {}", kind.name()));
        let keys = kind.generate(n, &mut Rng::with_seed(4));
        let sorted = sorted_distinct(&keys);
        let grown: Vec<Ours> = libraries.iter().map(|library| library.grown(&keys)).collect();

        let mut results = vec![Vec::new(); libraries.len()];
        for _ in 0..rounds {
            for (i, library) in libraries.iter().enumerate() {
                results[i].push(round(library, &keys, &sorted, &grown[i]));
            }
        }
        let cell = |column: usize| {
            bracketed(results.iter().map(|rounds| median(rounds.iter().map(|row| row[column]))))
        };
        [kind.name()].into_iter().chain((0..8).map(cell)).collect()
    };
    let header = [
        "ns per key",
        "sorted load",
        "scan of that",
        "unsorted load",
        "scan, grown key by key",
        "serialize",
        "deserialize",
        "bytes/key, loaded",
        "saved",
    ];
    table(&format!("Whole sets of {n} keys"), &header, &kinds.iter().map(row).collect::<Vec<_>>());
}
