//! The safe Rust API. This file has the calls on single keys and ranges.

pub(crate) mod algebra;
mod batch;
mod gaps;
pub(crate) mod iter;
mod traits;
pub(crate) mod weights;

use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{Ranked, inclusive_bounds, or_panic};
use crate::api::key::Key;
use crate::api::options::Options;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{ContainerConfig, RawSet};

use crate::sys::memory::{Allocator, Boxed};

/// The set of raw `u64` keys, which is also the C library's. Its methods are those of [`SetOf`].
pub type Set = SetOf<u64>;

/// An ordered set, or multiset, of numbers with rank and select. [`Set`] is the one of `u64`.
///
/// It is used like a `BTreeSet`, except that keys are passed and returned by value, and may be
/// floats: [`Key`] has the rules. A call on one key takes O(log n) time in the worst case, and the
/// set takes O(n) space.
///
/// In a multiset, made with [`Options::multi`], lengths, ranks and iteration count every copy.
///
/// The methods shaped after `BTreeSet`'s panic when memory runs out. `new`, `insert`, `extend`,
/// `clone` and the operators have twins that return an [`Error`]. Removal never allocates.
///
/// ```
/// let mut readings = fusionset::SetOf::from([2.5, -1.0, 0.0]);
/// readings.retain(|&reading| reading != 0.0);
/// assert_eq!((readings.first(), readings.rank(2.0)), (Some(-1.0), 1));
/// ```
pub struct SetOf<K: Key> {
    /// The box is the set's C handle too, so no method replaces it.
    pub(crate) raw: Boxed<RawSet>,
    keys: PhantomData<K>,
}

impl Options {
    /// An empty [`Set`] with these options. [`SetOf::with_options`]
    /// makes one of another type of key.
    pub fn create(self) -> Result<Set, Error> {
        Set::with_options(self)
    }
}

impl Set {
    /// Says how the raw keys are meant. The label survives clearing, shrinking, cloning and saving,
    /// and the result of algebra has that of `self`. Equality ignores it.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
    }
}

impl<K: Key> SetOf<K> {
    /// An empty set with vector nodes. [`with_options`](Self::with_options) is the fallible twin.
    pub fn new() -> Self {
        or_panic(Self::with_options(Options::new()))
    }

