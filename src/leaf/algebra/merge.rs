//! Merging two sorted arrays of keys under a set operation.

use crate::stream::SetOp;
use crate::sys::simd::{Isa, compiled_for};

/// The number of keys that are compared and copied at once.
const STEP: usize = 8;

/// How many times `u64::MAX` must follow the keys of an input, and how many spare elements the
/// output must have.
pub(super) const PADDING: usize = STEP;

/// How many keys were read from each side, and how many were written.
pub(super) struct Progress {
    pub(super) left: usize,
    pub(super) right: usize,
    pub(super) out: usize,
}

/// Merges until one of the inputs has ended. Each input is padded, and has at least one key.
#[inline(always)]
pub(super) fn merge(
    isa: impl Isa,
    left: &[u64],
    op: SetOp,
    right: &[u64],
    out: &mut [u64],
) -> Progress {
    match (op.keeps_left(), op.keeps_right()) {
        (false, _) => merge_keeping::<false, false>(isa, left, op, right, out),
        (true, false) => merge_keeping::<true, false>(isa, left, op, right, out),
        (true, true) => merge_keeping::<true, true>(isa, left, op, right, out),
    }
}

/// `LEFT` and `RIGHT` say whether `op` keeps the keys that only that side has.
///
/// The sides take turns to pass a run: all their keys below the next key of the other side. So the
/// time depends on how often the sides alternate, more than on their lengths.
#[inline(always)]
fn merge_keeping<const LEFT: bool, const RIGHT: bool>(
    isa: impl Isa,
    left: &[u64],
    op: SetOp,
    right: &[u64],
    out: &mut [u64],
) -> Progress {
    compiled_for!(isa, {
        let (left_len, right_len) = (left.len() - PADDING, right.len() - PADDING);
        let mut at = Progress { left: 0, right: 0, out: 0 };
        loop {
            pass_run::<LEFT>(isa, left, &mut at.left, right[at.right], out, &mut at.out);
            if at.left >= left_len {
                return at;
            }
            pass_run::<RIGHT>(isa, right, &mut at.right, left[at.left], out, &mut at.out);
            while at.right < right_len && at.left < left_len && left[at.left] == right[at.right] {
                out[at.out] = left[at.left];
                at.out += usize::from(op.keeps_common());
                (at.left, at.right) = (at.left + 1, at.right + 1);
            }
            if at.left >= left_len || at.right >= right_len {
                return at;
            }
        }
    })
}

/// Moves `read` past the `keys` that are less than `bound`, and copies them to `out` if it `KEEPS`
/// them.
#[inline(always)]
fn pass_run<const KEEPS: bool>(
    isa: impl Isa,
    keys: &[u64],
    read: &mut usize,
    bound: u64,
    out: &mut [u64],
    written: &mut usize,
) {
    loop {
        let step: &[u64; STEP] = keys[*read..].first_chunk().expect("the keys are padded");
        if KEEPS {
            *out[*written..].first_chunk_mut().expect("the output is padded") = *step;
        }
        if step[STEP - 1] >= bound {
            let count = isa.count_u64_below(step, bound);
            *read += count;
            *written += if KEEPS { count } else { 0 };
            return;
        }
        *read += STEP;
        *written += if KEEPS { STEP } else { 0 };
    }
}
