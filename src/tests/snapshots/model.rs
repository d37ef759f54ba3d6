//! Randomised tests that keep snapshots of many ages through every kind of change, and release them
//! in any order.

use super::{check_accounts, on_heap, set_configs};
use crate::tests::maps_and_boards::{MapLikeExt, test_map_and_board};
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::checked_map::CheckedMap;
use crate::tests::support::checked_set::CheckedSet;
use crate::tests::support::checked_snapshots::{CheckedSnapshots, HasSnapshots};
use crate::tests::support::distributions::{DISTRIBUTIONS, Distribution};
use crate::tests::{Rng, has_vector_nodes, set_of};

test_map_and_board!(snapshots_survive_every_change, a_snapshot_before_each_update_survives);

/// Takes a snapshot, releases one or all, or does nothing.
fn take_or_release<T: HasSnapshots>(
    snapshots: &mut CheckedSnapshots<T>,
    container: &mut T,
    rng: &mut Rng,
) {
    let live = snapshots.iter().count();
    match rng.below(24) {
        0 => while snapshots.release(rng.next() as usize) {},
        1..5 => _ = snapshots.release(rng.next() as usize),
        5..8 => _ = snapshots.release(live.saturating_sub(1)),
        8..18 if live < 6 => snapshots.take(container),
        _ => {}
    }
}

/// Frees the container before its snapshots, and those in a random order.
fn free_all<T: HasSnapshots>(
    heap: &TestHeap,
    container: T,
    mut snapshots: CheckedSnapshots<T>,
    rng: &mut Rng,
) {
    drop(container);
    while snapshots.release(rng.next() as usize) {}
    assert_eq!(heap.live_bytes.get(), 0);
}

/// A count of up to `most`, whose number of bits is about uniform.
fn count_up_to(most: u64, rng: &mut Rng) -> u64 {
    rng.below(most + 1) >> rng.below(most.max(1).ilog2().into())
}

/// The ranks of the ends of a random range within `len` items.
fn random_ranks(len: usize, rng: &mut Rng) -> Option<[usize; 2]> {
    let last = len.checked_sub(1)? as u64;
    let count = [count_up_to(last, rng), last.saturating_sub(rng.below(24))]
        [usize::from(rng.below(8) == 0)];
    let start = rng.below(last - count + 1);
    Some([start, start + count].map(|rank| rank as usize))
}

/// Makes one random change. `keys` are new ones, and there is at least one.
fn change_set(checked: &mut CheckedSet, keys: &[u64], rng: &mut Rng) {
    let present: Vec<_> = keys.iter().map(|_| checked.nearby_key(rng)).collect();
    match rng.below(20) {
        0..5 => keys.iter().for_each(|&key| checked.insert(key)),
        5..8 => present.iter().for_each(|&key| checked.remove(key)),
        8 => checked.insert_many(keys),
        9 => checked.remove_many(&present),
        10 | 11 => {
            let is_last = rng.below(2) == 0;
            keys.iter().for_each(|_| checked.pop(is_last));
        }
        12 | 13 => {
            let Some([lo, hi]) = random_ranks(checked.model.len(), rng) else { return };
            checked.remove_range(checked.model[lo], checked.model[hi]);
        }
        14 => checked.insert_range_or_copies(present[0], 2 * keys.len() as u64),
        15 => checked.remove_copies(present[0], rng.below(300)),
        16 | 17 => checked.combine(rng.below(4) as usize, &[keys, &present].concat()),
        18 => checked.set.shrink().unwrap(),
        _ if rng.below(3) == 0 => {
            checked.set.clear();
            checked.model.clear();
        }
        _ => {
            checked.set.retain(|key| key % 3 != 0);
            checked.model.retain(|key| key % 3 != 0);
        }
    }
}

#[test]
fn snapshots_of_a_set_survive_every_change() {
    let rng = &mut Rng(60);
    for config in set_configs() {
        for distribution in DISTRIBUTIONS {
            // The small size stays among the arrays, and the large one reaches three levels.
            let large = if config.multi || !has_vector_nodes(&config) { 600 } else { 2500 };
            let (heap, size, mut time) =
                (TestHeap::default(), [12, large, large][rng.below(3) as usize], 0..);
            let mut checked = CheckedSet::new(set_of(on_heap(config, &heap), []), config.multi);
            let mut snapshots = CheckedSnapshots::new();
            for _ in 0..50 {
                take_or_release(&mut snapshots, &mut checked.set, rng);
                let count =
                    if checked.model.is_empty() { size } else { count_up_to(size, rng) + 1 };
                let keys: Vec<_> = time
                    .by_ref()
                    .take(count as usize)
                    .map(|time| distribution.key(time, rng))
                    .collect();
                change_set(&mut checked, &keys, rng);
                assert!(checked.set.iter().eq(checked.model.iter().copied()));
                check_accounts(&heap, &checked.set, &snapshots);
            }
            snapshots.take(&mut checked.set);
            free_all(&heap, checked.set, snapshots, rng);
        }
    }
}

