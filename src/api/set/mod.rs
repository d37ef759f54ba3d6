//! The public set type, with its methods that insert and query single keys and ranges. The
//! submodules add the rest.

pub(crate) mod algebra;
mod batch;
mod gaps;
pub(crate) mod iter;
mod removal;
mod traits;
pub(crate) mod weights;

use std::marker::PhantomData;
use std::ops::RangeBounds;

use crate::api::common::{Ranked, inclusive_bounds, or_panic};
use crate::api::key::Key;
use crate::api::options::Options;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{ContainerConfig, RawSet, Shareable};
use crate::sys::memory::{Allocator, Boxed};

/// A [`SetOf`] with raw `u64` keys. It is the set that the C library uses.
pub type Set = SetOf<u64>;

/// An ordered set or multiset of numbers, with rank and select. [`Set`] is its alias for `u64`.
///
/// It is used like a `BTreeSet`, except that keys are passed and returned by value, and may be
/// floats; see [`Key`] for the rules on NaN and -0.0. A call on one key or rank takes O(log n) time
/// in the worst case, and the set takes O(n) space.
///
/// A multiset, created with [`Options::multi`], can hold several copies of a key. Lengths, ranks
/// and iteration then include every copy.
///
/// The methods modelled on `BTreeSet`'s panic if an allocation fails. To get an [`Error`] instead,
/// use [`with_options`](Self::with_options) for `new`, [`try_insert`](Self::try_insert) for
/// `insert`, [`insert_many`](Self::insert_many) for `extend`, [`try_clone`](Self::try_clone) for
/// `clone`, and methods such as [`union`](Self::union) for the operators. Removal allocates only
/// while a [`Snapshot`](crate::Snapshot) lives, and has `try_` forms too.
///
/// ```
/// let mut readings = fusionset::SetOf::from([2.5, -1.0, 0.0]);
/// readings.retain(|&reading| reading != 0.0);
/// assert_eq!((readings.first(), readings.rank(2.0)), (Some(-1.0), 1));
/// ```
pub struct SetOf<K: Key> {
    /// A C handle to the set is the pointer in this box, so no method may replace the box.
    pub(crate) raw: Boxed<RawSet>,
    keys: PhantomData<K>,
}

impl Options {
    /// Creates an empty [`Set`] with these options. For another key type, use
    /// [`SetOf::with_options`].
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if [`worst_case`](Self::worst_case) is combined with another
    /// option, or [`Error::Memory`] if an allocation fails.
    pub fn create(self) -> Result<Set, Error> {
        Set::with_options(self)
    }
}

impl Set {
    /// Sets the label, which records what the raw `u64` keys stand for, so that a program that
    /// loads the saved set need not guess. The label does not affect any query or equality, and is
    /// not checked against the keys. It survives clearing, shrinking, cloning and saving, and the
    /// result of a set operation such as [`union`](Self::union) has the label of `self`.
    pub fn label_keys(&mut self, key_type: KeyType) {
        self.raw.set_label(key_type);
    }
}

impl<K: Key> SetOf<K> {
    /// Creates an empty plain set with vector nodes.
    ///
    /// # Panics
    /// Panics if an allocation fails. [`with_options`](Self::with_options) returns an error
    /// instead.
    pub fn new() -> Self {
        or_panic(Self::with_options(Options::new()))
    }

