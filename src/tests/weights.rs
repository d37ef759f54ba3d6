//! Multisets whose keys have very many copies.

use super::support::checked_weighted_set::Weighted;
use super::support::distributions::Shape;
use super::support::set_operations::OPERATIONS;
use super::{Rng, bulk_loaded, configs, set_of};
use crate::Error;
use crate::btree::MAX_LEN;
use crate::leaf::weight;
use crate::stream::KeyCount;

/// Most weights are small, so that a heavy one lands in a long leaf.
#[test]
fn weights_of_every_size_follow_the_model() {
    let rng = &mut Rng(32);
    for config in configs(true) {
        for shape in
            [Shape::Bits(3), Shape::Bits(10), Shape::Clusters, Shape::Rising(9), Shape::Falling(9)]
        {
            let mut pair = Weighted { set: set_of(config, []), runs: Vec::new() };
            let one_heavy_in = [2, 10, 60][rng.below(3) as usize];
            for time in 0..5000 {
                let is_heavy = rng.below(one_heavy_in) == 0;
                let copies = if is_heavy { rng.next() >> rng.below(64) } else { rng.below(5) };
                let held = pair.runs.get(rng.below(pair.runs.len() as u64) as usize);
                let held = held.map_or(0, |run| run.key);
                match rng.below(4) + time / 2500 * 2 {
                    0 | 1 => pair.change(shape.key(time, rng), copies, true),
                    2 => pair.change(held, copies, true),
                    3 => pair.change(held, copies, false),
                    _ => pair.change(held, u64::MAX, false),
                }
                if time % 1000 == 999 {
                    let range = held..=held.saturating_add(rng.below(1000));
                    pair.runs.retain(|run| !range.contains(&run.key));
                    pair.set.remove_range(range);
                }
                if is_heavy || pair.runs.len() < 30 {
                    pair.audit();
                }
            }
        }
    }
}

#[test]
fn a_heavy_key_lands_anywhere_among_full_leaves() {
    for config in configs(true) {
        for (key, copies) in (0..240).flat_map(|key| [(key, 1 << 16), (key, 1 << 60)]) {
            let runs: Vec<KeyCount> = (0..110).map(|i| KeyCount::one(2 * i + 1)).collect();
            let mut pair =
                Weighted { set: bulk_loaded(config, &mut runs.iter().copied()).unwrap(), runs };
            for adds in [true, false] {
                pair.change(key, copies, adds);
                pair.audit();
            }
        }
    }
}

#[test]
fn a_heavy_key_that_comes_and_goes_cuts_its_leaf_once() {
    for config in configs(true) {
        let mut set = set_of(config, (0..500).map(|i| 2 * i)).clone();
        for key in (0..1000).step_by(37) {
            let mut toggle = || {
                set.insert_copies(key, 1 << 60).unwrap();
                let with = set.raw.nodes();
                set.remove_copies(key, 1 << 60).unwrap();
                (with, set.raw.nodes())
            };
            toggle();
            let (settled, _) = toggle();
            assert!((0..5).all(|_| toggle() == (settled, settled)), "{key}, {config:?}");
        }
    }
}

/// Enough steps for every count to be flushed, in a leaf alone and under inner nodes.
#[test]
fn single_copies_come_and_go_at_the_limit() {
    for (config, light) in configs(true).into_iter().flat_map(|c| [(c, 0), (c, 500)]) {
        let mut pair = Weighted { set: set_of(config, []), runs: Vec::new() };
        (0..light).for_each(|key| pair.change(2 * key, 1, true));
        pair.change(7, MAX_LEN - light - 40, true);
        for adds in [true, false] {
            (0..45).for_each(|i| pair.change(i % 3 * 7, 1, adds));
            pair.audit();
        }
    }
}

