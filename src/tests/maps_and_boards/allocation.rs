//! Running out of memory, and how much of it is held.

use super::{Subject, for_both};
use crate::raw::ContainerConfig;
use crate::tests::Rng;
use crate::tests::support::allocator::Budget;
use crate::tests::support::distributions::{SHAPES, Shape};
use crate::{Board, Map};

for_both!(
    a_failed_put_changes_nothing_and_removal_never_allocates,
    one_that_cannot_be_made_leaks_nothing,
    memory_is_linear_and_follows_the_entries_down,
);

fn a_failed_put_changes_nothing_and_removal_never_allocates<T: Subject>() {
    let rng = &mut Rng(38);
    for config in T::configs() {
        for shape in [Shape::Bits(11), Shape::Rising(1 << 40), Shape::Falling(1 << 40)] {
            let (budget, mut failures) = (Budget::default(), 0);
            let mut subject =
                T::of(ContainerConfig { allocator: budget.allocator(), ..config }, []);
            let (keys, empty) = (shape.keys(1500, rng), budget.live.get());
            for &key in &keys {
                let (entry, before) = ((key, rng.below(300)), subject.entries());
                for allocations in 0.. {
                    if budget.allow(allocations, || subject.put(entry)).is_some() {
                        break;
                    }
                    assert!(subject.is_sound() && subject.entries() == before);
                    assert_eq!(budget.live.get(), subject.bytes());
                    failures += 1;
                }
                assert_eq!(subject.value(key), Some(entry.1));
            }
            let len = subject.entries().len() as u64;
            let removed = budget.allow(0, || {
                let singly = keys[..700].iter().filter_map(|&key| subject.take(key)).count() as u64;
                Ok(singly + subject.take_range(100..=u64::MAX) + subject.take_range(0..=99))
            });
            assert!(failures > 10 && removed == Some(len) && budget.live.get() == empty);
        }
    }
}

fn one_that_cannot_be_made_leaks_nothing<T: Subject>() {
    for config in T::configs() {
        let budget = Budget::default();
        let config = ContainerConfig { allocator: budget.allocator(), ..config };
        let subject = T::of(config, (0..600).map(|i| (i << 50, i * i % 77)));
        let bytes = subject.saved();
        assert!(budget.sweep(|| T::create(config)).entries().is_empty());
        assert_eq!(budget.sweep(|| subject.copy()), subject);
        assert_eq!(budget.sweep(|| T::loaded(&bytes, config.allocator)), subject);
        assert_eq!(budget.live.get(), subject.bytes());
    }
}

#[test]
fn a_failed_batch_has_put_its_first_pairs() {
    for config in Map::configs() {
        for keys in [Shape::Bits(64), Shape::Rising(5)].map(|shape| shape.keys(600, &mut Rng(39))) {
            let (budget, values) = (Budget::default(), Vec::from_iter(0..600));
            let attempt = |allocations| {
                let mut map =
                    Map::of(ContainerConfig { allocator: budget.allocator(), ..config }, []);
                let added = budget.allow(allocations, || map.insert_many(&keys, &values));
                assert!(map.check() && budget.live.get() == map.memory_usage());
                assert!((0..map.len()).all(|i| map.get(keys[i as usize]) == Some(i)));
                added
            };
            assert_eq!(attempt(0), None);
            assert_eq!((1..).find_map(attempt), Some(600));
        }
    }
}

fn memory_is_linear_and_follows_the_entries_down<T: Subject>() {
    let rng = &mut Rng(40);
    for config in T::configs() {
        for shape in SHAPES {
            let mut keys = shape.keys(6000, rng);
            let mut subject =
                T::of(config, keys.iter().map(|&key| (key, key.rotate_left(9) % 999)));
            rng.shuffle(&mut keys);
            for part in keys.chunks(1475) {
                // Per table: the least that leaves and their parents may hold.
                let limit = u64::from(T::CODE) * if config.fusion { 200 } else { 130 };
                let (bytes, len) = (subject.bytes() as u64, subject.entries().len() as u64);
                assert!(bytes <= limit * len + 8192, "{bytes} for {len}: {shape:?} {config:?}");
                part.iter().for_each(|&key| _ = subject.take(key));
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