    /// Creates an empty set or multiset with the given options.
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if [`Options::worst_case`] is combined with another option, or
    /// [`Error::Memory`] if an allocation fails.
    pub fn with_options(options: Options) -> Result<Self, Error> {
        Self::with_config(ContainerConfig {
            key_type: K::LABEL,
            ..options.config(Allocator::SYSTEM)?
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

    /// Returns a copy with the same options and label, packed into full nodes, in O(n) time.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails, where `clone` would panic.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Self::from_raw(self.raw.repacked()?)
    }

    /// Reduces the set's memory by repacking its keys into full nodes. It takes O(n) time, and
    /// briefly needs memory for both the old set and the new.
    ///
    /// Removals return memory without this call. It recovers the unused space in partly filled
    /// nodes, typically about a quarter of the total. A [`Snapshot`](crate::Snapshot) keeps the old
    /// nodes until it is dropped.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails. The set is then unchanged.
    pub fn shrink(&mut self) -> Result<(), Error> {
        let packed = self.raw.repacked()?;
        if packed.bytes() < self.raw.bytes() {
            self.raw.replace_keys(packed);
        }
        Ok(())
    }

    /// Removes all the keys and frees their memory.
    pub fn clear(&mut self) {
        self.raw.clear();
    }

    /// Adds `key`. Returns `true` if it was added, or `false` if it was already there. A multiset
    /// always adds one more copy, and returns `true`.
    ///
    /// # Panics
    /// Panics if `key` is NaN, an allocation fails, or the length would exceed 2^63 - 1.
    /// [`try_insert`](Self::try_insert) returns an error instead.
    #[inline]
    pub fn insert(&mut self, key: K) -> bool {
        or_panic(self.raw.insert(key.encode_or_panic()).map_err(Error::from))
    }

    /// Adds `key`. Returns `true` if it was added, or `false` if it was already there. A multiset
    /// always adds one more copy, and returns `true`.
    ///
    /// # Errors
    /// Returns [`Error::Argument`] if `key` is NaN, [`Error::Memory`] if an allocation fails, or
    /// [`Error::Limit`] if the length would exceed 2^63 - 1. The set is then unchanged.
    #[inline]
    pub fn try_insert(&mut self, key: K) -> Result<bool, Error> {
        Ok(self.raw.insert(key.encode().ok_or(Error::Argument)?)?)
    }

    /// Removes the keys greater than or equal to `key`, and returns them as a new set with the same
    /// options and label. It copies only the smaller of the two parts, except that a set with
    /// snapshots copies both.
    ///
    /// # Panics
    /// Panics if `key` is NaN, or an allocation fails. The set is then unchanged.
    pub fn split_off(&mut self, key: K) -> Self {
        let mut high = or_panic(Self::with_config(self.raw.config()));
        let high_keys = or_panic(self.raw.split_off(key.encode_or_panic()).map_err(Error::from));
        high.raw.replace_keys(high_keys);
        high
    }

    /// Returns the number of keys, copies included, in constant time. Lengths and ranks are `u64`,
    /// because a multiset can have more than `usize::MAX` copies.
    #[inline]
    pub fn len(&self) -> u64 {
        self.raw.len()
    }

    /// Returns `true` if the set has no keys.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns `true` if `key` is in the set.
    #[inline]
    pub fn contains(&self, key: K) -> bool {
        self.count(key) > 0
    }

    /// Returns the number of copies of `key`. In a plain set, that is 0 or 1.
    #[inline]
    pub fn count(&self, key: K) -> u64 {
        key.encode().map_or(0, |key| self.raw.count(key))
    }

    /// Returns the number of keys less than `key`, copies included. `key` need not be in the set.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn rank(&self, key: K) -> u64 {
        self.raw.rank(key.encode_or_panic())
    }

    /// Returns the key at position `rank` in ascending order, counting from 0, or `None` if `rank`
    /// is not less than the length. In a multiset, every copy has a position of its own.
    #[inline]
    pub fn select(&self, rank: u64) -> Option<K> {
        self.raw.select(rank).map(K::decode)
    }

    /// Returns the largest key less than `key`, or `None` if there is none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn pred(&self, key: K) -> Option<K> {
        self.raw.floor(key.encode_or_panic().checked_sub(1)?).map(K::decode)
    }

    /// Returns the largest key less than or equal to `key`, or `None` if there is none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn floor(&self, key: K) -> Option<K> {
        self.raw.floor(key.encode_or_panic()).map(K::decode)
    }

    /// Returns the smallest key greater than *or equal to* `key`, or `None` if there is none. That
    /// is how Pătraşcu and Thorup define the successor; for a strictly greater key, use
    /// [`higher`](Self::higher).
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn succ(&self, key: K) -> Option<K> {
        self.raw.ceiling(key.encode_or_panic()).map(K::decode)
    }

    /// Returns the smallest key greater than `key`, or `None` if there is none.
    ///
    /// # Panics
    /// Panics if `key` is NaN.
    #[inline]
    pub fn higher(&self, key: K) -> Option<K> {
        self.raw.ceiling(key.encode_or_panic().checked_add(1)?).map(K::decode)
    }

    /// Returns the smallest key, or `None` if the set is empty.
    #[inline]
    pub fn first(&self) -> Option<K> {
        self.raw.ceiling(0).map(K::decode)
    }

    /// Returns the largest key, or `None` if the set is empty.
    #[inline]
    pub fn last(&self) -> Option<K> {
        self.raw.floor(u64::MAX).map(K::decode)
    }

    /// Returns the number of keys in `range`, copies included, in O(log n) time. A reversed range
    /// is empty.
    ///
    /// # Panics
    /// Panics if a bound of `range` is NaN.
    pub fn count_range(&self, range: impl RangeBounds<K>) -> u64 {
        let ranks = self.ranks_of(inclusive_bounds(range));
        ranks.end - ranks.start
    }

    /// Returns the options that the set was created with.
    pub fn options(&self) -> Options {
        Options::of(self.raw.config())
    }

    /// Returns the label, which records what the keys stand for and is saved with them. For any `K`
    /// but `u64`, it is the family of `K`: unsigned, signed or floating-point. For a [`Set`], it is
    /// the label that was loaded or set with [`label_keys`](Set::label_keys), if any.
    pub fn key_type(&self) -> KeyType {
        self.raw.config().key_type
    }

    /// Returns the number of bytes that the set holds on the heap, unused capacity included, in
    /// constant time. That includes what its snapshots keep. A snapshot counts only its handle, and
    /// its copy of a small set's keys.
    pub fn memory_usage(&self) -> usize {
        self.raw.memory_usage()
    }

    /// Returns `true` if every internal invariant holds, in O(n) time. `false` means a bug in this
    /// crate, or memory that other code has overwritten. On a [`View`](crate::View), it checks
    /// every byte, and `false` means that the file is damaged.
    pub fn check(&self) -> bool {
        self.raw.check()
    }
}
