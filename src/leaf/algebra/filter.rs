//! Keeping those keys of a sorted array that another leaf has, or those that it lacks.
//!
//! All the keys are tested before any is copied, so that no test waits for the one before.

use super::merge::{PADDING, STEP};
use crate::leaf::bitmap;
use crate::leaf::layout_hint::LayoutHint;
use crate::leaf::packed_array::CAPACITY;
use crate::leaf::set::SetLeaf;
use crate::leaf::traits::Leaf;
use crate::sys::simd::{Isa, compiled_for};

/// One bit for each key of a packed array, which is set if the other leaf has that key.
pub(super) type Matches = [u64; CAPACITY.div_ceil(64)];

/// Looks up each of `keys` in `leaf`.
#[inline(never)]
pub(super) fn look_up(isa: impl Isa, keys: &[u64], leaf: &SetLeaf) -> Matches {
    compiled_for!(isa, {
        match leaf.is_bitmap() {
            true => test_each(keys, |key| bitmap::contains(&leaf.0, key)),
            false => test_each(
                keys,
                #[inline(always)]
                |key| leaf.count(isa, LayoutHint::MIXED, key) > 0,
            ),
        }
    })
}

#[inline(always)]
fn test_each(keys: &[u64], is_match: impl Fn(u64) -> bool) -> Matches {
    let mut matches = Matches::default();
    for (bits, keys) in matches.iter_mut().zip(keys.chunks(64)) {
        for &key in keys.iter().rev() {
            *bits = 2 * *bits + u64::from(is_match(key));
        }
    }
    matches
}

/// Finds the first `len` of `keys` among `others`. Both are padded, and none of those keys is
/// greater than the last of `others`.
///
/// It compares every pair of two blocks, and then drops the block that ends first. No branch
/// depends on the keys.
#[inline(never)]
pub(super) fn compare_blocks(isa: impl Isa, keys: &[u64], len: usize, others: &[u64]) -> Matches {
    compiled_for!(isa, {
        let (keys, others) = (&keys[..len + PADDING - 1], &others[..others.len() - 1]);
        let (keys, others) = (keys.as_chunks::<STEP>().0, others.as_chunks::<STEP>().0);
        let (mut bytes, mut i, mut j) = ([[0; 8]; CAPACITY.div_ceil(64)], 0, 0);
        while let (Some(block), Some(other)) = (keys.get(i), others.get(j)) {
            bytes.as_flattened_mut()[i] |= isa.u64s_among(block, other);
            i += usize::from(block[STEP - 1] <= other[STEP - 1]);
            j += usize::from(other[STEP - 1] <= block[STEP - 1]);
        }
        bytes.map(u64::from_le_bytes)
    })
}

/// Copies to `out` the `keys` that are `matches` if it `keeps_matches`, or else the others. Returns
/// their number.
#[inline(never)]
pub(super) fn filter(
    keys: &[u64],
    matches: Matches,
    keeps_matches: bool,
    out: &mut [u64],
) -> usize {
    let mut written = 0;
    for (keys, matches) in keys.chunks(64).zip(matches) {
        let all = u64::MAX >> (64 - keys.len());
        let mut kept = all & if keeps_matches { matches } else { !matches };
        let out = &mut out[written..][..kept.count_ones() as usize];
        written += out.len();
        if kept == all {
            out.copy_from_slice(keys);
            continue;
        }
        for slot in out {
            *slot = keys[kept.trailing_zeros() as usize];
            kept &= kept - 1;
        }
    }
    written
}
