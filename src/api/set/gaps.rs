//! The set's methods that find the integers it lacks, and that insert a whole range of them.

use std::ops::RangeBounds;

use super::SetOf;
use crate::api::common::inclusive_bounds;
use crate::api::key::Integer;
use crate::error::Error;

/// Methods for plain sets of integers.
impl<K: Integer> SetOf<K> {
    /// Returns the smallest value greater than or equal to `key` that is *not* in the set, or
    /// `None` if the set has every value of `K` from `key` up.
    ///
    /// # Errors
    /// Returns [`Error::Unsupported`] if the set is a multiset.
    pub fn next_absent(&self, key: K) -> Result<Option<K>, Error> {
        self.require_plain()?;
        self.select_absent((key.encode_or_panic() - K::RAW_BOUNDS.0).wrapping_sub(self.rank(key)))
    }

    /// Returns the value at position `rank`, counting from 0 in ascending order, among the values
    /// of `K` that are *not* in the set. Returns `None` if no more than `rank` values are absent.
    ///
    /// # Errors
    /// Returns [`Error::Unsupported`] if the set is a multiset.
    pub fn select_absent(&self, rank: u64) -> Result<Option<K>, Error> {
        self.require_plain()?;
        let (least, greatest) = K::RAW_BOUNDS;
        let absent = rank.checked_add(least).and_then(|rank| self.raw.select_absent(rank));
        Ok(absent.filter(|&key| key <= greatest).map(K::decode))
    }

    /// Adds every value in `range`, and returns the number that were not already there. Vector
    /// nodes add 64 values at a time.
    ///
    /// A long range rebuilds the set, which briefly needs memory for both the old set and the new.
    /// Currently that happens when the range has more than about 16 values for each key in the set,
    /// or with fusion nodes more than one value for every 4 keys.
    ///
    /// # Errors
    /// - [`Error::Unsupported`] if the set is a multiset. The set is unchanged.
    /// - [`Error::Limit`] if the range has more than 2^36 values. The set is unchanged.
    /// - [`Error::Memory`] if an allocation fails. The set keeps all its old keys, and may have
    ///   gained part of the range.
    pub fn insert_range(&mut self, range: impl RangeBounds<K>) -> Result<u64, Error> {
        self.require_plain()?;
        let before = self.len();
        if let Some((lo, hi)) = inclusive_bounds(range) {
            self.raw.insert_range(lo, hi)?;
        }
        Ok(self.len() - before)
    }

    /// Returns [`Error::Unsupported`] if the set is a multiset.
    pub(crate) fn require_plain(&self) -> Result<(), Error> {
        if self.raw.is_multi() { Err(Error::Unsupported) } else { Ok(()) }
    }
}
