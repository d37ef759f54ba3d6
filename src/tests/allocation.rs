//! Fails allocation 1, then 2, then 3, until a call gets through.

use super::support::allocator::Budget;
use super::support::distributions::Shape;
use super::support::saved_bytes::bytes_of;
use super::support::set_operations::OPERATIONS;
use super::{Rng, all_configs, backends, configs, set_of};
use crate::raw::ContainerConfig;
use crate::{Error, RoaringFormat, Set, Trie};

#[test]
fn a_failed_insert_changes_no_key_and_removal_never_allocates() {
    for config in all_configs() {
        for shape in [Shape::Bits(64), Shape::Rising(1 << 40), Shape::Falling(1 << 40)] {
            let budget = Budget::default();
            let mut set = set_of(ContainerConfig { allocator: budget.allocator(), ..config }, []);
            let (keys, mut failures) = (shape.keys(1500, &mut Rng(14)), 0);
            for (done, &key) in keys.iter().enumerate() {
                let mut allocations = 0;
                while budget.allow(allocations, || set.try_insert(key)).is_none() {
                    assert!(set.check() && set.len() == done as u64 && !set.contains(key));
                    assert_eq!(budget.live.get(), set.memory_usage());
                    (allocations, failures) = (allocations + 1, failures + 1);
                }
            }
            assert!(failures > 10 && keys.iter().all(|&key| set.contains(key)));

            let removed =
                budget.allow(0, || Ok(set.remove_many(&keys[..700]) + set.remove_range(1..)));
            assert_eq!((removed, budget.live.get()), (Some(1500), set.memory_usage()));
            drop(set);
            assert_eq!(budget.live.get(), 0);
        }
    }
}

#[test]
fn a_set_that_cannot_be_made_leaks_nothing() {
    for config in all_configs() {
        let (budget, mut rng) = (Budget::default(), Rng(15));
        let config = ContainerConfig { allocator: budget.allocator(), ..config };
        let [a, b] = [600, 500]
            .map(|n| set_of(config, Shape::Bits(11).keys(n, &mut rng).iter().map(|k| k << 50)));
        let bytes = bytes_of(&a);

        assert!(budget.sweep(|| Set::with_config(config)).is_empty());
        assert_eq!(budget.sweep(|| a.try_clone()), a);
        assert_eq!(budget.sweep(|| Set::deserialize_in(&bytes, config.allocator)), a);
        if let Ok(bytes) = a.to_roaring(RoaringFormat::Bits64) {
            let read =
                || Set::from_roaring_in(&bytes, RoaringFormat::Bits64, 600, config.allocator);
            assert_eq!(budget.sweep(read), a);
        }
        for combine in OPERATIONS.map(|operation| operation.make) {
            assert_eq!(budget.sweep(|| combine(&a, &b)), combine(&a, &b).unwrap());
        }
        assert_eq!(budget.live.get(), a.memory_usage() + b.memory_usage());
    }
}

#[test]
fn a_failed_batch_keeps_the_old_keys() {
    for config in all_configs() {
        let budget = Budget::default();
        let keys = Shape::Bits(64).keys(900, &mut Rng(16));
        let (old, new) = keys.split_at(300);
        let attempt = |allocations| {
            let mut set =
                set_of(ContainerConfig { allocator: budget.allocator(), ..config }, old.to_vec());
            let done =
                budget.allow(allocations, || set.shrink().and_then(|()| set.insert_many(new)));
            assert!(set.check() && old.iter().all(|&key| set.contains(key)));
            assert_eq!(
                new.iter().filter(|&&key| set.contains(key)).count() as u64,
                set.len() - 300
            );
            assert_eq!(budget.live.get(), set.memory_usage());
            done
        };
        assert_eq!(attempt(0), None);
        assert_eq!((1..).find_map(attempt), Some(600));
    }
}

/// Sweeps `change` over sets that `make` makes. Says how many attempts failed.
fn sweep_change(
    budget: &Budget,
    make: impl Fn() -> Set,
    change: impl Fn(&mut Set) -> Result<(), Error>,
) -> usize {
    let (old, mut new) = (make(), make());
    change(&mut new).unwrap();
    let others = budget.live.get();
    let gets_through = |&allocations: &usize| {
        let mut set = make();
        let is_done = budget.allow(allocations, || change(&mut set)).is_some();
        assert!(set.check() && budget.live.get() == others + set.memory_usage());
        for (key, _) in old.counts(..).chain(new.counts(..)).chain(set.counts(..)) {
            let copies = set.count(key);
            assert!(copies == new.count(key) || !is_done && copies == old.count(key));
        }
        is_done
    };
    (0..).find(gets_through).unwrap()
}

#[test]
fn a_failed_change_in_place_leaves_each_key_old_or_new() {
    for config in all_configs() {
        let budget = Budget::default();
        let config = ContainerConfig { allocator: budget.allocator(), ..config };
        let make = || set_of(config, (0..1500).map(|i| (i % 1400) << 20)).clone();
        // The first is changed in place, and the second by a rebuild. Three keys in four are new,
        // so that a toggle needs more nodes than it frees.
        for len in [300, 1200] {
            let b = set_of(config, (0..len).map(|i| (i / 2 * 5) << 18));
            let failures = OPERATIONS.map(|op| sweep_change(&budget, make, |a| (op.change)(a, &b)));
            assert_eq!(failures.map(|count| count > 0), [true, false, false, true], "{config:?}");
        }
        if !config.multi {
            for len in if config.fusion { [300, 1000] } else { [15_000, 30_000] } {
                let reserve = |set: &mut Set| set.insert_range(9..len).map(drop);
                assert!(sweep_change(&budget, make, reserve) > 0);
            }
        }
    }
}

#[test]
fn copies_go_in_whole_or_not_at_all() {
    for config in configs(true) {
        let budget = Budget::default();
        let config = ContainerConfig { allocator: budget.allocator(), ..config };
        let mut failures = 0;
        for len in [0, 5, 12, 19, 51, 102] {
            let make = || set_of(config, (0..len).map(|i| 2 * i)).clone();
            for key in 0..=2 * len {
                failures += sweep_change(&budget, make, |set| set.insert_copies(key, 1 << 60));
                let remove = |set: &mut Set| set.remove_copies(key, 9).map(drop);
                assert_eq!(sweep_change(&budget, make, remove), 0);
            }
        }
        assert!(failures > 100);
    }
}

#[test]
fn a_trie_survives_failed_allocations() {
    for backend in backends() {
        let budget = Budget::default();
        let mut trie = budget.sweep(|| Trie::new_in(64, backend, budget.allocator()));
        let (keys, empty) = (Shape::Bits(64).keys(500, &mut Rng(17)), budget.live.get());
        for (done, &key) in keys.iter().enumerate() {
            let mut allocations = 0;
            while budget.allow(allocations, || trie.insert(key)).is_none() {
                assert!(trie.check() && trie.len() == done as u64 && !trie.contains(key));
                allocations += 1;
            }
        }
        // Removal merges and shrinks only when there is memory for it.
        for (i, &key) in keys.iter().enumerate() {
            let allocations = if i < 400 { i % 3 } else { usize::MAX };
            assert_eq!(budget.allow(allocations, || Ok(trie.remove(key))), Some(true));
            assert!(trie.check());
        }
        assert!(budget.live.get() < 8 * empty);
        drop(trie);
        assert_eq!(budget.live.get(), 0);
    }
}
