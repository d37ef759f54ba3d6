//! Sequences of calls, against a sorted vector. `FUSIONSET_ISA` picks the instruction set.

#![no_main]

use std::collections::BTreeMap;

use fusionset::{Options, Set};
use libfuzzer_sys::arbitrary::{self, Arbitrary};

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Key {
    Any(u64),
    Shifted {
        value: i16,
        by: u8,
    },
    /// Beside a key of the set.
    Near {
        rank: u16,
        by: i8,
    },
}

/// Evenly spaced keys, so that a few bytes of input can fill many leaves.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Stretch {
    start: Key,
    step: Key,
    count: u16,
}

#[derive(Arbitrary, Debug)]
enum Call {
    Insert(Key),
    Remove(Key),
    InsertEach(Stretch),
    InsertMany(Stretch),
    RemoveEvery {
        nth: u8,
        from: u16,
        backwards: bool,
    },
    RemoveRange(Key, Key),
    /// A range into a set, or copies into a multiset.
    InsertRun(Key, u16),
    RemoveCopies(Key, u8),
    /// Adds 2^bits copies and takes them out again, which leaves its mark on the leaves.
    PassWeight {
        key: Key,
        bits: u8,
    },
    Combine {
        op: u8,
        with: Stretch,
    },
    Query(Key),
    Shrink,
    Reload,
}

struct Pair {
    set: Set,
    model: Vec<u64>,
}

impl Pair {
    fn key(&self, key: Key) -> u64 {
        match key {
            Key::Any(key) => key,
            Key::Shifted { value, by } => i64::from(value).wrapping_shl(by.into()) as u64,
            Key::Near { rank, by } => {
                let key = self.model.get(usize::from(rank) % self.model.len().max(1));
                key.unwrap_or(&0).wrapping_add_signed(by.into())
            }
        }
    }

    fn keys(&self, Stretch { start, step, count }: Stretch) -> Vec<u64> {
        let (start, step) = (self.key(start), self.key(step));
        let count = u64::from(count % 3000).min(6000u64.saturating_sub(self.set.len()));
        (0..count).map(|i| start.wrapping_add(i.wrapping_mul(step))).collect()
    }

    fn inserted(&mut self, keys: &[u64], added: u64) {
        let before = self.model.len();
        self.model.extend(keys);
        self.model.sort();
        if !self.set.options().is_multi() {
            self.model.dedup();
        }
        assert_eq!(added, (self.model.len() - before) as u64);
    }

    fn insert_each(&mut self, keys: &[u64]) {
        let added = keys.iter().filter(|&&key| self.set.insert(key)).count();
        self.inserted(keys, added as u64);
    }

    fn remove(&mut self, key: u64) {
        let found = self.model.binary_search(&key).map(|i| self.model.remove(i));
        assert_eq!(self.set.remove(key), found.is_ok());
    }

    fn query(&self, key: u64) {
        let (set, at) = (&self.set, |rank: usize| self.model.get(rank).copied());
        let rank = self.model.partition_point(|&other| other < key);
        let after = self.model.partition_point(|&other| other <= key);
        assert_eq!((set.rank(key), set.count(key)), (rank as u64, (after - rank) as u64));
        assert_eq!((set.pred(key), set.succ(key)), (at(rank.wrapping_sub(1)), at(rank)));
        assert_eq!((set.select(rank as u64), set.higher(key)), (at(rank), at(after)));
        let mut batch = [None];
        set.succ_many(&[key], &mut batch);
        assert_eq!(batch, [at(rank)]);
        if let Ok(absent) = set.select_absent(key) {
            let skip = |value: u64, &present: &u64| value.checked_add(u64::from(present <= value));
            assert_eq!(absent, self.model.iter().try_fold(key, skip));
        }
    }

