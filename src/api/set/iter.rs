//! The set's iterators.

use std::ops::{Range, RangeBounds};

use super::SetOf;
use crate::api::common::{
    End, IterState, Ranked, impl_into_iterator, impl_iterator, inclusive_bounds,
};
use crate::api::key::Key;
use crate::sys::memory::Out;

/// An iterator over the keys of a [`SetOf`], or of a range of it, in ascending order.
#[derive(Clone)]
pub struct Iter<'a, K: Key = u64> {
    container: &'a SetOf<K>,
    state: IterState<u64>,
}

/// An owning iterator over the keys of a [`SetOf`], in ascending order.
pub struct IntoIter<K: Key = u64> {
    container: SetOf<K>,
    state: IterState<u64>,
}

impl_into_iterator!(SetOf<K: Key> => K, K::decode, ascending);

impl<K: Key> SetOf<K> {
    /// Returns an iterator over the keys in ascending order, which yields every copy in a multiset.
    /// Its `nth`, `count`, `min` and `max` take O(log n) time.
    #[inline]
    pub fn iter(&self) -> Iter<'_, K> {
        self.iter_of_ranks(0..self.len())
    }

    #[inline]
    pub(super) fn iter_of_ranks(&self, ranks: Range<u64>) -> Iter<'_, K> {
        Iter { container: self, state: IterState::of_ranks(ranks) }
    }

    /// Returns an iterator over the keys in `range`, in ascending order. A reversed range is empty.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN.
    #[inline]
    pub fn range(&self, range: impl RangeBounds<K>) -> Iter<'_, K> {
        Iter { container: self, state: IterState::of_keys(inclusive_bounds(range)) }
    }
}

impl<K: Key> Ranked for SetOf<K> {
    type Item = u64;

    fn count_below(&self, key: Option<u64>) -> u64 {
        key.map_or_else(|| self.len(), |key| self.raw.rank(key))
    }

    fn slice_into(&self, rank: u64, out: &mut [u64]) -> usize {
        self.raw.slice(rank, Out::from_slice(out))
    }

    fn item_at(&self, rank: u64) -> Option<u64> {
        self.raw.select(rank)
    }

    #[inline]
    fn item_at_end(&self, lo: u64, hi: u64, end: End) -> Option<u64> {
        match end {
            End::Front => self.raw.ceiling(lo).filter(|&key| key <= hi),
            End::Back => self.raw.floor(hi).filter(|&key| key >= lo),
        }
    }
}
