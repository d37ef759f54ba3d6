//! Sets in step with a sorted vector.

use proptest::prelude::*;
use proptest::test_runner::{Config as Runner, RngSeed};

use super::shapes::{SHAPES, Shape};
use super::{Rng, all_configs, configs, set_of};
use crate::engine::Config;
use crate::stream::runs_of;
use crate::{Error, Set};

/// A set and its model. Every method does the same to both, and compares the results.
pub(super) struct Pair {
    pub(super) set: Set,
    pub(super) model: Vec<u64>,
    multi: bool,
}

impl Pair {
    pub(super) fn new(config: Config) -> Self {
        Self { set: set_of(config, []), model: Vec::new(), multi: config.multi }
    }

    fn rank(&self, key: u64) -> usize {
        self.model.partition_point(|&other| other < key)
    }

    fn rank_after(&self, key: u64) -> usize {
        self.model.partition_point(|&other| other <= key)
    }

    pub(super) fn insert(&mut self, key: u64) {
        let adds = self.multi || self.rank(key) == self.rank_after(key);
        assert_eq!(self.set.insert(key), adds, "insert {key}");
        if adds {
            self.model.insert(self.rank(key), key);
        }
    }

    pub(super) fn remove(&mut self, key: u64) {
        let found = self.model.binary_search(&key).map(|i| self.model.remove(i));
        assert_eq!(self.set.remove(key), found.is_ok(), "remove {key}");
    }

    fn remove_range(&mut self, lo: u64, hi: u64) {
        let before = self.model.len();
        self.model.retain(|key| !(lo..=hi).contains(key));
        assert_eq!(self.set.remove_range(lo..=hi), (before - self.model.len()) as u64);
    }

    /// Adds `keys` to the model alone, and says how many were added.
    fn expect(&mut self, keys: impl IntoIterator<Item = u64>) -> u64 {
        let before = self.model.len();
        self.model.extend(keys);
        self.model.sort();
        if !self.multi {
            self.model.dedup();
        }
        (self.model.len() - before) as u64
    }

    pub(super) fn insert_many(&mut self, keys: &[u64]) {
        assert_eq!(self.set.insert_many(keys).unwrap(), self.expect(keys.iter().copied()));
    }

    /// A range for a set, and as many copies of its start for a multiset.
    fn insert_stretch(&mut self, lo: u64, len: u64) {
        if self.multi {
            self.set.insert_copies(lo, len).unwrap();
            self.expect((0..len).map(|_| lo));
        } else {
            let range = lo..=lo.saturating_add(len);
            assert_eq!(self.set.insert_range(range.clone()).unwrap(), self.expect(range));
        }
    }

    fn remove_many(&mut self, keys: &[u64]) {
        let found = keys
            .iter()
            .filter(|key| self.model.binary_search(key).map(|i| self.model.remove(i)).is_ok());
        assert_eq!(found.count() as u64, self.set.remove_many(keys));
    }

    /// A key of the set or a value beside one.
    pub(super) fn near(&self, rng: &mut Rng) -> u64 {
        let key = self.model.get(rng.below(self.model.len() as u64) as usize);
        key.unwrap_or(&0).wrapping_add_signed([0, 0, 1, -1][rng.below(4) as usize])
    }

    pub(super) fn query(&self, key: u64) {
        let (set, at) = (&self.set, |rank: usize| self.model.get(rank).copied());
        let (rank, after) = (self.rank(key), self.rank_after(key));
        assert_eq!((set.rank(key), set.count(key)), (rank as u64, (after - rank) as u64), "{key}");
        assert_eq!(
            (set.pred(key), set.floor(key)),
            (at(rank.wrapping_sub(1)), at(after.wrapping_sub(1)))
        );
        assert_eq!((set.succ(key), set.higher(key)), (at(rank), at(after)), "{key}");
        assert_eq!(set.select(rank as u64), at(rank));
    }

    fn query_absent(&self, key: u64) {
        if self.multi {
            return assert!(matches!(self.set.next_absent(key), Err(Error::Unsupported)));
        }
        let taken = self.model[self.rank(key)..].iter().zip(0..).take_while(|&(k, i)| k - i == key);
        assert_eq!(self.set.next_absent(key).unwrap(), key.checked_add(taken.count() as u64));
        let skip = |value: u64, &present: &u64| value.checked_add(u64::from(present <= value));
        assert_eq!(self.set.select_absent(key).unwrap(), self.model.iter().try_fold(key, skip));
    }

