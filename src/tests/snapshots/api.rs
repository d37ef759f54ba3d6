//! Tests of what a Rust program can do with a snapshot.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::sync_channel;

use super::on_heap;
use crate::key::KeyType;
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::saved_bytes::bytes_of;
use crate::tests::{Rng, default_config, set_of};
use crate::{Board, BoardOf, Error, MapOf, Options, Set, SetOf, Snapshot};

#[test]
fn a_snapshot_has_the_reading_half_of_its_container() {
    let mut set = SetOf::<i32>::with_options(Options::new().multi(true).fusion(true)).unwrap();
    set.extend([-5, -5].into_iter().chain(0..100));
    let (before, snapshot) = (set.clone(), set.snapshot().unwrap());
    set.remove_range(..50);
    assert_eq!((snapshot.options(), snapshot.key_type()), (before.options(), KeyType::I64));
    assert_eq!((snapshot.rank(0), snapshot.select(1), snapshot.len()), (2, Some(-5), 102));
    assert!((&snapshot).into_iter().eq(&before) && set.is_subset(&snapshot));
    assert_eq!(
        [&snapshot - &set, &snapshot ^ &set, &snapshot & &set, &snapshot | &snapshot]
            .map(|it| it.len()),
        [52, 52, 50, 102]
    );
    assert_eq!(format!("{snapshot:?}"), format!("{before:?}"));

    let (shared, mut copy) = (snapshot.clone(), snapshot.try_clone().unwrap());
    copy.clear();
    drop(snapshot);
    let snapshot = shared;
    set.union_with(&snapshot).unwrap();
    assert!(set == before && *snapshot == before && set.snapshot().unwrap() == snapshot);

    let mut map = MapOf::from([(1.5, 7u8)]);
    let mut board = BoardOf::from([(9, -1.5)]);
    let snapshots = (map.snapshot().unwrap(), board.snapshot().unwrap());
    drop((map, board));
    assert_eq!((snapshots.0.get(1.5), snapshots.1.select(0)), (Some(7), Some((9, -1.5))));
}

#[test]
fn a_snapshot_saves_as_its_set_did() {
    let mut set = set_of(default_config(), (0..3000).map(|i| i * i));
    let (bytes, snapshot) = (bytes_of(&set), set.snapshot().unwrap());
    set.label_keys(KeyType::F64);
    set.retain(|key| key % 2 == 0);
    assert_eq!(bytes_of(&snapshot), bytes);
    #[cfg(feature = "serde")]
    assert_eq!(serde_json::to_vec(&snapshot).unwrap(), serde_json::to_vec(&*snapshot).unwrap());
}

#[test]
fn a_worst_case_set_of_any_size_refuses() {
    let mut set = Options::new().worst_case(true).create().unwrap();
    for key in 0..30 {
        let bytes = set.memory_usage();
        assert!(matches!(set.snapshot(), Err(Error::Unsupported)) && set.memory_usage() == bytes);
        set.insert(key);
    }
}

#[test]
fn both_parts_of_a_split_leave_a_snapshot_alone() {
    for at in [10, 9990] {
        let keys = || (0..10_000).map(|i: u64| i << 40);
        let (mut set, mut board) = (Set::from_iter(keys()), Board::from_iter(keys().zip(keys())));
        let snapshots = (set.snapshot().unwrap(), board.snapshot().unwrap());
        let (mut high_set, mut high_board) = (set.split_off(at << 40), board.split_off(at << 40));
        assert_eq!(
            [set.len(), board.len(), high_set.len(), high_board.len()],
            [at, at, 10_000 - at, 10_000 - at]
        );
        while set.pop_last().or(high_set.pop_last()).is_some() {}
        while board.pop_last().or(high_board.pop_last()).is_some() {}
        assert!(snapshots.0.iter().eq(keys()) && snapshots.1.iter().eq(keys().zip(keys())));
    }
}

#[test]
fn a_removal_without_memory_panics_rather_than_report_absent() {
    let heap = TestHeap::default();
    let mut set = set_of(on_heap(default_config(), &heap), (0..1000).map(|i| i << 40));
    let _snapshot = set.snapshot().unwrap();
    let panic = heap.with_limit(0, || Ok(catch_unwind(AssertUnwindSafe(|| set.remove(0)))));
    assert_eq!(
        panic.unwrap().unwrap_err().downcast_ref::<String>().unwrap(),
        "fusionset: out of memory"
    );
    assert!(set.check() && set.remove(0));
}

/// Points move between members, so every snapshot has the same total.
#[test]
fn readers_check_and_release_snapshots_while_the_writer_goes_on() {
    let (mut board, rng) =
        (Board::from_iter((0..2000).map(|member| (member, 1 << 30))), &mut Rng(66));
    std::thread::scope(|scope| {
        let readers = [(); 3].map(|()| {
            let (sender, receiver) = sync_channel::<Snapshot<Board>>(2);
            scope.spawn(move || {
                for snapshot in receiver {
                    assert!(snapshot.check());
                    assert_eq!(snapshot.iter().map(|(_, score)| score).sum::<u64>(), 2000 << 30);
                }
            });
            sender
        });
        for (round, reader) in readers.iter().cycle().take(150).enumerate() {
            reader.send(board.snapshot().unwrap()).unwrap();
            for _ in 0..100 {
                let points = rng.below(1000) as i64;
                board.add(rng.below(2000), points).unwrap();
                board.add(rng.below(2000), -points).unwrap();
            }
            if round % 40 == 39 {
                board = board.clone();
            }
        }
        drop(board);
    });
}
