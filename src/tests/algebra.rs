//! Tests of set algebra, subset queries and `insert_range`. The result of an operation is compared
//! with the number of copies that each key should have.

use std::collections::BTreeMap;

use super::support::distributions::{DISTRIBUTIONS, Distribution};
use super::support::set_operations::{OPERATIONS, Operation};
use super::{Rng, all_configs, configs, default_config, has_vector_nodes, set_of};
use crate::raw::ContainerConfig;
use crate::{Error, Set};

/// Returns each key of either set, with its copies in `a` and in `b`. It uses plain iteration, so
/// that it does not depend on the algebra under test.
fn copies_in_both(a: &Set, b: &Set) -> BTreeMap<u64, [u64; 2]> {
    let mut all = BTreeMap::<u64, [u64; 2]>::new();
    for (side, set) in [a, b].into_iter().enumerate() {
        set.iter().for_each(|key| all.entry(key).or_default()[side] += 1);
    }
    all
}

/// Checks the comparisons of `a` with `b`, and both versions of `operation`. Leaves the result in
/// `a`.
fn check_operation(a: &mut Set, b: &Set, operation: &Operation) {
    let all = copies_in_both(a, b);
    assert_eq!(a.is_subset(b), all.values().all(|&[x, y]| x <= y));
    assert_eq!(a.is_disjoint(b), all.values().all(|&[x, y]| x.min(y) == 0));
    assert_eq!(*a == *b, all.values().all(|&[x, y]| x == y));

    let (new_set, options) = ((operation.to_new_set)(a, b).unwrap(), a.options());
    (operation.in_place)(a, b).unwrap();
    for result in [&new_set, a] {
        let repeat = |(&key, &[x, y]): (&u64, &[u64; 2])| {
            std::iter::repeat_n(key, (operation.copies)(x, y) as usize)
        };
        assert!(result.check() && result.options() == options);
        assert!(result.iter().eq(all.iter().flat_map(repeat)));
    }
}

fn any_of(configs: &[ContainerConfig], rng: &mut Rng) -> ContainerConfig {
    configs[rng.below(configs.len() as u64) as usize]
}

#[test]
fn sets_of_every_distribution_and_size_combine() {
    let rng = &mut Rng(28);
    for config in all_configs() {
        for distribution in DISTRIBUTIONS {
            for operation in &OPERATIONS {
                let [mut a, b] = [config, any_of(&configs(config.multi), rng)].map(|config| {
                    set_of(config, distribution.keys(rng.below(2500) >> (rng.below(3) * 4), rng))
                });
                check_operation(&mut a, &b, operation);
            }
        }
    }
}

/// Returns the keys of `count` random intervals that start within `span` values after `origin`.
/// Their density ranges from one value in 40 to every value.
fn random_segments(origin: u64, span: u64, count: u64, rng: &mut Rng) -> Vec<u64> {
    let mut keys = Vec::new();
    for _ in 0..count {
        let (start, len) = (rng.below(span), rng.below(9000) >> (rng.below(3) * 3));
        let one_in = [1, 1, 2, 9, 14, 40][rng.below(6) as usize];
        let values = (start..=start + len).filter(|_| rng.below(one_in) == 0);
        keys.extend(values.map(|value| origin.wrapping_add(value)));
    }
    keys
}

/// A small operand is applied in place, as bitmap words. Here those words meet bitmaps of any
/// alignment, packed arrays, and the keys near 0 and `u64::MAX`.
#[test]
fn dense_sets_combine_in_place() {
    let rng = &mut Rng(29);
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for origin in [0, 1 << 63 | 21, 0u64.wrapping_sub(60_000)] {
            let mut a = set_of(config, random_segments(origin, 150_000, 60, rng));
            for round in 0..60 {
                let b = set_of(config, random_segments(origin, 150_000, 1 + rng.below(3), rng));
                check_operation(&mut a, &b, &OPERATIONS[[0, 2, 3][round % 3]]);
            }
        }
    }
}

