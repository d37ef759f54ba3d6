//! Tests that memory follows what a set and its live snapshots can see.

use super::set_configs;
use crate::raw::Shareable;
use crate::tests::{Rng, default_config, set_of};
use crate::{Set, Snapshot};

/// A set of random keys, and those keys.
struct Churn {
    set: Set,
    keys: Vec<u64>,
    rng: Rng,
}

impl Churn {
    fn new(mut set: Set, len: usize) -> Self {
        let mut rng = Rng(65);
        let keys: Vec<_> =
            (0..len).map(|_| rng.next()).inspect(|&key| _ = set.insert(key)).collect();
        Self { set, keys, rng }
    }

    /// Replaces `count` random keys with new ones.
    fn replace(&mut self, count: usize) {
        for _ in 0..count {
            let (index, new) = (self.rng.below(self.keys.len() as u64), self.rng.next());
            assert!(self.set.remove(std::mem::replace(&mut self.keys[index as usize], new)));
            self.set.insert(new);
        }
    }

    /// The memory of the set, over that of a `twin` that has had the same updates and no snapshot.
    fn over(&self, twin: &Self) -> f64 {
        assert!(self.set.check() && self.set == twin.set);
        self.set.memory_usage() as f64 / twin.set.memory_usage() as f64
    }
}

/// Short snapshots either overlap, or leave the old one as the newest for a while.
#[test]
fn an_old_snapshot_does_not_keep_what_short_ones_leave_behind() {
    for (config, overlap) in set_configs().into_iter().flat_map(|c| [(c, false), (c, true)]) {
        let [mut churn, mut twin] = [(); 2].map(|()| Churn::new(set_of(config, []), 10_000));
        let (old, mut short) = (churn.set.snapshot().unwrap(), None);
        for _ in 0..1000 {
            short = Some(churn.set.snapshot().unwrap());
            churn.replace(2);
            short.take_if(|_| !overlap);
            churn.replace(2);
        }
        twin.replace(4000);
        assert!((1.5..2.3).contains(&churn.over(&twin)), "{}, {config:?}", churn.over(&twin));

        drop((old, short));
        churn.replace(1000);
        twin.replace(1000);
        assert!(churn.over(&twin) < 1.15 && !churn.set.raw.shares_nodes(), "{config:?}");
    }
}

/// There is never a moment without a snapshot, in which the pools could be compacted at will.
#[test]
fn a_drained_set_shrinks_under_snapshots_that_overlap() {
    for config in set_configs() {
        let [mut churn, mut twin] = [(); 2].map(|()| Churn::new(set_of(config, []), 30_000));
        let mut newest = churn.set.snapshot().unwrap();
        for _ in 0..150 {
            for it in [&mut churn, &mut twin] {
                let kept = it.keys.len().saturating_sub(300).max(3000);
                it.set.remove_many(&it.keys.split_off(kept));
                it.replace(10);
            }
            assert!(std::mem::replace(&mut newest, churn.set.snapshot().unwrap()).len() >= 3000);
        }
        assert!(churn.over(&twin) < 4.0 && newest.check(), "{}, {config:?}", churn.over(&twin));
    }
}

#[test]
fn a_small_old_snapshot_does_not_keep_a_large_set_that_is_cleared() {
    // The large snapshots are released at different points of the writer's sweep.
    for (changes, later_snapshots) in [(1000, 0), (0, 0), (1000, 1), (1000, 2), (1000, 3)] {
        let mut set = set_of(default_config(), (0..100).map(|i| i << 40));
        let small = set.snapshot().unwrap();
        let mut churn = Churn::new(set, 50_000);
        let mut large = vec![churn.set.snapshot().unwrap()];
        churn.replace(changes);
        for _ in 0..later_snapshots {
            large.push(churn.set.snapshot().unwrap());
            churn.replace(1);
        }
        drop(large);
        churn.set.clear();
        assert!(churn.set.memory_usage() < 20_000 && small.len() == 100 && small.check());

        drop(small);
        churn.set.clear();
        assert_eq!(churn.set.memory_usage(), Set::new().memory_usage());
    }
}

#[test]
fn removing_a_range_returns_memory_right_after_a_release() {
    let mut churn = Churn::new(set_of(default_config(), []), 100_000);
    let snapshot = churn.set.snapshot().unwrap();
    churn.replace(100);
    drop(snapshot);
    churn.set.remove_range(u64::MAX / 100..);
    assert!(churn.set.memory_usage() < 3 * churn.set.clone().memory_usage());
}

#[test]
fn snapshots_that_come_and_go_leave_nothing_behind() {
    let mut churn = Churn::new(set_of(default_config(), []), 1000);
    let old: Vec<Snapshot<Set>> =
        (0..50).map(|_| (churn.replace(1), churn.set.snapshot().unwrap()).1).collect();
    let peak_in = |rounds, churn: &mut Churn| {
        let round = |round: usize| {
            let _snapshot = churn.set.snapshot().unwrap();
            let key = round as u64 / 4;
            _ = round.is_multiple_of(2) || churn.set.remove(key) || churn.set.insert(key);
            churn.set.memory_usage()
        };
        (0..rounds).map(round).max().unwrap()
    };
    let early = peak_in(1000, &mut churn);
    assert!(peak_in(20_000, &mut churn) < early * 3 / 2 && old.iter().all(|it| it.check()));
}

/// The size decides how algebra reads a set, and a handle's would pass for that of a bitmap.
#[test]
fn a_snapshot_counts_only_its_handle_but_knows_the_size_of_its_nodes() {
    let mut set = Churn::new(set_of(default_config(), []), 10_000).set;
    let snapshot = set.snapshot().unwrap();
    assert!(snapshot.memory_usage() <= 320 && snapshot.raw.bytes() == set.raw.bytes());
}

#[test]
fn reclaiming_keeps_up_with_range_removals() {
    let mut set = Set::from_iter((0..1_000_000).map(|i| i << 44));
    let (full_bytes, mut newest) = (set.memory_usage(), set.snapshot().unwrap());
    while set.len() > 50_000 {
        set.remove_range(..set.select(3000).unwrap());
        newest = set.snapshot().unwrap();
    }
    assert!(set.memory_usage() < full_bytes / 3 && newest.len() == set.len());
}

#[test]
fn the_records_of_many_snapshots_go_with_them() {
    let mut churn = Churn::new(set_of(default_config(), []), 30);
    let mut snapshots = Vec::new();
    for _ in 0..20_000 {
        snapshots.push(churn.set.snapshot().unwrap());
        churn.replace(1);
    }
    snapshots.truncate(1);
    churn.replace(30_000);
    assert!(churn.set.memory_usage() < 20_000 && snapshots[0].check());
}
