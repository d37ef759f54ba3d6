//! Tests that run out of memory while snapshots live, and that need none once they are gone.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{check_accounts, on_heap, set_configs};
use crate::raw::ContainerConfig;
use crate::tests::maps_and_boards::MapLikeExt;
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::checked_snapshots::{CheckedSnapshots, HasSnapshots};
use crate::tests::support::set_operations::OPERATIONS;
use crate::tests::{Rng, set_of};
use crate::{Board, Error, Map, Set};

type Change<'a, T> = &'a dyn Fn(&mut T) -> Result<(), Error>;

/// Makes `change` with a limit of 0 allocations, then 1, and so on until it succeeds. Each attempt
/// has a fresh container from `make`, with a fresh snapshot. After a failure, each key must have
/// its old number or its new one. Returns how many failures had changed some key.
fn fail_each_allocation<T: HasSnapshots>(
    make: impl Fn(&TestHeap) -> T,
    change: Change<'_, T>,
) -> usize {
    let (heap, numbers) = (TestHeap::default(), |it: &T| BTreeMap::from_iter(it.contents()));
    let mut expected = make(&heap);
    let old = numbers(&expected);
    change(&mut expected).unwrap();
    let (new, mut partial) = (numbers(&expected), 0);
    drop(expected);
    for allocations in 0.. {
        let (mut container, mut snapshots) = (make(&heap), CheckedSnapshots::new());
        snapshots.take(&mut container);
        let is_done = heap.with_limit(allocations, || change(&mut container)).is_some();
        check_accounts(&heap, &container, &snapshots);
        snapshots.check();
        let now = numbers(&container);
        if is_done {
            assert!(allocations > 0 && now == new);
            break;
        }
        let is_old_or_new = |key| [old.get(key), new.get(key)].contains(&now.get(key));
        assert!(old.keys().chain(now.keys()).all(is_old_or_new));
        partial += usize::from(now != old);
    }
    assert_eq!(heap.live_bytes.get(), 0);
    partial
}

/// Keys that are far apart, and then a stretch that is dense enough for bitmaps.
fn keys() -> impl DoubleEndedIterator<Item = u64> + Clone {
    (1..=400).map(|i| i << 50).chain((1 << 62..).take(200).collect::<Vec<_>>())
}

#[test]
fn a_failed_change_of_one_key_changes_nothing() {
    let changes: [Change<'_, Set>; 5] = [
        &|set| set.try_insert(3).map(drop),
        &|set| set.try_insert(u64::MAX).map(drop),
        &|set| set.try_remove(99 << 50).map(drop),
        &|set| set.try_pop_first().map(drop),
        &|set| set.try_pop_last().map(drop),
    ];
    let of_copies: [Change<'_, Set>; 2] = [&|set| set.insert_copies(99 << 50, 1 << 60), &|set| {
        set.remove_copies(99 << 50, 2).map(drop)
    }];
    for config in set_configs() {
        let make = |heap: &_| set_of(on_heap(config, heap), keys().chain([99 << 50; 2])).clone();
        for &change in changes.iter().chain(of_copies.iter().filter(|_| config.multi)) {
            assert_eq!(fail_each_allocation(make, change), 0);
        }
    }
}

#[test]
fn a_failed_change_of_many_keys_leaves_each_old_or_new() {
    let some: Vec<_> = keys().step_by(5).collect();
    let changes: [Change<'_, Set>; 4] = [
        &|set| set.try_remove_many(&some).map(drop),
        &|set| set.try_remove_range(9 << 50..(1 << 62) + 9).map(drop),
        &|set| set.try_retain(|key| key % 7 != 0),
        &|set| set.insert_many(&Vec::from_iter(some.iter().map(|key| key - 999))).map(drop),
    ];
    for config in set_configs() {
        let (make, other) =
            (|heap: &_| set_of(on_heap(config, heap), keys()), set_of(config, some.clone()));
        let mut partial: usize = changes.iter().map(|&it| fail_each_allocation(make, it)).sum();
        // The union is left out, because it adds nothing.
        for operation in &OPERATIONS[1..] {
            partial += fail_each_allocation(make, &|set| (operation.in_place)(set, &other));
        }
        assert!(partial > 0, "{config:?}");
    }
}

#[test]
fn a_failed_batch_removes_all_or_none_of_the_repeats_of_a_key() {
    let batch: Vec<_> = [(); 3].iter().flat_map(|()| keys().step_by(5)).collect();
    for config in set_configs().into_iter().filter(|config| config.multi) {
        let make = |heap: &_| set_of(on_heap(config, heap), keys().chain(keys()));
        assert!(fail_each_allocation(make, &|set| set.try_remove_many(&batch).map(drop)) > 0);
    }
}

fn entries() -> impl Iterator<Item = (u64, u64)> {
    keys().zip(keys().rev())
}