    /// An empty set, or multiset.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: K::LABEL,
            ..options.config(Allocator::SYSTEM)
        })
    }

    pub(crate) fn with_config(config: ContainerConfig) -> Result<Self, Error> {
        Self::from_raw(RawSet::new(config))
    }

    pub(crate) fn from_raw(raw: RawSet) -> Result<Self, Error> {
        Ok(Self::from_box(Boxed::new(raw)?))
    }

    #[inline(always)]
    pub(crate) fn from_box(raw: Boxed<RawSet>) -> Self {
        Self { raw, keys: PhantomData }
    }

    /// A copy with the same options and label, in full nodes. The fallible twin of `clone`.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Self::from_raw(self.raw.repacked()?)
    }

    /// Repacks the keys into full nodes, in O(n) time. It holds both copies for a moment.
    ///
    /// Memory follows the keys down without this. It saves the last quarter or so.
    pub fn shrink(&mut self) -> Result<(), Error> {
        let packed = self.raw.repacked()?;
        if packed.bytes() < self.raw.bytes() {
            self.raw.replace_keys(packed);
        }
        Ok(())
    }

    /// Removes every key and returns their memory.
    pub fn clear(&mut self) {
        self.raw.clear();
    }

    /// Adds `key`, and says whether it was added. A multiset always adds a copy.
    #[inline]
    pub fn insert(&mut self, key: K) -> bool {
        or_panic(self.raw.insert(key.encode_or_panic()).map_err(Error::from))
    }

    /// The fallible twin of [`insert`](Self::insert).
    #[inline]
    pub fn try_insert(&mut self, key: K) -> Result<bool, Error> {
        Ok(self.raw.insert(key.encode().ok_or(Error::Argument)?)?)
    }

    /// Removes one copy of `key`, and says whether there was one.
    #[inline]
    pub fn remove(&mut self, key: K) -> bool {
        key.encode().is_some_and(|key| self.raw.remove(key))
    }

    /// Removes the keys in `range`, and says how many. Its cost follows the nodes that it frees.
    pub fn remove_range(&mut self, range: impl RangeBounds<K>) -> u64 {
        inclusive_bounds(range).map_or(0, |(lo, hi)| self.raw.remove_range(lo, hi))
    }

    /// Keeps only the keys that pass `keep`, which sees them in order. A multiset asks once about
    /// all the copies of a key.
    pub fn retain(&mut self, mut keep: impl FnMut(&K) -> bool) {
        self.raw.retain(|key| keep(&K::decode(key)));
    }

    /// Takes out the keys from `key` up, as a set with the same options. The time follows the
    /// smaller part.
    pub fn split_off(&mut self, key: K) -> Self {
        let mut high = or_panic(Self::with_config(self.raw.config()));
        high.raw
            .replace_keys(or_panic(self.raw.split_off(key.encode_or_panic()).map_err(Error::from)));
        high
    }

    /// Removes and returns the least key.
    pub fn pop_first(&mut self) -> Option<K> {
        self.first().filter(|&key| self.remove(key))
    }

    /// Removes and returns the greatest key.
    pub fn pop_last(&mut self) -> Option<K> {
        self.last().filter(|&key| self.remove(key))
    }

    /// The number of keys. It is a `u64`, like ranks, since a multiset can outgrow `usize`.
    #[inline]
    pub fn len(&self) -> u64 {
        self.raw.len()
    }

    /// Whether there are no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `key` is in the set.
    #[inline]
    pub fn contains(&self, key: K) -> bool {
        self.count(key) > 0
    }

    /// The number of copies of `key`.
    #[inline]
    pub fn count(&self, key: K) -> u64 {
        key.encode().map_or(0, |key| self.raw.count(key))
    }

    /// How many keys are less than `key`.
    #[inline]
    pub fn rank(&self, key: K) -> u64 {
        self.raw.rank(key.encode_or_panic())
    }

    /// The key at position `rank` in ascending order, counting from 0.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<K> {
        self.raw.select(rank).map(K::decode)
    }

    /// The largest key less than `key`.
    #[inline]
    pub fn pred(&self, key: K) -> Option<K> {
        self.raw.floor(key.encode_or_panic().checked_sub(1)?).map(K::decode)
    }

    /// The largest key less than or equal to `key`.
    #[inline]
    pub fn floor(&self, key: K) -> Option<K> {
        self.raw.floor(key.encode_or_panic()).map(K::decode)
    }

    /// The smallest key greater than *or equal to* `key`, as in the paper.
    #[inline]
    pub fn succ(&self, key: K) -> Option<K> {
        self.raw.ceiling(key.encode_or_panic()).map(K::decode)
    }

    /// The smallest key greater than `key`.
    #[inline]
    pub fn higher(&self, key: K) -> Option<K> {
        self.raw.ceiling(key.encode_or_panic().checked_add(1)?).map(K::decode)
    }

    /// The least key.
    #[inline]
    pub fn first(&self) -> Option<K> {
        self.raw.ceiling(0).map(K::decode)
    }

    /// The greatest key.
    #[inline]
    pub fn last(&self) -> Option<K> {
        self.raw.floor(u64::MAX).map(K::decode)
    }

    /// How many keys lie in `range`. A reversed range is empty.
    pub fn count_range(&self, range: impl RangeBounds<K>) -> u64 {
        let ranks = self.ranks_of(inclusive_bounds(range));
        ranks.end - ranks.start
    }

    /// The options that the set was made with.
    pub fn options(&self) -> Options {
        let config = self.raw.config();
        Options::new().multi(config.multi).fusion(config.fusion)
    }

    /// How the keys are meant, which is saved with them: the family of `K`, or for a [`Set`] what
    /// [`label_keys`](Set::label_keys) set.
    pub fn key_type(&self) -> KeyType {
        self.raw.config().key_type
    }

    /// Every byte that the set holds on the heap, spare room included.
    pub fn memory_usage(&self) -> usize {
        self.raw.bytes()
    }

    /// Whether every internal invariant holds, in O(n) time. `false` means a bug in this crate, or
    /// memory damaged from outside it.
    pub fn check(&self) -> bool {
        self.raw.check()
    }
}
