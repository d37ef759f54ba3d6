//! Sets in step with a sorted vector.

use proptest::prelude::*;
use proptest::test_runner::{Config as Runner, RngSeed};

use super::support::checked_set::Pair;
use super::support::distributions::{SHAPES, Shape};
use super::{Rng, all_configs, configs, set_of};
use crate::raw::ContainerConfig;

impl Pair {
    pub(super) fn new(config: ContainerConfig) -> Self {
        Self::of(set_of(config, []), config.multi)
    }

    /// A key of the set or a value beside one.
    pub(super) fn near(&self, rng: &mut Rng) -> u64 {
        let key = self.model.get(rng.below(self.model.len() as u64) as usize);
        key.unwrap_or(&0).wrapping_add_signed([0, 0, 1, -1][rng.below(4) as usize])
    }

    /// Everything that is too slow to do after each update.
    pub(super) fn audit(&self, rng: &mut Rng) {
        assert!(self.set.check());
        assert!(self.set.iter().eq(self.model.iter().copied()));
        let probes: Vec<u64> = (0..20).flat_map(|_| [self.near(rng), rng.extreme()]).collect();
        probes.iter().for_each(|&key| self.query(key));
        probes[..4].iter().for_each(|&key| self.query_absent(key));
        self.query_batches(&probes);
        self.query_range(self.near(rng), self.near(rng), rng.below(600) as usize);
    }
}

/// Grows a set, churns it, and drains it, in one of three orders.
fn live_a_life(config: ContainerConfig, shape: Shape, size: u64, rng: &mut Rng) {
    let mut pair = Pair::new(config);
    let order = rng.below(3);
    for time in 0.. {
        if time < size || time < 2 * size && rng.below(2) == 0 {
            pair.insert(shape.key(time, rng));
        } else if let [first, .., last] | [first @ last] = pair.model[..] {
            pair.remove([first, last, pair.near(rng)][order as usize]);
        } else {
            break;
        }
        pair.query(pair.near(rng));
        if time % 509 == 0 || pair.model.len() < 20 {
            pair.audit(rng);
        }
    }
}

#[test]
fn every_shape_grows_churns_and_drains() {
    let mut rng = Rng(5);
    for config in all_configs() {
        for shape in SHAPES {
            // Enough for three levels, or for several bitmaps.
            let size = if config.multi || config.fusion { 900 } else { 7000 };
            live_a_life(config, shape, size, &mut rng);
        }
    }
}

#[test]
fn ranges_come_out_of_deep_trees() {
    let mut rng = Rng(6);
    for config in all_configs() {
        for shape in [Shape::Bits(64), Shape::Clusters, Shape::Rising(1), Shape::Falling(300)] {
            let mut pair = Pair::new(config);
            let keys =
                shape.keys(if config.multi || config.fusion { 5000 } else { 40_000 }, &mut rng);
            pair.set = set_of(config, keys);
            pair.model = pair.set.iter().collect();
            while !pair.model.is_empty() {
                let len = pair.model.len() as u64;
                let count = rng.below(len) >> rng.below(7);
                let start =
                    [0, len - 1 - count, rng.below(len - count)][rng.below(6).min(2) as usize];
                pair.remove_range(pair.model[start as usize], pair.model[(start + count) as usize]);
                assert!(pair.set.check());
                pair.query(pair.near(&mut rng));
            }
        }
    }
}

#[derive(Clone, Debug)]
enum Step {
    Insert(Shape, u64),
    Remove(u64),
    InsertMany(Shape, u64),
    InsertStretch(u64),
    RemoveMany(u64),
    RemoveCopies(u64),
    RemoveRange,
    Combine(usize, Shape, u64),
    Shrink,
    Reload,
}

impl Pair {
    fn take(&mut self, step: &Step, rng: &mut Rng) {
        match *step {
            Step::Insert(shape, n) => shape.keys(n, rng).iter().for_each(|&key| self.insert(key)),
            Step::Remove(n) => (0..n).for_each(|_| self.remove(self.near(rng))),
            Step::InsertMany(shape, n) => self.insert_many(&shape.keys(n, rng)),
            Step::InsertStretch(n) => self.insert_stretch(self.near(rng), n),
            Step::RemoveMany(n) => {
                self.remove_many(&Vec::from_iter((0..n).map(|_| self.near(rng))))
            }
            Step::RemoveCopies(n) => self.remove_copies(self.near(rng), n),
            Step::RemoveRange => self.remove_range(self.near(rng), self.near(rng)),
            Step::Combine(op, shape, n) => self.combine(op, &shape.keys(n, rng)),
            Step::Shrink => self.set.shrink().unwrap(),
            Step::Reload => _ = self.reloaded(),
        }
    }
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let (shape, count) = (proptest::sample::select(&SHAPES[..]), prop_oneof![1..20u64, 1..900u64]);
    let step = prop_oneof![
        3 => (shape.clone(), count.clone()).prop_map(|(shape, n)| Step::Insert(shape, n)),
        2 => count.clone().prop_map(Step::Remove),
        2 => (shape.clone(), count.clone()).prop_map(|(shape, n)| Step::InsertMany(shape, 4 * n)),
        2 => count.clone().prop_map(|n| Step::InsertStretch(7 * n)),
        1 => count.clone().prop_map(Step::RemoveMany),
        1 => count.clone().prop_map(Step::RemoveCopies),
        1 => (0..4usize, shape, count).prop_map(|(op, shape, n)| Step::Combine(op, shape, n)),
        2 => Just(Step::RemoveRange),
        1 => prop_oneof![Just(Step::Shrink), Just(Step::Reload)],
    ];
    proptest::collection::vec(step, 1..16)
}

pub(super) fn runner(cases: u32) -> Runner {
    Runner { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Runner::default() }
}

proptest! {
    #![proptest_config(runner(40))]

    #[test]
    fn mixed_shapes_and_calls_follow_the_model(steps in steps(), seed: u64) {
        for config in all_configs() {
            let (mut pair, rng) = (Pair::new(config), &mut Rng(seed));
            for step in &steps {
                pair.take(step, rng);
                pair.audit(rng);
            }
        }
    }

    #[test]
    fn algebra_follows_the_model(
        shape in proptest::sample::select(&SHAPES[..]),
        sizes in [prop_oneof![0..30u64, 0..1500u64], prop_oneof![0..30u64, 0..1500u64]],
        multi: bool,
        seed: u64,
    ) {
        let (rng, configs) = (&mut Rng(seed), configs(multi));
        let [a, b] = sizes.map(|n| {
            set_of(configs[rng.below(configs.len() as u64) as usize], shape.keys(n, rng))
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
fn bulk_builds_of_every_small_size_are_sound() {
    for config in all_configs() {
        for len in (0..700).chain((700..30_000).step_by(1499)) {
            let mut pair = Pair::new(config);
            pair.insert_many(&(0..len).map(|i| i << 49).collect::<Vec<_>>());
            assert!(pair.set.check() && pair.set.iter().eq(pair.model));
        }
    }
}
