//! Tests a set as a priority queue. Pops have their own path, in `btree/pop.rs`, and so does
//! removing the smallest key by its value, in `btree/first_leaf.rs`.

use super::{Rng, all_configs, set_of};

/// Between two removals of the smallest key, it queries and then inserts or removes another key
/// near the front.
#[test]
fn a_queue_follows_the_model() {
    for config in all_configs() {
        for gap in [1, 3, 100, 1 << 40] {
            let mut rng = Rng(gap);
            let mut model: Vec<_> = (0..6000).map(|_| 9 + rng.below(6000) * gap).collect();
            let mut set = set_of(config, model.clone());
            model.sort_by(|a, b| b.cmp(a));
            model.dedup_by(|a, b| !config.multi && a == b);
            while let Some(least) = model.pop() {
                assert!(set.first() == Some(least) && set.remove(least));
                let key = (least + (rng.below(300) >> rng.below(9)) * gap).saturating_sub(2);
                let at_least = model.partition_point(|&other| other >= key);
                let succ = model[..at_least].last().copied();
                assert_eq!(set.succ(key), succ);
                if rng.below(2) == 0 {
                    assert_eq!(set.remove(key), succ == Some(key));
                    model.drain(at_least - usize::from(succ == Some(key))..at_least);
                } else if set.insert(key) {
                    model.insert(at_least, key);
                }
                assert!(model.len() % 64 > 0 || set.check());
            }
            assert!(set.is_empty());
        }
    }
}

/// An underfull leaf may lie beside a full one at the edge. Once pops make that underfull too, the
/// two must merge. `full` is each number of keys that fill some type of leaf.
#[test]
fn pops_merge_an_edge_leaf_with_an_underfull_neighbour() {
    for (config, full) in
        all_configs().into_iter().flat_map(|config| [8, 16, 42].map(|n| (config, n)))
    {
        for is_last in [false, true] {
            let mut keys = Vec::from_iter((0..6 * full as u64).map(|i| i * (u64::MAX / 256)));
            let mut set = set_of(config, keys.clone()).clone();
            if is_last {
                keys.reverse();
            }
            set.remove_many(&keys[full..2 * full - 2]);
            while if is_last { set.pop_last() } else { set.pop_first() }.is_some() {
                assert!(set.check(), "{config:?}");
            }
        }
    }
}
