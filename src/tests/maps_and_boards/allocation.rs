//! Tests of maps and boards that run out of memory, and of how much memory they use.

use super::{MapLikeExt, test_map_and_board};
use crate::raw::ContainerConfig;
use crate::tests::support::allocator::TestHeap;
use crate::tests::support::distributions::{DISTRIBUTIONS, Distribution};
use crate::tests::{Rng, has_vector_nodes};
use crate::{Board, Map};

test_map_and_board!(
    a_failed_insert_changes_nothing_and_removal_never_allocates,
    a_failed_construction_leaks_nothing,
    a_failed_batch_has_inserted_a_prefix_of_its_entries,
    memory_stays_linear_as_entries_are_removed,
);

fn a_failed_insert_changes_nothing_and_removal_never_allocates<T: MapLikeExt>() {
    let rng = &mut Rng(38);
    for config in T::configs() {
        for distribution in
            [Distribution::Bits(11), Distribution::Rising(1 << 40), Distribution::Falling(1 << 40)]
        {
            let (heap, mut failures) = (TestHeap::default(), 0);
            let mut container =
                T::from_entries(ContainerConfig { allocator: heap.allocator(), ..config }, []);
            let (keys, empty_bytes) = (distribution.keys(1500, rng), heap.live_bytes.get());
            for &key in &keys {
                let (entry, before) = ((key, rng.below(300)), container.entries());
                for allocations in 0.. {
                    if heap.with_limit(allocations, || container.put(entry)).is_some() {
                        break;
                    }
                    assert!(container.is_valid() && container.entries() == before);
                    assert_eq!(heap.live_bytes.get(), container.memory_bytes());
                    failures += 1;
                }
                assert_eq!(container.value_of(key), Some(entry.1));
            }
            let len = container.entries().len() as u64;
            let removed = heap.with_limit(0, || {
                let singly =
                    keys[..700].iter().filter_map(|&key| container.delete(key)).count() as u64;
                Ok(singly + container.delete_range(100..=u64::MAX) + container.delete_range(0..=99))
            });
            assert!(failures > 10 && removed == Some(len) && heap.live_bytes.get() == empty_bytes);
        }
    }
}

fn a_failed_construction_leaks_nothing<T: MapLikeExt>() {
    for config in T::configs() {
        let heap = TestHeap::default();
        let config = ContainerConfig { allocator: heap.allocator(), ..config };
        let container = T::from_entries(config, (0..600).map(|i| (i << 50, i * i % 77)));
        let bytes = container.to_bytes();
        assert!(heap.fail_each_allocation(|| T::create(config)).entries().is_empty());
        assert_eq!(heap.fail_each_allocation(|| container.try_copy()), container);
        assert_eq!(
            heap.fail_each_allocation(|| T::from_bytes_in(&bytes, config.allocator)),
            container
        );
        assert_eq!(heap.live_bytes.get(), container.memory_bytes());
    }
}

fn a_failed_batch_has_inserted_a_prefix_of_its_entries<T: MapLikeExt>() {
    for config in T::configs() {
        for (distribution, old_len) in [
            (Distribution::Bits(64), 0),
            (Distribution::Rising(5), 0),
            (Distribution::Bits(64), 300),
        ] {
            let (keys, values) = (distribution.keys(600, &mut Rng(39)), Vec::from_iter(1..=600));
            let heap = TestHeap::default();
            let attempt = |allocations| {
                let config = ContainerConfig { allocator: heap.allocator(), ..config };
                let mut container =
                    T::from_entries(config, keys[..old_len].iter().map(|&key| (key, 0)));
                let added = heap.with_limit(allocations, || container.put_many(&keys, &values));
                assert!(container.is_valid() && heap.live_bytes.get() == container.memory_bytes());
                let done = (0..600)
                    .take_while(|&i| container.value_of(keys[i]) == Some(values[i]))
                    .count();
                assert!(
                    (done..600).all(|i| container.value_of(keys[i]) == (i < old_len).then_some(0))
                );
                assert_eq!(added.is_some(), done == 600);
                added
            };
            assert_eq!(attempt(0), None);
            assert_eq!((1..).find_map(attempt), Some(600 - old_len as u64));
        }
    }
}

fn memory_stays_linear_as_entries_are_removed<T: MapLikeExt>() {
    let rng = &mut Rng(40);
    for config in T::configs() {
        for distribution in DISTRIBUTIONS {
            let mut keys = distribution.keys(6000, rng);
            let mut container =
                T::from_entries(config, keys.iter().map(|&key| (key, key.rotate_left(9) % 999)));
            rng.shuffle(&mut keys);
            for part in keys.chunks(1475) {
                // The bytes per entry allow for leaves and their parents that are as empty as they
                // may be. They are for one tree, and the container code happens to be the number of
                // trees: 1 for a map and 2 for a board.
                let limit = u64::from(T::CONTAINER_CODE)
                    * if has_vector_nodes(&config) { 130 } else { 200 };
                let (bytes, len) =
                    (container.memory_bytes() as u64, container.entries().len() as u64);
                assert!(
                    bytes <= limit * len + 8192,
                    "{bytes} for {len}: {distribution:?} {config:?}"
                );
                part.iter().for_each(|&key| _ = container.delete(key));
            }
        }
    }
}

#[test]
fn a_million_random_entries_are_packed() {
    let rng = &mut Rng(41);
    let entries: Vec<_> = (0..1_000_000).map(|_| (rng.next(), rng.below(100_000))).collect();
    let (map, board) = (Map::from_iter(entries.clone()), Board::from_iter(entries));
    assert!(map.memory_usage() <= 22_000_000, "{}", map.memory_usage());
    assert!(board.memory_usage() <= 48_000_000, "{}", board.memory_usage());
}
