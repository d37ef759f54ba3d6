//! Tests of edge cases that commonly break ordered sets: extreme keys, out-of-range arguments and
//! the limit on the length.

use super::support::saved_bytes::bytes_of;
use super::{all_configs, bulk_loaded, configs, has_vector_nodes, set_of};
use crate::leaf::KeyValue;
use crate::raw::{ContainerConfig, RawMap};
use crate::sys::memory::Allocator;
use crate::{Error, Set, key};

const MAX: u64 = u64::MAX;

#[test]
fn the_largest_key_causes_no_overflow() {
    for config in all_configs() {
        // The counts put the largest key alone, next to the padding of an array, in a full leaf,
        // and in a tree of several leaves.
        for count in [1, 2, 8, 16, 17, 42, 184, 2560, 3000] {
            let set = set_of(config, MAX - (count - 1)..=MAX);
            assert_eq!((set.rank(MAX), set.count_range(MAX..=MAX)), (count - 1, 1));
            assert_eq!((set.succ(MAX), set.higher(MAX), set.last()), (Some(MAX), None, Some(MAX)));
            if !config.multi {
                assert_eq!(set.next_absent(MAX - (count - 1)).unwrap(), None);
                assert_eq!(set.select_absent(MAX - count).unwrap(), Some(MAX - count));
                assert_eq!(set.select_absent(MAX - count + 1).unwrap(), None);
            }
            let without = set_of(config, MAX - count..MAX);
            assert_eq!(
                (without.contains(MAX), without.succ(MAX), without.rank(MAX)),
                (false, None, count)
            );
        }
    }
}

#[test]
fn zero_is_an_ordinary_key() {
    for config in all_configs() {
        let set = set_of(config, [0]);
        assert_eq!((set.rank(0), set.floor(0), set.pred(0)), (0, Some(0), None));
    }
}

#[test]
fn select_out_of_range_is_none() {
    for config in all_configs() {
        for len in [0, 1, 1025] {
            let set = set_of(config, 0..len);
            assert_eq!([len, 1025, 1 << 63, MAX].map(|rank| set.select(rank)), [None; 4]);
        }
    }
}

#[test]
#[expect(clippy::reversed_empty_ranges)]
fn ranges_may_overshoot_or_be_reversed() {
    for config in all_configs() {
        assert_eq!(set_of(config, 1..=9).count_range(5..=11), 5);
        let mut set = set_of(config, [0, 1]);
        assert_eq!((set.count_range(1..=0), set.remove_range(1..=0), set.len()), (0, 0, 2));
    }
}

#[test]
fn removing_a_range_on_block_edges_or_across_leaves() {
    for config in all_configs() {
        let mut set = set_of(config, 0..=65535);
        assert_eq!(set.remove_range(0..=65535), 65536);
        assert_eq!(set.memory_usage(), set_of(config, []).memory_usage());

        let mut set = set_of(config, (0..1000).map(|i| i * 1000));
        assert_eq!(set.remove_range(1..=998_999), 998);
        assert!(set.check() && set.iter().eq([0, 999_000]));
    }
}

#[test]
fn select_between_removals() {
    for config in all_configs() {
        let mut set = set_of(config, 0..100_000);
        for step in 0..100_000 {
            let middle = set.select(set.len() / 2).unwrap();
            assert_eq!(middle, if step % 2 == 0 { 50_000 + step / 2 } else { 49_999 - step / 2 });
            set.remove(middle);
        }
        assert!(set.is_empty() && set.check());
    }
}

#[test]
fn removal_during_a_scan() {
    for config in all_configs() {
        let mut set = set_of(config, [1, 2, 3]);
        set.remove(1);
        assert_eq!(set.higher(2), Some(3));
    }
}

#[test]
fn signed_and_float_keys_keep_their_order() {
    let integers = [i64::MIN, -1, 0, 1 << 53, (1 << 53) + 1, i64::MAX];
    assert!(integers.map(key::from_i64).is_sorted_by(|a, b| a < b));
    assert_eq!(integers.map(key::from_i64).map(key::to_i64), integers);

    let floats = [f64::NEG_INFINITY, f64::MIN, -1.0, -5e-324, 0.0, 5e-324, 1.0, f64::INFINITY];
    let keys = floats.map(|value| key::from_f64(value).unwrap());
    assert!(keys.is_sorted_by(|a, b| a < b));
    assert_eq!(keys.map(key::to_f64), floats);
    assert_eq!(key::from_f64(-0.0), key::from_f64(0.0));
    assert_eq!([f64::NAN, -f64::NAN].map(key::from_f64), [None; 2]);
}

#[test]
fn the_length_stops_at_its_limit() {
    use crate::stream::KeyCount;
    for config in configs(true) {
        let build = |key_counts: &[(u64, u64)]| {
            bulk_loaded(
                config,
                &mut key_counts.iter().map(|&(key, copies)| KeyCount { key, copies }),
            )
        };
        let mut key_counts: Vec<_> = (0..100).map(|key| (key, 1 << 56)).collect();
        key_counts.push((100, (28 << 56) - 2));
        let mut set = build(&key_counts).unwrap();
        assert!(set.insert(200));
        assert_eq!(set.len(), (1 << 63) - 1);
        assert!(matches!(set.try_insert(5), Err(Error::Limit)));
        assert!(matches!(set.insert_many(&[5; 5000]), Err(Error::Limit)));
        assert!(matches!(set.union(&set_of(config, [300])), Err(Error::Limit)));
        assert_eq!((set.rank(50), set.select(50 << 56)), (50 << 56, Some(50)));
        assert_eq!(set.select((1 << 63) - 2), Some(200));
        assert_eq!(Set::deserialize(&bytes_of(&set)).unwrap().len(), set.len());
        assert_eq!(set.remove_range(1..100), 99 << 56);
        assert!(set.check());
    }
}

#[test]
#[should_panic = "must ascend"]
fn a_bulk_load_refuses_leaves_that_are_out_of_order() {
    // The last key of the first leaf is the first of the second too.
    let mut entries = (0..48).chain(47..480).map(|key| KeyValue { key, value: 0 });
    _ = RawMap::build(ContainerConfig::new(Allocator::SYSTEM), &mut entries);
}

/// The leaf splits at the end of its cluster, and each part merges with a neighbour. That leaves
/// their parent, which had the fewest children allowed, with one fewer.
#[test]
fn an_insert_rebalances_an_inner_node_that_it_shrinks() {
    let key = |leaf: u64, i: u64| (leaf << 57) + if i < 22 { i } else { (i - 21) << 52 };
    for config in configs(false).into_iter().filter(has_vector_nodes) {
        let mut set = set_of(config, []);
        set.extend((0..48).flat_map(|leaf| (0..42).map(move |i| key(leaf, i))));
        set.remove_range(key(22, 0)..key(32, 0));
        [17, 19].into_iter().for_each(|leaf| _ = set.remove_range(key(leaf, 2)..key(leaf + 1, 0)));
        let nodes = set.raw.nodes();
        assert!(set.insert(key(18, 21) + 1) && set.check() && set.raw.nodes() < nodes);
    }
}
