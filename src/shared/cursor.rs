//! Iteration, in both directions, through a small buffer that the tree fills a leaf at a time.

use std::fmt::Debug;
use std::ops::Range;

/// A container that can copy its items out by rank.
pub(crate) trait Sliced {
    type Item: Copy + Default + Debug;

    /// Fills `out` from `rank` onward as far as there are items, and says how many.
    fn slice_into(&self, rank: u64, out: &mut [Self::Item]) -> usize;
}

/// The ranks still to visit, and for each end up to `N` items around it.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<T, const N: usize> {
    pub(crate) ranks: Range<u64>,
    front: Window<T, N>,
    back: Window<T, N>,
}

impl<T: Copy + Default, const N: usize> Cursor<T, N> {
    pub(crate) fn new(ranks: Range<u64>) -> Self {
        let empty = || Window { start: 0, len: 0, items: [T::default(); N] };
        Self { ranks, front: empty(), back: empty() }
    }

    #[inline]
    pub(crate) fn nth(&mut self, container: &impl Sliced<Item = T>, n: usize) -> Option<T> {
        Some(self.front.get(container, self.ranks.nth(n)?, true))
    }

    #[inline]
    pub(crate) fn nth_back(&mut self, container: &impl Sliced<Item = T>, n: usize) -> Option<T> {
        Some(self.back.get(container, self.ranks.nth_back(n)?, false))
    }
}

/// The items of ranks `start..start + len`.
#[derive(Clone, Debug)]
struct Window<T, const N: usize> {
    start: u64,
    len: usize,
    items: [T; N],
}

impl<T: Copy, const N: usize> Window<T, N> {
    #[inline]
    fn get(&mut self, container: &impl Sliced<Item = T>, rank: u64, forward: bool) -> T {
        if rank.wrapping_sub(self.start) >= self.len as u64 {
            self.load(container, rank, forward);
        }
        self.items[(rank - self.start) as usize % N]
    }

    /// The window starts small and grows, so that a short look decodes little.
    #[cold]
    fn load(&mut self, container: &impl Sliced<Item = T>, rank: u64, forward: bool) {
        let size = (4 * self.len).clamp(4, N);
        self.start = if forward { rank } else { rank.saturating_sub(size as u64 - 1) };
        self.len = container.slice_into(self.start, &mut self.items[..size]);
    }
}

/// Implements the traits of `Iter` and `IntoIter`, or of one more iterator. Each has a `container`
/// and a `cursor`.
macro_rules! impl_iterator {
    ($container:ty => $item:ty) => {
        impl_iterator!(Iter<'_>, of $container => $item, Into::into);
        impl_iterator!(IntoIter, of $container => $item, Into::into);

        impl<'a> IntoIterator for &'a $container {
            type Item = $item;
            type IntoIter = Iter<'a>;

            fn into_iter(self) -> Iter<'a> {
                self.iter()
            }
        }

        impl IntoIterator for $container {
            type Item = $item;
            type IntoIter = IntoIter;

            fn into_iter(self) -> IntoIter {
                IntoIter { cursor: Cursor::new(0..self.len()), container: self }
            }
        }
    };
    ($iterator:ty, of $container:ty => $item:ty, $convert:expr) => {
        impl Iterator for $iterator {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.nth(0)
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$item> {
                let container: &$container = &self.container;
                self.cursor.nth(container, n).map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.cursor.ranks.size_hint()
            }

            fn count(self) -> usize {
                self.cursor.ranks.count()
            }

            fn last(mut self) -> Option<$item> {
                self.next_back()
            }
        }

        impl DoubleEndedIterator for $iterator {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.nth_back(0)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<$item> {
                let container: &$container = &self.container;
                self.cursor.nth_back(container, n).map($convert)
            }
        }

        /// On a 32-bit target, `len` panics if more than `usize::MAX` items are left.
        impl ExactSizeIterator for $iterator {}
        impl std::iter::FusedIterator for $iterator {}
    };
}

pub(crate) use impl_iterator;
