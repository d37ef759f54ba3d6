//! Tests that make billions of calls or hold billions of keys. They take minutes, so they are
//! ignored by default. `make check-long` runs them.

use std::collections::BTreeMap;

use super::maps_and_boards::MapLikeExt;
use super::support::checked_map::CheckedMap;
use super::support::checked_weighted_set::CheckedWeightedSet;
use super::support::distributions::{DISTRIBUTIONS, Distribution};
use super::{Rng, all_configs, bulk_loaded, configs, default_config, set_of};
use crate::raw::ContainerConfig;
use crate::stream::KeyCount;
use crate::{Board, Map};

const STEADY_SIZE: usize = 20_000;

/// Makes about `calls` calls on a set of steady size, and checks their answers and that its memory
/// stops growing. Returns the exact number of calls.
fn soak(config: ContainerConfig, distribution: Distribution, calls: u64, rng: &mut Rng) -> u64 {
    let (mut set, mut model) = (set_of(config, []), BTreeMap::<u64, u64>::new());
    let mut live_keys = vec![0; STEADY_SIZE];
    let (rounds, mut peaks) = (calls / 6, [(0, 0); 4]);

    for time in 0..rounds {
        let slot = distribution.slot_to_evict(time, STEADY_SIZE, rng);
        let key = distribution.key(time, rng);
        let old = std::mem::replace(&mut live_keys[slot], key);
        let copies = model.remove(&old).unwrap_or(0);
        assert_eq!(set.remove(old), copies > 0);
        model.extend((copies > 1).then(|| (old, copies - 1)));

        let copies = model.entry(key).or_insert(0);
        let adds = config.multi || *copies == 0;
        *copies += u64::from(adds);
        assert_eq!(set.insert(key), adds);

        let probe = live_keys[rng.below(STEADY_SIZE as u64) as usize].wrapping_add(rng.below(2));
        let succ = model.range(probe..).next().map(|(&key, _)| key);
        assert_eq!(set.pred(probe), model.range(..probe).next_back().map(|(&key, _)| key));
        assert_eq!((set.succ(probe), set.select(set.rank(probe))), (succ, succ));

        if time % 50_000 == 0 {
            assert!(
                set.check()
                    && set
                        .raw
                        .all_key_counts()
                        .eq(model.iter().map(|(&key, &copies)| KeyCount { key, copies }))
            );
        }
        // The node count of so small a tree varies at random, so finding its peak takes frequent
        // samples.
        if time % 100 == 0 {
            let peak = &mut peaks[(4 * time / rounds) as usize];
            *peak = (set.raw.nodes().max(peak.0), set.memory_usage().max(peak.1));
        }
    }
    // The set needs the first quarter of the rounds to reach a steady state, so the last quarter is
    // compared with the second. These two distributions never reach one, because their keys keep
    // getting sparser.
    if !matches!(distribution, Distribution::Diverging | Distribution::InterleavedRuns) {
        // One more node can make the pool allocate another chunk, which adds a quarter to a pool
        // this small.
        let [_, (nodes, bytes), _, last] = peaks;
        assert!(last.0 <= nodes + nodes / 16 + 2, "{peaks:?} {distribution:?} {config:?}");
        assert!(last.1 <= bytes + bytes / 4 + 1024, "{peaks:?} {distribution:?} {config:?}");
    }
    assert!(
        peaks.iter().all(|&(_, bytes)| bytes < 180 * STEADY_SIZE),
        "{peaks:?} {distribution:?} {config:?}"
    );
    6 * rounds
}

#[test]
#[ignore = "takes minutes"]
fn a_billion_calls_give_no_wrong_answer_and_no_growth() {
    let (configs, mut rng) = (all_configs(), Rng(22));
    let calls_per_case = 1_000_000_000 / (configs.len() * DISTRIBUTIONS.len()) as u64 + 7;
    let cases =
        configs.iter().flat_map(|&config| DISTRIBUTIONS.map(|distribution| (config, distribution)));
    let calls: u64 = cases
        .map(|(config, distribution)| soak(config, distribution, calls_per_case, &mut rng))
        .sum();
    assert!(calls >= 1_000_000_000);
}

