//! Tests of a board's conditional inserts, increments, batches and removal by rank.

use super::{MapLike, MapLikeExt};
use crate::board::{Condition, Outcome};
use crate::key::{KeyType, from_f64, from_i64};
use crate::raw::ContainerConfig;
use crate::tests::Rng;
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::checked_map::CheckedMap;
use crate::tests::support::distributions::DISTRIBUTIONS;
use crate::{Board, BoardOf, Error};

#[test]
fn each_condition_allows_the_right_changes() {
    use Condition::*;
    // Whether it adds a new member, lowers a score, and raises one.
    for (condition, allowed) in [
        (Always, [true, true, true]),
        (New, [true, false, false]),
        (Present, [false, true, true]),
        (Greater, [true, false, true]),
        (Less, [true, true, false]),
        (PresentAndGreater, [false, false, true]),
        (PresentAndLess, [false, true, false]),
    ] {
        let puts = [(2, -1, Outcome::Added), (1, -9, Outcome::Changed), (1, 9, Outcome::Changed)];
        for ((member, score, outcome), is_allowed) in puts.into_iter().zip(allowed) {
            let mut board = BoardOf::from([(1, -1)]);
            let mut expected = board.clone();
            expected.extend(is_allowed.then_some((member, score)));
            assert_eq!(board.insert_if(1, -1, condition).unwrap(), Outcome::Unchanged);
            let outcome = if is_allowed { outcome } else { Outcome::Unchanged };
            assert_eq!(
                board.insert_if(member, score, condition).unwrap(),
                outcome,
                "{condition:?}"
            );
            assert_eq!(board, expected);
        }
    }
    assert!(matches!(BoardOf::new().insert_if(1, f64::NAN, Present), Err(Error::Argument)));
}

#[test]
fn a_sum_must_fit_the_type_of_the_scores() {
    let mut narrow = BoardOf::<i8>::new();
    assert_eq!((narrow.add(1, -128).unwrap(), narrow.add(2, 127).unwrap()), (-128, 127));
    for (member, delta) in [(1, -1), (2, 1), (3, 128), (1, i64::MIN), (2, i64::MAX)] {
        assert!(matches!(narrow.add(member, delta), Err(Error::Overflow)));
    }
    assert_eq!(narrow.add(1, 255).unwrap(), 127);
    assert!(narrow.iter().eq([(1, 127), (2, 127)]));

    let mut floats = BoardOf::from([(1, 16_777_216f32), (2, f32::INFINITY)]);
    assert_eq!((floats.add(1, 1.0).unwrap(), floats.add(3, -0.5).unwrap()), (16_777_216.0, -0.5));
    assert!(matches!(floats.add(2, f32::NEG_INFINITY), Err(Error::Argument)));
    assert_eq!(floats.count_range(16_777_216.0..=16_777_216.0), 1);
}

#[test]
fn the_label_says_how_to_add_to_raw_scores() {
    for label in [KeyType::Unlabelled, KeyType::U64, KeyType::I64, KeyType::F64] {
        let mut board = Board::new();
        board.label_keys(label);
        match (label, board.add(1, -5), board.add(2, 5)) {
            (KeyType::F64, Err(Error::Unsupported), Err(Error::Unsupported)) => {}
            (KeyType::I64, Ok(low), Ok(high)) => assert_eq!([low, high], [-5, 5].map(from_i64)),
            (KeyType::Unlabelled | KeyType::U64, Err(Error::Overflow), Ok(5)) => {}
            other => panic!("{other:?}"),
        }
        match (label, board.add_f64(3, -0.5)) {
            (KeyType::U64 | KeyType::I64, Err(Error::Unsupported)) => {
                assert_eq!(board.get(3), None)
            }
            (KeyType::Unlabelled | KeyType::F64, Ok(-0.5)) => {
                assert_eq!(board.get(3), from_f64(-0.5))
            }
            other => panic!("{other:?}"),
        }
        assert_eq!(board.key_type(), label);
    }
}

/// The batches are on both sides of the size at which the board is rebuilt, and repeat members.
#[test]
fn batches_and_removal_by_rank_follow_the_model() {
    let rng = &mut Rng(43);
    for config in Board::configs() {
        for distribution in DISTRIBUTIONS {
            let mut checked = CheckedMap::new(Board::from_entries(config, []));
            for _ in 0..8 {
                let mut members = distribution.keys(rng.below(2000) >> rng.below(7), rng);
                members.extend((0..rng.below(40)).map(|_| checked.nearby_entry(rng).0));
                members.extend_from_within(..members.len() / 9);
                let scores = Vec::from_iter(members.iter().map(|_| rng.extreme() >> rng.below(2)));
                checked.put_many(&members, &scores);
                checked.check_all(rng);

                let (first, n) =
                    (rng.below(1000) >> rng.below(12), rng.below(1500) >> rng.below(9));
                let doomed = checked.ranked.iter().skip(first as usize).take(n as usize);
                let doomed = Vec::from_iter(doomed.map(|&(member, _)| member));
                assert_eq!(checked.container.remove_ranks(first..first + n), doomed.len() as u64);
                doomed.iter().for_each(|&member| _ = checked.remove_from_model(member));
                checked.check_all(rng);
            }
            let len = checked.container.len();
            assert_eq!(checked.container.remove_ranks(len..), 0);
            assert_eq!(checked.container.remove_ranks(..), len);
        }
    }
    assert!(matches!(Board::new().insert_many(&[1, 2], &[1]), Err(Error::Argument)));
}

#[test]
fn a_failed_increment_or_conditional_insert_changes_nothing() {
    let (heap, rng, mut failures) = (TestHeap::default(), &mut Rng(44), 0);
    let config = ContainerConfig::new(heap.allocator());
    let mut board = Board::from_entries(config, []);
    for time in 0..3000 {
        let (member, before) = (rng.below(1500), board.entries());
        let mut update = || match time % 2 {
            0 => board.add(member, time).map(drop),
            _ => board.insert_if(member, time as u64, Condition::Greater).map(drop),
        };
        if heap.with_limit(0, &mut update).is_none() {
            assert!(board.check() && board.entries() == before);
            board.add(member, time).unwrap();
            failures += 1;
        }
    }
    assert!(failures > 10);
    let emptied = heap.with_limit(0, || {
        board.remove_ranks(100..500);
        Ok((0..).map_while(|i| board.pop(i % 3 == 0)).count())
    });
    assert!(emptied > Some(500) && board.is_empty());
}
