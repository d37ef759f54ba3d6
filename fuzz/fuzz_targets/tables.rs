//! Sequences of calls on a map and a board at once, against a `BTreeMap`. The board's members and
//! scores are the map's keys and values.

#![no_main]

use std::collections::BTreeMap;

use fusionset::{Board, Map, Options};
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
    RemoveKeys(Number, Number),
    RemoveScores(Number, Number),
    Copy,
    Reload,
}

struct Trio {
    map: Map,
    board: Board,
    model: BTreeMap<u64, u64>,
}

impl Trio {
    fn call(&mut self, call: Call) {
        let Self { map, board, model } = self;
        match call {
            Call::Put { keys, values, count, as_batch } => {
                let (keys, values) = (keys.take(count), values.take(count));
                for (&key, &value) in keys.iter().zip(&values) {
                    let old = model.insert(key, value);
                    assert!(
                        board.insert(key, value) == old
                            && (as_batch || map.insert(key, value) == old)
                    );
                }
                if as_batch {
                    assert_eq!(map.len() + map.insert_many(&keys, &values).unwrap(), board.len());
                }
            }
            Call::RemoveEvery { nth, from } => {
                let keys = model.keys().copied().skip(from.into()).step_by(usize::from(nth) + 1);
                for key in Vec::from_iter(keys) {
                    assert_eq!([map.remove(key), board.remove(key)], [model.remove(&key); 2]);
                }
            }
            Call::RemoveKeys(lo, hi) => {
                let range = lo.get()..=hi.get();
                model.retain(|&key, _| !range.contains(&key) || board.remove(key).is_none());
                assert_eq!(map.len() - map.remove_range(range), board.len());
            }
            Call::RemoveScores(lo, hi) => {
                let range = lo.get()..=hi.get();
                model.retain(|&key, score| !range.contains(score) || map.remove(key).is_none());
                assert_eq!(board.len() - board.remove_range(range), map.len());
            }
            Call::Copy => (*map, *board) = (map.clone(), board.clone()),
            Call::Reload => {
                let mut bytes = vec![0; map.serialized_size()];
                assert!(map.serialize(&mut bytes).unwrap() <= map.memory_usage());
                *map = Map::deserialize(&bytes).unwrap();
                board.serialize(&mut bytes).unwrap();
                *board = Board::deserialize(&bytes).unwrap();
            }
        }
    }

    fn audit(&self) {
        let Self { map, board, model } = self;
        let mut entries: Vec<_> = model.iter().map(|(&key, &value)| (key, value)).collect();
        assert!(map.check() && map.iter().eq(entries.iter().copied()));
        for (rank, &(key, value)) in entries.iter().enumerate().step_by(13) {
            assert_eq!((map.rank(key), map.get(key)), (rank as u64, Some(value)));
            assert_eq!(map.pred(key), entries[..rank].last().copied());
            assert_eq!(map.higher(key), entries.get(rank + 1).copied());
        }
        entries.sort_by_key(|&(_, score)| score);
        assert!(board.check() && board.iter().eq(entries.iter().copied()));
        for (rank, &(member, score)) in entries.iter().enumerate().step_by(13) {
            assert_eq!(board.rank(member), Some(rank as u64));
            assert_eq!(board.below(score), entries.partition_point(|entry| entry.1 < score) as u64);
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (bool, Vec<Call>)| {
    let map = Options::new().fusion(input.0).create_map().unwrap();
    let mut trio = Trio { map, board: Board::new(), model: BTreeMap::new() };
    for call in input.1.into_iter().take(12) {
        trio.call(call);
        trio.audit();
    }
});
