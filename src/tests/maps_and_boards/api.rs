//! Tests of the methods that mirror those of `BTreeMap`, of reading from several threads, and of a
//! board's `check`.

use std::hash::{BuildHasher, RandomState};

use super::{MapLikeExt, test_map_and_board};
use crate::key::KeyType;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::tests::default_config;
use crate::{Board, Error, Map, Options};

test_map_and_board!(many_threads_read_one_container);

fn many_threads_read_one_container<T: MapLikeExt>() {
    for config in T::configs() {
        let container = &T::from_entries(config, (0..3000).map(|i| (i * i, i / 3)));
        let is_right = |i| {
            container.rank_of(i * i) == Some(i) && container.entry_at(i) == Some((i * i, i / 3))
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| assert!((0..3000).all(is_right) && container.clone() == *container));
            }
        });
    }
}

#[test]
fn a_map_is_used_like_a_btree_map() {
    let mut map = Map::from([(3, 30), (1, 11), (2, 20), (1, 10)]);
    map.label_keys(KeyType::U64);
    let (copy, hasher) = (map.clone(), RandomState::new());
    assert_eq!(format!("{map:?}"), "{1: 10, 2: 20, 3: 30}");
    assert!(map.keys().rev().eq([3, 2, 1]) && map.values().eq([10, 20, 30]));
    assert_eq!((map.first_key_value(), map.last_key_value()), (Some((1, 10)), Some((3, 30))));
    assert_eq!((map.pop_first(), map.pop_last()), (Some((1, 10)), Some((3, 30))));
    map.extend([(1, 10), (3, 31)]);
    assert!(map != copy && map.insert(3, 30) == Some(31));
    assert_eq!((&map, hasher.hash_one(&map)), (&copy, hasher.hash_one(&copy)));
    assert!(
        copy.key_type() == KeyType::U64 && copy.into_iter().rev().eq([(3, 30), (2, 20), (1, 10)])
    );
    assert!(matches!(map.insert_many(&[7], &[]), Err(Error::Argument)));
    map.clear();
    assert_eq!((map.pop_last(), map.key_type(), &map), (None, KeyType::U64, &Map::default()));
    assert!(matches!(Options::new().multi(true).create_map(), Err(Error::Argument)));
    assert!(Options::new().fusion(true).create_map().unwrap().clone().options().is_fusion());
}

#[test]
fn a_board_is_ordered_by_score() {
    let mut board = Board::from([(1, 9), (2, 5), (3, 9), (4, 7)]);
    assert_eq!(format!("{board:?}"), "{2: 5, 4: 7, 1: 9, 3: 9}");
    assert_eq!((board.insert(3, 9), board.contains_member(9)), (Some(9), false));
    assert_eq!((board.pop_last(), board.pop_first()), (Some((3, 9)), Some((2, 5))));
    assert!(board.clone().into_iter().eq([(4, 7), (1, 9)]));
    board.clear();
    assert!(board.check() && board.memory_usage() == Board::new().memory_usage());
}

#[test]
fn check_sees_the_two_trees_of_a_board_disagree() {
    let damages: [fn(&mut Board); 3] = [
        |board| _ = board.raw.by_member.put(&default_config(), KeyValue { key: 5, value: 6 }),
        |board| _ = board.raw.by_member.put(&default_config(), KeyValue { key: 500, value: 0 }),
        |board| _ = board.raw.by_score.remove(Standing { member: 5, score: 5 }.key()),
    ];
    for damage in damages {
        let mut board = Board::from_iter((0..100).map(|i| (i, i)));
        assert!(board.check());
        damage(&mut board);
        assert!(!board.check());
    }
}
