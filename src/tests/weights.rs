//! Tests of multisets with large weights. A key's weight is its number of copies, and a heavy key
//! is one with very many.

use super::support::checked_weighted_set::CheckedWeightedSet;
use super::support::distributions::Distribution;
use super::support::set_operations::OPERATIONS;
use super::{Rng, bulk_loaded, configs, set_of};
use crate::Error;
use crate::btree::MAX_LEN;
use crate::leaf::weight;
use crate::stream::KeyCount;

/// Most weights are small, so that a heavy key arrives in a leaf with many keys, which then needs
/// wider counts.
#[test]
fn weights_of_every_size_follow_the_model() {
    let rng = &mut Rng(32);
    for config in configs(true) {
        for distribution in [
            Distribution::Bits(3),
            Distribution::Bits(10),
            Distribution::Clusters,
            Distribution::Rising(9),
            Distribution::Falling(9),
        ] {
            let mut checked =
                CheckedWeightedSet { set: set_of(config, []), key_counts: Vec::new() };
            let one_heavy_in = [2, 10, 60][rng.below(3) as usize];
            for time in 0..5000 {
                let is_heavy = rng.below(one_heavy_in) == 0;
                let copies = if is_heavy { rng.next() >> rng.below(64) } else { rng.below(5) };
                let present =
                    checked.key_counts.get(rng.below(checked.key_counts.len() as u64) as usize);
                let present = present.map_or(0, |key_count| key_count.key);
                match rng.below(4) + time / 2500 * 2 {
                    0 | 1 => checked.update(distribution.key(time, rng), copies, true),
                    2 => checked.update(present, copies, true),
                    3 => checked.update(present, copies, false),
                    _ => checked.update(present, u64::MAX, false),
                }
                if time % 1000 == 999 {
                    let range = present..=present.saturating_add(rng.below(1000));
                    checked.key_counts.retain(|key_count| !range.contains(&key_count.key));
                    checked.set.remove_range(range);
                }
                if is_heavy || checked.key_counts.len() < 30 {
                    checked.check_all();
                }
            }
        }
    }
}

#[test]
fn a_heavy_key_can_be_inserted_anywhere_among_full_leaves() {
    for config in configs(true) {
        for (key, copies) in (0..240).flat_map(|key| [(key, 1 << 16), (key, 1 << 60)]) {
            let key_counts: Vec<KeyCount> = (0..110).map(|i| KeyCount::one(2 * i + 1)).collect();
            let mut checked = CheckedWeightedSet {
                set: bulk_loaded(config, &mut key_counts.iter().copied()).unwrap(),
                key_counts,
            };
            for is_insert in [true, false] {
                checked.update(key, copies, is_insert);
                checked.check_all();
            }
        }
    }
}

/// The last leaf may have no room for another key, or for another copy.
#[test]
fn a_key_is_appended_to_a_full_leaf() {
    for (config, len) in configs(true).into_iter().flat_map(|c| (17..53).map(move |n| (c, n))) {
        for total in [len, u16::MAX.into(), u32::MAX.into()] {
            let heavy = KeyCount { key: len, copies: total - len + 1 };
            let mut key_counts = (1..len).map(KeyCount::one).chain([heavy]);
            let mut set = bulk_loaded(config, &mut key_counts).unwrap();
            assert!(set.insert(len + 1) && set.check() && set.rank(len + 2) == total + 1);
        }
    }
}

#[test]
fn toggling_a_heavy_key_splits_its_leaf_once() {
    for config in configs(true) {
        let mut set = set_of(config, (0..500).map(|i| 2 * i)).clone();
        for key in (0..1000).step_by(37) {
            let mut toggle = || {
                set.insert_copies(key, 1 << 60).unwrap();
                let with = set.raw.nodes();
                set.remove_copies(key, 1 << 60).unwrap();
                (with, set.raw.nodes())
            };
            toggle();
            let (stable, _) = toggle();
            assert!((0..5).all(|_| toggle() == (stable, stable)), "{key}, {config:?}");
        }
    }
}

/// The 45 steps in each direction are enough for a fusion node to flush each of its pending counts.
/// It tests both a single leaf and a tree with inner nodes.
#[test]
fn single_copies_are_inserted_and_removed_at_the_length_limit() {
    for (config, light) in configs(true).into_iter().flat_map(|c| [(c, 0), (c, 500)]) {
        let mut checked = CheckedWeightedSet { set: set_of(config, []), key_counts: Vec::new() };
        (0..light).for_each(|key| checked.update(2 * key, 1, true));
        checked.update(7, MAX_LEN - light - 40, true);
        for is_insert in [true, false] {
            (0..45).for_each(|i| checked.update(i % 3 * 7, 1, is_insert));
            checked.check_all();
        }
    }
}

