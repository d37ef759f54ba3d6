//! Merging two sorted arrays of keys, for a union or a symmetric difference.

use std::cmp::Ordering;

use crate::sys::simd::{Isa, compiled_for};

/// The number of keys that are compared and copied at once.
pub(super) const STEP: usize = 8;

/// How many times `u64::MAX` must follow the keys of an input, and how many spare elements the
/// output must have.
pub(super) const PADDING: usize = STEP;

/// Where the sides take turns after fewer keys than this, it is faster to merge key by key.
const MIN_MEAN_RUN: usize = 3;

/// How many keys were read from each side, and how many were written.
pub(super) struct Progress {
    pub(super) read: [usize; 2],
    pub(super) written: usize,
    /// About how many runs there were: stretches of keys that came from the same side, or both.
    runs: usize,
}

impl Progress {
    /// Whether keys like these should be merged one by one.
    #[inline(always)]
    pub(super) fn has_short_runs(&self) -> bool {
        self.read[0] + self.read[1] < MIN_MEAN_RUN * self.runs
    }
}

/// Merges until one of the inputs has ended. Each is padded, and has at least one key. A key that
/// both have is written once if it `keeps_common` keys, and otherwise dropped.
///
/// The sides take turns to pass a run: all their keys below the next key of the other side. So the
/// time depends on how often the sides alternate, more than on their lengths.
#[inline(never)]
pub(super) fn merge_by_runs(
    isa: impl Isa,
    [left, right]: [&[u64]; 2],
    keeps_common: bool,
    out: &mut [u64],
) -> Progress {
    compiled_for!(isa, {
        let (left_len, right_len) = (left.len() - PADDING, right.len() - PADDING);
        let (mut i, mut j, mut written, mut runs) = (0, 0, 0, 0);
        while i < left_len && j < right_len {
            if left[i] == right[j] {
                out[written] = left[i];
                (i, j, written) = (i + 1, j + 1, written + usize::from(keeps_common));
                continue;
            }
            let run = copy_run(isa, &left[i..], right[j], &mut out[written..]);
            (i, written, runs) = (i + run, written + run, runs + 2);
            if i < left_len {
                let run = copy_run(isa, &right[j..], left[i], &mut out[written..]);
                (j, written) = (j + run, written + run);
            }
        }
        Progress { read: [i, j], written, runs }
    })
}

/// Does what [`merge_by_runs`] does, without a branch that depends on the keys.
#[inline(never)]
pub(super) fn merge_by_keys(sides: [&[u64]; 2], keeps_common: bool, out: &mut [u64]) -> Progress {
    let [left, right] = sides.map(|keys| &keys[..keys.len() - PADDING]);
    let (mut i, mut j, mut written, mut runs, mut last_order) = (0, 0, 0, 0, Ordering::Equal);
    while let (Some(&x), Some(&y)) = (left.get(i), right.get(j)) {
        out[written] = x.min(y);
        written += usize::from(keeps_common | (x != y));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
        (runs, last_order) = (runs + usize::from(x.cmp(&y) != last_order), x.cmp(&y));
    }
    Progress { read: [i, j], written, runs }
}

/// Copies the first `keys` that are less than `bound` to `out`, and returns their number.
#[inline(always)]
fn copy_run(isa: impl Isa, keys: &[u64], bound: u64, out: &mut [u64]) -> usize {
    let mut run = 0;
    for (step, out) in keys.as_chunks::<STEP>().0.iter().zip(out.as_chunks_mut().0) {
        *out = *step;
        if step[STEP - 1] >= bound {
            return run + isa.count_u64_below(step, bound);
        }
        run += STEP;
    }
    unreachable!("the keys and the output are padded")
}

/// The number of padded `keys` that are less than `bound`.
#[inline(always)]
pub(super) fn count_below(isa: impl Isa, keys: &[u64], bound: u64) -> usize {
    let steps = keys.as_chunks::<STEP>().0;
    let passed = steps.iter().take_while(|step| step[STEP - 1] < bound).count();
    STEP * passed + isa.count_u64_below(&steps[passed], bound)
}
