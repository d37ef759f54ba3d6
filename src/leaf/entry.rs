//! What a leaf stores for each distinct key, in each type of container.

use crate::node::TreeKey;
use crate::stream::KeyCount;

/// A key, and whatever is stored with it.
pub(crate) trait Entry: Copy + Default + Send + Sync + 'static {
    type Key: TreeKey;

    /// The entry for one copy of `key`. If the entry has a value, that is 0.
    fn one(key: Self::Key) -> Self;

    fn key(self) -> Self::Key;

    #[inline(always)]
    fn copies(self) -> u64 {
        1
    }
}

/// The entry of a set or a multiset: a [`KeyCount`], or a bare `u64` where there is always one
/// copy.
pub(crate) trait SetEntry: Entry<Key = u64> {
    fn from_key_count(key_count: KeyCount) -> Self;

    /// Returns the same slice if this type is `u64`, and otherwise `None`.
    #[inline(always)]
    fn from_keys(_keys: &[u64]) -> Option<&[Self]> {
        None
    }

    /// Returns the same slice if this type is `KeyCount`, and otherwise `None`.
    #[inline(always)]
    fn from_key_counts(_key_counts: &mut [KeyCount]) -> Option<&mut [Self]> {
        None
    }

    #[inline(always)]
    fn key_count(self) -> KeyCount {
        KeyCount { key: self.key(), copies: self.copies() }
    }
}

/// The entry of a map or a board: a key and a value, which may be `()`.
pub(crate) trait MapEntry: Entry {
    type Value: Copy + Default;

    fn new(key: Self::Key, value: Self::Value) -> Self;
    fn value(self) -> Self::Value;
}

/// A key and its value. It has the layout of C's `fs_entry`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct KeyValue {
    pub(crate) key: u64,
    pub(crate) value: u64,
}

/// A member of a board and its score. As an [`Entry`], its key is 128 bits: the score and then the
/// member. It has the layout of C's `fs_standing`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Standing {
    pub(crate) member: u64,
    pub(crate) score: u64,
}

impl Standing {
    /// Reads a map entry as a member and its score.
    pub(crate) fn of(KeyValue { key, value }: KeyValue) -> Self {
        Self { member: key, score: value }
    }
}

/// The number of keys in `entries`, copies included.
#[inline(always)]
pub(crate) fn weight<E: Entry>(entries: &[E]) -> u64 {
    entries.iter().map(|entry| entry.copies()).sum()
}

impl Entry for u64 {
    type Key = u64;

    #[inline(always)]
    fn one(key: u64) -> Self {
        key
    }

    #[inline(always)]
    fn key(self) -> u64 {
        self
    }
}

impl SetEntry for u64 {
    #[inline(always)]
    fn from_keys(keys: &[u64]) -> Option<&[Self]> {
        Some(keys)
    }

    #[inline(always)]
    fn from_key_count(key_count: KeyCount) -> Self {
        key_count.key
    }
}

impl Entry for KeyCount {
    type Key = u64;

    #[inline(always)]
    fn one(key: u64) -> Self {
        Self::one(key)
    }

    #[inline(always)]
    fn key(self) -> u64 {
        self.key
    }

    #[inline(always)]
    fn copies(self) -> u64 {
        self.copies
    }
}

impl SetEntry for KeyCount {
    #[inline(always)]
    fn from_key_count(key_count: KeyCount) -> Self {
        key_count
    }

    #[inline(always)]
    fn from_key_counts(key_counts: &mut [KeyCount]) -> Option<&mut [Self]> {
        Some(key_counts)
    }
}

impl Entry for KeyValue {
    type Key = u64;

    #[inline(always)]
    fn one(key: u64) -> Self {
        Self { key, value: 0 }
    }

    #[inline(always)]
    fn key(self) -> u64 {
        self.key
    }
}

impl MapEntry for KeyValue {
    type Value = u64;

    #[inline(always)]
    fn new(key: u64, value: u64) -> Self {
        Self { key, value }
    }

    #[inline(always)]
    fn value(self) -> u64 {
        self.value
    }
}

impl Entry for Standing {
    type Key = u128;

    #[inline(always)]
    fn one(key: u128) -> Self {
        Self { member: key as u64, score: (key >> 64) as u64 }
    }

    #[inline(always)]
    fn key(self) -> u128 {
        u128::from(self.score) << 64 | u128::from(self.member)
    }
}

impl MapEntry for Standing {
    type Value = ();

    #[inline(always)]
    fn new(key: u128, (): ()) -> Self {
        Self::one(key)
    }

    fn value(self) {}
}
