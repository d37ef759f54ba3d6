//! Calls on a whole set: loading sorted keys, scanning, saving and loading bytes.

use fastrand::Rng;

use crate::library::{Library, Ours};
use crate::report::{median, number, progress, table};
use crate::subject::{Call, Set, Subject, seconds};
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

pub fn run(library: &'static Library, kinds: &[Keys], n: usize, rounds: usize) {
    let row = |kind: &Keys| {
        progress(&format!("bulk: {}", kind.name()));
        let keys = kind.generate(n, &mut Rng::with_seed(4));
        let sorted = sorted_distinct(&keys);
        // Grown key by key, so that its leaves are scattered and not full.
        let mut grown = library.set(0);
        grown.run(Call::Insert, &keys, &mut vec![0; keys.len()], false);
        let mut bytes = vec![1; grown.serialized_size()];

        let round = |_| {
            let (mut built, mut unsorted, mut loaded) =
                (library.set(0), library.set(0), library.set(0));
            let times = [
                seconds(|| built.insert_many(&sorted)),
                scan(&built, &sorted),
                seconds(|| unsorted.insert_many(&keys)),
                scan(&grown, &sorted),
                seconds(|| grown.serialize(&mut bytes)),
                seconds(|| loaded = library.deserialize(&bytes)),
            ];
            for set in [&unsorted, &loaded] {
                scan(set, &sorted);
            }
            (times, Set::bytes(&built))
        };
        let results: Vec<_> = (0..rounds).map(round).collect();
        let times = (0..6).map(|i| 1e9 * median(results.iter().map(|(times, _)| times[i])));
        let totals = times.chain([results[0].1 as f64, bytes.len() as f64]);
        [kind.name()]
            .into_iter()
            .chain(totals.map(|total| number(total / sorted.len() as f64)))
            .collect()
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
