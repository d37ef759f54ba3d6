//! The paper's predecessor trie.

use std::fmt;

use crate::error::Error;
use crate::paper::trie::DynTrie;
use crate::raw::new_trie;
use crate::sys::memory::{Allocator, Boxed};
use crate::sys::simd::Backend;

/// A set of keys of up to `key_bits` bits, with predecessor search in O(log `key_bits`) expected
/// time however many keys it holds. It has no rank or select.
///
/// It is here because it is part of the paper. [`Set`](crate::Set) is smaller, and on the sizes
/// that fit in memory nearly always faster.
///
/// ```
/// let mut trie = fusionset::Trie::new(16)?;
/// trie.insert(1000)?;
/// assert_eq!((trie.pred(u64::MAX), trie.succ(1001)), (Some(1000), None));
/// assert!(trie.insert(1 << 16).is_err());
/// # Ok::<(), fusionset::Error>(())
/// ```
pub struct Trie {
    raw: Boxed<dyn DynTrie>,
    /// The largest key that fits.
    max_key: u64,
}

impl Trie {
    /// An empty trie. `key_bits` outside `1..=64` is [`Error::Argument`].
    pub fn new(key_bits: u32) -> Result<Self, Error> {
        Self::new_in(key_bits, Backend::chosen(), Allocator::SYSTEM)
    }

    pub(crate) fn new_in(
        key_bits: u32,
        backend: Backend,
        allocator: Allocator,
    ) -> Result<Self, Error> {
        if !(1..=64).contains(&key_bits) {
            return Err(Error::Argument);
        }
        let raw = new_trie(key_bits, backend, allocator)?;
        Ok(Self { raw, max_key: u64::MAX >> (64 - key_bits) })
    }

    /// Adds `key`, and says whether it was new. A key that is too long is [`Error::Argument`].
    /// After an error the keys are as they were.
    pub fn insert(&mut self, key: u64) -> Result<bool, Error> {
        if key > self.max_key {
            return Err(Error::Argument);
        }
        Ok(self.raw.insert(key)?)
    }

    /// Removes `key`, and says whether it was there. It never fails.
    pub fn remove(&mut self, key: u64) -> bool {
        key <= self.max_key && self.raw.remove(key)
    }

    /// The number of keys.
    pub fn len(&self) -> u64 {
        self.raw.len()
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `key` is in the trie.
    pub fn contains(&self, key: u64) -> bool {
        key <= self.max_key && self.raw.floor(key) == Some(key)
    }

    /// The largest key less than `key`.
    pub fn pred(&self, key: u64) -> Option<u64> {
        self.raw.floor(key.checked_sub(1)?.min(self.max_key))
    }

    /// The smallest key greater than or equal to `key`.
    pub fn succ(&self, key: u64) -> Option<u64> {
        if key > self.max_key { None } else { self.raw.ceiling(key) }
    }

    #[cfg(test)]
    pub(crate) fn check(&self) -> bool {
        self.raw.check()
    }
}

impl fmt::Debug for Trie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys = std::iter::successors(self.succ(0), |key| self.succ(key.checked_add(1)?));
        f.debug_set().entries(keys).finish()
    }
}
