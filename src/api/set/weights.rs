//! A key's copies as its weight.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::RangeBounds;

use super::SetOf;
use crate::api::common::{impl_iterator, inclusive_bounds};
use crate::api::key::Key;
use crate::error::Error;
use crate::raw::SetReader;
use crate::stream::{Buffer, KeyCount};

/// In a multiset, [`rank`](Self::rank) is the weight below a key, and [`select`](Self::select)
/// finds a key by cumulative weight. No call's time depends on the number of copies.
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
    /// Adds `copies` of `key`, or on an error none. A plain set is [`Error::Unsupported`].
    pub fn insert_copies(&mut self, key: K, copies: u64) -> Result<(), Error> {
        self.require_multi()?;
        let key = key.encode().ok_or(Error::Argument)?;
        if copies > 0 {
            self.raw.insert_key_count(KeyCount { key, copies })?;
        }
        Ok(())
    }

    /// Removes up to `copies` of `key`, and says how many. A plain set is [`Error::Unsupported`].
    pub fn remove_copies(&mut self, key: K, copies: u64) -> Result<u64, Error> {
        self.require_multi()?;
        let copies = copies.min(self.count(key));
        if copies > 0 {
            self.raw.remove_key_count(KeyCount { key: key.encode_or_panic(), copies });
        }
        Ok(copies)
    }

    /// The number of different keys, in constant time.
    #[inline]
    pub fn distinct(&self) -> u64 {
        self.raw.distinct()
    }

    /// The different keys in `range`, in ascending order, each with its number of copies.
    pub fn counts(&self, range: impl RangeBounds<K>) -> Counts<'_, K> {
        let (lo, hi) = inclusive_bounds(range).unwrap_or((1, 0));
        Counts { set: self, front: Buffer::new(self.raw.reader(lo)), left: Some((lo, hi)) }
    }

    fn require_multi(&self) -> Result<(), Error> {
        if self.raw.is_multi() { Ok(()) } else { Err(Error::Unsupported) }
    }
}

/// The different keys of a [`SetOf`], or of a range of it, each with its number of copies. From the
/// back, each takes O(log n) time.
#[derive(Clone)]
pub struct Counts<'a, K: Key = u64> {
    set: &'a SetOf<K>,
    front: Buffer<KeyCount, SetReader<'a>>,
    /// The least and the greatest value that neither end has passed.
    left: Option<(u64, u64)>,
}

impl<K: Key> Iterator for Counts<'_, K> {
    type Item = (K, u64);

    #[inline]
    fn next(&mut self) -> Option<(K, u64)> {
        let (_, hi) = self.left.take()?;
        let KeyCount { key, copies } = self.front.next().filter(|key_count| key_count.key <= hi)?;
        self.left = key.checked_add(1).map(|lo| (lo, hi));
        Some((K::decode(key), copies))
    }

    fn last(mut self) -> Option<(K, u64)> {
        self.next_back()
    }

    impl_iterator!(ascending);
}

impl<K: Key> DoubleEndedIterator for Counts<'_, K> {
    fn next_back(&mut self) -> Option<(K, u64)> {
        let (lo, hi) = self.left.take()?;
        let key = self.set.raw.floor(hi).filter(|&key| key >= lo)?;
        self.left = key.checked_sub(1).map(|hi| (lo, hi));
        Some((K::decode(key), self.set.raw.count(key)))
    }
}

impl<K: Key> FusedIterator for Counts<'_, K> {}

impl<K: Key> fmt::Debug for Counts<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}
