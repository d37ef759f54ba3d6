//! Randomised tests that compare maps and boards with a `BTreeMap` and a sorted vector.

use std::collections::BTreeMap;

use super::{Entry, MapLikeExt, test_map_and_board};
use crate::raw::ContainerConfig;
use crate::tests::Rng;
use crate::tests::support::checked_map::CheckedMap;
use crate::tests::support::distributions::{DISTRIBUTIONS, Distribution};
use crate::{Board, Map};

test_map_and_board!(
    every_distribution_grows_churns_and_drains,
    remove_range_works_on_deep_trees,
    a_queue_pops_at_both_ends_while_it_is_refilled
);

impl<T: MapLikeExt> CheckedMap<T> {
    fn with_config(config: ContainerConfig) -> Self {
        Self::new(T::from_entries(config, []))
    }

    /// Returns a random entry of the container. Its key and its value may each be off by 1.
    pub(crate) fn nearby_entry(&self, rng: &mut Rng) -> Entry {
        let &(key, value) =
            self.ranked.get(rng.below(self.ranked.len() as u64) as usize).unwrap_or(&(0, 0));
        let [key, value] =
            [key, value].map(|x| x.wrapping_add_signed([0, 0, 1, -1][rng.below(4) as usize]));
        (key, value)
    }

    pub(crate) fn check_all(&self, rng: &mut Rng) {
        (0..10).for_each(|_| self.query((rng.extreme(), rng.extreme())));
        self.query_all(
            T::sort_key(self.nearby_entry(rng)).0..=T::sort_key(self.nearby_entry(rng)).0,
        );
    }

    /// Checks a round trip through the saved format. If asked, it then replaces the container with
    /// a clone, whose nodes are full.
    fn round_trip_and_maybe_clone(&mut self, replace_with_clone: bool) {
        self.round_trip();
        if replace_with_clone {
            self.container = self.container.clone();
        }
    }
}

fn every_distribution_grows_churns_and_drains<T: MapLikeExt>() {
    const SIZE: u64 = 1500;
    let rng = &mut Rng(34);
    for config in T::configs() {
        for distribution in DISTRIBUTIONS {
            let (mut checked, removal_order) = (CheckedMap::<T>::with_config(config), rng.below(3));
            let values = DISTRIBUTIONS[rng.below(DISTRIBUTIONS.len() as u64) as usize];
            for time in 0.. {
                let value = if time % 16 == 0 { rng.extreme() } else { values.key(time, rng) };
                if time < SIZE || time < 2 * SIZE && rng.below(3) == 0 {
                    checked.put((distribution.key(time, rng), value));
                } else if time < 2 * SIZE && rng.below(2) == 0 {
                    checked.put((checked.nearby_entry(rng).0, value));
                } else if removal_order < 2 && time / 300 % 2 == 0 && !checked.ranked.is_empty() {
                    checked.pop(removal_order == 1);
                } else if let [first, .., last] | [first @ last] = checked.ranked[..] {
                    checked
                        .remove([first, last, checked.nearby_entry(rng)][removal_order as usize].0);
                } else {
                    break;
                }
                checked.query(checked.nearby_entry(rng));
                if time % 509 == 0 || checked.ranked.len() < 5 {
                    checked.round_trip_and_maybe_clone(time % 2 == 0);
                    checked.check_all(rng);
                }
            }
        }
    }
}

fn a_queue_pops_at_both_ends_while_it_is_refilled<T: MapLikeExt>() {
    let rng = &mut Rng(42);
    for config in T::configs() {
        for (size, back_share) in [(3, 4), (60, 4), (2000, 0), (2000, 8), (2000, 3)] {
            let mut checked = CheckedMap::<T>::with_config(config);
            for time in 0..5000 {
                // Most entries land beyond an end, where the pops have just been.
                let key = if rng.below(8) < back_share { 1 << 40 } else { time << 20 }
                    + rng.below(9 << 20);
                checked.put((key, key));
                while checked.ranked.len() as u64 > size - rng.below(4) * size / 3 / (1 + time % 99)
                {
                    checked.pop(rng.below(8) < back_share);
                }
                assert!(time % 97 > 0 || checked.container.is_valid());
            }
            checked.check_all(rng);
        }
    }
}

fn remove_range_works_on_deep_trees<T: MapLikeExt>() {
    let rng = &mut Rng(35);
    for config in T::configs() {
        for distribution in [
            Distribution::Bits(64),
            Distribution::Bits(6),
            Distribution::Extremes,
            Distribution::Falling(300),
        ] {
            let mut checked = CheckedMap::<T>::with_config(config);
            (0..9000)
                .for_each(|time| checked.put((rng.extreme() ^ time, distribution.key(time, rng))));
            while let len @ 1.. = checked.ranked.len() as u64 {
                let count = rng.below(len) >> rng.below(7);
                let start =
                    [0, len - 1 - count, rng.below(len - count)][rng.below(6).min(2) as usize];
                let [lo, hi] =
                    [start, start + count].map(|i| T::sort_key(checked.ranked[i as usize]).0);
                checked.remove_range(lo..=hi);
                checked.check_all(rng);
            }
        }
    }
}

/// The scores include `u64::MAX`, which a node searches for with separate code because its padding
/// has the same score.
#[test]
fn a_board_ranks_members_that_are_all_tied() {
    let rng = &mut Rng(36);
    for config in Board::configs() {
        for score in [0, 1 << 63, u64::MAX] {
            let mut checked = CheckedMap::<Board>::with_config(config);
            for time in 0..9000 {
                let member = if time % 2 == 0 { rng.extreme() } else { rng.below(100) };
                if time % 3 == 2 {
                    checked.remove(checked.nearby_entry(rng).0)
                } else {
                    checked.put((member, score))
                }
                checked.query(checked.nearby_entry(rng));
            }
            checked.check_all(rng);
        }
    }
}

#[test]
fn map_batches_and_neighbour_queries_follow_the_model() {
    let rng = &mut Rng(37);
    for (config, distribution) in
        Map::configs().into_iter().flat_map(|c| DISTRIBUTIONS.map(|distribution| (c, distribution)))
    {
        let (mut map, mut model) = (Map::from_entries(config, []), BTreeMap::new());
        for round in 0..3 {
            let mut keys = distribution.keys(rng.below(1500), rng);
            if round == 0 && rng.below(2) == 0 {
                keys.sort_unstable();
            }
            let (values, before) =
                (Distribution::Bits(64).keys(keys.len() as u64, rng), model.len());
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
                assert_eq!(map.next_absent(x), (x..=u64::MAX).find(|key| !model.contains_key(key)));
                assert_eq!(map.pred(x), copied(model.range(..x).next_back()));
                assert_eq!(map.floor(x), copied(model.range(..=x).next_back()));
                assert_eq!(map.succ(x), copied(model.range(x..).next()));
                assert_eq!(map.higher(x), copied(model.range(x..).find(|(key, _)| **key > x)));
            }
        }
    }
}
