//! Iteration, in both directions, through a small buffer that the tree fills a leaf at a time.

use std::iter::FusedIterator;
use std::ops::{Range, RangeBounds};

use super::Set;

const BUFFER: usize = 256;

/// The keys of a [`Set`], or of a range of it, in ascending order.
#[derive(Clone, Debug)]
pub struct Iter<'a> {
    set: &'a Set,
    cursor: Cursor,
}

/// The keys of a [`Set`] that it has consumed, in ascending order.
#[derive(Debug)]
pub struct IntoIter {
    set: Set,
    cursor: Cursor,
}

impl Set {
    /// The keys in ascending order. `nth` and `count` take no longer for skipping many.
    pub fn iter(&self) -> Iter<'_> {
        Iter { set: self, cursor: Cursor::new(0..self.len()) }
    }

    /// The keys in `range`, in ascending order. A reversed range is empty.
    pub fn range(&self, range: impl RangeBounds<u64>) -> Iter<'_> {
        Iter { set: self, cursor: Cursor::new(self.ranks_of(range)) }
    }
}

impl<'a> IntoIterator for &'a Set {
    type Item = u64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl IntoIterator for Set {
    type Item = u64;
    type IntoIter = IntoIter;

    fn into_iter(self) -> IntoIter {
        IntoIter { cursor: Cursor::new(0..self.len()), set: self }
    }
}

/// The ranks still to visit, and for each end the keys around it.
#[derive(Clone, Debug)]
struct Cursor {
    ranks: Range<u64>,
    front: Window,
    back: Window,
}

/// The keys of ranks `start..start + len`.
#[derive(Clone, Debug)]
struct Window {
    start: u64,
    len: usize,
    keys: [u64; BUFFER],
}

impl Window {
    const EMPTY: Self = Self { start: 0, len: 0, keys: [0; BUFFER] };

    #[inline]
    fn get(&mut self, set: &Set, rank: u64, forward: bool) -> u64 {
        if rank.wrapping_sub(self.start) >= self.len as u64 {
            self.load(set, rank, forward);
        }
        self.keys[(rank - self.start) as usize % BUFFER]
    }

    /// The window starts small and grows, so that a short look decodes little.
    #[cold]
    fn load(&mut self, set: &Set, rank: u64, forward: bool) {
        let size = (4 * self.len).clamp(4, BUFFER);
        self.start = if forward { rank } else { rank.saturating_sub(size as u64 - 1) };
        self.len = set.slice(self.start, &mut self.keys[..size]);
    }
}

impl Cursor {
    fn new(ranks: Range<u64>) -> Self {
        Self { ranks, front: Window::EMPTY, back: Window::EMPTY }
    }
}

macro_rules! impl_iterator {
    ($iterator:ty) => {
        impl Iterator for $iterator {
            type Item = u64;

            #[inline]
            fn next(&mut self) -> Option<u64> {
                self.nth(0)
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<u64> {
                Some(self.cursor.front.get(&self.set, self.cursor.ranks.nth(n)?, true))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.cursor.ranks.size_hint()
            }

            fn count(self) -> usize {
                self.cursor.ranks.count()
            }

            fn last(mut self) -> Option<u64> {
                self.next_back()
            }
        }

        impl DoubleEndedIterator for $iterator {
            #[inline]
            fn next_back(&mut self) -> Option<u64> {
                self.nth_back(0)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<u64> {
                Some(self.cursor.back.get(&self.set, self.cursor.ranks.nth_back(n)?, false))
            }
        }

        /// On a 32-bit target, `len` panics if more than `usize::MAX` keys are left.
        impl ExactSizeIterator for $iterator {}
        impl FusedIterator for $iterator {}
    };
}

impl_iterator!(Iter<'_>);
impl_iterator!(IntoIter);
