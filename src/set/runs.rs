//! A set as a stream of distinct keys with their copies: what bulk operations read.

use super::Set;
use crate::engine::RUNS;
use crate::leaf::Run;

pub(crate) struct Runs<'a> {
    set: &'a Set,
    /// The rank of the first key that is not yet in the buffer.
    rank: u64,
    buffer: [Run; RUNS],
    unread: std::ops::Range<usize>,
}

impl Set {
    pub(crate) fn runs(&self) -> Runs<'_> {
        Runs { set: self, rank: 0, buffer: [Run::default(); RUNS], unread: 0..0 }
    }
}

impl Runs<'_> {
    #[cold]
    fn refill(&mut self) {
        let count = self.set.engine.runs(self.rank, &mut self.buffer);
        self.rank += crate::leaf::weight(&self.buffer[..count]);
        self.unread = 0..count;
    }
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        if self.unread.is_empty() {
            self.refill();
        }
        self.unread.next().map(|i| self.buffer[i])
    }
}

/// Merges two ascending streams. `combine` is given a key's copies in each, 0 where it is missing,
/// and says how many the result has.
pub(super) fn merge(
    a: &mut impl Iterator<Item = Run>,
    b: &mut impl Iterator<Item = Run>,
    combine: impl Fn(u64, u64) -> u64,
) -> impl Iterator<Item = Run> {
    let (mut next_a, mut next_b) = (a.next(), b.next());
    std::iter::from_fn(move || {
        loop {
            let key = match (next_a, next_b) {
                (Some(x), Some(y)) => x.key.min(y.key),
                (x, y) => x.or(y)?.key,
            };
            let copies = combine(take(key, &mut next_a, a), take(key, &mut next_b, b));
            if copies > 0 {
                return Some(Run { key, copies });
            }
        }
    })
}

/// The copies of `key` in a stream whose first run is `next`, which moves on if it has them.
#[inline]
fn take(key: u64, next: &mut Option<Run>, rest: &mut impl Iterator<Item = Run>) -> u64 {
    let Some(run) = next.filter(|run| run.key == key) else { return 0 };
    *next = rest.next();
    run.copies
}
