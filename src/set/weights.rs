//! A key's copies as its weight.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::RangeBounds;

use super::Set;
use super::streams::Reader;
use crate::error::Error;
use crate::shared::inclusive;
use crate::stream::{Buffer, Run};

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
impl Set {
    /// Adds `copies` of `key`, or on an error none. A plain set is [`Error::Unsupported`].
    pub fn insert_copies(&mut self, key: u64, copies: u64) -> Result<(), Error> {
        self.require_multi()?;
        if copies > 0 {
            self.engine.insert_run(Run { key, copies })?;
        }
        Ok(())
    }

    /// Removes up to `copies` of `key`, and says how many. A plain set is [`Error::Unsupported`].
    pub fn remove_copies(&mut self, key: u64, copies: u64) -> Result<u64, Error> {
        self.require_multi()?;
        let copies = copies.min(self.count(key));
        if copies > 0 {
            self.engine.remove_run(Run { key, copies });
        }
        Ok(copies)
    }

    /// The number of different keys, in constant time.
    #[inline]
    pub fn distinct(&self) -> u64 {
        self.engine.distinct()
    }

    /// The different keys in `range`, in ascending order, each with its number of copies.
    pub fn counts(&self, range: impl RangeBounds<u64>) -> Counts<'_> {
        let (lo, hi) = inclusive(range).unwrap_or((1, 0));
        Counts { set: self, front: Buffer::new(self.reader(lo)), left: Some((lo, hi)) }
    }

    fn require_multi(&self) -> Result<(), Error> {
        if self.is_multi() { Ok(()) } else { Err(Error::Unsupported) }
    }
}

/// The different keys of a [`Set`], or of a range of it, each with its number of copies. From the
/// back, each takes O(log n) time.
#[derive(Clone)]
pub struct Counts<'a> {
    set: &'a Set,
    front: Buffer<Run, Reader<'a>>,
    /// The least and the greatest value that neither end has passed.
    left: Option<(u64, u64)>,
}

impl Iterator for Counts<'_> {
    type Item = (u64, u64);

    #[inline]
    fn next(&mut self) -> Option<(u64, u64)> {
        let (_, hi) = self.left.take()?;
        let Run { key, copies } = self.front.next().filter(|run| run.key <= hi)?;
        self.left = key.checked_add(1).map(|lo| (lo, hi));
        Some((key, copies))
    }
}

impl DoubleEndedIterator for Counts<'_> {
    fn next_back(&mut self) -> Option<(u64, u64)> {
        let (lo, hi) = self.left.take()?;
        let key = self.set.floor(hi).filter(|&key| key >= lo)?;
        self.left = key.checked_sub(1).map(|hi| (lo, hi));
        Some((key, self.set.count(key)))
    }
}

impl FusedIterator for Counts<'_> {}

impl fmt::Debug for Counts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}