/// Replaces one key after another in a container of steady size, for each configuration and
/// distribution, until it has made a third of 10^9 calls in all.
///
/// `start` creates the container. `round` gets a key to remove and a key to insert, and returns the
/// number of calls that it made and the bytes that the container uses.
fn churn<P>(
    configs: Vec<ContainerConfig>,
    start: impl Fn(ContainerConfig) -> P,
    round: impl Fn(&mut P, [u64; 2], &mut Rng) -> (u64, usize),
) {
    const SIZE: usize = 2000;
    let (calls_per_case, rng) =
        (333_333_334u64.div_ceil((configs.len() * DISTRIBUTIONS.len()) as u64), &mut Rng(38));
    for (config, distribution) in configs
        .into_iter()
        .flat_map(|config| DISTRIBUTIONS.map(|distribution| (config, distribution)))
    {
        let (mut checked, mut live_keys, mut calls) = (start(config), [0; SIZE], 0);
        for time in 0.. {
            let key = distribution.key(time, rng);
            let old =
                std::mem::replace(&mut live_keys[distribution.slot_to_evict(time, SIZE, rng)], key);
            let (round_calls, bytes) = round(&mut checked, [old, key], rng);
            assert!(bytes < 180 * SIZE, "{bytes} for {distribution:?}, {config:?}");
            calls += round_calls;
            if calls >= calls_per_case {
                break;
            }
        }
    }
}

fn churn_map_like<T: MapLikeExt>() {
    let start = |config| CheckedMap::new(T::from_entries(config, []));
    churn(T::configs(), start, |checked, [old, key], rng| {
        checked.remove(old);
        checked.put((key, rng.next() >> rng.below(64)));
        checked.put((key, checked.nearby_entry(rng).1));
        checked.query(checked.nearby_entry(rng));
        if rng.below(20_000) == 0 {
            checked.check_all(rng);
        }
        (7, checked.container.memory_bytes())
    });
}

#[test]
#[ignore = "takes minutes"]
fn a_billion_calls_on_maps_boards_and_weighted_sets_match_the_model() {
    churn_map_like::<Map>();
    churn_map_like::<Board>();
    let start = |config| CheckedWeightedSet { set: set_of(config, []), key_counts: Vec::new() };
    churn(configs(true), start, |checked, [old, key], rng| {
        checked.update(old, 1 + rng.below(3), false);
        checked.update(old, u64::MAX, false);
        checked.update(key, (rng.next() >> (12 + rng.below(52))).max(1), true);
        if rng.below(20_000) == 0 {
            checked.check_all();
        }
        (15, checked.set.memory_usage())
    });
}

#[test]
#[ignore = "takes a minute and a gigabyte"]
fn ranks_hold_past_two_to_the_32() {
    // The keys are all values except the multiples of 64.
    let (len, key_of) = ((1 << 32) + (1 << 27), |rank: u64| rank + rank / 63 + 1);
    let mut key_counts = (0..len).map(|rank| KeyCount { key: key_of(rank), copies: 1 });
    let (mut set, mut rng) = (bulk_loaded(default_config(), &mut key_counts).unwrap(), Rng(23));
    assert!(set.len() == len && set.insert(0) && set.check());

    let around = (1 << 32) - 5000..(1 << 32) + 5000;
    for rank in (0..1_000_000).map(|_| rng.below(len)).chain(around).chain([len - 1]) {
        assert_eq!((set.select(rank + 1), set.rank(key_of(rank))), (Some(key_of(rank)), rank + 1));
    }
    assert_eq!(set.select_absent(1 << 26).unwrap(), Some((1 << 32) + 64));
    assert_eq!(set.remove_range(1..key_of(len - 1)), len - 1);
    assert!(set.check() && set.iter().eq([0, key_of(len - 1)]));
}
