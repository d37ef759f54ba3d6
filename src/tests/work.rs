//! The paper's bound on updates, by counting the work that hostile sequences cause.

use super::{Rng, configs};
use crate::raw::ContainerConfig;
use crate::sys::simd::Backend;
use crate::sys::work::Work;
use crate::{Map, Set};

/// A set, a multiset or a map.
trait Container: Clone {
    fn create(config: ContainerConfig) -> Self;
    fn put(&mut self, key: u64);
    fn delete(&mut self, key: u64);

    fn from_keys(config: ContainerConfig, keys: impl IntoIterator<Item = u64>) -> Self {
        let mut container = Self::create(config);
        keys.into_iter().for_each(|key| container.put(key));
        container
    }
}

impl Container for Set {
    fn create(config: ContainerConfig) -> Self {
        Self::with_config(config).unwrap()
    }

    fn put(&mut self, key: u64) {
        assert!(self.insert(key));
    }

    fn delete(&mut self, key: u64) {
        assert!(self.remove(key));
    }
}

impl Container for Map {
    fn create(config: ContainerConfig) -> Self {
        Self::with_config(config).unwrap()
    }

    fn put(&mut self, key: u64) {
        assert_eq!(self.insert(key, !key), None);
    }

    fn delete(&mut self, key: u64) {
        assert_eq!(self.remove(key), Some(!key));
    }
}

/// One config for each size of fusion node, with its k.
fn fusion_configs(multi: bool) -> Vec<(ContainerConfig, usize)> {
    let k = |backend: Backend| match backend {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(_) => 16,
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(isa) if isa.has_fast_bmi2() => 16,
        _ => 8,
    };
    let fusion = configs(multi).into_iter().filter(|config| config.fusion);
    let mut all: Vec<_> = fusion.map(|config| (config, k(config.backend))).collect();
    all.dedup_by_key(|(_, k)| *k);
    all
}

macro_rules! on_every_container {
    ($test:ident) => {
        for (config, k) in fusion_configs(false) {
            $test::<Set>(config, k);
            $test::<Map>(config, k);
        }
        for (config, k) in fusion_configs(true) {
            $test::<Set>(config, k);
        }
    };
}

/// What some calls cost, each.
#[derive(Debug)]
struct Cost {
    rebuilds: f64,
    slots: f64,
}

fn cost(calls: usize, body: impl FnOnce()) -> Cost {
    let [rebuilds, slots] = Work::per_call([Work::Rebuild, Work::Slot], calls as u64, body);
    Cost { rebuilds, slots }
}

/// Inserts `keys` and removes them again, last first, for about `calls` calls.
fn insert_and_remove(container: &mut impl Container, keys: &[u64], calls: usize) -> Cost {
    let rounds = calls.div_ceil(2 * keys.len());
    cost(2 * rounds * keys.len(), || {
        for _ in 0..rounds {
            keys.iter().for_each(|&key| container.put(key));
            keys.iter().rev().for_each(|&key| container.delete(key));
        }
    })
}

/// Far enough apart for a run of keys between any two.
fn spaced_key(i: usize) -> u64 {
    (i as u64 + 1) << 20
}

#[test]
fn pushing_and_popping_two_at_a_full_leaf_soon_rebuilds_nothing() {
    fn test<C: Container>(config: ContainerConfig, k: usize) {
        let (mut container, mut len) = (C::from_keys(config, (0..20_000).map(spaced_key)), 20_000);
        for _ in 0..4 * k {
            let cost =
                insert_and_remove(&mut container, &[spaced_key(len), spaced_key(len + 1)], 4000);
            assert!(cost.rebuilds * 4000.0 <= 16.0, "{cost:?} at {len}, {config:?}");
            // One more than a leaf holds, so the next leaf is met at another alignment.
            (len..=len + k).for_each(|i| container.put(spaced_key(i)));
            len += k + 1;
        }
    }
    on_every_container!(test);
}

/// In trees of three levels, runs of every length come and go at either edge and in the middle,
/// each at every alignment with the leaves.
#[test]
fn no_cycle_rebuilds_more_than_a_few_nodes_in_k_calls() {
    fn test<C: Container>(config: ContainerConfig, k: usize) {
        for len in k * k + k..2 * k * k + k {
            let rising = || C::from_keys(config, (0..len).map(spaced_key));
            let falling = || C::from_keys(config, (0..len).rev().map(spaced_key));
            let run_len = 1 + len / k % k;
            for (at, step) in [(len, 1), (0, -1), (len - 4 * k, 1), (4 * k, -1)] {
                let key = |i| spaced_key(at).wrapping_add_signed(i * step);
                let keys: Vec<_> = (1..=run_len as i64).map(key).collect();
                for mut container in [rising(), falling(), rising().clone()] {
                    // The keys that are there have paid for the first splits.
                    insert_and_remove(&mut container, &keys, 4 * k);
                    let cost = insert_and_remove(&mut container, &keys, 4 * k);
                    assert!(
                        cost.rebuilds <= 3.5 / k as f64 && cost.slots <= 60.0,
                        "{cost:?} for {run_len} at {at} of {len}, {config:?}"
                    );
                }
            }
        }
    }
    on_every_container!(test);
}

/// A scan or a rebuild of anything in a node of 16 would show.
#[test]
fn an_update_that_splits_nothing_touches_the_same_slots_in_any_node() {
    fn test<C: Container>(config: ContainerConfig, k: usize) {
        // A root over three leaves, each with room.
        let len = 3 * k - 2;
        let mut container = C::from_keys(config, (0..len).map(spaced_key)).clone();
        [1, k + 1].into_iter().for_each(|i| container.delete(spaced_key(i)));
        for at in 0..len {
            let Cost { rebuilds, slots } =
                insert_and_remove(&mut container, &[spaced_key(at) + 1], 2);
            assert!(rebuilds == 0.0 && slots <= 20.0, "{slots} at {at}, {config:?}");
        }
        let Cost { slots, .. } = cost(1, || container.put(u64::MAX));
        assert!(slots <= 10.0, "{slots} for an append, {config:?}");
    }
    on_every_container!(test);
}

#[test]
fn growing_and_draining_rebuild_a_few_nodes_in_k_calls() {
    fn test<C: Container>(config: ContainerConfig, k: usize) {
        let rising: Vec<_> = (0..4000).map(spaced_key).collect();
        let (falling, mut random) = (rising.iter().rev().copied().collect(), rising.clone());
        Rng(5).shuffle(&mut random);
        for keys in [rising, falling, random] {
            let cost = insert_and_remove(&mut C::create(config), &keys, 1);
            assert!(cost.rebuilds <= 3.0 / k as f64 && cost.slots <= 50.0, "{cost:?}, {config:?}");
        }
    }
    on_every_container!(test);
}
