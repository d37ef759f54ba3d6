//! Section 5: the reductions behind the lower bounds. Each keeps an array of bits in a set, and
//! reads the parity of a prefix off one query.

use super::{Rng, configs, set_of};
use crate::Set;

const N: u64 = 61;

/// Flips random bits, where bit `i` is the presence of `key_of(i)`, and asks for every prefix.
fn check_reduction(mut set: Set, key_of: fn(u64) -> u64, ones_through: fn(&Set, u64) -> u64) {
    let (mut bits, mut rng) = (0u64, Rng(20));
    for _ in 0..300 {
        let i = rng.below(N);
        bits ^= 1 << i;
        assert!(set.insert(key_of(i)) || set.remove(key_of(i)));
        for j in 0..N {
            assert_eq!(ones_through(&set, j) % 2, u64::from((bits << (63 - j)).count_ones() % 2));
        }
    }
}

#[test]
fn prefix_parity_reduces_to_rank() {
    for config in configs(false) {
        check_reduction(set_of(config, []), |i| i, |set, j| set.rank(j + 1));
    }
}

/// Each bit is followed by `N` keys that are always there, so each one in a prefix pulls the key of
/// a fixed rank down by one.
#[test]
fn prefix_parity_reduces_to_select() {
    for config in configs(false) {
        let fixed = set_of(config, (0..N * (N + 1)).filter(|key| key % (N + 1) != 0));
        let ones_through =
            |set: &Set, j| (j + 1) * (N + 1) - 1 - set.select((j + 1) * N - 1).unwrap();
        check_reduction(fixed, |i| i * (N + 1), ones_through);
    }
}
