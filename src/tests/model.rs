//! Randomised tests that compare plain sets and multisets with a sorted vector.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::support::checked_set::CheckedSet;
use super::support::distributions::{DISTRIBUTIONS, Distribution};
use super::{Rng, all_configs, configs, has_vector_nodes, set_of};
use crate::raw::ContainerConfig;

impl CheckedSet {
    fn with_config(config: ContainerConfig) -> Self {
        Self::new(set_of(config, []), config.multi)
    }

    /// Returns a random key of the set, or a value that differs from one by 1.
    pub(super) fn nearby_key(&self, rng: &mut Rng) -> u64 {
        let key = self.model.get(rng.below(self.model.len() as u64) as usize);
        key.unwrap_or(&0).wrapping_add_signed([0, 0, 1, -1][rng.below(4) as usize])
    }

    /// Runs the checks that are too slow to run after every update.
    fn check_all(&self, rng: &mut Rng) {
        assert!(self.set.check());
        assert!(self.set.iter().eq(self.model.iter().copied()));
        let probes: Vec<u64> =
            (0..20).flat_map(|_| [self.nearby_key(rng), rng.extreme()]).collect();
        probes.iter().for_each(|&key| self.query(key));
        probes[..4].iter().for_each(|&key| self.query_absent(key));
        self.query_batches(&probes);
        self.query_range(self.nearby_key(rng), self.nearby_key(rng), rng.below(600) as usize);
    }
}

/// Grows a set, then mixes insertions with removals, and then empties it. The removals take the
/// smallest key, the largest key or random keys, whichever is chosen at the start. Those at an end
/// are pops for a while, and then removals by key.
fn grow_churn_and_drain(
    config: ContainerConfig,
    distribution: Distribution,
    size: u64,
    rng: &mut Rng,
) {
    let mut checked = CheckedSet::with_config(config);
    let removal_order = rng.below(3);
    for time in 0.. {
        if time < size || time < 2 * size && rng.below(2) == 0 {
            checked.insert(distribution.key(time, rng));
        } else if removal_order < 2 && time / 700 % 2 == 0 && !checked.model.is_empty() {
            checked.pop(removal_order == 1);
        } else if let [first, .., last] | [first @ last] = checked.model[..] {
            checked.remove([first, last, checked.nearby_key(rng)][removal_order as usize]);
        } else {
            break;
        }
        checked.query(checked.nearby_key(rng));
        if time % 509 == 0 || checked.model.len() < 20 {
            checked.check_all(rng);
        }
    }
}

#[test]
fn every_distribution_grows_churns_and_drains() {
    let mut rng = Rng(5);
    for config in all_configs() {
        for distribution in DISTRIBUTIONS {
            // These sizes are enough for a tree of three levels, or for several bitmaps.
            let size = if config.multi || !has_vector_nodes(&config) { 900 } else { 7000 };
            grow_churn_and_drain(config, distribution, size, &mut rng);
        }
    }
}

#[test]
fn remove_range_works_on_deep_trees() {
    let mut rng = Rng(6);
    for config in all_configs() {
        for distribution in [
            Distribution::Bits(64),
            Distribution::Clusters,
            Distribution::Rising(1),
            Distribution::Falling(300),
        ] {
            let mut checked = CheckedSet::with_config(config);
            let keys = distribution.keys(
                if config.multi || !has_vector_nodes(&config) { 5000 } else { 40_000 },
                &mut rng,
            );
            checked.set = set_of(config, keys);
            checked.model = checked.set.iter().collect();
            while !checked.model.is_empty() {
                let len = checked.model.len() as u64;
                let count = rng.below(len) >> rng.below(7);
                let start =
                    [0, len - 1 - count, rng.below(len - count)][rng.below(6).min(2) as usize];
                checked.remove_range(
                    checked.model[start as usize],
                    checked.model[(start + count) as usize],
                );
                assert!(checked.set.check());
                checked.query(checked.nearby_key(&mut rng));
            }
        }
    }
}

#[derive(Clone, Debug)]
enum Step {
    Insert(Distribution, u64),
    Remove(u64),
    InsertMany(Distribution, u64),
    InsertRangeOrCopies(u64),
    RemoveMany(u64),
    RemoveCopies(u64),
    RemoveRange,
    Combine(usize, Distribution, u64),
    Shrink,
    Reload,
}

