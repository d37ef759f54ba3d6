//! The key columns of a map leaf: one for vector nodes, one for fusion nodes, and one for a board's
//! 128-bit keys.

use std::mem::offset_of;

use crate::leaf::key_block::KeyBlock;
use crate::leaf::packed_array::{self, EncodedKey, WINDOW};
use crate::leaf::traits::{Extent, Trend};
use crate::node::{MAX_HIGH_WORD, NodeKeys, TreeKey, VectorKeys128};
use crate::sys::memory::{Out, Pooled};
use crate::sys::simd::{Backend, Isa, IsaChoice};

/// A few sorted keys. The undocumented items mean what they do in [`Leaf`](crate::leaf::Leaf).
pub(crate) trait KeyColumn: Pooled + Clone {
    type Isa: IsaChoice;
    type Key: TreeKey;
    const CAPACITY: usize;
    const MIN_LEN: usize;
    const SLACK: usize = 0;
    const REDISTRIBUTES: bool = true;
    /// Whether a key stays in its [`slot`](Self::slot) when other keys are inserted or removed.
    const IS_INDIRECT: bool = false;
    /// Whether [`read`](Self::read) is much faster than getting the keys one by one.
    const IS_PACKED: bool = false;

    /// The most keys that fit, given the distance from the least to the greatest.
    #[inline(always)]
    fn capacity(_span: Self::Key) -> usize {
        Self::CAPACITY
    }

    fn new(isa: Self::Isa, keys: &[Self::Key], extent: &Extent<Self::Key>, trend: Trend) -> Self;
    fn len(&self) -> usize;
    fn get(&self, i: usize) -> Self::Key;

    /// The slot of key `i`, which is also the slot of its value. In a new column it is `i`.
    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        i
    }

    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        true
    }

    #[inline(always)]
    fn read(&self, _: impl Isa, index: usize, out: &mut [Self::Key]) {
        (index..).zip(out).for_each(|(i, key)| *key = self.get(i));
    }

    /// Does what [`read`](Self::read) does, in code that its callers share.
    #[inline(always)]
    fn decode(&self, isa: Self::Isa, index: usize, out: &mut [Self::Key]) {
        self.read(isa, index, out);
    }

    /// Returns the number of keys less than `key`, and whether `key` is present.
    fn search(&self, isa: impl Isa, key: Self::Key) -> (usize, bool);

    #[inline(always)]
    fn guess_position(&self, _: impl Isa, _key: Self::Key) -> (usize, bool) {
        (0, false)
    }

    #[inline(always)]
    fn prefetch_key(&self, _index: Option<usize>) {}

    /// Inserts `key` at index `i`. Returns `false`, and changes nothing, if it does not fit.
    fn insert(&mut self, isa: impl Isa, i: usize, key: Self::Key) -> bool;

    /// Inserts a key that is greater than all others, as [`insert`](Self::insert) does.
    #[inline(always)]
    fn push(&mut self, isa: impl Isa, key: Self::Key) -> bool {
        self.insert(isa, self.len(), key)
    }

    fn remove(&mut self, isa: impl Isa, i: usize);
    fn check(&self, isa: Self::Isa) -> bool;
}

/// The keys of a map with vector nodes, as a packed array. The value column holds only 48 entries,
/// so two lines of heads are enough.
#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct PackedKeyColumn(KeyBlock);

type PackedArray = packed_array::PackedArray<WINDOW, WINDOW>;

#[allow(unsafe_code)]
// SAFETY: the column is a transparent wrapper of a key block.
unsafe impl Pooled for PackedKeyColumn {
    const TAG_OFFSET: usize = KeyBlock::TAG_OFFSET;
}

impl PackedKeyColumn {
    const MAX_LEN: usize = 48;

    #[inline(always)]
    fn encode_if_it_fits(&self, key: u64) -> Option<EncodedKey> {
        let is_full = self.0.len() >= Self::MAX_LEN || PackedArray::is_full(&self.0);
        PackedArray::encode_key(&self.0, key).filter(|_| !is_full)
    }
}

impl KeyColumn for PackedKeyColumn {
    type Isa = Backend;
    type Key = u64;
    const CAPACITY: usize = Self::MAX_LEN;
    const MIN_LEN: usize = 12;
    const IS_PACKED: bool = true;

    #[inline(always)]
    fn capacity(span: u64) -> usize {
        usize::from(PackedArray::encoding_for(span).capacity).min(Self::MAX_LEN)
    }

