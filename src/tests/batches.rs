//! Tests of the calls that take many keys at once: appending, ranges, and the pipelined queries and
//! updates of large containers.

use std::collections::BTreeSet;

use super::support::allocator::TestHeap;
use super::{Rng, all_configs, configs, default_config, has_vector_nodes, set_of};
use crate::raw::{ContainerConfig, NodeKind};
use crate::{Map, Set};

/// Returns `count` sorted keys from `start` up. The gaps between them are below `gap`, or 1 if that
/// is 0, and a gap of 0 repeats a key.
fn rising(start: u64, count: u64, gap: u64, rng: &mut Rng) -> Vec<u64> {
    let step = |key: &mut u64, _| {
        *key += if gap == 0 { 1 } else { rng.below(gap) };
        Some(*key)
    };
    (0..count).scan(start, step).collect()
}

fn has_snapshots(config: &ContainerConfig) -> bool {
    config.nodes != NodeKind::WorstCase
}

/// The batches change in density, may repeat keys, and may start among the set's last keys.
#[test]
fn rising_batches_follow_the_model() {
    let rng = &mut Rng(34);
    for config in all_configs() {
        let (mut set, mut model, mut snapshots) = (set_of(config, [1000]), vec![1000], Vec::new());
        for _ in 0..60 {
            let gap = [0, 0, 3, 30, 5000, 1 << 45][rng.below(6) as usize];
            let start = model[model.len() - 1] - rng.below(2) * rng.below(20);
            let batch = rising(start, rng.below(1500) >> rng.below(7), gap, rng);
            if has_snapshots(&config) && rng.below(8) == 0 {
                snapshots.push((set.snapshot().unwrap(), model.clone()));
            }
            let before = model.len();
            model.extend(&batch);
            model.sort();
            model.dedup_by(|a, b| a == b && !config.multi);
            assert_eq!(set.insert_many(&batch).unwrap(), (model.len() - before) as u64);
            assert!(set.check());
        }
        assert!(set.iter().eq(model));
        assert!(snapshots.into_iter().all(|(snapshot, model)| snapshot.iter().eq(model)));
    }
}

#[test]
fn rising_batches_leave_full_leaves() {
    for gap in [0, 30, 1 << 40] {
        let (mut set, keys) = (Set::new(), rising(0, 200_000, gap, &mut Rng(35)));
        keys.chunks(1000).for_each(|batch| _ = set.insert_many(batch).unwrap());
        let (nodes, fewest) = (set.raw.nodes(), set.clone().raw.nodes());
        assert!(nodes <= fewest + fewest / 32, "{nodes} for {fewest} at {gap}");
    }
}

/// The first batch takes the counts past 32 bits, and the second would pass the limit.
#[test]
fn a_rising_batch_follows_heavy_keys() {
    for config in configs(true) {
        for weight in [(1 << 31) - 500, i64::MAX as u64 - 1500] {
            let mut set = set_of(config, 0..100);
            set.insert_copies(99, weight).unwrap();
            set.insert_many(&Vec::from_iter(100..1100)).unwrap();
            assert!(set.check() && set.rank(1000) == weight + 1000);
            let fits = set.insert_many(&Vec::from_iter(1100..2100)).is_ok();
            assert!(set.check() && fits == (weight < 1 << 31));
        }
    }
}

/// Runs `update` on a set of `old` keys with each allocation failing in turn, with and without a
/// snapshot. Every failure must leave the old keys, and no others than the `new`.
fn check_failures(
    config: ContainerConfig,
    old: &[u64],
    new: &[u64],
    update: impl Fn(&mut Set) -> Result<u64, crate::Error>,
) {
    let (heap, all) = (TestHeap::default(), BTreeSet::from_iter([old, new].concat()));
    for takes_snapshot in [false, has_snapshots(&config)] {
        let attempt = |allocations| {
            let mut set = set_of(ContainerConfig { allocator: heap.allocator(), ..config }, []);
            set.insert_many(old).unwrap();
            let snapshot = takes_snapshot.then(|| set.snapshot().unwrap());
            let is_done = heap.with_limit(allocations, || update(&mut set)).is_some();
            assert!(set.check() && old.iter().all(|&key| set.contains(key)));
            assert!(set.iter().all(|key| all.contains(&key)));
            assert!(!is_done || set.len() == all.len() as u64);
            assert!(snapshot.is_none_or(|snapshot| snapshot.iter().eq(old.iter().copied())));
            is_done
        };
        assert!((0..).position(attempt).unwrap() > 0 && heap.live_bytes.get() == 0);
    }
}

