//! Sequences of calls on a map or a board, against a `BTreeMap` and a sorted vector.

#![no_main]

#[path = "../../src/tests/support/checked_map.rs"]
mod checked_map;

use checked_map::{Pair, Table};
use fusionset::{Board, Error, Map, Options};
use libfuzzer_sys::arbitrary::{self, Arbitrary};

/// Small and large numbers, and those beside 2^64, in few bytes.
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

/// Evenly spaced numbers, so that a few bytes of input can fill many leaves.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Stretch(Number, Number);

impl Stretch {
    fn take(self, count: u16) -> Vec<u64> {
        let number = |i: u64| self.0.get().wrapping_add(i.wrapping_mul(self.1.get()));
        (0..u64::from(count % 1000)).map(number).collect()
    }
}

#[derive(Arbitrary, Debug)]
enum Call {
    Put { keys: Stretch, values: Stretch, count: u16, as_batch: bool },
    RemoveEvery { nth: u8, from: u16 },
    RemoveRange(Number, Number),
    Copy,
    Reload,
}

/// Puts a value for each key, and says how many keys were new. Only a map has it.
type Batch<T> = fn(&mut T, &[u64], &[u64]) -> Result<u64, Error>;

fn query_neighbours(Pair { subject: map, ranked, .. }: &Pair<Map>) {
    for (rank, &(key, _)) in ranked.iter().enumerate().step_by(13) {
        assert_eq!(map.pred(key), ranked[..rank].last().copied());
        assert_eq!(map.higher(key), ranked.get(rank + 1).copied());
    }
}

fn run<T: Table>(table: T, batch: Option<Batch<T>>, query_more: fn(&Pair<T>), calls: Vec<Call>) {
    let mut pair = Pair::of(table);
    for call in calls.into_iter().take(12) {
        match call {
            Call::Put { keys, values, count, as_batch } => {
                let (keys, values) = (keys.take(count), values.take(count));
                let entries = keys.iter().copied().zip(values.iter().copied());
                if let Some(batch) = batch.filter(|_| as_batch) {
                    let added = entries.filter(|&entry| pair.expect(entry).is_none()).count();
                    assert_eq!(batch(&mut pair.subject, &keys, &values).unwrap(), added as u64);
                } else {
                    entries.for_each(|entry| pair.put(entry));
                }
            }
            Call::RemoveEvery { nth, from } => {
                let entries = pair.ranked.iter().skip(from.into()).step_by(usize::from(nth) + 1);
                Vec::from_iter(entries.copied()).iter().for_each(|&(key, _)| pair.remove(key));
            }
            Call::RemoveRange(lo, hi) => pair.remove_range(lo.get()..=hi.get()),
            Call::Copy => pair.subject = pair.subject.clone(),
            Call::Reload => pair.subject = pair.reloaded(),
        }
        pair.query_all(1 << 15..=1 << 63);
        pair.ranked.iter().step_by(13).for_each(|&entry| pair.query(entry));
        query_more(&pair);
    }
}

#[derive(Arbitrary, Debug)]
enum Kind {
    Map { fusion: bool },
    Board,
}

libfuzzer_sys::fuzz_target!(|input: (Kind, Vec<Call>)| match input {
    (Kind::Map { fusion }, calls) => {
        let map = Options::new().fusion(fusion).create_map().unwrap();
        run(map, Some(Map::insert_many), query_neighbours, calls);
    }
    (Kind::Board, calls) => run(Board::new(), None, |_| (), calls),
});
