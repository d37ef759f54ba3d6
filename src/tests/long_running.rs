//! Tests that take minutes. `make check-all` runs them.

use std::collections::BTreeMap;

use super::maps_and_boards::Subject;
use super::support::checked_map::Pair;
use super::support::checked_weighted_set::Weighted;
use super::support::distributions::{SHAPES, Shape};
use super::{Rng, all_configs, bulk_loaded, configs, default_config, set_of};
use crate::raw::ContainerConfig;
use crate::stream::KeyCount;
use crate::{Board, Map};

const STEADY_SIZE: usize = 20_000;

/// Makes about `calls` calls on a set of steady size, and says exactly how many.
fn soak(config: ContainerConfig, shape: Shape, calls: u64, rng: &mut Rng) -> u64 {
    let (mut set, mut model) = (set_of(config, []), BTreeMap::<u64, u64>::new());
    let mut held = vec![0; STEADY_SIZE];
    let (rounds, mut peaks) = (calls / 6, [(0, 0); 4]);

    for time in 0..rounds {
        let slot = shape.victim(time, STEADY_SIZE, rng);
        let key = shape.key(time, rng);
        let old = std::mem::replace(&mut held[slot], key);
        let copies = model.remove(&old).unwrap_or(0);
        assert_eq!(set.remove(old), copies > 0);
        model.extend((copies > 1).then(|| (old, copies - 1)));

        let copies = model.entry(key).or_insert(0);
        let adds = config.multi || *copies == 0;
        *copies += u64::from(adds);
        assert_eq!(set.insert(key), adds);

        let probe = held[rng.below(STEADY_SIZE as u64) as usize].wrapping_add(rng.below(2));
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
        // A tree of twenty nodes gains and loses several by chance, so a peak takes many looks.
        if time % 100 == 0 {
            let peak = &mut peaks[(4 * time / rounds) as usize];
            *peak = (set.raw.nodes().max(peak.0), set.memory_usage().max(peak.1));
        }
    }
    // The first quarter is for reaching the steady state. These two shapes never do: they thin out.
    if !matches!(shape, Shape::Spreading | Shape::Streams) {
        // One more node can take one more chunk, which in so small a pool is a quarter of it.
        let [_, (nodes, bytes), _, last] = peaks;
        assert!(last.0 <= nodes + nodes / 16 + 2, "{peaks:?} {shape:?} {config:?}");
        assert!(last.1 <= bytes + bytes / 4 + 1024, "{peaks:?} {shape:?} {config:?}");
    }
    assert!(
        peaks.iter().all(|&(_, bytes)| bytes < 180 * STEADY_SIZE),
        "{peaks:?} {shape:?} {config:?}"
    );
    6 * rounds
}

#[test]
#[ignore = "takes minutes"]
fn a_billion_calls_give_no_wrong_answer_and_no_growth() {
    let (configs, mut rng) = (all_configs(), Rng(22));
    let each = 1_000_000_000 / (configs.len() * SHAPES.len()) as u64 + 7;
    let runs = configs.iter().flat_map(|&config| SHAPES.map(|shape| (config, shape)));
    let calls: u64 = runs.map(|(config, shape)| soak(config, shape, each, &mut rng)).sum();
    assert!(calls >= 1_000_000_000);
}

/// Calls `round` with each config and shape, until that has made a third of 10^9 calls in all.
/// `round` gets the key to drop and the key to add, and gives its calls and the bytes held.
fn churn<P>(
    configs: Vec<ContainerConfig>,
    start: impl Fn(ContainerConfig) -> P,
    round: impl Fn(&mut P, [u64; 2], &mut Rng) -> (u64, usize),
) {
    const SIZE: usize = 2000;
    let (each, rng) =
        (333_333_334u64.div_ceil((configs.len() * SHAPES.len()) as u64), &mut Rng(38));
    for (config, shape) in
        configs.into_iter().flat_map(|config| SHAPES.map(|shape| (config, shape)))
    {
        let (mut pair, mut held, mut calls) = (start(config), [0; SIZE], 0);
        for time in 0.. {
            let key = shape.key(time, rng);
            let old = std::mem::replace(&mut held[shape.victim(time, SIZE, rng)], key);
            let (made, bytes) = round(&mut pair, [old, key], rng);
            assert!(bytes < 180 * SIZE, "{bytes} for {shape:?}, {config:?}");
            calls += made;
            if calls >= each {
                break;
            }
        }
    }
}

fn churn_table<T: Subject>() {
    let start = |config| Pair::of(T::of(config, []));
    churn(T::configs(), start, |pair, [old, key], rng| {
        pair.remove(old);
        pair.put((key, rng.next() >> rng.below(64)));
        pair.put((key, pair.near(rng).1));
        pair.query(pair.near(rng));
        if rng.below(20_000) == 0 {
            pair.audit(rng);
        }
        (7, pair.subject.bytes())
    });
}

#[test]
#[ignore = "takes minutes"]
fn a_billion_more_on_maps_boards_and_weights() {
    churn_table::<Map>();
    churn_table::<Board>();
    let start = |config| Weighted { set: set_of(config, []), runs: Vec::new() };
    churn(configs(true), start, |pair, [old, key], rng| {
        pair.change(old, 1 + rng.below(3), false);
        pair.change(old, u64::MAX, false);
        pair.change(key, (rng.next() >> (12 + rng.below(52))).max(1), true);
        if rng.below(20_000) == 0 {
            pair.audit();
        }
        (15, pair.set.memory_usage())
    });
}

#[test]
#[ignore = "takes a minute and a gigabyte"]
fn ranks_hold_past_two_to_the_32() {
    // Every value but the multiples of 64.
    let (len, key_of) = ((1 << 32) + (1 << 27), |rank: u64| rank + rank / 63 + 1);
    let mut runs = (0..len).map(|rank| KeyCount { key: key_of(rank), copies: 1 });
    let (mut set, mut rng) = (bulk_loaded(default_config(), &mut runs).unwrap(), Rng(23));
    assert!(set.len() == len && set.insert(0) && set.check());

    let around = (1 << 32) - 5000..(1 << 32) + 5000;
    for rank in (0..1_000_000).map(|_| rng.below(len)).chain(around).chain([len - 1]) {
        assert_eq!((set.select(rank + 1), set.rank(key_of(rank))), (Some(key_of(rank)), rank + 1));
    }
    assert_eq!(set.select_absent(1 << 26).unwrap(), Some((1 << 32) + 64));
    assert_eq!(set.remove_range(1..key_of(len - 1)), len - 1);
    assert!(set.check() && set.iter().eq([0, key_of(len - 1)]));
}