    fn query_batches(&self, keys: &[u64]) {
        let (set, n) = (&self.set, keys.len());
        let (mut found, mut ranks, mut out) = (vec![false; n], vec![0; n], vec![None; n]);
        set.contains_many(keys, &mut found);
        assert!(keys.iter().map(|&key| set.contains(key)).eq(found));
        set.pred_many(keys, &mut out);
        assert!(keys.iter().map(|&key| set.pred(key)).eq(out.clone()));
        set.succ_many(keys, &mut out);
        assert!(keys.iter().map(|&key| set.succ(key)).eq(out.clone()));
        set.rank_many(keys, &mut ranks);
        assert!(keys.iter().map(|&key| set.rank(key)).eq(ranks.clone()));
        ranks[0] = u64::MAX;
        set.select_many(&ranks, &mut out);
        assert!(ranks.iter().map(|&rank| set.select(rank)).eq(out));
    }

    /// Everything that is too slow to do after each update.
    pub(super) fn audit(&self, rng: &mut Rng) {
        assert!(self.set.check());
        assert!(self.set.iter().eq(self.model.iter().copied()));
        let probes: Vec<u64> = (0..20).flat_map(|_| [self.near(rng), rng.extreme()]).collect();
        probes.iter().for_each(|&key| self.query(key));
        probes[..4].iter().for_each(|&key| self.query_absent(key));
        self.query_batches(&probes);

        let (lo, hi) = (self.near(rng), self.near(rng));
        let inside = self.model.iter().copied().filter(|key| (lo..=hi).contains(key));
        assert_eq!(self.set.count_range(lo..=hi), inside.clone().count() as u64);
        assert!(self.set.range(lo..=hi).rev().eq(inside.rev()));
        let counts = || runs_of(&self.model).map(|run| (run.key, run.copies));
        assert!(self.set.counts(lo..=hi).eq(counts().filter(|(key, _)| (lo..=hi).contains(key))));
        let mut ends = self.set.counts(..);
        let mut met: Vec<_> =
            (0..).map_while(|i| if i % 9 == 0 { ends.next_back() } else { ends.next() }).collect();
        met.sort_unstable();
        assert!(counts().eq(met));
        assert_eq!(self.set.distinct(), counts().count() as u64);

        let (start, mut out) = (self.rank(lo), vec![7; rng.below(600) as usize]);
        let count = self.set.slice(start as u64, &mut out);
        assert_eq!(out[..count], self.model[start..self.model.len().min(start + out.len())]);
        assert!(out[count..].iter().all(|&untouched| untouched == 7));
    }
}

/// Grows a set, churns it, and drains it, in one of three orders.
fn live_a_life(config: Config, shape: Shape, size: u64, rng: &mut Rng) {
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
    RemoveRange,
    Shrink,
    Reload,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let (shape, count) = (proptest::sample::select(&SHAPES[..]), prop_oneof![1..20u64, 1..900u64]);
    let step = prop_oneof![
        3 => (shape.clone(), count.clone()).prop_map(|(shape, n)| Step::Insert(shape, n)),
        2 => count.clone().prop_map(Step::Remove),
        2 => (shape, count.clone()).prop_map(|(shape, n)| Step::InsertMany(shape, 4 * n)),
        2 => count.clone().prop_map(|n| Step::InsertStretch(7 * n)),
        1 => count.prop_map(Step::RemoveMany),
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
                match *step {
                    Step::Insert(shape, n) => shape.keys(n, rng).into_iter().for_each(|key| pair.insert(key)),
                    Step::Remove(n) => (0..n).for_each(|_| pair.remove(pair.near(rng))),
                    Step::InsertMany(shape, n) => pair.insert_many(&shape.keys(n, rng)),
                    Step::InsertStretch(n) => pair.insert_stretch(pair.near(rng), n),
                    Step::RemoveMany(n) => pair.remove_many(&(0..n).map(|_| pair.near(rng)).collect::<Vec<_>>()),
                    Step::RemoveRange => pair.remove_range(pair.near(rng), pair.near(rng)),
                    Step::Shrink => pair.set.shrink().unwrap(),
                    Step::Reload => {
                        let bytes = super::format::bytes_of(&pair.set);
                        prop_assert!(bytes.len() <= pair.set.memory_usage());
                        prop_assert_eq!(&Set::deserialize(&bytes).unwrap(), &pair.set);
                    }
                }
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
        let [a, b] = sizes.map(|n| set_of(configs[rng.below(configs.len() as u64) as usize], shape.keys(n, rng)));
        let keys: std::collections::BTreeSet<u64> = a.iter().chain(&b).collect();
        let copies: [fn(u64, u64) -> u64; 3] = [u64::max, u64::min, u64::saturating_sub];
        for (result, copies) in [a.union(&b), a.intersection(&b), a.difference(&b)].into_iter().zip(copies) {
            let result = result.unwrap();
            let expected = keys.iter().flat_map(|&key| vec![key; copies(a.count(key), b.count(key)) as usize]);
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
