//! Fuzzes sequences of calls on a plain set or a multiset, and compares the results with a sorted
//! vector. The environment variable `FUSIONSET_ISA` selects the instruction set.

#![no_main]

#[path = "../../src/tests/support/checked_set.rs"]
mod checked_set;
#[path = "../../src/tests/support/checked_snapshots.rs"]
mod checked_snapshots;

use checked_set::CheckedSet;
use checked_snapshots::CheckedSnapshots;
use fusionset::{Board, Error, Map, Options, Set, Snapshot};
use libfuzzer_sys::arbitrary::{self, Arbitrary};

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Key {
    Any(u64),
    Shifted {
        value: i16,
        by: u8,
    },
    /// A small distance from a key that is in the set.
    Near {
        rank: u16,
        by: i8,
    },
}

/// Evenly spaced keys, so that a few bytes of input can fill many leaves.
#[derive(Arbitrary, Clone, Copy, Debug)]
struct Progression {
    start: Key,
    step: Key,
    count: u16,
}

#[derive(Arbitrary, Debug)]
enum Call {
    Insert(Key),
    Remove(Key),
    Pop {
        count: u8,
        is_last: bool,
    },
    InsertEach(Progression),
    InsertMany(Progression),
    RemoveEvery {
        nth: u8,
        from: u16,
        backwards: bool,
        as_batch: bool,
    },
    RemoveRange(Key, Key),
    /// Inserts a range into a plain set, or copies of the key into a multiset.
    InsertRangeOrCopies(Key, u16),
    RemoveCopies(Key, u8),
    /// Inserts 2^bits copies and removes them again. The keys end up the same, but their leaf may
    /// have split or changed its width of count.
    ToggleHeavyKey {
        key: Key,
        bits: u8,
    },
    Combine {
        op: u8,
        with: Progression,
    },
    Query(Key, Key),
    Shrink,
    Reload,
    Clear,
    Snapshot,
    Release(u8),
    /// Makes the set equal to one of its snapshots, by two operations in place.
    Restore(u8),
}

impl CheckedSet {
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

    fn keys(&self, Progression { start, step, count }: Progression) -> Vec<u64> {
        let (start, step) = (self.key(start), self.key(step));
        let count = u64::from(count % 3000).min(6000u64.saturating_sub(self.set.len()));
        (0..count).map(|i| start.wrapping_add(i.wrapping_mul(step))).collect()
    }

    fn call(&mut self, call: Call, snapshots: &mut CheckedSnapshots<Set>) {
        match call {
            Call::Insert(key) => self.insert(self.key(key)),
            Call::Remove(key) => self.remove(self.key(key)),
            Call::Pop { count, is_last } => (0..count).for_each(|_| self.pop(is_last)),
            Call::InsertEach(progression) => {
                self.keys(progression).iter().for_each(|&key| self.insert(key))
            }
            Call::InsertMany(progression) => self.insert_many(&self.keys(progression)),
            Call::RemoveEvery { nth, from, backwards, as_batch } => {
                let chosen = self.model.iter().skip(from.into()).step_by(usize::from(nth) + 1);
                let mut keys: Vec<u64> = chosen.copied().collect();
                if backwards {
                    keys.reverse();
                }
                match as_batch {
                    true => self.remove_many(&keys),
                    false => keys.into_iter().for_each(|key| self.remove(key)),
                }
            }
            Call::RemoveRange(lo, hi) => self.remove_range(self.key(lo), self.key(hi)),
            Call::InsertRangeOrCopies(key, len) => {
                self.insert_range_or_copies(self.key(key), u64::from(len % 6000))
            }
            Call::RemoveCopies(key, copies) => self.remove_copies(self.key(key), copies.into()),
            Call::ToggleHeavyKey { key, bits } => {
                let (key, copies) = (self.key(key), 1 << (bits % 63));
                if self.set.insert_copies(key, copies).is_ok() {
                    assert!(self.set.check() && self.set.len() == self.model.len() as u64 + copies);
                    assert_eq!(self.set.remove_copies(key, copies).unwrap(), copies);
                }
            }
            Call::Combine { op, with } => self.combine(usize::from(op % 4), &self.keys(with)),
            Call::Query(lo, hi) => {
                let (lo, hi) = (self.key(lo), self.key(hi));
                self.query(lo);
                self.query_absent(lo);
                self.query_batches(&[lo, hi]);
                self.query_range(lo, hi, hi as usize % 600);
            }
            Call::Shrink => self.set.shrink().unwrap(),
            Call::Reload => self.set = self.round_trip(),
            Call::Clear => {
                self.set.clear();
                self.model.clear();
            }
            Call::Snapshot if self.set.options().is_worst_case() => {
                assert!(matches!(self.set.snapshot(), Err(Error::Unsupported)));
            }
            Call::Snapshot => snapshots.take(&mut self.set),
            Call::Release(index) => _ = snapshots.release(index.into()),
            Call::Restore(index) => {
                let Some(snapshot) = snapshots.iter().nth(usize::from(index % 4)) else { return };
                self.set.subtract(&(&self.set - snapshot)).unwrap();
                self.set.union_with(snapshot).unwrap();
                self.model = snapshot.iter().collect();
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Vec<Call>)| {
    let (flags, calls) = (input.0 % 5, input.1);
    let options =
        Options::new().multi(flags & 1 != 0).fusion(flags & 2 != 0).worst_case(flags == 4);
    let mut checked = CheckedSet::new(options.create().unwrap(), options.is_multi());
    let mut snapshots = CheckedSnapshots::new();
    for call in calls.into_iter().take(24) {
        checked.call(call, &mut snapshots);
        assert!(checked.set.check());
    }
    assert!(checked.set.iter().eq(checked.model));
    drop(checked.set);
    snapshots.check();
});
