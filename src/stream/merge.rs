//! Two streams made one.

use std::hint::select_unpredictable;

use super::buffer::Buffer;
use super::bundle::{Bundle, Op};
use super::source::Source;

/// Where the result cannot have keys of one stream alone, that one skips to the other's next place.
pub(crate) struct Merge<T, L, R> {
    pub(crate) left: Buffer<T, L>,
    pub(crate) op: Op,
    pub(crate) right: Buffer<T, R>,
}

impl<T: Bundle, L: Source<T>, R: Source<T>> Source<T> for Merge<T, L, R> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let (Self { left, op, right }, mut filled) = (self, 0);
        while filled < out.len() {
            let is_over = !op.keeps_left() && !catch_up(left, right)
                || !op.keeps_right() && !catch_up(right, left);
            if is_over {
                break;
            }
            let out = &mut out[filled..];
            let steps = match (left.peek(), right.peek()) {
                ([], []) => break,
                (xs, []) if op.keeps_left() => {
                    copy(xs, out, |n| Steps { left: n, right: 0, out: n })
                }
                ([], ys) if op.keeps_right() => {
                    copy(ys, out, |n| Steps { left: 0, right: n, out: n })
                }
                ([], _) | (_, []) => break,
                (xs, ys) => zip(xs, *op, ys, out),
            };
            left.consume(steps.left);
            right.consume(steps.right);
            filled += steps.out;
        }
        filled
    }
}

/// If `follower` needs more bundles, lets it skip to those of `leader`. False if there are none.
#[inline(always)]
fn catch_up<T: Bundle>(
    follower: &mut Buffer<T, impl Source<T>>,
    leader: &mut Buffer<T, impl Source<T>>,
) -> bool {
    if follower.is_drained() {
        let Some(next) = leader.peek().first() else { return false };
        follower.spare_source(next.place());
    }
    true
}

/// How many bundles were read from each side, and written.
struct Steps {
    left: usize,
    right: usize,
    out: usize,
}

#[inline(always)]
fn copy<T: Bundle>(rest: &[T], out: &mut [T], steps: impl FnOnce(usize) -> Steps) -> Steps {
    let count = rest.len().min(out.len());
    out[..count].copy_from_slice(&rest[..count]);
    steps(count)
}

/// Merges until one of the three slices ends. No branch depends on which side is ahead.
fn zip<T: Bundle>(left: &[T], op: Op, right: &[T], out: &mut [T]) -> Steps {
    let mut at = Steps { left: 0, right: 0, out: 0 };
    while let (Some(x), Some(y), Some(slot)) =
        (left.get(at.left), right.get(at.right), out.get_mut(at.out))
    {
        let (takes_x, takes_y) = (x.place() <= y.place(), y.place() <= x.place());
        let content = T::combine(
            op,
            select_unpredictable(takes_x, x.content(), 0),
            select_unpredictable(takes_y, y.content(), 0),
        );
        *slot = T::new(x.place().min(y.place()), content);
        at.left += usize::from(takes_x);
        at.right += usize::from(takes_y);
        at.out += usize::from(content != 0);
    }
    at
}