#[test]
fn algebra_is_exact_up_to_the_limit_and_refused_whole_beyond_it() {
    for config in configs(true) {
        let heavy = |light: u64, key_counts: [(u64, u64); 2]| {
            let mut set = set_of(config, 100..100 + light);
            key_counts.iter().for_each(|&(key, copies)| set.insert_copies(key, copies).unwrap());
            set
        };
        let (half, rest) = (1 << 62, (1 << 62) - 1001);
        for operation in OPERATIONS {
            let (mut a, b) =
                (heavy(1000, [(2, half), (3, rest - 5)]), heavy(0, [(1, 5), (2, half)]));
            (operation.in_place)(&mut a, &b).unwrap();
            let expected =
                [(0, 5), (half, half), (rest - 5, 0)].map(|(x, y)| (operation.copies)(x, y));
            assert!(a.check() && [1, 2, 3].map(|key| a.count(key)) == expected);
        }
        let (mut a, b) = (heavy(1000, [(2, half), (3, rest - 5)]), heavy(0, [(0, 5), (1, 1)]));
        let before = a.clone();
        assert!(matches!(a.union_with(&b), Err(Error::Limit)));
        assert!(matches!(a.symmetric_difference_with(&b), Err(Error::Limit)));
        assert_eq!(a.counts(..).collect::<Vec<_>>(), before.counts(..).collect::<Vec<_>>());
    }
}

#[test]
fn one_call_fills_a_set_of_any_size_to_the_length_limit() {
    for (config, light) in configs(true).into_iter().flat_map(|c| (0..40).map(move |n| (c, n))) {
        let mut set = set_of(config, 0..light);
        assert!(matches!(set.insert_copies(99, MAX_LEN - light + 1), Err(Error::Limit)));
        set.insert_copies(99, MAX_LEN - light).unwrap();
        assert!(set.check() && set.len() == MAX_LEN && set.clone() == set);
    }
}

#[test]
fn a_plain_set_has_no_weights() {
    for config in configs(false) {
        let mut set = set_of(config, [4, 9]);
        assert!(matches!(set.insert_copies(1, 1), Err(Error::Unsupported)));
        assert!(matches!(set.remove_copies(4, 1), Err(Error::Unsupported)));
        assert!(set.counts(..).eq([(4, 1), (9, 1)]));
    }
}

/// The totals cross 2^16 and 2^32 in single leaves, and 2^31 and 2^32 in the whole tree, first
/// upwards and then downwards.
#[test]
fn counts_stay_correct_when_their_width_changes() {
    let rng = &mut Rng(27);
    for config in configs(true) {
        for (heavy, total) in
            [(1, 1 << 31), (1, 1 << 32), (7, 7 << 16), (7, 7 << 32), (300, 1 << 31)]
        {
            let mut key_counts: Vec<KeyCount> =
                (0..300).map(|i| KeyCount { key: i << 20, copies: 1 }).collect();
            for key_count in key_counts.iter_mut().step_by(300 / heavy).take(heavy) {
                key_count.copies = (total - 500) / heavy as u64;
            }
            let mut set = bulk_loaded(config, &mut key_counts.iter().copied()).unwrap();
            for step in 0..3000 {
                let key = rng.below(900) << 18;
                let i = key_counts.partition_point(|key_count| key_count.key < key);
                if key_counts.get(i).is_none_or(|key_count| key_count.key != key) {
                    key_counts.insert(i, KeyCount { key, copies: 0 });
                }
                let (rank, copies) = (weight(&key_counts[..i]), &mut key_counts[i].copies);
                if step < 1000 {
                    *copies += u64::from(set.insert(key));
                } else {
                    assert_eq!(set.remove(key), *copies > 0);
                    *copies = copies.saturating_sub(1);
                }
                assert_eq!((set.rank(key), set.count(key)), (rank, *copies));
                assert!(*copies == 0 || set.select(rank + *copies - 1) == Some(key));
                assert!(step % 50 > 0 || set.check());
            }
            assert!(
                set.raw
                    .all_key_counts()
                    .eq(key_counts.into_iter().filter(|key_count| key_count.copies > 0))
            );
        }
    }
}

/// This is the worst case for the saved format. Each block has one heavy key and one wide gap,
/// which widen all its counts and gaps. The heavy keys of each two blocks are adjacent, so in
/// memory they can share a leaf.
#[test]
fn heavy_keys_never_make_a_saved_set_larger_than_the_set() {
    for config in configs(true) {
        for (gap_bits, copies_bits) in
            (40..56).flat_map(|gap| (50..62).map(move |copies| (gap, copies)))
        {
            let (per_block, blocks) =
                (2944 / (gap_bits + 1) + 1, 100.min((1 << (63 - copies_bits)) - 1));
            let key_count = |i: u64| {
                let (block, place) = (i / per_block, i % per_block);
                let is_heavy = place == if block % 2 == 0 { per_block - 1 } else { 0 };
                let gaps = block + u64::from(place >= per_block / 2);
                KeyCount {
                    key: (gaps << gap_bits) + 2 * i,
                    copies: if is_heavy { (1 << copies_bits) + 1 } else { 1 },
                }
            };
            let set = bulk_loaded(config, &mut (0..blocks * per_block).map(key_count)).unwrap();
            assert!(set.serialized_size() <= set.memory_usage(), "{gap_bits}, {copies_bits}");
        }
    }
}
