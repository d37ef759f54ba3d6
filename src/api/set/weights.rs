//! The set's methods that work on a key together with its number of copies, which can serve as the
//! key's weight.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::RangeBounds;

use super::SetOf;
use crate::api::common::{impl_iterator, inclusive_bounds};
use crate::api::key::Key;
use crate::btree::End;
use crate::error::Error;
use crate::raw::Cursor;
use crate::stream::KeyCount;

/// Methods on a key's number of copies, which can serve as its weight. In a multiset,
/// [`rank`](Self::rank) then returns the total weight below a key, and [`select`](Self::select)
/// finds a key by cumulative weight. None of these methods takes longer for more copies.
///
/// ```
/// let mut asks = fusionset::Options::new().multi(true).create()?;
/// asks.insert_copies(101, 500)?;
/// asks.insert_copies(103, 2000)?;
/// assert_eq!(asks.remove_copies(101, 200)?, 200);
///
/// assert_eq!((asks.rank(103), asks.select(300)), (300, Some(103)));
/// assert!(asks.counts(..).eq([(101, 300), (103, 2000)]));
/// # Ok::<(), fusionset::Error>(())
/// ```
impl<K: Key> SetOf<K> {
    /// Adds `copies` copies of `key` to a multiset. If `copies` is 0, nothing is added.
    ///
    /// # Errors
    /// An error leaves the set unchanged:
    /// - [`Error::Unsupported`] if the set is not a multiset.
    /// - [`Error::Argument`] if `key` is NaN.
    /// - [`Error::Memory`] if an allocation fails.
    /// - [`Error::Limit`] if the length would exceed 2^63 - 1.
    pub fn insert_copies(&mut self, key: K, copies: u64) -> Result<(), Error> {
        self.require_multi()?;
        let key = key.encode().ok_or(Error::Argument)?;
        if copies > 0 {
            self.raw.insert_key_count(KeyCount { key, copies })?;
        }
        Ok(())
    }

    /// Removes `copies` copies of `key` from a multiset, or all of them if it has fewer, and
    /// returns the number removed.
    ///
    /// # Errors
    /// Returns [`Error::Unsupported`] if the set is not a multiset, or [`Error::Memory`] if an
    /// allocation fails while a [`Snapshot`](crate::Snapshot) lives. The set is then unchanged.
    pub fn remove_copies(&mut self, key: K, copies: u64) -> Result<u64, Error> {
        self.require_multi()?;
        let copies = copies.min(self.count(key));
        if copies > 0 {
            self.raw.remove_key_count(KeyCount { key: key.encode_or_panic(), copies })?;
        }
        Ok(copies)
    }

    /// Returns the number of distinct keys, in constant time.
    #[inline]
    pub fn distinct(&self) -> u64 {
        self.raw.distinct()
    }

    /// Returns an iterator over the distinct keys in `range`, in ascending order, each with its
    /// number of copies. A reversed range is empty.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN.
    pub fn counts(&self, range: impl RangeBounds<K>) -> Counts<'_, K> {
        let (front, back) = (Cursor::beyond(End::Front), Cursor::beyond(End::Back));
        Counts { set: self, front, back, remaining: inclusive_bounds(range) }
    }

    /// Returns [`Error::Unsupported`] if the set is not a multiset.
    fn require_multi(&self) -> Result<(), Error> {
        if self.raw.is_multi() { Ok(()) } else { Err(Error::Unsupported) }
    }
}

/// An iterator over the distinct keys in a range of a [`SetOf`], each with its number of copies. It
/// is returned by [`SetOf::counts`].
#[derive(Clone)]
pub struct Counts<'a, K: Key = u64> {
    set: &'a SetOf<K>,
    front: Cursor<KeyCount, Vec<KeyCount>>,
    back: Cursor<KeyCount, Vec<KeyCount>>,
    /// The inclusive range of raw keys that neither end has passed, or `None` once the iterator is
    /// finished.
    remaining: Option<(u64, u64)>,
}

/// The steps that a cursor's window cannot serve. The first at each end seeks that end of the
/// range.
impl<K: Key> Counts<'_, K> {
    #[cold]
    fn search_front(&mut self, lo: u64) -> Option<KeyCount> {
        let (set, cursor) = (&*self.set.raw, &mut self.front);
        Some(if cursor.is_at_entry() { cursor.next(set) } else { cursor.seek(set, lo) }?.0)
    }

    #[cold]
    fn search_back(&mut self, hi: u64) -> Option<KeyCount> {
        let (set, cursor) = (&*self.set.raw, &mut self.back);
        if !cursor.is_at_entry() && hi < u64::MAX {
            cursor.seek(set, hi + 1);
        }
        Some(cursor.prev(set)?.0)
    }
}

impl<K: Key> Iterator for Counts<'_, K> {
    type Item = (K, u64);

    #[inline]
    fn next(&mut self) -> Option<(K, u64)> {
        let (lo, hi) = self.remaining.take()?;
        let KeyCount { key, copies } = match self.front.next_in_window(&*self.set.raw) {
            Some((entry, _)) => entry,
            None => self.search_front(lo)?,
        };
        if key > hi {
            return None;
        }
        self.remaining = key.checked_add(1).map(|lo| (lo, hi));
        Some((K::decode(key), copies))
    }

    fn last(mut self) -> Option<(K, u64)> {
        self.next_back()
    }

    impl_iterator!(ascending);
}

impl<K: Key> DoubleEndedIterator for Counts<'_, K> {
    #[inline]
    fn next_back(&mut self) -> Option<(K, u64)> {
        let (lo, hi) = self.remaining.take()?;
        let KeyCount { key, copies } = match self.back.prev_in_window(&*self.set.raw) {
            Some((entry, _)) => entry,
            None => self.search_back(hi)?,
        };
        if key < lo {
            return None;
        }
        self.remaining = key.checked_sub(1).map(|hi| (lo, hi));
        Some((K::decode(key), copies))
    }
}

impl<K: Key> FusedIterator for Counts<'_, K> {}

impl<K: Key> fmt::Debug for Counts<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}
