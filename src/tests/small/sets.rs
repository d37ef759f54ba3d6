//! Tests of sets with few keys. As a set grows, its keys move from the handle to an array on the
//! heap, and then to a tree. They move back as it shrinks.

use crate::Set;
use crate::tests::{Rng, all_configs, set_of};

/// Estimates the bytes that glibc's `malloc` takes for the set, with 8 bytes of overhead for each
/// block.
fn malloc_bytes(set: &Set) -> usize {
    let blocks = if set.memory_usage() <= Set::new().memory_usage() { 1 } else { 2 };
    set.memory_usage() + 8 * blocks
}

#[test]
fn a_small_set_takes_few_bytes_whatever_its_history() {
    let rng = &mut Rng(25);
    for config in all_configs() {
        for (len, limit) in [(0, 128), (1, 128), (4, 128), (16, 320)] {
            let mut keys: Vec<u64> = (0..500).map(|_| rng.next()).collect();
            keys.sort_unstable();
            let (mut drained, mut truncated) =
                (set_of(config, keys.clone()), set_of(config, keys.clone()));
            drained.remove_many(&keys[len..]);
            truncated.remove_range(keys[len]..);
            let grown = set_of(config, keys[..len].iter().copied());
            for set in
                [&grown, &drained, &truncated, &grown.clone(), &truncated.union(&grown).unwrap()]
            {
                assert!(*set == grown && malloc_bytes(set) <= limit, "{len} keys, {config:?}");
            }
        }
    }
}

/// The length repeatedly crosses each threshold at which the storage changes. The keys include
/// `u64::MAX`, which the handle also uses as padding.
#[test]
fn calls_follow_the_model_across_changes_of_storage() {
    let rng = &mut Rng(26);
    for config in all_configs() {
        let (mut set, mut model) = (set_of(config, []), Vec::<u64>::new());
        for step in 0..6000 {
            let key = rng.below(30).wrapping_sub(15);
            let (below, up_to) =
                (model.partition_point(|&k| k < key), model.partition_point(|&k| k <= key));
            assert_eq!((set.rank(key), set.count(key)), (below as u64, (up_to - below) as u64));
            assert_eq!(
                (set.floor(key), set.succ(key)),
                (model[..up_to].last().copied(), model.get(below).copied())
            );
            assert_eq!(
                set.select(key),
                usize::try_from(key).ok().and_then(|i| model.get(i).copied())
            );
            if !config.multi {
                assert_eq!(
                    set.next_absent(key).unwrap(),
                    (key..=u64::MAX).find(|k| !model.contains(k))
                );
            }

            if step % 200 == 199 {
                let hi = key.saturating_add(rng.below(20));
                let old_len = model.len();
                model.retain(|k| !(key..=hi).contains(k));
                assert_eq!(set.remove_range(key..=hi), (old_len - model.len()) as u64);
            } else if step / 100 % 2 == 0 && model.len() < 30 {
                let adds = config.multi || below == up_to;
                assert_eq!(set.insert(key), adds);
                model.splice(below..below, adds.then_some(key));
            } else {
                assert_eq!(set.remove(key), below < up_to);
                model.drain(below..up_to.min(below + 1));
            }
            assert!(set.check() && set.iter().eq(model.iter().copied()));
        }
    }
}
