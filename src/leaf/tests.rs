//! Tests of a set leaf's encodings, of the choice of a layout hint, and that `check` detects damage
//! to set leaves, fusion leaves and multiset leaves.

use super::*;
use crate::node::{NodeKeys, VectorCounts, VectorKeys};
use crate::stream::KeyCount;
use crate::sys::simd::{Backend, HEADER, LINE, Portable};

const PORTABLE: Backend = Backend::Portable(Portable);

fn evenly_spaced_leaf(len: u64, step: u64) -> SetLeaf {
    let keys: Vec<u64> = (0..len).map(|i| 5 + i * step).collect();
    Leaf::new(PORTABLE, &keys, Extent::of(&keys), Trend::Mixed)
}

/// The capacities are those that `docs/architecture.md` lists.
#[test]
fn each_span_has_its_capacity() {
    let fits = |len: usize, last| SetLeaf::fits(Extent { len, weight: len as u64, first: 0, last });
    for (bits, capacity) in [(16, 184), (24, 120), (32, 88), (40, 64), (48, 56), (56, 51), (64, 42)]
    {
        let widest = u64::MAX >> (64 - bits);
        assert!(fits(capacity, widest) && !fits(capacity + 1, widest));
        assert!(bits == 64 || !fits(capacity, widest + 1));
    }
    assert!(fits(2560, 2559) && !fits(185, 2560));
}

#[test]
fn a_half_empty_leaf_asks_for_a_merge_on_every_fourth_removal() {
    let mut leaf = evenly_spaced_leaf(100, 500);
    let asks_for_merge = |i: &u64| {
        matches!(
            leaf.remove(PORTABLE, LayoutHint::MIXED, 5 + i * 500),
            RemoveOutcome::Removed { try_merge: true, .. }
        )
    };
    assert!((1..100).rev().filter(asks_for_merge).eq((3..=83).rev().step_by(4)));
}

/// For falling keys, a leaf puts its base below its first key to leave room for more. The last
/// key's offset from that base must still fit the encoding.
#[test]
fn a_leaf_that_nearly_fills_its_span_holds_its_last_key() {
    let limits = [(200, 2559), (30, 0xFFFF), (30, 0xFF_FFFF), (30, 0xFFFF_FFFF)];
    for ((len, max_offset), shortfall) in
        limits.into_iter().flat_map(|x| (0..20).map(move |i| (x, i)))
    {
        let keys: Vec<u64> =
            (0..len).chain([max_offset - shortfall]).map(|key| key + (1 << 40)).collect();
        for trend in [Trend::Mixed, Trend::Rising, Trend::Falling] {
            let leaf: SetLeaf = Leaf::new(PORTABLE, &keys, Extent::of(&keys), trend);
            let counts = keys.iter().map(|&key| leaf.count(PORTABLE, LayoutHint::MIXED, key));
            assert!(
                leaf.check(PORTABLE) && counts.sum::<u64>() == len + 1,
                "{max_offset} - {shortfall}"
            );
        }
    }
}

#[test]
fn check_sees_damage_to_a_set_leaf() {
    // These are the byte offsets of two fields in the header of a `KeyBlock`.
    const LEN: usize = 8;
    const SHIFT: usize = 11;
    for (len, step, byte) in [
        // In a bitmap, damage the length, the encoding, a count and a byte of the bits.
        (100, 20, LEN),
        (100, 20, SHIFT),
        (100, 20, HEADER + 2),
        (100, 20, LINE + 100),
        // Damage the same bytes in a packed array without tails.
        (100, 3, LEN),
        (100, 3, SHIFT),
        (100, 3, HEADER + 2),
        (100, 3, LINE + 100),
        // In a packed array with tails, damage both bytes of the length, the shift, the order of
        // the heads, the padding and the scale.
        (40, 1 << 12, LEN),
        (40, 1 << 12, LEN + 1),
        (40, 1 << 12, SHIFT),
        (40, 1 << 12, HEADER + 3),
        (40, 1 << 12, HEADER + 2 * 40),
        (40, 1 << 12, SHIFT + 1),
        // Raise the base so far that the last key overflows.
        (40, 1 << 58, 7),
    ] {
        let mut leaf = evenly_spaced_leaf(len, step);
        assert!(leaf.check(PORTABLE));
        leaf.0.lines.as_flattened_mut()[byte] ^= 0xA0;
        assert!(!leaf.check(PORTABLE), "byte {byte} of {len} keys");
    }
}

