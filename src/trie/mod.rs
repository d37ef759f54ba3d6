//! Section 6 of the paper: the van Emde Boas branch, as a y-fast trie.
//!
//! The universe is cut into *buckets* of up to 128 keys, each a small tree of fusion nodes and
//! named by its lower *boundary*. Only the boundaries go into the hashed trie of `prefixes`.

mod buckets;
mod prefixes;

use std::fmt;

use crate::engine::{WithKind, with_fusion_kind};
use crate::error::Error;
use crate::memory::{Allocator, Boxed, HasAllocator, NoMemory};
use crate::simd::Backend;
use crate::tree::SetKind;
use buckets::Buckets;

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
    engine: Boxed<dyn TrieEngine>,
    /// The largest key that fits.
    max_key: u64,
}

/// A trie whose buckets are of any kind. Every key passed to it fits.
trait TrieEngine: HasAllocator + Send + Sync {
    fn len(&self) -> u64;
    fn insert(&mut self, key: u64) -> Result<bool, NoMemory>;
    fn remove(&mut self, key: u64) -> bool;
    fn floor(&self, key: u64) -> Option<u64>;
    fn ceiling(&self, key: u64) -> Option<u64>;
    #[cfg(test)]
    fn check(&self) -> bool;
}

struct Create {
    key_bits: u32,
    allocator: Allocator,
}

impl WithKind for Create {
    type Output = Result<Boxed<dyn TrieEngine>, NoMemory>;

    fn with<K: SetKind>(self, isa: K::Isa) -> Self::Output {
        let boxed = Boxed::new(Buckets::<K>::new(isa, self.key_bits, self.allocator)?)?;
        #[allow(unsafe_code)]
        // SAFETY: the closure only coerces.
        Ok(unsafe { boxed.unsize::<dyn TrieEngine>(|buckets| buckets) })
    }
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
        let engine = with_fusion_kind::<false, _>(backend, Create { key_bits, allocator })?;
        Ok(Self { engine, max_key: u64::MAX >> (64 - key_bits) })
    }

    /// Adds `key`, and says whether it was new. A key that is too long is [`Error::Argument`].
    /// After an error the keys are as they were.
    pub fn insert(&mut self, key: u64) -> Result<bool, Error> {
        if key > self.max_key {
            return Err(Error::Argument);
        }
        Ok(self.engine.insert(key)?)
    }

    /// Removes `key`, and says whether it was there. It never fails.
    pub fn remove(&mut self, key: u64) -> bool {
        key <= self.max_key && self.engine.remove(key)
    }

    /// The number of keys.
    pub fn len(&self) -> u64 {
        self.engine.len()
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `key` is in the trie.
    pub fn contains(&self, key: u64) -> bool {
        key <= self.max_key && self.engine.floor(key) == Some(key)
    }

    /// The largest key less than `key`.
    pub fn pred(&self, key: u64) -> Option<u64> {
        self.engine.floor(key.checked_sub(1)?.min(self.max_key))
    }

    /// The smallest key greater than or equal to `key`.
    pub fn succ(&self, key: u64) -> Option<u64> {
        if key > self.max_key { None } else { self.engine.ceiling(key) }
    }

    #[cfg(test)]
    pub(crate) fn check(&self) -> bool {
        self.engine.check()
    }
}

impl fmt::Debug for Trie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keys = std::iter::successors(self.succ(0), |key| self.succ(key.checked_add(1)?));
        f.debug_set().entries(keys).finish()
    }
}