#[test]
fn a_failed_rising_batch_keeps_the_old_keys() {
    let keys = Vec::from_iter((0..1000).map(|i| i << 50));
    for config in all_configs() {
        for (old, new) in [keys.split_at(30), keys.split_at(600)] {
            check_failures(config, old, new, |set| set.insert_many(new));
        }
    }
}

/// Such a range is inserted in place, and splits the leaves of the sparse keys as it goes.
#[test]
fn a_range_among_sparse_keys_keeps_them() {
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for (origin, gap) in [(0, 400), (77, 30), (1 << 63, 3000), (u64::MAX - 2_000_000, 1000)] {
            let old = Vec::from_iter((0..2000).map(|i| origin + i * gap));
            let range = origin + 9 * gap + 5..origin + 9 * gap + 20_000;
            let new = Vec::from_iter(range.clone());
            check_failures(config, &old, &new, |set| set.insert_range(range.clone()));
        }
    }
}

/// Making room for the split of a leaf must not merge that leaf, nor leave it underfull beside
/// another. Each round thins some leaves to a few keys, and then adds or toggles a run in one.
#[test]
fn runs_are_combined_with_underfull_leaves() {
    const LEAF: u64 = 88;
    let rng = &mut Rng(40);
    for round in 0..600 {
        let leaves = 17 + rng.below(30);
        let mut model = BTreeSet::from_iter((0..leaves * LEAF).map(|i| i << 20));
        let target = ((14 + rng.below(3)) * LEAF) << 20;
        if round % 3 == 0 {
            model.retain(|key| !(target..target + (LEAF << 20)).contains(key));
            model.extend((target..target + 180).chain(target + 10_000..target + 10_004));
        }
        let mut set = Set::from_iter(model.iter().copied());
        for leaf in (13..18).filter(|_| rng.below(2) == 0) {
            for key in (leaf * LEAF + 5..(leaf + 1) * LEAF).map(|i| i << 20) {
                assert_eq!(set.remove(key), model.remove(&key));
            }
        }
        let snapshot = (round % 2 == 0).then(|| (set.snapshot().unwrap(), model.clone()));
        let run = target..target + 185;
        if rng.below(2) == 0 {
            set.insert_range(run.clone()).unwrap();
            model.extend(run);
        } else {
            set ^= &Set::from_iter(run.clone());
            model = &model ^ &BTreeSet::from_iter(run);
        }
        assert!(set.check() && set.iter().eq(model));
        assert!(snapshot.is_none_or(|(snapshot, model)| snapshot.iter().eq(model)));
    }
}

/// The range's keys make a bitmap of the leaf's first 2,560 values, which ends at or beside one of
/// the leaf's own keys.
#[test]
fn a_range_splits_a_leaf_at_any_key() {
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for key in 2557..2562 {
            let mut set = set_of(config, [0, key].into_iter().chain((1..3000).map(|i| i << 12)));
            assert_eq!(set.insert_range(1..=3000).unwrap(), 2999);
            assert!(set.check() && set.rank(1 << 12) == 3001);
        }
    }
}

#[test]
fn a_window_expires_by_ranges() {
    let rng = &mut Rng(36);
    for config in all_configs() {
        for gap in [0, 3, 1 << 40] {
            let mut set = set_of(config, rising(5, 1500, gap, rng));
            let model = Vec::from_iter(&set);
            let _snapshot = set.snapshot().ok().filter(|_| gap == 3);
            let mut expired = 0;
            while let Some(&least) = model.get(expired) {
                let (lo, hi) = (least * rng.below(2), least - 1 + rng.below(gap + 3));
                let count = model[expired..].partition_point(|&key| key <= hi);
                assert_eq!(set.remove_range(lo..=hi), count as u64);
                expired += count;
                assert_eq!(set.select(0), model.get(expired).copied());
            }
            assert!(set.check());
        }
    }
}

