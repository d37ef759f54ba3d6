//! The values that a set of integers lacks: finding them, and filling them in.

use std::ops::RangeBounds;

use super::SetOf;
use crate::api::common::inclusive_bounds;
use crate::api::key::Integer;
use crate::error::Error;

/// A multiset is [`Error::Unsupported`].
impl<K: Integer> SetOf<K> {
    /// The smallest value from `key` up that is not in the set.
    pub fn next_absent(&self, key: K) -> Result<Option<K>, Error> {
        self.require_plain()?;
        self.select_absent(key.encode_or_panic() - K::ENDS.0 - self.rank(key))
    }

    /// The value at position `rank` among those of `K` that are not in the set.
    pub fn select_absent(&self, rank: u64) -> Result<Option<K>, Error> {
        self.require_plain()?;
        let (least, greatest) = K::ENDS;
        let absent = rank.checked_add(least).and_then(|rank| self.raw.select_absent(rank));
        Ok(absent.filter(|&key| key <= greatest).map(K::decode))
    }

    /// Inserts every value in `range`, and says how many were added. Vector nodes take 64 at a
    /// time. Unless the range is far smaller than the set, it holds the old keys and the new for a
    /// moment.
    ///
    /// A range of more than 2^36 values is [`Error::Limit`]. After [`Error::Memory`] the set has
    /// all its old keys and perhaps some of the new.
    pub fn insert_range(&mut self, range: impl RangeBounds<K>) -> Result<u64, Error> {
        self.require_plain()?;
        let before = self.len();
        if let Some((lo, hi)) = inclusive_bounds(range) {
            self.raw.insert_range(lo, hi)?;
        }
        Ok(self.len() - before)
    }

    pub(crate) fn require_plain(&self) -> Result<(), Error> {
        if self.raw.is_multi() { Err(Error::Unsupported) } else { Ok(()) }
    }
}