/// The changes that `Map` and `Board` spell alike. The first five are of one key.
macro_rules! common_changes {
    ($type:ty) => {{
        let changes: [Change<'_, $type>; 7] = [
            &|it| it.try_insert(3, 3).map(drop),
            &|it| it.try_insert(99 << 50, 3).map(drop),
            &|it| it.try_remove(99 << 50).map(drop),
            &|it| it.try_pop_first().map(drop),
            &|it| it.try_pop_last().map(drop),
            &|it| it.try_remove_range(9 << 50..1 << 62).map(drop),
            &|it| it.try_retain(|key, _| key % 7 != 0),
        ];
        for config in <$type>::configs() {
            let make = |heap: &_| <$type>::from_entries(on_heap(config, heap), entries()).clone();
            let partial = changes.map(|change| fail_each_allocation(make, change));
            assert!(partial[..5] == [0; 5] && partial[5] + partial[6] > 0, "{partial:?}");
        }
    }};
}

#[test]
fn a_failed_change_of_a_map_or_board_loses_nothing() {
    common_changes!(Map);
    common_changes!(Board);
}

#[test]
fn a_failed_snapshot_leaks_nothing() {
    fn check<T: HasSnapshots>(heap: &TestHeap, mut container: T) {
        let (bytes, contents) = (heap.live_bytes.get(), container.contents());
        let attempt = |allocations| {
            assert_eq!((heap.live_bytes.get(), container.heap_bytes()), (bytes, bytes));
            heap.with_limit(allocations, || container.take_snapshot()).zip(Some(allocations))
        };
        let (snapshot, allocations) = (0..).find_map(attempt).unwrap();
        assert!(allocations > 0 && snapshot.contents() == contents);
    }
    let heap = &TestHeap::default();
    let config = ContainerConfig::new(heap.allocator());
    for len in [0, 5, 15, 500] {
        check(heap, set_of(config, keys().take(len)));
        check(heap, Map::from_entries(config, entries().take(len)));
        check(heap, Board::from_entries(config, entries().take(len)));
    }
}

#[test]
fn an_update_that_changes_nothing_needs_no_memory() {
    let heap = &TestHeap::default();
    let config = ContainerConfig::new(heap.allocator());
    let mut set = set_of(config, keys());
    let mut map = Map::from_entries(config, entries());
    let mut board = Board::from_entries(config, entries());
    let _snapshots = (set.snapshot().unwrap(), map.snapshot().unwrap(), board.snapshot().unwrap());
    let mut absent = Set::new();
    absent.insert_range((1 << 62) + 200..(1 << 62) + 400).unwrap();
    let unchanged = heap.with_limit(0, || {
        for (key, value) in entries() {
            assert!(!set.try_insert(key)? && !set.try_remove(!key)?);
            assert_eq!((map.try_insert(key, value)?, map.try_remove(!key)?), (Some(value), None));
            assert_eq!(
                (board.try_insert(key, value)?, board.try_remove(!key)?),
                (Some(value), None)
            );
        }
        set.subtract(&absent)?;
        set.insert_range(1 << 62..(1 << 62) + 200)?;
        Ok(set.try_remove_range(..9)? + map.try_remove_range(..9)? + board.try_remove_range(..9)?)
    });
    assert_eq!(unchanged, Some(0));
}

#[test]
fn removal_needs_no_memory_from_the_moment_of_the_last_release() {
    let rng = &mut Rng(64);
    for config in set_configs() {
        let (heap, mut keys) = (TestHeap::default(), Vec::from_iter(keys()));
        let mut set = set_of(on_heap(config, &heap), keys.clone());
        let empty_bytes = set_of(config, []).memory_usage();
        rng.shuffle(&mut keys);
        // So many that the writer takes a while to look at them all.
        let snapshots: Vec<_> =
            keys.drain(..100).map(|key| (set.remove(key), set.snapshot().unwrap())).collect();
        drop(snapshots);
        for key in keys {
            assert_eq!(heap.with_limit(0, || set.try_remove(key)), Some(true));
            assert!(set.check());
        }
        assert_eq!((heap.live_bytes.get(), set.memory_usage()), (empty_bytes, empty_bytes));
    }
}

#[test]
fn a_failed_split_loses_nothing() {
    /// `split_off` panics if it runs out of memory.
    fn check<T: HasSnapshots>(make: impl Fn(&TestHeap) -> T, split_off: impl Fn(&mut T) -> T) {
        let change = |it: &mut T| {
            let split = catch_unwind(AssertUnwindSafe(|| split_off(it)));
            split.map(drop).map_err(|_| Error::Memory)
        };
        assert_eq!(fail_each_allocation(make, &change), 0);
    }
    let config = |heap: &TestHeap| ContainerConfig::new(heap.allocator());
    for at in [9 << 50, 390 << 50] {
        check(|heap| set_of(config(heap), keys()), |set| set.split_off(at));
        check(|heap| Map::from_entries(config(heap), entries()), |map| map.split_off(at));
        check(|heap| Board::from_entries(config(heap), entries()), |board| board.split_off(at));
    }
}
