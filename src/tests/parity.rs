//! Tests of the reductions behind the lower bounds in section 5 of the paper. Each stores an array
//! of bits in a set, and finds the parity of a prefix of the array with one query.

use super::{Rng, configs, set_of};
use crate::Set;

/// The number of bits in the array.
const N: u64 = 61;

/// Flips random bits, and checks the parity of every prefix after each flip. Bit `i` is 1 if the
/// set contains `key_of(i)`. `ones_through(set, j)` counts the ones among bits `0..=j`.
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

/// The key of each bit is followed by `N` keys that are always present. Each 1 among bits `0..=j`
/// therefore lowers the key of rank `(j + 1) * N - 1` by one.
#[test]
fn prefix_parity_reduces_to_select() {
    for config in configs(false) {
        let fixed = set_of(config, (0..N * (N + 1)).filter(|key| key % (N + 1) != 0));
        let ones_through =
            |set: &Set, j| (j + 1) * (N + 1) - 1 - set.select((j + 1) * N - 1).unwrap();
        check_reduction(fixed, |i| i * (N + 1), ones_through);
    }
}
