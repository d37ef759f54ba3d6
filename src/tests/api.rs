//! Tests of a set's ranges, iterators and standard traits, which should behave like those of
//! `BTreeSet`, and of reading from several threads.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::ops::Bound::{Excluded, Included, Unbounded};

use super::{Rng, all_configs, configs, set_of};
use crate::{Error, Options, Set, Trie};

#[test]
fn ranges_take_every_kind_of_bound() {
    let model = BTreeSet::from([0, 1, 5, u64::MAX - 1, u64::MAX]);
    let set: Set = model.iter().copied().collect();
    let bounds =
        [0, 1, 3, 5, u64::MAX].into_iter().flat_map(|x| [Included(x), Excluded(x), Unbounded]);
    for range in bounds.clone().flat_map(|lo| bounds.clone().map(move |hi| (lo, hi))) {
        let inside =
            model.iter().copied().filter(|key| std::ops::RangeBounds::contains(&range, key));
        assert!(set.range(range).eq(inside), "{range:?}");
    }
}

#[test]
fn the_ends_of_an_iterator_meet() {
    let (set, mut rng): (Set, _) = ((0..3000).collect(), Rng(8));
    let (mut ours, mut model) = (set.iter(), 0..3000);
    while ours.len() > 0 {
        let skip = (rng.below(40) >> rng.below(20)) as usize;
        match rng.below(2) {
            0 => assert_eq!(ours.nth(skip), model.nth(skip)),
            _ => assert_eq!(ours.nth_back(skip), model.nth_back(skip)),
        }
        assert_eq!(ours.size_hint(), model.size_hint());
    }
    assert_eq!((ours.next(), ours.next_back()), (None, None));
    assert_eq!((set.iter().count(), set.iter().last()), (3000, Some(2999)));
    assert!(set.into_iter().rev().eq((0..3000).rev()));
}

#[test]
fn the_standard_traits_behave() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Set, Trie, Error)>();

    let mut set = Set::from([3, 1, 2, 3]);
    let copy = set.clone();
    assert_eq!(format!("{set:?}"), "{1, 2, 3}");
    assert_eq!((set.pop_first(), set.pop_last()), (Some(1), Some(3)));
    assert_ne!(set, copy);
    set.extend(&[1, 3]);
    let hasher = RandomState::new();
    assert_eq!((&set, hasher.hash_one(&set)), (&copy, hasher.hash_one(&copy)));
    set.clear();
    assert_eq!((set.pop_first(), set), (None, Set::default()));
}

#[test]
fn a_set_and_a_multiset_do_not_combine() {
    let (set, multiset) = (Set::new(), Options::new().multi(true).create().unwrap());
    assert!(matches!(set.union(&multiset), Err(Error::Argument)));
    assert_eq!(set, multiset);
    assert_ne!(set_of(configs(true)[0], [1, 1, 2]), set_of(configs(true)[0], [1, 2, 2]));
}

#[test]
fn many_threads_read_one_set() {
    for config in all_configs() {
        let set = &set_of(config, (0..5000).map(|i| i * i));
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(move || {
                    assert!(
                        (0..5000).all(|i| set.rank(i * i) == i && set.select(i) == Some(i * i))
                    );
                    assert!(set.check() && set.clone() == *set);
                });
            }
        });
    }
}
