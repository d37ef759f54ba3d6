//! How much memory small containers take, and how often they allocate.

use crate::raw::ContainerConfig;
use crate::stream::KeyCount;
use crate::tests::maps_and_boards::{MapLikeExt, test_map_and_board};
use crate::tests::support::allocator::TestHeap;
use crate::tests::{Rng, all_configs, bulk_loaded, configs, default_config, set_of};
use crate::{Board, Map, Set};

/// The most that glibc adds to a block.
const MALLOC_OVERHEAD: usize = 16;

#[test]
fn a_hundred_random_keys_take_at_most_1400_bytes() {
    let rng = &mut Rng(103);
    let set = set_of(default_config(), (0..100).map(|_| rng.next()));
    let loaded = Set::from_iter(set.iter());
    for set in [&set, &loaded, &set.clone(), &set.union(&loaded).unwrap()] {
        assert!(set.len() == 100 && set.memory_usage() + 3 * MALLOC_OVERHEAD <= 1400);
    }
}

#[test]
fn three_entries_take_at_most_256_bytes_in_a_map_and_384_in_a_board() {
    let entries = [(1, 9), (u64::MAX, 5), (1 << 40, 7)];
    let (map, board) = (Map::from(entries), Board::from(entries));
    for map in [&map, &map.clone()] {
        assert!(map.memory_usage() + 2 * MALLOC_OVERHEAD <= 256);
    }
    for board in [&board, &board.clone()] {
        assert!(board.memory_usage() + 3 * MALLOC_OVERHEAD <= 384);
    }
}

#[test]
fn keys_that_fit_one_leaf_take_no_more_than_that_tree() {
    let one_leaf = set_of(default_config(), 0..1000).memory_usage();
    for (step, len) in [(1, 300), (300, 184), (1 << 24, 80), (1 << 57, 42)] {
        let mut set = set_of(default_config(), []);
        for i in 0..len {
            set.insert(i * step);
            assert!(set.clone().memory_usage() <= one_leaf, "{i} steps of {step}");
            assert!(set.memory_usage() <= one_leaf || set.raw.nodes() > 1, "{i} steps of {step}");
        }
    }
}

#[test]
fn no_file_is_larger_than_its_container() {
    let rng = &mut Rng(104);
    // A 32-bit target has smaller handles.
    let allowance = if cfg!(target_pointer_width = "32") { 64 } else { 0 };
    let check = |set: &Set| {
        assert!(set.serialized_size() <= set.memory_usage(), "{set:?}");
        assert!(set.frozen_size().unwrap() <= set.memory_usage() + allowance, "{set:?}");
    };
    let (mut set, mut map) = (Set::new(), Map::new());
    for len in 0..150 {
        let key_count = |key| KeyCount { key, copies: 1 + (rng.next() >> 9) };
        check(&bulk_loaded(configs(true)[0], &mut set.iter().map(key_count)).unwrap());
        check(&set);
        assert!(map.serialized_size() <= map.memory_usage(), "{len} entries");
        assert!(map.frozen_size().unwrap() <= map.memory_usage() + allowance, "{len} entries");
        set.insert(rng.next());
        map.insert(rng.next(), rng.next());
    }
}

#[test]
fn copies_that_come_and_go_build_no_tree() {
    for config in configs(true) {
        let mut set = set_of(config, [1, 9]);
        for _ in 0..1000 {
            assert!(set.insert(5) && set.raw.nodes() == 0 && set.memory_usage() <= 512);
        }
        assert!((0..1000).all(|_| set.remove(5)) && set.memory_usage() <= 128);
    }
}

#[test]
fn toggling_a_key_allocates_at_most_once_at_any_length() {
    let rng = &mut Rng(105);
    for config in all_configs() {
        let heap = TestHeap::default();
        let mut set = set_of(ContainerConfig { allocator: heap.allocator(), ..config }, []);
        // Trees with fusion nodes start early, and have their own tests.
        let most = if config.nodes == default_config().nodes { 140 } else { 21 };
        for grows in [true, false].into_iter().flat_map(|grows| vec![grows; most]) {
            let key = rng.next();
            let mut toggle = || Ok(set.try_insert(key)? && set.try_remove(key)?);
            assert!(toggle().unwrap());
            assert_eq!(heap.with_limit(0, toggle), Some(true), "{config:?}");
            assert!(if grows { set.insert(key) } else { set.pop_last().is_some() });
        }
    }
}

test_map_and_board!(toggling_an_entry_allocates_at_most_once_unless_it_is_alone);

fn toggling_an_entry_allocates_at_most_once_unless_it_is_alone<T: MapLikeExt>() {
    let heap = TestHeap::default();
    let config = ContainerConfig { allocator: heap.allocator(), ..default_config() };
    let mut container = T::from_entries(config, [(0, 0)]);
    for grows in [true, false].into_iter().flat_map(|grows| [grows; 30]) {
        let len = container.entries().len() as u64;
        let mut toggle =
            || Ok(container.put((99, 99))?.is_none() && container.delete(99).is_some());
        assert!(toggle().unwrap());
        assert_eq!(heap.with_limit(0, toggle), Some(true), "{len} entries");
        match grows {
            true => _ = container.put((len, len)).unwrap(),
            false => _ = container.pop(true),
        }
    }
}
