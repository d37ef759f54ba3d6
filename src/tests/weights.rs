//! Multisets whose keys have very many copies, which only loading a saved one can make quickly.

use super::{Rng, configs};
use crate::Set;
use crate::leaf::{Run, weight};

/// The totals pass 2^16 and 2^32 in single leaves, and 2^31 and 2^32 in the whole tree, both ways.
#[test]
fn counts_hold_where_they_change_their_width() {
    let rng = &mut Rng(27);
    for config in configs(true) {
        for (heavy, total) in
            [(1, 1 << 31), (1, 1 << 32), (7, 7 << 16), (7, 7 << 32), (300, 1 << 31)]
        {
            let mut runs: Vec<Run> = (0..300).map(|i| Run { key: i << 20, copies: 1 }).collect();
            for run in runs.iter_mut().step_by(300 / heavy).take(heavy) {
                run.copies = (total - 500) / heavy as u64;
            }
            let mut set = Set::build(config, &mut runs.iter().copied()).unwrap();
            for step in 0..3000 {
                let key = rng.below(900) << 18;
                let i = runs.partition_point(|run| run.key < key);
                if runs.get(i).is_none_or(|run| run.key != key) {
                    runs.insert(i, Run { key, copies: 0 });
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
            assert!(set.runs().eq(runs.into_iter().filter(|run| run.copies > 0)));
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
                Run {
                    key: (gaps << gap_bits) + 2 * i,
                    copies: if is_heavy { (1 << copies_bits) + 1 } else { 1 },
                }
            };
            let set = Set::build(config, &mut (0..blocks * per_block).map(run)).unwrap();
            assert!(set.serialized_size() <= set.memory_usage(), "{gap_bits}, {copies_bits}");
        }
    }
}
