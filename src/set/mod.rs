//! The safe Rust API. This file has the calls on single keys and ranges.

mod algebra;
mod batch;
mod in_place;
mod iter;
mod options;
mod streams;
mod traits;
mod weights;

use std::ops::RangeBounds;

pub use iter::{IntoIter, Iter};
pub use options::Options;
pub use weights::Counts;

use crate::engine::{Config, Engine};
use crate::error::{Error, or_panic};
use crate::key::KeyType;
use crate::memory::{Boxed, Slot};
use crate::shared::{inclusive, ranks_of};
use crate::stream::{Source, Stream};

/// An ordered set, or multiset, of `u64` keys with rank and select.
///
/// It is used like a `BTreeSet<u64>`, except that keys are passed and returned by value. A call on
/// one key takes O(log n) time in the worst case, and the set takes O(n) space.
///
/// In a multiset, made by [`Options::multi`], lengths, ranks and iteration count every copy.
///
/// The methods shaped after `BTreeSet`'s panic when memory runs out. Each has a twin that returns
/// an [`Error`] and leaves the set as it was. Removal never allocates.
pub struct Set {
    /// The box is the set's C handle too, so no method replaces it.
    pub(crate) engine: Boxed<Engine>,
}

impl Set {
    /// An empty set with vector nodes. [`Options::create`] is the fallible twin.
    pub fn new() -> Self {
        or_panic(Options::new().create())
    }

    pub(crate) fn with_config(config: Config) -> Result<Self, Error> {
        Self::holding(Engine::new(config))
    }

    pub(crate) fn holding(engine: Engine) -> Result<Self, Error> {
        Ok(Self { engine: Boxed::new(engine)? })
    }

    /// A set of full nodes that holds the runs of `source`.
    pub(crate) fn build(config: Config, source: &mut dyn Source) -> Result<Self, Error> {
        Self::holding(Engine::build(config, Stream::Runs(source))?)
    }