/// Returns keys whose density changes every few leaves, from every value to one in 2^40.
fn keys_of_changing_density(origin: u64, rng: &mut Rng) -> Vec<u64> {
    let mut keys = random_segments(origin, 300_000, rng.below(30), rng);
    for _ in 0..rng.below(6) {
        let (start, span) = (rng.below(300_000), 1 << [13, 15, 17, 19, 50][rng.below(5) as usize]);
        let count = rng.below(3000) >> rng.below(8);
        keys.extend((0..count).map(|_| origin.wrapping_add(start + rng.below(span))));
    }
    keys
}

/// Here every pair of encodings meets in every overlap, in leaves that are full and that are not,
/// with few or most keys in common.
#[test]
fn leaves_of_every_encoding_combine() {
    let rng = &mut Rng(32);
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for round in 0..60 {
            let origin = [0, 1 << 63 | 21, 0u64.wrapping_sub(200_000)][round % 3];
            let [left, mut right] = [(); 2].map(|()| keys_of_changing_density(origin, rng));
            let one_in = 1 << rng.below(12);
            right.extend(left.iter().filter(|_| (rng.below(one_in) == 0) == (round % 5 < 3)));
            let [mut a, mut b] = [left, right].map(|keys| set_of(config, keys));
            for set in [&mut a, &mut b] {
                match rng.below(3) {
                    0 => set.retain(|_| rng.below(3) == 0),
                    1 => *set = set.clone(),
                    _ => {}
                }
            }
            check_operation(&mut a, &b, &OPERATIONS[round % 4]);
        }
    }
}

/// A bitmap of the result ends at the last key before a gap in a bitmap of an operand.
#[test]
fn a_bitmap_is_read_on_after_a_gap() {
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for operation in &OPERATIONS {
            let mut a = set_of(config, (0..2000).step_by(2)).clone();
            let b = set_of(config, (1000..2560).chain(3000..3500)).clone();
            check_operation(&mut a, &b, operation);
        }
    }
}

/// The subtraction then goes on by bitmap words, from a key in the middle of a word.
#[test]
fn a_set_can_become_dense_during_a_subtraction() {
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        for start in (0..64).step_by(8) {
            let sparse = (0..20_000).map(|i| start + 18 * i);
            let mut a = set_of(config, sparse.clone().chain(360_100..361_000));
            check_operation(&mut a, &set_of(config, sparse), &OPERATIONS[2]);
        }
    }
}

/// Copying leaves whole leaves a few others part empty.
#[test]
fn a_result_takes_little_more_memory_than_its_clone() {
    let rng = &mut Rng(33);
    for gap in [2, 11, 14, 17, 40, 1000, 1 << 40] {
        for other_len in [3, 100, 50_000] {
            let [a, b] = [50_000, other_len]
                .map(|len| Set::from_iter((0..len).map(|_| rng.below(50_000 * gap))));
            for operation in &OPERATIONS {
                let result = (operation.to_new_set)(&a, &b).unwrap();
                let (nodes, fewest) = (result.raw.nodes(), result.clone().raw.nodes());
                assert!(nodes <= fewest + fewest / 32 + 1, "{nodes} for {fewest} at {gap}");
            }
        }
    }
}

#[test]
fn algebra_in_place_can_empty_leaves_and_whole_sets() {
    for config in all_configs() {
        for operation in &OPERATIONS[2..] {
            for kept in [0, 1, 4, 5, 16, 17, 300] {
                let mut a = set_of(config, 100..8100);
                for part in [3000..5600, 100..3000, 5600 + kept..8100] {
                    check_operation(&mut a, &set_of(config, part), operation);
                }
            }
        }
    }
}

