//! Tests of the trie, mostly by comparison with a `BTreeSet`.

use std::collections::BTreeSet;

use super::support::distributions::DISTRIBUTIONS;
use super::{Rng, backends};
use crate::sys::memory::Allocator;
use crate::sys::work::Work;
use crate::{Error, Trie, TrieBranch};

pub(super) const BRANCHES: [TrieBranch; 4] =
    [TrieBranch::Auto, TrieBranch::Fusion, TrieBranch::Middle, TrieBranch::VanEmdeBoas];

fn query(trie: &Trie, model: &BTreeSet<u64>, key: u64) {
    assert_eq!(trie.contains(key), model.contains(&key));
    assert_eq!(trie.pred(key), model.range(..key).next_back().copied(), "pred {key}");
    assert_eq!(trie.succ(key), model.range(key..).next().copied(), "succ {key}");
}

#[test]
fn every_key_length_follows_the_model() {
    let (mut rng, backends) = (Rng(21), backends());
    for (bits, branch) in (1..=64).flat_map(|bits| BRANCHES.map(|branch| (bits, branch))) {
        let (backend, distribution) =
            (backends[bits % backends.len()], DISTRIBUTIONS[bits % DISTRIBUTIONS.len()]);
        let mut trie = Trie::new_in(bits as u32, branch, backend, Allocator::SYSTEM).unwrap();
        let mask = u64::MAX >> (64 - bits);
        let mut keys: Vec<u64> =
            distribution.keys(2000, &mut rng).iter().map(|key| key & mask).collect();
        let mut model = BTreeSet::new();
        for growing in [true, false] {
            for (i, &key) in keys.iter().enumerate() {
                match growing {
                    true => assert_eq!(trie.insert(key).unwrap(), model.insert(key)),
                    false => assert_eq!(trie.remove(key), model.remove(&key)),
                }
                for probe in [key, key.wrapping_add(1), rng.next() & mask, rng.extreme()] {
                    query(&trie, &model, probe);
                }
                assert!(trie.len() == model.len() as u64 && (i % 199 != 0 || trie.check()));
            }
            if bits % 2 == 0 {
                rng.shuffle(&mut keys);
            }
        }
        assert!(trie.is_empty() && trie.check());
    }
}

/// The bucket from 4095 to 8191 is full and holds every absent value, so it is as wide as the
/// shortcut allows for. No boundary then has the prefix of 4096.
#[test]
fn the_shortcut_allows_for_a_full_bucket_around_all_absent_values() {
    let mut trie = Trie::with_branch(14, TrieBranch::VanEmdeBoas).unwrap();
    let keys = (63..4159).chain(8192..1 << 14).chain(0..63).chain(4159..4223);
    assert!(keys.clone().all(|key| trie.insert(key).unwrap()));
    let model = keys.collect();
    (0..1 << 14).for_each(|key| query(&trie, &model, key));
}

/// When few values are absent, the search takes a shortcut: it skips the depths at which every
/// prefix must be present. That must be correct wherever the absent values lie.
#[test]
fn the_shortcut_is_correct_in_a_nearly_full_universe() {
    for (bits, hole) in [(8, 16..32), (13, 100..4100), (13, 4096..8192), (14, 0..3967), (14, 5..5)]
    {
        let mut trie = Trie::with_branch(bits, TrieBranch::VanEmdeBoas).unwrap();
        let mut model: BTreeSet<u64> = (0..1 << bits).collect();
        assert!(model.iter().all(|&key| trie.insert(key).unwrap()));
        for key in hole {
            assert_eq!(trie.remove(key), model.remove(&key));
            query(&trie, &model, key);
        }
        (0..=1 << bits).for_each(|key| query(&trie, &model, key));
    }
}

/// Keys of 19 bits have four digits. Without the shortcut, a search of their depths would take at
/// least two probes of the hash table.
#[test]
fn the_shortcut_finds_a_bucket_with_one_probe() {
    let mut trie = Trie::new(19).unwrap();
    assert!((0..1 << 19).all(|key| trie.insert(key).unwrap()));
    assert!((1..500).all(|i| trie.remove(i * 1000)));
    let search = || assert!((1..500).all(|i| trie.pred(i * 1000 + 1) == Some(i * 1000 - 1)));
    assert_eq!(Work::per_call([Work::Probe], 499, search), [1.0]);
}

#[test]
fn key_lengths_are_checked() {
    assert!([0, 65].iter().all(|&bits| matches!(Trie::new(bits), Err(Error::Argument))));
    let mut trie = Trie::new(8).unwrap();
    assert!(matches!(trie.insert(256), Err(Error::Argument)));
    assert!(trie.insert(0).unwrap() && trie.insert(255).unwrap() && !trie.remove(256));
    assert_eq!(format!("{trie:?}"), "{0, 255}");
}