    /// A copy with the same options and label, in full nodes. The fallible twin of `clone`.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Self::holding(self.repacked()?)
    }

    /// Repacks the keys into full nodes, in O(n) time. It holds both copies for a moment.
    ///
    /// Memory follows the keys down without this. It saves the last quarter or so.
    pub fn shrink(&mut self) -> Result<(), Error> {
        let packed = self.repacked()?;
        if packed.bytes() < self.engine.bytes() {
            self.engine.take_keys(packed);
        }
        Ok(())
    }

    /// Removes every key and returns their memory.
    pub fn clear(&mut self) {
        self.engine.clear();
    }

    /// Adds `key`, and says whether it was added. A multiset always adds a copy.
    #[inline]
    pub fn insert(&mut self, key: u64) -> bool {
        or_panic(self.try_insert(key))
    }

    /// The fallible twin of [`insert`](Self::insert).
    #[inline]
    pub fn try_insert(&mut self, key: u64) -> Result<bool, Error> {
        Ok(self.engine.insert(key)?)
    }

    /// Removes one copy of `key`, and says whether there was one.
    #[inline]
    pub fn remove(&mut self, key: u64) -> bool {
        self.engine.remove(key)
    }

    /// Removes the keys in `range`, and says how many. Its cost follows the nodes that it frees.
    pub fn remove_range(&mut self, range: impl RangeBounds<u64>) -> u64 {
        inclusive(range).map_or(0, |(lo, hi)| self.engine.remove_range(lo, hi))
    }

    /// Removes and returns the least key.
    pub fn pop_first(&mut self) -> Option<u64> {
        self.first().filter(|&key| self.remove(key))
    }

    /// Removes and returns the greatest key.
    pub fn pop_last(&mut self) -> Option<u64> {
        self.last().filter(|&key| self.remove(key))
    }

    /// The number of keys. It is a `u64`, like ranks, since a multiset can outgrow `usize`.
    #[inline]
    pub fn len(&self) -> u64 {
        self.engine.len()
    }

    /// Whether there are no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `key` is in the set.
    #[inline]
    pub fn contains(&self, key: u64) -> bool {
        self.count(key) > 0
    }

    /// The number of copies of `key`.
    #[inline]
    pub fn count(&self, key: u64) -> u64 {
        self.engine.count(key)
    }

    /// How many keys are less than `key`.
    #[inline]
    pub fn rank(&self, key: u64) -> u64 {
        self.engine.rank(key)
    }

    /// The key at position `rank` in ascending order, counting from 0.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<u64> {
        self.engine.select(rank)
    }

    /// The largest key less than `key`.
    #[inline]
    pub fn pred(&self, key: u64) -> Option<u64> {
        self.floor(key.checked_sub(1)?)
    }

    /// The largest key less than or equal to `key`.
    #[inline]
    pub fn floor(&self, key: u64) -> Option<u64> {
        self.engine.floor(key)
    }

    /// The smallest key greater than *or equal to* `key`, as in the paper.
    #[inline]
    pub fn succ(&self, key: u64) -> Option<u64> {
        self.engine.ceiling(key)
    }

    /// The smallest key greater than `key`.
    #[inline]
    pub fn higher(&self, key: u64) -> Option<u64> {
        self.succ(key.checked_add(1)?)
    }

    /// The least key.
    #[inline]
    pub fn first(&self) -> Option<u64> {
        self.succ(0)
    }

    /// The greatest key.
    #[inline]
    pub fn last(&self) -> Option<u64> {
        self.floor(u64::MAX)
    }

    /// How many keys lie in `range`. A reversed range is empty.
    pub fn count_range(&self, range: impl RangeBounds<u64>) -> u64 {
        let ranks = self.ranks_of(range);
        ranks.end - ranks.start
    }

    /// The ranks of the keys in `range`.
    fn ranks_of(&self, range: impl RangeBounds<u64>) -> std::ops::Range<u64> {
        ranks_of(range, self.len(), |key| self.rank(key))
    }

    /// Copies the keys from rank `first_rank` onward into `out`, and says how many. The rest of
    /// `out` is left as it was.
    pub fn slice(&self, first_rank: u64, out: &mut [u64]) -> usize {
        self.engine.slice(first_rank, Slot::over(out))
    }

    /// The smallest value from `key` up that is not in the set. A multiset is
    /// [`Error::Unsupported`].
    pub fn next_absent(&self, key: u64) -> Result<Option<u64>, Error> {
        // `key - rank` values below `key` are absent. Only a multiset, which is refused, can wrap.
        self.select_absent(key.wrapping_sub(self.rank(key)))
    }

    /// The value at position `rank` among those that are not in the set. A multiset is
    /// [`Error::Unsupported`].
    pub fn select_absent(&self, rank: u64) -> Result<Option<u64>, Error> {
        if self.is_multi() {
            return Err(Error::Unsupported);
        }
        Ok(self.engine.select_absent(rank))
    }

    /// The options that the set was made with.
    pub fn options(&self) -> Options {
        let config = self.engine.config();
        Options::new().multi(config.multi).fusion(config.fusion)
    }

    #[inline]
    fn is_multi(&self) -> bool {
        self.engine.config().multi
    }

    /// Says how the keys are meant. The label survives clearing, shrinking, cloning and saving, and
    /// the result of algebra has that of `self`. Equality ignores it.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.engine.label(key_type);
    }

    /// What [`label_keys`](Self::label_keys) set.
    pub fn key_type(&self) -> KeyType {
        self.engine.config().key_type
    }

    /// Every byte that the set holds on the heap, spare room included.
    pub fn memory_usage(&self) -> usize {
        self.engine.bytes()
    }

    /// Whether every internal invariant holds, in O(n) time. `false` means a bug in this crate, or
    /// memory damaged from outside it.
    pub fn check(&self) -> bool {
        self.engine.check()
    }
}
