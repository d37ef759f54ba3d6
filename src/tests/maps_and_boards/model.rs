//! Maps and boards in step with a `BTreeMap` and a sorted vector.

use std::collections::BTreeMap;

use super::{Entry, Subject, for_both};
use crate::raw::ContainerConfig;
use crate::tests::support::checked_map::Pair;
use crate::tests::support::distributions::{SHAPES, Shape};
use crate::tests::{Rng, configs};
use crate::{Board, Map};

for_both!(every_shape_grows_churns_and_drains, ranges_come_out_of_deep_trees);

impl<T: Subject> Pair<T> {
    fn new(config: ContainerConfig) -> Self {
        Self::of(T::of(config, []))
    }

    /// An entry, or one beside it.
    pub(crate) fn near(&self, rng: &mut Rng) -> Entry {
        let &(key, value) =
            self.ranked.get(rng.below(self.ranked.len() as u64) as usize).unwrap_or(&(0, 0));
        let [key, value] =
            [key, value].map(|x| x.wrapping_add_signed([0, 0, 1, -1][rng.below(4) as usize]));
        (key, value)
    }

    pub(crate) fn audit(&self, rng: &mut Rng) {
        (0..10).for_each(|_| self.query((rng.extreme(), rng.extreme())));
        self.query_all(T::order(self.near(rng)).0..=T::order(self.near(rng)).0);
    }

    /// Saves and loads it, and if asked goes on with a copy, whose nodes are full.
    fn renew(&mut self, with_copy: bool) {
        self.reloaded();
        if with_copy {
            self.subject = self.subject.clone();
        }
    }
}

fn every_shape_grows_churns_and_drains<T: Subject>() {
    const SIZE: u64 = 1500;
    let rng = &mut Rng(34);
    for config in T::configs() {
        for shape in SHAPES {
            let (mut pair, order) = (Pair::<T>::new(config), rng.below(3));
            let values = SHAPES[rng.below(SHAPES.len() as u64) as usize];
            for time in 0.. {
                let value = if time % 16 == 0 { rng.extreme() } else { values.key(time, rng) };
                if time < SIZE || time < 2 * SIZE && rng.below(3) == 0 {
                    pair.put((shape.key(time, rng), value));
                } else if time < 2 * SIZE && rng.below(2) == 0 {
                    pair.put((pair.near(rng).0, value));
                } else if let [first, .., last] | [first @ last] = pair.ranked[..] {
                    pair.remove([first, last, pair.near(rng)][order as usize].0);
                } else {
                    break;
                }
                pair.query(pair.near(rng));
                if time % 509 == 0 || pair.ranked.len() < 5 {
                    pair.renew(time % 2 == 0);
                    pair.audit(rng);
                }
            }
        }
    }
}

fn ranges_come_out_of_deep_trees<T: Subject>() {
    let rng = &mut Rng(35);
    for config in T::configs() {
        for shape in [Shape::Bits(64), Shape::Bits(6), Shape::Ends, Shape::Falling(300)] {
            let mut pair = Pair::<T>::new(config);
            (0..9000).for_each(|time| pair.put((rng.extreme() ^ time, shape.key(time, rng))));
            while let len @ 1.. = pair.ranked.len() as u64 {
                let count = rng.below(len) >> rng.below(7);
                let start =
                    [0, len - 1 - count, rng.below(len - count)][rng.below(6).min(2) as usize];
                let [lo, hi] = [start, start + count].map(|i| T::order(pair.ranked[i as usize]).0);
                pair.remove_range(lo..=hi);
                pair.audit(rng);
            }
        }
    }
}

/// The greatest score takes a path of its own through a leaf.
#[test]
fn a_board_ranks_members_that_are_all_tied() {
    let rng = &mut Rng(36);
    for config in Board::configs() {
        for score in [0, 1 << 63, u64::MAX] {
            let mut pair = Pair::<Board>::new(config);
            for time in 0..9000 {
                let member = if time % 2 == 0 { rng.extreme() } else { rng.below(100) };
                if time % 3 == 2 {
                    pair.remove(pair.near(rng).0)
                } else {
                    pair.put((member, score))
                }
                pair.query(pair.near(rng));
            }
            pair.audit(rng);
        }
    }
}

#[test]
fn a_map_finds_neighbours_and_batches() {
    let rng = &mut Rng(37);
    for (config, shape) in configs(false).into_iter().flat_map(|c| SHAPES.map(|shape| (c, shape))) {
        let (mut map, mut model) = (Map::of(config, []), BTreeMap::new());
        for round in 0..3 {
            let mut keys = shape.keys(rng.below(1500), rng);
            if round == 0 && rng.below(2) == 0 {
                keys.sort_unstable();
            }
            let (values, before) = (Shape::Bits(64).keys(keys.len() as u64, rng), model.len());
            model.extend(keys.iter().copied().zip(values.clone()));
            assert_eq!(map.insert_many(&keys, &values).unwrap(), (model.len() - before) as u64);
            assert!(map.check() && map.iter().eq(model.clone()));

            let probes: Vec<u64> = keys
                .iter()
                .map(|key| key.wrapping_add(rng.below(3)).wrapping_sub(1))
                .chain([0, u64::MAX])
                .collect();
            let mut found = vec![None; probes.len()];
            map.get_many(&probes, &mut found);
            let copied = |entry: Option<(&u64, &u64)>| entry.map(|(&key, &value)| (key, value));
            for (&x, found) in probes.iter().zip(found) {
                assert_eq!(found, model.get(&x).copied());
                assert_eq!(map.pred(x), copied(model.range(..x).next_back()));
                assert_eq!(map.floor(x), copied(model.range(..=x).next_back()));
                assert_eq!(map.succ(x), copied(model.range(x..).next()));
                assert_eq!(map.higher(x), copied(model.range(x..).find(|(key, _)| **key > x)));
            }
        }
    }
}
