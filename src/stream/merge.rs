//! Merging two streams under a set operation.

use std::hint::select_unpredictable;

use super::buffer::Buffer;
use super::item::{SetOp, StreamItem};
use super::source::Source;

/// If this many items in a row come from one side, or match on both, more are assumed to follow.
const STREAK_LEN: usize = 8;
/// The most items of each side that are merged one by one before looking for a streak again.
const MERGE_STEP: usize = 32;

/// The stream that `op` makes of two others.
///
/// If the result cannot include keys that only one side has, as in an intersection, that side skips
/// ahead to the other's next item.
#[derive(Clone)]
pub(crate) struct Merge<T, L, R> {
    left: Buffer<T, L>,
    op: SetOp,
    right: Buffer<T, R>,
}

impl<T: StreamItem, L: Source<T>, R: Source<T>> Merge<T, L, R> {
    #[inline(always)]
    pub(crate) fn new(left: L, op: SetOp, right: R) -> Self {
        Self { left: Buffer::new(left), op, right: Buffer::new(right) }
    }
}

impl<T: StreamItem, L: Source<T>, R: Source<T>> Source<T> for Merge<T, L, R> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let (Self { left, op, right }, mut filled) = (self, 0);
        while filled < out.len()
            && (op.keeps_left() || skip_ahead(left, right))
            && (op.keeps_right() || skip_ahead(right, left))
            && let Some(done) = merge_some(left.peek(), *op, right.peek(), &mut out[filled..])
        {
            left.consume(done.left);
            right.consume(done.right);
            filled += done.out;
        }
        filled
    }
}

/// If the buffer of `follower` is empty, lets it skip to the next item of `leader`. Returns `false`
/// if `leader` has ended.
#[inline(always)]
fn skip_ahead<T: StreamItem>(
    follower: &mut Buffer<T, impl Source<T>>,
    leader: &mut Buffer<T, impl Source<T>>,
) -> bool {
    if follower.is_drained() {
        let Some(next) = leader.peek().first() else { return false };
        follower.skip_source_to(next.start());
    }
    true
}

/// How many items were read from each side, and how many were written.
struct Progress {
    left: usize,
    right: usize,
    out: usize,
}

/// Merges at least one item, by the method that suits the next few. An empty slice is a side that
/// has ended, and if both have, it returns `None`.
#[inline(never)]
fn merge_some<T: StreamItem>(
    left: &[T],
    op: SetOp,
    right: &[T],
    out: &mut [T],
) -> Option<Progress> {
    let leads = |side: &[T], other: &[T]| match (side.get(STREAK_LEN), other.first()) {
        (item, Some(next)) => item.is_some_and(|item| item.start() < next.start()),
        (_, None) => true,
    };
    let agree =
        |i: usize| left.get(i).zip(right.get(i)).is_some_and(|(x, y)| x.start() == y.start());
    Some(if left.is_empty() && right.is_empty() {
        return None;
    } else if leads(left, right) {
        let (read, out) = copy_or_skip(left, right.first(), op.keeps_left(), out);
        Progress { left: read, right: 0, out }
    } else if leads(right, left) {
        let (read, out) = copy_or_skip(right, left.first(), op.keeps_right(), out);
        Progress { left: 0, right: read, out }
    } else if agree(0) && agree(STREAK_LEN) {
        merge_aligned(left, op, right, out)
    } else {
        merge_interleaved(
            &left[..left.len().min(MERGE_STEP)],
            op,
            &right[..right.len().min(MERGE_STEP)],
            out,
        )
    })
}

/// Copies the items of `side` that come before the other side's `next`, or skips them unless it
/// `keeps` them. Returns the numbers read and written.
#[inline(always)]
fn copy_or_skip<T: StreamItem>(
    side: &[T],
    next: Option<&T>,
    keeps: bool,
    out: &mut [T],
) -> (usize, usize) {
    let before = next.map_or(side.len(), |next| side.partition_point(|x| x.start() < next.start()));
    if !keeps {
        return (before, 0);
    }
    let count = before.min(out.len());
    out[..count].copy_from_slice(&side[..count]);
    (count, count)
}

/// Merges for as long as the items of both sides have the same starts, as those of dense sets do.
#[inline(always)]
fn merge_aligned<T: StreamItem>(left: &[T], op: SetOp, right: &[T], out: &mut [T]) -> Progress {
    let (mut read, mut written) = (0, 0);
    let pairs = left.iter().zip(right).take(out.len());
    for (x, y) in pairs.take_while(|(x, y)| x.start() == y.start()) {
        let payload = T::combine(op, x.payload(), y.payload());
        out[written] = T::new(x.start(), payload);
        (read, written) = (read + 1, written + usize::from(payload != 0));
    }
    Progress { left: read, right: read, out: written }
}

/// Merges until one of the three slices ends. No branch depends on which side is ahead.
#[inline(always)]
fn merge_interleaved<T: StreamItem>(left: &[T], op: SetOp, right: &[T], out: &mut [T]) -> Progress {
    let mut at = Progress { left: 0, right: 0, out: 0 };
    while let (Some(x), Some(y), Some(slot)) =
        (left.get(at.left), right.get(at.right), out.get_mut(at.out))
    {
        let (takes_x, takes_y) = (x.start() <= y.start(), y.start() <= x.start());
        let payload = T::combine(
            op,
            select_unpredictable(takes_x, x.payload(), 0),
            select_unpredictable(takes_y, y.payload(), 0),
        );
        *slot = T::new(x.start().min(y.start()), payload);
        at.left += usize::from(takes_x);
        at.right += usize::from(takes_y);
        at.out += usize::from(payload != 0);
    }
    at
}
