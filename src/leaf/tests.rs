//! The forms that packed leaves take, and the checker of each kind of leaf.

use super::*;
use crate::node::{Keys, Sorted, Sums};
use crate::simd::{HEADER, LINE, Portable};
use crate::stream::Run;

fn spaced(len: u64, step: u64) -> Packed {
    let keys: Vec<u64> = (0..len).map(|i| 5 + i * step).collect();
    Leaf::new(Portable, &keys, Extent::of(&keys), Trend::Mixed)
}

/// The table of `docs/architecture.md`.
#[test]
fn each_span_has_its_capacity() {
    let fits = |len: usize, last| {
        <Packed as Leaf<Portable>>::fits(Extent { len, weight: len as u64, first: 0, last })
    };
    for (bits, capacity) in [(16, 184), (24, 120), (32, 88), (40, 64), (48, 56), (56, 51), (64, 42)]
    {
        let widest = u64::MAX >> (64 - bits);
        assert!(fits(capacity, widest) && !fits(capacity + 1, widest));
        assert!(bits == 64 || !fits(capacity, widest + 1));
    }
    assert!(fits(2560, 2559) && !fits(185, 2560));
}

#[test]
fn a_narrow_leaf_asks_now_and_then_for_an_early_merge() {
    let mut leaf = spaced(100, 500);
    let is_sparse = |i: &u64| {
        matches!(
            leaf.remove(Portable, Shape::MIXED, 5 + i * 500),
            Removal::Done { sparse: true, .. }
        )
    };
    assert!((1..100).rev().filter(is_sparse).eq((3..=83).rev().step_by(4)));
}

/// Room for falling keys lies below the first, and must not push the last out of reach.
#[test]
fn a_leaf_that_nearly_fills_its_span_holds_its_last_key() {
    let reaches = [(200, 2559), (30, 0xFFFF), (30, 0xFF_FFFF), (30, 0xFFFF_FFFF)];
    for ((len, reach), short) in reaches.into_iter().flat_map(|x| (0..20).map(move |i| (x, i))) {
        let keys: Vec<u64> = (0..len).chain([reach - short]).map(|key| key + (1 << 40)).collect();
        for trend in [Trend::Mixed, Trend::Rising, Trend::Falling] {
            let leaf: Packed = Leaf::new(Portable, &keys, Extent::of(&keys), trend);
            let counts = keys.iter().map(|&key| leaf.count(Portable, Shape::MIXED, key));
            assert!(leaf.check(Portable) && counts.sum::<u64>() == len + 1, "{reach} - {short}");
        }
    }
}

#[test]
fn check_sees_damage_to_a_packed_leaf() {
    const LEN: usize = 8;
    const SHIFT: usize = 11;
    for (len, step, byte) in [
        // A bitmap: its length, form, a count and a bit.
        (100, 20, LEN),
        (100, 20, SHIFT),
        (100, 20, HEADER + 2),
        (100, 20, LINE + 100),
        // The same bytes, in lanes without tails.
        (100, 3, LEN),
        (100, 3, SHIFT),
        (100, 3, HEADER + 2),
        (100, 3, LINE + 100),
        // Lanes: their length, form, order, padding, and the scale of their offsets.
        (40, 1 << 12, LEN),
        (40, 1 << 12, LEN + 1),
        (40, 1 << 12, SHIFT),
        (40, 1 << 12, HEADER + 3),
        (40, 1 << 12, HEADER + 2 * 40),
        (40, 1 << 12, SHIFT + 1),
        // A base from which the last key overflows.
        (40, 1 << 58, 7),
    ] {
        let mut leaf = spaced(len, step);
        assert!(leaf.check(Portable));
        leaf.0.lines.as_flattened_mut()[byte] ^= 0xA0;
        assert!(!leaf.check(Portable), "byte {byte} of {len} keys");
    }
}

#[test]
fn check_sees_damage_to_a_keyed_leaf() {
    let leaf = |runs: [(u64, u64); 2]| {
        let runs = runs.map(|(key, copies)| Run { key, copies });
        Keyed::<Sorted, Sums>::new(Portable, &runs, Extent::of(&runs), Trend::Mixed)
    };
    assert!(leaf([(1, 1), (2, 7)]).check(Portable));
    assert!(!leaf([(2, 1), (2, 7)]).check(Portable));
    assert!(!leaf([(1, 0), (2, 7)]).check(Portable));
    assert!(!Sorted::new(Portable, &[1, 2]).check(Portable, 1));
}

#[test]
fn check_sees_damage_to_a_counted_leaf() {
    for copies in [1, 1 << 20, 1 << 40] {
        let runs: Vec<Run> = (0..10).map(|i| Run { key: i << 30, copies }).collect();
        let sound = Counted::new(Portable, &runs, Extent::of(&runs), Trend::Mixed);
        assert!(sound.check(Portable));
        // The first total, one that then passes the next, and the last.
        let width = usize::from(sound.keys.note());
        for byte in [0, 4 * width - 1, 2 * LINE - 1] {
            let mut leaf = sound.clone();
            leaf.copies.0.as_flattened_mut()[byte] ^= 0x40;
            assert!(!leaf.check(Portable), "byte {byte} with {copies} copies");
        }
    }
}

#[test]
fn check_sees_a_tally_of_the_wrong_width() {
    let runs: Vec<Run> = (0..15).map(|key| Run { key, copies: 1 << 40 }).collect();
    let leaf = Counted::new(Portable, &runs, Extent::of(&runs), Trend::Mixed);
    let width = tally::Width(leaf.keys.note());
    assert!(leaf.copies.check(width, 15) && !leaf.copies.check(width, 16));
    assert!(tally::Tally::BLANK.check(width, 0) && !tally::Tally::BLANK.check(tally::Width(1), 0));
}

#[test]
fn a_sample_names_the_usual_shape() {
    let usual = |parts: &[(Shape, usize)]| {
        Shape::usual(&parts.iter().flat_map(|&(shape, n)| vec![shape; n]).collect::<Vec<_>>())
    };
    assert_eq!(usual(&[(Shape::BITMAP, 1), (Shape::SHORT, 15)]), Shape::SHORT);
    assert_eq!(usual(&[(Shape::BITMAP, 2), (Shape::SHORT, 14)]), Shape::MIXED);
    assert_eq!(usual(&[(Shape::BITMAP, 5), (Shape::LONGEST, 4), (Shape::SHORT, 7)]), Shape::CLOSE);
}