#[test]
fn check_sees_damage_to_a_fusion_leaf() {
    let leaf = |key_counts: [(u64, u64); 2]| {
        let key_counts = key_counts.map(|(key, copies)| KeyCount { key, copies });
        FusionLeaf::<VectorKeys, VectorCounts>::new(
            PORTABLE,
            &key_counts,
            Extent::of(&key_counts),
            Trend::Mixed,
        )
    };
    assert!(leaf([(1, 1), (2, 7)]).check(PORTABLE));
    assert!(!leaf([(2, 1), (2, 7)]).check(PORTABLE));
    assert!(!leaf([(1, 0), (2, 7)]).check(PORTABLE));
    assert!(!VectorKeys::new(PORTABLE, &[1, 2]).check(PORTABLE, 1));
}

#[test]
fn check_sees_damage_to_a_multiset_leaf() {
    for copies in [1, 1 << 20, 1 << 40] {
        let key_counts: Vec<KeyCount> =
            (0..10).map(|i| KeyCount { key: i << 30, copies }).collect();
        let valid = MultisetLeaf::new(PORTABLE, &key_counts, Extent::of(&key_counts), Trend::Mixed);
        assert!(valid.check(PORTABLE));
        // Damage the first prefix count, the fourth so that it exceeds the fifth, and the last.
        let width = usize::from(valid.keys.aux());
        for byte in [0, 4 * width - 1, 2 * LINE - 1] {
            let mut leaf = valid.clone();
            leaf.copies.0.as_flattened_mut()[byte] ^= 0x40;
            assert!(!leaf.check(PORTABLE), "byte {byte} with {copies} copies");
        }
    }
}

#[test]
fn check_sees_prefix_counts_of_the_wrong_width() {
    let key_counts: Vec<KeyCount> = (0..15).map(|key| KeyCount { key, copies: 1 << 40 }).collect();
    let leaf = MultisetLeaf::new(PORTABLE, &key_counts, Extent::of(&key_counts), Trend::Mixed);
    let width = prefix_counts::CountWidth(leaf.keys.aux());
    assert!(leaf.copies.check(width, 15) && !leaf.copies.check(width, 16));
    assert!(
        prefix_counts::PrefixCounts::ZEROED.check(width, 0)
            && !prefix_counts::PrefixCounts::ZEROED.check(prefix_counts::CountWidth(1), 0)
    );
}

#[test]
fn the_layout_hint_is_the_prevailing_layout_of_a_sample() {
    let hint = |layout_counts: &[(LayoutHint, u64)]| {
        let mut histogram = LayoutHistogram::default();
        layout_counts.iter().for_each(|&(layout, count)| histogram.add(layout, count));
        histogram.hint()
    };
    assert_eq!(
        hint(&[(LayoutHint::BITMAP, 1), (LayoutHint::TWO_HEAD_LINES, 15)]),
        LayoutHint::TWO_HEAD_LINES
    );
    assert_eq!(
        hint(&[(LayoutHint::BITMAP, 2), (LayoutHint::TWO_HEAD_LINES, 14)]),
        LayoutHint::MIXED
    );
    assert_eq!(
        hint(&[
            (LayoutHint::BITMAP, 5),
            (LayoutHint::NO_TAILS, 4),
            (LayoutHint::TWO_HEAD_LINES, 7)
        ]),
        LayoutHint::MIXED_DENSE
    );
}
