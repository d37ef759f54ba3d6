//! Fuzzes sequences of calls on a map or a board, and compares the results with a `BTreeMap` and a
//! sorted vector.

#![no_main]

#[path = "../../src/tests/support/checked_map.rs"]
mod checked_map;
#[path = "../../src/tests/support/checked_snapshots.rs"]
mod checked_snapshots;

use checked_map::{CheckedMap, MapLike};
use checked_snapshots::{CheckedSnapshots, HasSnapshots};
use fusionset::{Board, Error, Map, Options, Set, Snapshot};
use libfuzzer_sys::arbitrary::{self, Arbitrary};

/// A number that takes three bytes of input, and can be small, large or close to 2^64.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Number {
    value: i16,
    shift: u8,
}

impl Number {
    fn get(self) -> u64 {
        i64::from(self.value).wrapping_shl(self.shift.into()) as u64
    }
}

/// Evenly spaced numbers, given by a start and a step, so that a few bytes of input can fill many
/// leaves.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Progression(Number, Number);

impl Progression {
    fn terms(self, count: u16) -> Vec<u64> {
        let number = |i: u64| self.0.get().wrapping_add(i.wrapping_mul(self.1.get()));
        (0..u64::from(count % 1000)).map(number).collect()
    }
}

#[derive(Arbitrary, Debug)]
enum Call {
    Put { keys: Progression, values: Progression, count: u16, as_batch: bool },
    Pop { count: u8, is_last: bool },
    RemoveEvery { nth: u8, from: u16 },
    RemoveRange(Number, Number),
    Clone,
    Reload,
    Snapshot,
    Release(u8),
}

fn query_neighbours(CheckedMap { container: map, ranked, .. }: &CheckedMap<Map>) {
    for (rank, &(key, _)) in ranked.iter().enumerate().step_by(13) {
        assert_eq!(map.pred(key), ranked[..rank].last().copied());
        assert_eq!(map.higher(key), ranked.get(rank + 1).copied());
    }
}

fn run<T: MapLike + HasSnapshots>(container: T, query_more: fn(&CheckedMap<T>), calls: Vec<Call>) {
    let mut checked = CheckedMap::new(container);
    let mut snapshots = CheckedSnapshots::new();
    for call in calls.into_iter().take(18) {
        match call {
            Call::Put { keys, values, count, as_batch } => {
                let (keys, values) = (keys.terms(count), values.terms(count));
                match as_batch {
                    true => checked.put_many(&keys, &values),
                    false => keys.into_iter().zip(values).for_each(|entry| checked.put(entry)),
                }
            }
            Call::Pop { count, is_last } => (0..count).for_each(|_| checked.pop(is_last)),
            Call::RemoveEvery { nth, from } => {
                let entries = checked.ranked.iter().skip(from.into()).step_by(usize::from(nth) + 1);
                Vec::from_iter(entries.copied()).iter().for_each(|&(key, _)| checked.remove(key));
            }
            Call::RemoveRange(lo, hi) => checked.remove_range(lo.get()..=hi.get()),
            Call::Clone => checked.container = checked.container.clone(),
            Call::Reload => checked.container = checked.round_trip(),
            Call::Snapshot => snapshots.take(&mut checked.container),
            Call::Release(index) => _ = snapshots.release(index.into()),
        }
        checked.query_all(1 << 15..=1 << 63);
        checked.ranked.iter().step_by(13).for_each(|&entry| checked.query(entry));
        query_more(&checked);
        assert!(snapshots.iter().all(T::is_intact));
    }
    drop(checked);
    snapshots.check();
}

#[derive(Arbitrary, Debug)]
enum ContainerType {
    Map { fusion: bool },
    Board,
}

libfuzzer_sys::fuzz_target!(|input: (ContainerType, Vec<Call>)| match input {
    (ContainerType::Map { fusion }, calls) => {
        let map = Options::new().fusion(fusion).create_map().unwrap();
        run(map, query_neighbours, calls);
    }
    (ContainerType::Board, calls) => run(Board::new(), |_| (), calls),
});