#[test]
fn algebra_is_exact_up_to_the_limit_and_refused_whole_beyond_it() {
    for config in configs(true) {
        let heavy = |light: u64, runs: [(u64, u64); 2]| {
            let mut set = set_of(config, 100..100 + light);
            runs.iter().for_each(|&(key, copies)| set.insert_copies(key, copies).unwrap());
            set
        };
        let (half, rest) = (1 << 62, (1 << 62) - 1001);
        for operation in OPERATIONS {
            let (mut a, b) =
                (heavy(1000, [(2, half), (3, rest - 5)]), heavy(0, [(1, 5), (2, half)]));
            (operation.change)(&mut a, &b).unwrap();
            let expected =
                [(0, 5), (half, half), (rest - 5, 0)].map(|(x, y)| (operation.copies)(x, y));
            assert!(a.check() && [1, 2, 3].map(|key| a.count(key)) == expected);
        }
        let (mut a, b) = (heavy(1000, [(2, half), (3, rest - 5)]), heavy(0, [(0, 5), (1, 1)]));
        let before = a.clone();
        assert!(matches!(a.union_with(&b), Err(Error::Limit)));
        assert!(matches!(a.symmetric_difference_with(&b), Err(Error::Limit)));
        assert_eq!(a.counts(..).collect::<Vec<_>>(), before.counts(..).collect::<Vec<_>>());
    }
}

#[test]
fn a_plain_set_has_no_weights() {
    for config in configs(false) {
        let mut set = set_of(config, [4, 9]);
        assert!(matches!(set.insert_copies(1, 1), Err(Error::Unsupported)));
        assert!(matches!(set.remove_copies(4, 1), Err(Error::Unsupported)));
        assert!(set.counts(..).eq([(4, 1), (9, 1)]));
    }
}

/// The totals pass 2^16 and 2^32 in single leaves, and 2^31 and 2^32 in the whole tree, both ways.
#[test]
fn counts_hold_where_they_change_their_width() {
    let rng = &mut Rng(27);
    for config in configs(true) {
        for (heavy, total) in
            [(1, 1 << 31), (1, 1 << 32), (7, 7 << 16), (7, 7 << 32), (300, 1 << 31)]
        {
            let mut runs: Vec<KeyCount> =
                (0..300).map(|i| KeyCount { key: i << 20, copies: 1 }).collect();
            for run in runs.iter_mut().step_by(300 / heavy).take(heavy) {
                run.copies = (total - 500) / heavy as u64;
            }
            let mut set = bulk_loaded(config, &mut runs.iter().copied()).unwrap();
            for step in 0..3000 {
                let key = rng.below(900) << 18;
                let i = runs.partition_point(|run| run.key < key);
                if runs.get(i).is_none_or(|run| run.key != key) {
                    runs.insert(i, KeyCount { key, copies: 0 });
                }
                let (rank, copies) = (weight(&runs[..i]), &mut runs[i].copies);
                if step < 1000 {
                    *copies += u64::from(set.insert(key));
                } else {
                    assert_eq!(set.remove(key), *copies > 0);
                    *copies = copies.saturating_sub(1);
                }
                assert_eq!((set.rank(key), set.count(key)), (rank, *copies));
                assert!(*copies == 0 || set.select(rank + *copies - 1) == Some(key));
                assert!(step % 50 > 0 || set.check());
            }
            assert!(set.raw.all_key_counts().eq(runs.into_iter().filter(|run| run.copies > 0)));
        }
    }
}

/// The worst case for the saved form: one heavy key and one wide gap in each block, where two
/// blocks share the leaf of their heavy keys.
#[test]
fn heavy_keys_never_make_a_saved_set_larger_than_the_set() {
    for config in configs(true) {
        for (gap_bits, copies_bits) in
            (40..56).flat_map(|gap| (50..62).map(move |copies| (gap, copies)))
        {
            let (per_block, blocks) =
                (2944 / (gap_bits + 1) + 1, 100.min((1 << (63 - copies_bits)) - 1));
            let run = |i: u64| {
                let (block, place) = (i / per_block, i % per_block);
                let is_heavy = place == if block % 2 == 0 { per_block - 1 } else { 0 };
                let gaps = block + u64::from(place >= per_block / 2);
                KeyCount {
                    key: (gaps << gap_bits) + 2 * i,
                    copies: if is_heavy { (1 << copies_bits) + 1 } else { 1 },
                }
            };
            let set = bulk_loaded(config, &mut (0..blocks * per_block).map(run)).unwrap();
            assert!(set.serialized_size() <= set.memory_usage(), "{gap_bits}, {copies_bits}");
        }
    }
}