#[test]
fn a_range_just_above_the_least_key_leaves_it() {
    for config in all_configs() {
        let mut set = set_of(config, (1..500).map(|i| i << 40));
        assert_eq!(set.remove_range((1 << 40) + 1..2 << 40), 0);
        assert_eq!(set.first(), Some(1 << 40));
    }
}

/// The keys of a run share a head. Some runs have holes, where an index cannot be computed.
#[test]
fn keys_in_short_runs_are_found() {
    let rng = &mut Rng(37);
    for config in all_configs().into_iter().filter(has_vector_nodes) {
        let mut model = BTreeSet::new();
        for _ in 0..300 {
            let (start, one_in) = (rng.next() >> (rng.below(2) * 30 + 1), 2 + rng.below(40));
            model.extend((start..start + 20).filter(|_| rng.below(one_in) > 0));
        }
        let set = set_of(config, model.iter().copied());
        for (rank, &key) in (0..).zip(&model) {
            assert_eq!((set.rank(key), set.rank(key + 1)), (rank, rank + 1));
            assert_eq!(set.contains(key + 1), model.contains(&(key + 1)));
        }
    }
}

/// Returns sorted keys whose set takes over 4 MB, in leaves of every encoding if they are `mixed`.
fn many_keys(mixed: bool, rng: &mut Rng) -> Vec<u64> {
    let mut keys = Vec::from_iter((0..600_000).map(|_| rng.next()));
    for gap in [0, 40, 5000, 1 << 20].into_iter().filter(|_| mixed) {
        keys.extend(rising(rng.next() / 2, 50_000, gap, rng));
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// Returns runs of present keys, of their neighbours, and of extreme values.
fn queries(keys: &[u64], len: usize, rng: &mut Rng) -> Vec<u64> {
    let query = |i: usize| match (keys[rng.below(keys.len() as u64) as usize], i / 40 % 3) {
        (key, 0) => key,
        (key, 1) => key ^ rng.below(2),
        _ => rng.extreme(),
    };
    (0..len).map(query).collect()
}

#[test]
fn batches_on_a_large_set_agree_with_single_calls() {
    let rng = &mut Rng(38);
    let kinds = all_configs().into_iter().filter(has_snapshots);
    for (config, mixed) in kinds.map(|config| (config, true)).chain([(default_config(), false)]) {
        let (mut set, keys) = (set_of(config, []), many_keys(mixed, rng));
        set.insert_many(&keys).unwrap();
        assert!(set.memory_usage() > 4 << 20);
        for len in [1, 5, 6, 256, 700] {
            let input = queries(&keys, len, rng);
            let ranks = Vec::from_iter(input.iter().map(|x| x % (set.len() + 10_000)));
            let (mut flags, mut counts, mut found) =
                (vec![false; len], vec![0; len], vec![None; len]);
            set.contains_many(&input, &mut flags);
            assert!(input.iter().map(|&x| set.contains(x)).eq(flags));
            set.rank_many(&input, &mut counts);
            assert!(input.iter().map(|&x| set.rank(x)).eq(counts));
            set.pred_many(&input, &mut found);
            assert!(input.iter().map(|&x| set.pred(x)).eq(found.clone()));
            set.succ_many(&input, &mut found);
            assert!(input.iter().map(|&x| set.succ(x)).eq(found.clone()));
            set.select_many(&ranks, &mut found);
            assert!(ranks.iter().map(|&rank| set.select(rank)).eq(found));
        }

        let new = Vec::from_iter((0..701).map(|_| rng.next()));
        assert_eq!(set.insert_many(&new).unwrap(), 701);
        assert_eq!(set.remove_many(&new), 701);
        assert!(set.iter().eq(keys));
    }
}

#[test]
fn batches_on_a_large_map_agree_with_single_calls() {
    let rng = &mut Rng(39);
    let (mut map, keys) = (Map::new(), many_keys(true, rng));
    map.insert_many(&keys, &Vec::from_iter(0..keys.len() as u64)).unwrap();
    let (input, mut values) = (queries(&keys, 700, rng), vec![None; 700]);
    map.get_many(&input, &mut values);
    assert!(input.iter().map(|key| keys.binary_search(key).ok().map(|i| i as u64)).eq(values));

    map.insert_many(&input, &input).unwrap();
    assert!(input.iter().all(|&key| map.get(key) == Some(key)));
}
