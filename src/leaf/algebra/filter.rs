//! Keeping those keys of a sorted array that the other operand has, or those that it lacks.

use super::cursor::Cursor;
use super::merge::{PADDING, STEP, count_below};
use crate::leaf::bitmap;
use crate::leaf::layout_hint::LayoutHint;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::traits::Leaf;
use crate::sys::simd::{IsaChoice, compiled_for};

/// Looking up this many keys in a packed array costs about as much as decoding it and comparing
/// blocks of keys.
const MAX_LOOKUPS: usize = 12;

/// Copies to `out` those of the padded `keys` that `other` has if it `keeps_matches`, and otherwise
/// those that it lacks. Returns their number. `other` moves on to the leaf of the last key.
#[inline(never)]
pub(super) fn filter<I: IsaChoice>(
    isa: I,
    mut keys: &[u64],
    other: &mut Cursor<'_, I>,
    keeps_matches: bool,
    out: &mut [u64],
) -> usize {
    compiled_for!(isa, {
        let mut written = 0;
        while keys.len() > PADDING {
            while other.last < keys[0] {
                other.skip_leaves_below(keys[0]);
            }
            let (unpadded, out) = (&keys[..keys.len() - PADDING], &mut out[written..]);
            let count_below = |bound: Option<u64>| match bound {
                Some(bound) => count_below(isa, keys, bound),
                None => unpadded.len(),
            };
            let (read, kept) = if other.has_ended || keys[0] < other.next {
                let len = count_below((!other.has_ended).then_some(other.next));
                (len, copy_matching(&keys[..len], [0; _], keeps_matches, out))
            } else if let Some(leaf) = other.bitmap() {
                bitmap::bulk::filter(&leaf.0, other.last, unpadded, keeps_matches, out)
            } else {
                let len = count_below(other.last.checked_add(1));
                let mut matches = [0; _];
                match other.leaf().filter(|_| len <= MAX_LOOKUPS) {
                    Some(leaf) => {
                        for (i, &key) in keys[..len].iter().enumerate() {
                            matches[0] |= leaf.count(isa, LayoutHint::MIXED, key) << i;
                        }
                    }
                    None => {
                        matches = compare_blocks(isa, keys, len, other.padded_keys_from(keys[0]))
                    }
                }
                (len, copy_matching(&keys[..len], matches, keeps_matches, out))
            };
            (keys, written) = (&keys[read..], written + kept);
        }
        written
    })
}

/// One bit for each key of a packed array, which is set if the other operand has that key.
type Matches = [u64; CAPACITY.div_ceil(64)];

/// Finds the first `len` of `keys` among `others`. Both are padded, and none of those keys is
/// greater than the last of `others`.
///
/// It compares every pair of keys of two blocks, and then drops the block that ends first. No
/// branch depends on the keys.
#[inline(always)]
fn compare_blocks(isa: impl IsaChoice, keys: &[u64], len: usize, others: &[u64]) -> Matches {
    let (keys, others) = (&keys[..len + PADDING - 1], &others[..others.len() - 1]);
    let (keys, others) = (keys.as_chunks::<STEP>().0, others.as_chunks::<STEP>().0);
    let (mut bytes, mut i, mut j) = ([[0; 8]; CAPACITY.div_ceil(64)], 0, 0);
    while let (Some(block), Some(other)) = (keys.get(i), others.get(j)) {
        bytes.as_flattened_mut()[i] |= isa.u64s_among(block, other);
        i += usize::from(block[STEP - 1] <= other[STEP - 1]);
        j += usize::from(other[STEP - 1] <= block[STEP - 1]);
    }
    bytes.map(u64::from_le_bytes)
}

/// Copies to `out` the `keys` that are `matches` if it `keeps_matches`, and otherwise the rest.
/// Returns their number.
#[inline(always)]
fn copy_matching(keys: &[u64], matches: Matches, keeps_matches: bool, out: &mut [u64]) -> usize {
    if matches == [0; _] {
        let kept = if keeps_matches { &[] } else { keys };
        out[..kept.len()].copy_from_slice(kept);
        return kept.len();
    }
    let mut written = 0;
    for (keys, matches) in keys.chunks(64).zip(matches) {
        let mut kept =
            u64::MAX >> (64 - keys.len()) & if keeps_matches { matches } else { !matches };
        for slot in &mut out[written..][..kept.count_ones() as usize] {
            *slot = keys[kept.trailing_zeros() as usize];
            (kept, written) = (kept & (kept - 1), written + 1);
        }
    }
    written
}
