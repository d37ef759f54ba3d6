//! The `bulk` suite, which times loading an array of keys, scanning, serializing and deserializing.

use fastrand::Rng;

use crate::library::{Library, LibrarySet};
use crate::measure::seconds;
use crate::report::{bracketed, median, progress, table};
use crate::set::Set;
use crate::workload::{Distribution, sorted_distinct};

/// Reads the whole set through a buffer, and returns the seconds spent in the library.
fn scan(set: &LibrarySet, expected: &[u64]) -> f64 {
    let mut buffer = [0; 1024];
    let read = |(i, keys): (usize, &[u64])| {
        let mut count = 0;
        let time = seconds(|| count = set.slice(1024 * i as u64, &mut buffer));
        assert!(buffer[..count] == *keys, "the scan is wrong");
        time
    };
    expected.chunks(1024).enumerate().map(read).sum()
}

/// Returns the nanoseconds per key of each operation, then the bytes per key of the set loaded from
/// sorted keys, and then those of the serialized set.
fn round(
    library: &'static Library,
    keys: &[u64],
    sorted: &[u64],
    inserted: &LibrarySet,
) -> Vec<f64> {
    let mut bytes = vec![1; inserted.serialized_size()];
    let (mut from_sorted, mut from_unsorted, mut deserialized) =
        (library.set(0), library.set(0), library.set(0));
    let times = [
        seconds(|| from_sorted.insert_many(sorted)),
        scan(&from_sorted, sorted),
        seconds(|| from_unsorted.insert_many(keys)),
        scan(inserted, sorted),
        seconds(|| inserted.serialize(&mut bytes)),
        seconds(|| deserialized = library.deserialize(&bytes)),
    ];
    for set in [&from_unsorted, &deserialized] {
        scan(set, sorted);
    }
    let totals = times.map(|time| 1e9 * time).into_iter();
    let totals = totals.chain([Set::bytes(&from_sorted) as f64, bytes.len() as f64]);
    totals.map(|total| total / sorted.len() as f64).collect()
}

/// Prints a row for each distribution. The released build's figures are in brackets.
pub fn run(
    libraries: &[&'static Library],
    distributions: &[Distribution],
    n: usize,
    rounds: usize,
) {
    let row = |distribution: &Distribution| {
        progress(&format!("bulk: {}", distribution.name()));
        let keys = distribution.generate(n, &mut Rng::with_seed(4));
        let sorted = sorted_distinct(&keys);
        let inserted: Vec<LibrarySet> =
            libraries.iter().map(|library| library.set_by_inserts(&keys)).collect();

        let mut results = vec![Vec::new(); libraries.len()];
        for _ in 0..rounds {
            for (i, library) in libraries.iter().enumerate() {
                results[i].push(round(library, &keys, &sorted, &inserted[i]));
            }
        }
        let cell = |column: usize| {
            bracketed(results.iter().map(|rounds| median(rounds.iter().map(|row| row[column]))))
        };
        [distribution.name()].into_iter().chain((0..8).map(cell)).collect()
    };
    let header = [
        "ns per key",
        "sorted load",
        "scan after sorted load",
        "unsorted load",
        "scan after single inserts",
        "serialize",
        "deserialize",
        "bytes/key, loaded",
        "bytes/key, saved",
    ];
    table(
        &format!("Bulk operations on {n} keys"),
        &header,
        &distributions.iter().map(row).collect::<Vec<_>>(),
    );
}