impl CheckedSet {
    fn apply(&mut self, step: &Step, rng: &mut Rng) {
        match *step {
            Step::Insert(distribution, n) => {
                distribution.keys(n, rng).iter().for_each(|&key| self.insert(key))
            }
            Step::Remove(n) => (0..n).for_each(|_| self.remove(self.nearby_key(rng))),
            Step::InsertMany(distribution, n) => self.insert_many(&distribution.keys(n, rng)),
            Step::InsertRangeOrCopies(n) => self.insert_range_or_copies(self.nearby_key(rng), n),
            Step::RemoveMany(n) => {
                self.remove_many(&Vec::from_iter((0..n).map(|_| self.nearby_key(rng))))
            }
            Step::RemoveCopies(n) => self.remove_copies(self.nearby_key(rng), n),
            Step::RemoveRange => self.remove_range(self.nearby_key(rng), self.nearby_key(rng)),
            Step::Combine(op, distribution, n) => self.combine(op, &distribution.keys(n, rng)),
            Step::Shrink => self.set.shrink().unwrap(),
            Step::Reload => _ = self.round_trip(),
        }
    }
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let (distribution, count) =
        (proptest::sample::select(&DISTRIBUTIONS[..]), prop_oneof![1..20u64, 1..900u64]);
    let step = prop_oneof![
        3 => (distribution.clone(), count.clone()).prop_map(|(distribution, n)| Step::Insert(distribution, n)),
        2 => count.clone().prop_map(Step::Remove),
        2 => (distribution.clone(), count.clone()).prop_map(|(distribution, n)| Step::InsertMany(distribution, 4 * n)),
        2 => count.clone().prop_map(|n| Step::InsertRangeOrCopies(7 * n)),
        1 => count.clone().prop_map(Step::RemoveMany),
        1 => count.clone().prop_map(Step::RemoveCopies),
        1 => (0..4usize, distribution, count).prop_map(|(op, distribution, n)| Step::Combine(op, distribution, n)),
        2 => Just(Step::RemoveRange),
        1 => prop_oneof![Just(Step::Shrink), Just(Step::Reload)],
    ];
    proptest::collection::vec(step, 1..16)
}

fn seeded_config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded_config(40))]

    #[test]
    fn mixed_distributions_and_calls_follow_the_model(steps in steps(), seed: u64) {
        for config in all_configs() {
            let (mut checked, rng) = (CheckedSet::with_config(config), &mut Rng(seed));
            for step in &steps {
                checked.apply(step, rng);
                checked.check_all(rng);
            }
        }
    }

    #[test]
    fn algebra_follows_the_model(
        distribution in proptest::sample::select(&DISTRIBUTIONS[..]),
        sizes in [prop_oneof![0..30u64, 0..1500u64], prop_oneof![0..30u64, 0..1500u64]],
        multi: bool,
        seed: u64,
    ) {
        let (rng, configs) = (&mut Rng(seed), configs(multi));
        let [a, b] = sizes.map(|n| {
            set_of(configs[rng.below(configs.len() as u64) as usize], distribution.keys(n, rng))
        });
        let keys: std::collections::BTreeSet<u64> = a.iter().chain(&b).collect();
        let copies: [fn(u64, u64) -> u64; 3] = [u64::max, u64::min, u64::saturating_sub];
        let results = [a.union(&b), a.intersection(&b), a.difference(&b)];
        for (result, copies) in results.into_iter().zip(copies) {
            let result = result.unwrap();
            let expected =
                keys.iter().flat_map(|&key| vec![key; copies(a.count(key), b.count(key)) as usize]);
            prop_assert!(result.check() && result.iter().eq(expected));
            prop_assert_eq!(result.options(), a.options());
        }
        prop_assert_eq!(a == b, a.iter().eq(&b));
    }
}

#[test]
fn bulk_loads_of_every_small_size_are_valid() {
    for config in all_configs() {
        for len in (0..700).chain((700..30_000).step_by(1499)) {
            let mut checked = CheckedSet::with_config(config);
            checked.insert_many(&(0..len).map(|i| i << 49).collect::<Vec<_>>());
            assert!(checked.set.check() && checked.set.iter().eq(checked.model));
        }
    }
}