#[test]
fn one_key_anywhere_decides_is_subset_and_is_disjoint() {
    let rng = &mut Rng(30);
    for config in all_configs() {
        for distribution in [Distribution::Bits(64), Distribution::Dense, Distribution::Clusters] {
            let keys = distribution.keys(4000, rng);
            let other = any_of(&all_configs(), rng);
            for step in [1, 2, 500] {
                let (mut part, mut all) = (set_of(config, []), set_of(other, keys.clone()));
                part.extend(Set::from_iter(keys.iter().copied().step_by(step)));
                assert!(part.is_subset(&all) && !part.is_disjoint(&all) && !all.is_disjoint(&part));

                let key = part.select(rng.below(part.len())).unwrap();
                all.remove_range(key..=key);
                assert!(!part.is_subset(&all));
                part.iter().for_each(|key| _ = all.remove_range(key..=key));
                assert!(part.is_disjoint(&all) && all.is_disjoint(&part));
                all.insert(key);
                assert!(!part.is_disjoint(&all) && !all.is_disjoint(&part));
            }
        }
    }
}

#[test]
fn a_set_and_a_multiset_do_not_combine() {
    let [mut set, mut multiset] = [false, true].map(|multi| set_of(configs(multi)[0], [1, 2]));
    for Operation { to_new_set, in_place, .. } in OPERATIONS {
        assert!(matches!(to_new_set(&set, &multiset), Err(Error::Argument)));
        assert!(matches!(in_place(&mut set, &multiset), Err(Error::Argument)));
        assert!(matches!(in_place(&mut multiset, &set), Err(Error::Argument)));
    }
    assert!(set.iter().eq([1, 2]) && set == multiset);
    multiset.insert(2);
    set.insert(3);
    assert!(!multiset.is_subset(&set));
}

#[test]
fn insert_range_reaches_both_extremes_and_limits_its_length() {
    for config in configs(false) {
        let mut set = set_of(config, [5, u64::MAX - 5]);
        assert_eq!(set.insert_range(..3000).unwrap(), 2999);
        assert_eq!(set.insert_range(u64::MAX - 2999..).unwrap(), 2999);
        assert_eq!(set.insert_range(7000..7000).unwrap(), 0);
        assert!(matches!(set.insert_range(..), Err(Error::Limit)));
        assert!(matches!(set.insert_range(1..=(1 << 36) + 1), Err(Error::Limit)));
        assert!(set.check() && set.iter().eq((0..3000).chain(u64::MAX - 2999..=u64::MAX)));
    }
    assert!(matches!(set_of(configs(true)[0], []).insert_range(0..0), Err(Error::Unsupported)));
}

/// Inserting adjacent ranges one at a time takes little more memory than a bulk load would.
#[test]
fn inserted_ranges_leave_full_bitmaps() {
    for (len, is_rising) in [(10, true), (1000, true), (30_000, true), (1000, false)] {
        let mut set = set_of(default_config(), (1..5000).map(|i| i << 50));
        let (bytes_before, count) = (set.memory_usage(), 3_000_000 / len);
        for i in 0..count {
            let start = (1 << 60) + 7 + len * if is_rising { i } else { count - i };
            assert_eq!(set.insert_range(start..start + len).unwrap(), len);
        }
        let bytes = (set.memory_usage() - bytes_before) as f64 / 3e6;
        assert!(set.check() && bytes < if is_rising { 0.21 } else { 0.4 }, "{bytes} for {len}");
    }
}

/// `clone` passes bitmap words to the bulk load, and `from_iter` passes single keys. Both should
/// build the same leaves.
#[test]
fn a_clone_has_as_many_nodes_as_a_bulk_load() {
    let rng = &mut Rng(31);
    for origin in [0, 77, u64::MAX - 500_000] {
        let loaded = Set::from_iter(random_segments(origin, 1_000_000, 300, rng));
        let copy = loaded.clone();
        assert!(copy.check() && copy.iter().eq(&loaded));
        assert_eq!(copy.raw.nodes(), loaded.raw.nodes());
    }
}
