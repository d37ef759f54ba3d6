//! The set's iterators.

use std::ops::{Range, RangeBounds};

use super::SetOf;
use crate::api::common::{IterState, Ranked, impl_into_iterator, impl_iterator, inclusive_bounds};
use crate::api::key::Key;
use crate::raw::RawSet;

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

impl_into_iterator!(SetOf<K: Key> => K, by K, "key", K::decode, ascending);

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
    type Entry = u64;
    type Raw = RawSet;

    fn raw(&self) -> &RawSet {
        &self.raw
    }

    fn sort_key(key: u64) -> u64 {
        key
    }

    fn least_with(key: u64) -> u64 {
        key
    }

    fn count_below(&self, key: u64) -> u64 {
        self.raw.rank(key)
    }

    #[inline]
    fn first_at_least(&self, key: u64) -> Option<u64> {
        self.raw.ceiling(key)
    }

    #[inline]
    fn last_at_most(&self, key: u64) -> Option<u64> {
        self.raw.floor(key)
    }
}
