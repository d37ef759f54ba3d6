//! Views of every shape of keys, against a model and against the memory of their container.

use super::{frozen_map, frozen_set, with_view};
use crate::tests::support::checked_set::CheckedSet;
use crate::tests::support::checked_view::check_any_bytes;
use crate::tests::support::distributions::DISTRIBUTIONS;
use crate::tests::support::saved_bytes::bytes_of;
use crate::tests::support::set_operations::OPERATIONS;
use crate::tests::{Rng, all_configs, configs, has_vector_nodes, set_of};
use crate::{Map, Options, Set};

/// About `count` keys of each distribution, and of stretches and gaps of many lengths.
fn shapes(count: u64, rng: &mut Rng) -> Vec<Vec<u64>> {
    let mut shapes: Vec<_> = DISTRIBUTIONS.iter().map(|it| it.keys(count, rng)).collect();
    for (stretch_bits, gap_bits) in [(1, 2), (3, 6), (7, 1), (7, 40), (13, 3), (13, 50)] {
        let (mut keys, mut next) = (Vec::new(), rng.below(100));
        while (keys.len() as u64) < count {
            let len = 1 + (rng.below(1 << stretch_bits) >> rng.below(stretch_bits)).min(count);
            keys.extend(next..next + len);
            next += len + 1 + (rng.below(1 << gap_bits) >> rng.below(gap_bits));
        }
        shapes.push(keys);
    }
    shapes
}

#[test]
fn a_view_of_a_set_answers_as_the_model_does() {
    let rng = &mut Rng(70);
    for keys in [0, 1, 9, 7000].into_iter().flat_map(|count| shapes(count, rng)).collect::<Vec<_>>()
    {
        for config in all_configs().into_iter().filter(has_vector_nodes) {
            let mut checked = CheckedSet::new(set_of(config, []), config.multi);
            checked.insert_many(&keys);
            // The extra byte in front makes the file unaligned.
            let bytes = [&[0], &frozen_set(&checked.set)[..]].concat();
            let mut probes = vec![0, 1, u64::MAX];
            for _ in 0..keys.len().min(60) {
                let key = keys[rng.below(keys.len() as u64) as usize];
                probes.extend([key, key.wrapping_add(1), key.wrapping_sub(rng.below(70))]);
            }
            with_view(&bytes[1..], config, |view| {
                let tree = std::mem::replace(&mut checked.set, view);
                probes.iter().for_each(|&key| checked.query(key));
                probes.iter().step_by(9).for_each(|&key| checked.query_absent(key));
                checked.query_batches(&probes);
                checked.query_range(probes[probes.len() / 2], u64::MAX, 300);
                let view = std::mem::replace(&mut checked.set, tree);
                assert!(
                    bytes_of(&view) == bytes_of(&checked.set) && frozen_set(&view) == bytes[1..]
                );
            });
        }
    }
}

#[test]
fn a_view_of_a_map_answers_as_its_tree_does() {
    let rng = &mut Rng(71);
    for keys in [1, 3000].into_iter().flat_map(|count| shapes(count, rng)).collect::<Vec<_>>() {
        let bits = rng.below(65) as u32;
        let map = Map::from_iter(keys.iter().map(|&key| (key, rng.next().unbounded_shr(bits))));
        let bytes = frozen_map(&map);
        let view = Map::view(&bytes).unwrap();
        assert!(view.iter().eq(&map) && view.iter().rev().eq(map.iter().rev()));
        assert!(keys.iter().all(|&key| view.get(key) == map.get(key)));
        assert!(check_any_bytes(&bytes) && frozen_map(&view) == bytes);
    }
}

#[test]
fn copies_of_any_size_are_kept() {
    let rng = &mut Rng(72);
    for bits in [1, 9, 17, 33, 50] {
        let mut set = Options::new().multi(true).create().unwrap();
        for _ in 0..2000 {
            let copies = 1 + (rng.below(1 << bits) >> rng.below(bits));
            set.insert_copies(rng.next() >> 30, copies).unwrap();
        }
        set.insert_copies(u64::MAX, i64::MAX as u64 - set.len()).unwrap();
        let bytes = frozen_set(&set);
        assert!(
            check_any_bytes(&bytes) && Set::view(&bytes).unwrap().counts(..).eq(set.counts(..))
        );
        assert!(bytes.len() <= set.clone().memory_usage());
    }
}

#[test]
fn views_combine_as_their_trees_do() {
    let shapes = shapes(4000, &mut Rng(73));
    for multi in [false, true] {
        let sets: Vec<_> =
            shapes.iter().map(|keys| set_of(configs(multi)[0], keys.clone())).collect();
        let files: Vec<_> = sets.iter().map(frozen_set).collect();
        for (a, b) in (0..sets.len()).zip(1..).map(|(a, b)| (a, b % sets.len())) {
            let (view_a, view_b) =
                (Set::view(&files[a]).unwrap(), Set::view_lazy(&files[b]).unwrap());
            for operation in &OPERATIONS {
                let (mut expected, mut with_view) = (sets[a].clone(), sets[a].clone());
                (operation.in_place)(&mut expected, &sets[b]).unwrap();
                (operation.in_place)(&mut with_view, &view_b).unwrap();
                let of_views = (operation.to_new_set)(&view_a, &view_b).unwrap();
                assert!(with_view == expected && of_views == expected && of_views.check());
            }
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_nodes_or_the_order_of_inserts() {
    let rng = &mut Rng(74);
    for mut keys in shapes(3000, rng) {
        for multi in [false, true] {
            let mut files = configs(multi).into_iter().map(|config| {
                rng.shuffle(&mut keys);
                frozen_set(&set_of(config, keys.iter().copied()))
            });
            let first = files.next().unwrap();
            assert!(files.all(|file| file == first));
        }
    }
}

#[test]
fn a_file_is_no_larger_than_its_shrunk_container() {
    let rng = &mut Rng(75);
    // A 32-bit target has a smaller handle, which holds up to 8 keys.
    let least_limit = if cfg!(target_pointer_width = "32") { 120 } else { 0 };
    // A small map has a smaller handle and array there too.
    let allowance = if cfg!(target_pointer_width = "32") { 64 } else { 0 };
    for count in (0..50).chain([100, 400, 1000, 60_000]) {
        for keys in shapes(count, rng) {
            for multi in [false, true] {
                let mut set = Options::new().multi(multi).create().unwrap();
                set.insert_many(&keys).unwrap();
                set.shrink().unwrap();
                assert!(
                    set.frozen_size().unwrap() <= set.memory_usage().max(least_limit),
                    "{count} keys"
                );
            }
            let map = Map::from_iter(keys.iter().map(|&key| (key, !key))).clone();
            assert!(map.frozen_size().unwrap() <= map.memory_usage() + allowance);
        }
    }
}

#[test]
fn a_stretch_of_consecutive_keys_takes_one_directory_entry() {
    let mut set = Set::new();
    set.insert_range(5..5 + (1 << 22)).unwrap();
    assert_eq!(set.frozen_size().unwrap(), 36 + 24 + 4);
    // A stray key before each stretch takes no part of it along.
    for start in [1 << 30, 1 << 40, u64::MAX - 9999] {
        set.insert(start - 50);
        set.insert_range(start..=start + 9999).unwrap();
    }
    assert_eq!(set.frozen_size().unwrap(), 36 + 7 * 24 + 4);
    assert!(*Set::view(&frozen_set(&set)).unwrap() == set);
}