fn snapshots_survive_every_change<T: MapLikeExt + HasSnapshots>() {
    let rng = &mut Rng(61);
    for config in T::configs() {
        for distribution in DISTRIBUTIONS {
            let (heap, size, mut time) =
                (TestHeap::default(), [12, 900, 900][rng.below(3) as usize], 0..);
            let mut checked = CheckedMap::new(T::from_entries(on_heap(config, &heap), []));
            let mut snapshots = CheckedSnapshots::new();
            for _ in 0..40 {
                take_or_release(&mut snapshots, &mut checked.container, rng);
                let count =
                    if checked.ranked.is_empty() { size } else { count_up_to(size, rng) + 1 };
                let new = |time| (distribution.key(time, rng), rng.next() >> (time / 500 % 4 * 20));
                let (keys, values): (Vec<_>, Vec<_>) =
                    time.by_ref().take(count as usize).map(new).unzip();
                let (choice, is_last) = (rng.below(16), rng.below(2) == 0);
                for (&key, &value) in keys.iter().zip(&values) {
                    match choice {
                        0..4 => checked.put((key, value)),
                        4..7 => checked.put((checked.nearby_entry(rng).0, value)),
                        7..9 => checked.remove(checked.nearby_entry(rng).0),
                        9..11 => checked.pop(is_last),
                        _ => {}
                    }
                }
                match (choice, random_ranks(checked.ranked.len(), rng)) {
                    (11 | 12, _) => checked.put_many(&keys, &values),
                    (13 | 14, Some(ranks)) => {
                        let [lo, hi] = ranks.map(|rank| T::sort_key(checked.ranked[rank]).0);
                        checked.remove_range(lo..=hi);
                    }
                    (15, _) if is_last => {
                        checked.container.delete_all();
                        checked = CheckedMap::new(checked.container);
                    }
                    _ => {}
                }
                assert!(checked.container.contents() == checked.ranked);
                check_accounts(&heap, &checked.container, &snapshots);
            }
            snapshots.take(&mut checked.container);
            free_all(&heap, checked.container, snapshots, rng);
        }
    }
}

/// The removal counts its way down to a shared node, which takes the length below 2^31, and must
/// undo that with 64-bit counts.
#[test]
fn a_great_weight_leaves_a_path_that_is_partly_shared() {
    for config in set_configs().into_iter().filter(|config| config.multi) {
        let mut set = set_of(config, (0..3000).map(|i| i << 40));
        set.insert_copies(1 << 40, 1 << 50).unwrap();
        let snapshot = set.snapshot().unwrap();
        set.pop_last();
        assert_eq!(set.remove_copies(1 << 40, 1 << 50).unwrap(), 1 << 50);
        assert!(set.check() && set.iter().eq((0..2999).map(|i| i << 40)));
        assert!(snapshot.check() && snapshot.len() == 3000 + (1 << 50));
    }
}

/// Each subtree that goes is retired whole, so the room for that must depend on its size.
#[test]
fn a_snapshot_survives_the_removal_of_large_subtrees() {
    for config in set_configs() {
        let keys = (0..40_000).map(|i| i << 48);
        let mut set = set_of(config, []);
        set.extend(keys.clone());
        let snapshot = set.snapshot().unwrap();
        assert_eq!(set.remove_range(100 << 48..39_900 << 48), 39_800);
        assert!(set.check() && snapshot.check() && snapshot.iter().eq(keys));
    }
}

/// The orders of keys that make an insert split unevenly, and then merge.
const AWKWARD: [Distribution; 4] = [
    Distribution::Bits(64),
    Distribution::Clusters,
    Distribution::InterleavedRuns,
    Distribution::LogUniform,
];

/// Every node is shared at each update, and none is ever freed. So an update has only the slots
/// that it reserved, and panics if it needs more.
#[test]
fn a_snapshot_of_a_set_before_each_update_survives() {
    let rng = &mut Rng(62);
    for (config, distribution) in set_configs().into_iter().flat_map(|c| AWKWARD.map(|d| (c, d))) {
        let (mut set, mut keys) = (set_of(config, []), distribution.keys(2500, rng));
        let mut snapshots = Vec::new();
        for &key in &keys {
            snapshots.push((set.snapshot().unwrap(), key, set.count(key), set.len()));
            match config.multi {
                true => set.insert_copies(key, 1 << (rng.below(50) * rng.below(20) / 19)).unwrap(),
                false => _ = set.insert(key),
            }
        }
        rng.shuffle(&mut keys);
        for &key in &keys {
            snapshots.push((set.snapshot().unwrap(), key, set.count(key), set.len()));
            _ = set.remove_copies(key, u64::MAX).is_ok() || set.remove(key);
        }
        assert!(set.is_empty());
        assert!(
            snapshots
                .iter()
                .all(|(it, key, copies, len)| (it.count(*key), it.len()) == (*copies, *len))
        );
        assert!(snapshots.iter().step_by(250).all(|(snapshot, ..)| snapshot.check()));
    }
}

fn a_snapshot_before_each_update_survives<T: MapLikeExt + HasSnapshots>() {
    let rng = &mut Rng(63);
    for (config, distribution) in T::configs().into_iter().flat_map(|c| AWKWARD.map(|d| (c, d))) {
        let (mut container, keys) = (T::from_entries(config, []), distribution.keys(1500, rng));
        let mut snapshots = Vec::new();
        for (time, &key) in (0..).zip(keys.iter().cycle().take(3 * keys.len())) {
            snapshots.push((container.take_snapshot().unwrap(), key, container.value_of(key)));
            match time < 2 * keys.len() as u64 {
                true => _ = container.put((key, distribution.key(time, rng))).unwrap(),
                false => _ = container.delete(key),
            }
        }
        assert!(container.contents().is_empty());
        assert!(snapshots.iter().all(|(snapshot, key, value)| snapshot.value_of(*key) == *value));
        assert!(snapshots.iter().step_by(250).all(|(snapshot, ..)| snapshot.is_intact()));
    }
}