    #[inline(always)]
    fn new(isa: Self::Isa, keys: &[u64], extent: &Extent, trend: Trend) -> Self {
        let mut block = KeyBlock::ZEROED;
        PackedArray::encode(&mut block, isa, keys, extent, trend);
        Self(block)
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn get(&self, i: usize) -> u64 {
        PackedArray::key_at(&self.0, i)
    }

    #[inline(always)]
    fn read(&self, isa: impl Isa, index: usize, out: &mut [u64]) {
        PackedArray::decode(&self.0, isa, index, Out::from_slice(out));
    }

    #[inline(always)]
    fn decode(&self, backend: Backend, index: usize, out: &mut [u64]) {
        PackedArray::read(&self.0, backend, index, out);
    }

    #[inline(always)]
    fn search(&self, isa: impl Isa, key: u64) -> (usize, bool) {
        PackedArray::search(&self.0, isa, key, false)
    }

    #[inline(always)]
    fn guess_position(&self, isa: impl Isa, key: u64) -> (usize, bool) {
        PackedArray::search_heads(&self.0, isa, key)
    }

    #[inline(always)]
    fn prefetch_key(&self, index: Option<usize>) {
        PackedArray::prefetch_tails(&self.0, index);
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, key: u64) -> bool {
        let Some(encoded) = self.encode_if_it_fits(key) else { return false };
        PackedArray::insert(&mut self.0, isa, i, encoded);
        true
    }

    #[inline(always)]
    fn push(&mut self, isa: impl Isa, key: u64) -> bool {
        let Some(encoded) = self.encode_if_it_fits(key) else { return false };
        PackedArray::push(&mut self.0, isa, encoded);
        true
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        PackedArray::remove(&mut self.0, isa, i);
    }

    fn check(&self, _: Self::Isa) -> bool {
        PackedArray::check(&self.0)
    }
}

/// The keys of a map with fusion nodes, as a fusion node `S`.
#[derive(Clone)]
#[repr(C, align(32))]
pub(crate) struct FusionKeyColumn<S> {
    keys: S,
    len: usize,
}

#[allow(unsafe_code)]
// SAFETY: the tag is `len`, which is at most 16.
unsafe impl<S> Pooled for FusionKeyColumn<S> {
    const TAG_OFFSET: usize = offset_of!(Self, len);
}

impl<S: NodeKeys + Clone> KeyColumn for FusionKeyColumn<S> {
    type Isa = S::Isa;
    type Key = u64;
    const CAPACITY: usize = S::CAPACITY;
    const MIN_LEN: usize = S::CAPACITY * 3 / 8;
    const SLACK: usize = S::CAPACITY * 3 / 8;
    const REDISTRIBUTES: bool = false;
    const IS_INDIRECT: bool = S::IS_INDIRECT;

    #[inline(always)]
    fn new(isa: Self::Isa, keys: &[u64], _: &Extent, _: Trend) -> Self {
        Self { keys: S::new(isa, keys), len: keys.len() }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn get(&self, i: usize) -> u64 {
        self.keys.select(i)
    }

    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        self.keys.slot(i)
    }

    #[inline(always)]
    fn allows_uneven_split(&self) -> bool {
        self.keys.can_amortise_rebuild()
    }

    #[inline(always)]
    fn search(&self, isa: impl Isa, key: u64) -> (usize, bool) {
        self.keys.search(isa, self.len, key)
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, key: u64) -> bool {
        let has_room = self.len < S::CAPACITY;
        if has_room {
            self.keys.insert(isa, i, key);
            self.len += 1;
        }
        has_room
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        self.keys.remove(isa, i);
        self.len -= 1;
    }

    fn check(&self, isa: Self::Isa) -> bool {
        self.keys.check(isa, self.len)
    }
}

/// Up to 31 of a board's (score, member) keys, in eight cache lines.
///
/// The last of the 32 slots holds the number of keys in its low word. Its high word is `u64::MAX`,
/// so a search counts it only for a key with that same high word, which is handled separately.
#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct ScoreKeyColumn(VectorKeys128<32>);

const LEN_SLOT: usize = 31;

#[allow(unsafe_code)]
// SAFETY: the tag lies in the last word, which is a number up to 31 with its top bit flipped, so
// neither of its halves is all ones. `new`, `insert` and `remove` overwrite that word, but each
// ends with `set_len`.
unsafe impl Pooled for ScoreKeyColumn {
    const TAG_OFFSET: usize = size_of::<Self>() - 8;
}

impl ScoreKeyColumn {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.get(LEN_SLOT) as usize
    }

    #[inline(always)]
    fn set_len(&mut self, len: usize) {
        self.0.set(LEN_SLOT, MAX_HIGH_WORD | len as u128);
    }
}

impl KeyColumn for ScoreKeyColumn {
    type Isa = Backend;
    type Key = u128;
    const CAPACITY: usize = LEN_SLOT;
    const MIN_LEN: usize = 10;

    #[inline(always)]
    fn new(_: Self::Isa, keys: &[u128], _: &Extent<u128>, _: Trend) -> Self {
        let mut column = Self(VectorKeys128::of(keys));
        column.set_len(keys.len());
        column
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn get(&self, i: usize) -> u128 {
        self.0.get(i)
    }

    #[inline(always)]
    fn search(&self, isa: impl Isa, key: u128) -> (usize, bool) {
        let i = self.0.count_below(isa, LEN_SLOT, key);
        (i, (i < self.len()) & (self.0.get(i % 32) == key))
    }

    #[inline(always)]
    fn insert(&mut self, isa: impl Isa, i: usize, key: u128) -> bool {
        let len = self.len();
        if len < LEN_SLOT {
            self.0.insert_at(isa, i, key);
            self.set_len(len + 1);
        }
        len < LEN_SLOT
    }

    #[inline(always)]
    fn remove(&mut self, isa: impl Isa, i: usize) {
        let len = self.len();
        self.0.remove_at(isa, i);
        self.0.set(LEN_SLOT - 1, u128::MAX);
        self.set_len(len - 1);
    }

    fn check(&self, _: Self::Isa) -> bool {
        self.0.get(LEN_SLOT) == MAX_HIGH_WORD | self.len() as u128
            && self.0.check_padded(self.len(), LEN_SLOT)
    }
}
