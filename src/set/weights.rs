//! A key's copies as its weight.

use std::iter::FusedIterator;
use std::ops::RangeBounds;

use super::{Set, inclusive};
use crate::error::Error;
use crate::stream::{Buffer, Run};

/// In a multiset, [`rank`](Self::rank) is the weight below a key, and [`select`](Self::select) finds
/// a key by cumulative weight. No call's time depends on the number of copies.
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
    pub fn counts(&self, range: impl RangeBounds<u64>) -> impl FusedIterator<Item = (u64, u64)> {
        let (lo, hi) = inclusive(range).unwrap_or((1, 0));
        Buffer::new(self.reader(lo))
            .map_while(move |Run { key, copies }| (key <= hi).then_some((key, copies)))
            .fuse()
    }

    fn require_multi(&self) -> Result<(), Error> {
        if self.is_multi() { Ok(()) } else { Err(Error::Unsupported) }
    }
}
