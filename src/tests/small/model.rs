//! Containers whose lengths sweep up and down across every change of form. On the way, snapshots
//! come and go, each allocation of an insert fails in turn, and removals get no memory.

use crate::Error;
use crate::raw::{ContainerConfig, NodeKind};
use crate::tests::maps_and_boards::{MapLikeExt, test_map_and_board};
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::checked_map::CheckedMap;
use crate::tests::support::checked_set::CheckedSet;
use crate::tests::support::checked_snapshots::{CheckedSnapshots, HasSnapshots};
use crate::tests::{Rng, all_configs, set_of};

/// The lengths at which a sweep turns. They lie on both sides of each limit.
const TURNS: [usize; 22] =
    [9, 4, 18, 5, 20, 16, 31, 3, 33, 17, 46, 0, 75, 15, 104, 12, 106, 16, 170, 4, 40, 0];

/// Calls `insert` with more and more allocations until it succeeds, and `check` after each failure.
fn insert_failing_each_allocation<C>(
    heap: &TestHeap,
    checked: &mut C,
    insert: impl Fn(&mut C) -> Result<(), Error>,
    check: impl Fn(&C),
) {
    for allocations in 0.. {
        match heap.with_limit(allocations, || insert(checked)) {
            Some(()) => return,
            None => check(checked),
        }
    }
}

/// Takes or releases a snapshot now and then. Returns how many allocations a removal may make.
fn turn_snapshots<T: HasSnapshots>(
    snapshots: &mut CheckedSnapshots<T>,
    container: &mut T,
    rng: &mut Rng,
) -> usize {
    match rng.below(16) {
        0 => snapshots.take(container),
        1..4 => _ = snapshots.release(rng.next() as usize),
        _ => {}
    }
    if snapshots.iter().next().is_some() { usize::MAX } else { 0 }
}

#[test]
fn sets_and_multisets_follow_the_model() {
    let rng = &mut Rng(101);
    let narrow: fn(&mut Rng) -> u64 = |rng| rng.below(400);
    let medium: fn(&mut Rng) -> u64 = |rng| rng.next() >> 12;
    let repeating: fn(&mut Rng) -> u64 = |rng| rng.below(18).wrapping_sub(9);
    for config in all_configs() {
        for new_key in [Rng::extreme, narrow, medium] {
            sweep_set(config, new_key, rng);
        }
        if config.multi {
            sweep_set(config, repeating, rng);
            sweep_set(config, |rng| rng.below(3), rng);
        }
    }
}

fn sweep_set(config: ContainerConfig, new_key: fn(&mut Rng) -> u64, rng: &mut Rng) {
    let heap = TestHeap::default();
    let config = ContainerConfig { allocator: heap.allocator(), ..config };
    let checked = &mut CheckedSet::new(set_of(config, []), config.multi);
    let (mut snapshots, mut has_had_tree) = (CheckedSnapshots::new(), false);
    let check = |checked: &CheckedSet| {
        assert!(checked.set.check() && checked.set.iter().eq(checked.model.iter().copied()));
    };
    for turn in TURNS {
        while checked.model.len() != turn {
            let (key, len) = (new_key(rng), checked.model.len());
            let allocations = match config.nodes {
                NodeKind::WorstCase => 0,
                _ => turn_snapshots(&mut snapshots, &mut checked.set, rng),
            };
            if len < turn {
                let copies = if config.multi && rng.below(8) == 0 { 1 + rng.below(12) } else { 1 };
                let insert = |checked: &mut CheckedSet| {
                    let (set, model) = (&mut checked.set, &mut checked.model);
                    let added = match copies {
                        1 => set.try_insert(key)?.into(),
                        _ => set.insert_copies(key, copies).map(|_| copies)?,
                    };
                    assert_eq!(added > 0, config.multi || !model.contains(&key));
                    model.extend((0..added).map(|_| key));
                    model.sort_unstable();
                    Ok(())
                };
                insert_failing_each_allocation(&heap, checked, insert, check);
            } else {
                let i = rng.below(len as u64) as usize;
                let (held, later) = (checked.model[i], checked.model[(i + 5).min(len - 1)]);
                heap.with_limit(allocations, || {
                    match rng.below(12) {
                        0 => checked.remove_range(held, later),
                        1 => checked.remove_copies(held, 1 + rng.below(5)),
                        2 => checked.remove(key),
                        end @ 3..5 => checked.pop(end == 3),
                        _ => checked.remove(held),
                    }
                    Ok(())
                });
            }
            check(checked);
            checked.query(key);
            checked.query_absent(key);
            has_had_tree |= checked.set.raw.nodes() > 0;
            let held_by_snapshots: usize = snapshots.iter().map(|set| set.memory_usage()).sum();
            assert_eq!(heap.live_bytes.get(), checked.set.memory_usage() + held_by_snapshots);
        }
        let (lo, hi) = (new_key(rng), new_key(rng));
        checked.query_range(lo.min(hi), lo.max(hi), 50);
        checked.query_batches(&[&[lo, hi], &checked.model[..]].concat());
        snapshots.check();
        assert!(checked.round_trip().check());
        if rng.below(3) == 0 {
            checked.set.shrink().unwrap();
        }
    }
    assert!(has_had_tree || config.multi || config.nodes == NodeKind::WorstCase);
}

test_map_and_board!(entries_follow_the_model);

fn entries_follow_the_model<T: MapLikeExt + HasSnapshots>() {
    let rng = &mut Rng(102);
    for config in T::configs() {
        let heap = TestHeap::default();
        let config = ContainerConfig { allocator: heap.allocator(), ..config };
        let checked = &mut CheckedMap::new(T::create(config).unwrap());
        let mut snapshots = CheckedSnapshots::new();
        let check = |checked: &CheckedMap<T>| checked.query_all(5..=1 << 63);
        for turn in TURNS.map(|turn| turn.min(60)).repeat(3) {
            while checked.ranked.len() != turn {
                let (entry, len) = ((rng.extreme(), rng.extreme()), checked.ranked.len());
                let allocations = turn_snapshots(&mut snapshots, &mut checked.container, rng);
                if len < turn {
                    let put = |checked: &mut CheckedMap<T>| {
                        assert_eq!(checked.container.put(entry)?, checked.add_to_model(entry));
                        Ok(())
                    };
                    insert_failing_each_allocation(&heap, checked, put, check);
                } else {
                    let i = rng.below(len as u64) as usize;
                    let (held, later) = (checked.ranked[i], checked.ranked[(i + 5).min(len - 1)]);
                    heap.with_limit(allocations, || {
                        match rng.below(12) {
                            0 => checked.remove_range(T::sort_key(held).0..=T::sort_key(later).0),
                            1 => checked.remove(entry.0),
                            end @ 2..4 => checked.pop(end == 2),
                            _ => checked.remove(held.0),
                        }
                        Ok(())
                    });
                }
                check(checked);
                checked.query(entry);
                let bytes = snapshots.iter().chain([&checked.container]).map(T::memory_bytes);
                assert_eq!(heap.live_bytes.get(), bytes.sum::<usize>());
            }
            snapshots.check();
            checked.round_trip();
            assert!(checked.container.try_copy().unwrap() == checked.container);
        }
    }
}