    fn combine(&mut self, op: u8, keys: &[u64]) {
        type Change = fn(&mut Set, &Set) -> Result<(), fusionset::Error>;
        let changes: [Change; 4] =
            [Set::union_with, Set::intersect_with, Set::subtract, Set::symmetric_difference_with];
        let kept = [u64::max, u64::min, u64::saturating_sub, u64::abs_diff][usize::from(op % 4)];

        let mut other = self.set.options().create().unwrap();
        other.extend(keys);
        let mut copies = BTreeMap::<u64, (u64, u64)>::new();
        self.model.iter().for_each(|&key| copies.entry(key).or_default().0 += 1);
        other.iter().for_each(|key| copies.entry(key).or_default().1 += 1);
        assert_eq!(other.is_subset(&self.set), copies.values().all(|(a, b)| a >= b));
        assert_eq!(other.is_disjoint(&self.set), copies.values().all(|(a, b)| a * b == 0));

        changes[usize::from(op % 4)](&mut self.set, &other).unwrap();
        self.model =
            copies.iter().flat_map(|(&key, &(a, b))| vec![key; kept(a, b) as usize]).collect();
    }

    fn call(&mut self, call: Call) {
        match call {
            Call::Insert(key) => self.insert_each(&[self.key(key)]),
            Call::Remove(key) => self.remove(self.key(key)),
            Call::InsertEach(stretch) => self.insert_each(&self.keys(stretch)),
            Call::InsertMany(stretch) => {
                let keys = self.keys(stretch);
                let added = self.set.insert_many(&keys).unwrap();
                self.inserted(&keys, added);
            }
            Call::RemoveEvery { nth, from, backwards } => {
                let chosen = self.model.iter().skip(from.into()).step_by(usize::from(nth) + 1);
                let mut keys: Vec<u64> = chosen.copied().collect();
                if backwards {
                    keys.reverse();
                }
                keys.into_iter().for_each(|key| self.remove(key));
            }
            Call::RemoveRange(lo, hi) => {
                let (range, before) = (self.key(lo)..=self.key(hi), self.model.len());
                self.model.retain(|key| !range.contains(key));
                assert_eq!(self.set.remove_range(range), (before - self.model.len()) as u64);
            }
            Call::InsertRun(key, len) => {
                let (key, len) = (self.key(key), u64::from(len % 6000));
                if self.set.insert_copies(key, len).is_ok() {
                    self.inserted(&vec![key; len as usize], len);
                } else {
                    let range = key..=key.saturating_add(len);
                    let added = self.set.insert_range(range.clone()).unwrap();
                    self.inserted(&Vec::from_iter(range), added);
                }
            }
            Call::RemoveCopies(key, copies) => {
                let key = self.key(key);
                if let Ok(removed) = self.set.remove_copies(key, copies.into()) {
                    let start = self.model.partition_point(|&other| other < key);
                    let equal = self.model[start..].iter().take_while(|&&other| other == key);
                    assert_eq!(removed, equal.take(copies.into()).count() as u64);
                    self.model.drain(start..start + removed as usize);
                }
            }
            Call::PassWeight { key, bits } => {
                let (key, copies) = (self.key(key), 1 << (bits % 63));
                if self.set.insert_copies(key, copies).is_ok() {
                    assert!(self.set.check() && self.set.len() == self.model.len() as u64 + copies);
                    assert_eq!(self.set.remove_copies(key, copies).unwrap(), copies);
                }
            }
            Call::Combine { op, with } => self.combine(op, &self.keys(with)),
            Call::Query(key) => self.query(self.key(key)),
            Call::Shrink => self.set.shrink().unwrap(),
            Call::Reload => {
                let mut bytes = vec![0; self.set.serialized_size()];
                self.set.serialize(&mut bytes).unwrap();
                assert!(bytes.len() <= self.set.memory_usage());
                self.set = Set::deserialize(&bytes).unwrap();
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (bool, bool, Vec<Call>)| {
    let (multi, fusion, calls) = input;
    let set = Options::new().multi(multi).fusion(fusion).create().unwrap();
    let mut pair = Pair { set, model: Vec::new() };
    for call in calls.into_iter().take(16) {
        pair.call(call);
        assert!(pair.set.check());
    }
    assert!(pair.set.iter().eq(pair.model));
});
