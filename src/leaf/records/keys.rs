//! Columns of sorted keys.

use std::mem::offset_of;

use crate::leaf::block::Block;
use crate::leaf::contract::{Extent, Trend};
use crate::leaf::lanes::{self, WINDOW};
use crate::memory::{Pooled, Slot};
use crate::node::{Key, Keys, TOP, Wide};
use crate::simd::Isa;

/// The constants are those of a [`Leaf`](crate::leaf::Leaf).
pub(crate) trait KeyColumn<I>: Pooled + Clone {
    type Key: Key;
    const CAPACITY: usize;
    const MIN: usize;
    const SLACK: usize = 0;
    const SHARES: bool = true;
    /// Whether a key stays in its [`slot`](Self::slot) when others come and go before it.
    const IS_INDIRECT: bool = false;

    /// How many keys it holds, if they lie so far apart.
    #[inline(always)]
    fn capacity(_span: Self::Key) -> usize {
        Self::CAPACITY
    }

    fn new(isa: I, keys: &[Self::Key], extent: &Extent<Self::Key>, trend: Trend) -> Self;
    fn len(&self) -> usize;
    fn get(&self, i: usize) -> Self::Key;

    /// Where key `i` is kept, and so its value too. After `new`, that is `i`.
    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        i
    }

    #[inline(always)]
    fn may_stay_full(&self) -> bool {
        true
    }

    #[inline(always)]
    fn read(&self, _: I, index: usize, out: &mut [Self::Key]) {
        (index..).zip(out).for_each(|(i, key)| *key = self.get(i));
    }

    /// How many keys are less than `key`, and whether the next one is `key`.
    fn search(&self, isa: I, key: Self::Key) -> (usize, bool);

    /// Adds `key` at its position `i`, and says whether there was room.
    fn insert(&mut self, isa: I, i: usize, key: Self::Key) -> bool;

    fn remove(&mut self, isa: I, i: usize);
    fn check(&self, isa: I) -> bool;
}

/// A map's keys with vector nodes. Six lines of values stand beside them, so two of heads are
/// enough.
#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct InLanes(Block);

type Lanes = lanes::Lanes<WINDOW, WINDOW>;

#[allow(unsafe_code)]
// SAFETY: it is a block.
unsafe impl Pooled for InLanes {
    const TAG: usize = Block::TAG;
}

impl<I: Isa> KeyColumn<I> for InLanes {
    type Key = u64;
    const CAPACITY: usize = 48;
    const MIN: usize = 12;

    #[inline(always)]
    fn capacity(span: u64) -> usize {
        usize::from(Lanes::form_for(span).capacity).min(<Self as KeyColumn<I>>::CAPACITY)
    }

    #[inline(always)]
    fn new(isa: I, keys: &[u64], extent: &Extent, trend: Trend) -> Self {
        let mut block = Block::BLANK;
        Lanes::encode(&mut block, isa, keys, extent, trend);
        Self(block)
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn get(&self, i: usize) -> u64 {
        Lanes::key_at(&self.0, i)
    }

    #[inline(always)]
    fn read(&self, isa: I, index: usize, out: &mut [u64]) {
        Lanes::decode(&self.0, isa, index, Slot::over(out));
    }

    #[inline(always)]
    fn search(&self, isa: I, key: u64) -> (usize, bool) {
        Lanes::search(&self.0, isa, key, false)
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, i: usize, key: u64) -> bool {
        let is_full = self.0.len() >= <Self as KeyColumn<I>>::CAPACITY || Lanes::is_full(&self.0);
        let Some(probe) = Lanes::probe(&self.0, key).filter(|_| !is_full) else { return false };
        Lanes::insert(&mut self.0, isa, i, probe);
        true
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, i: usize) {
        Lanes::remove(&mut self.0, isa, i);
    }

    fn check(&self, _: I) -> bool {
        Lanes::check(&self.0)
    }
}

/// A map's keys with fusion nodes: one more such node.
#[derive(Clone)]
#[repr(C, align(32))]
pub(crate) struct InNode<S> {
    keys: S,
    len: usize,
}

#[allow(unsafe_code)]
// SAFETY: `len` is at most 16.
unsafe impl<S> Pooled for InNode<S> {
    const TAG: usize = offset_of!(Self, len);
}

impl<I: Isa, S: Keys<I> + Clone> KeyColumn<I> for InNode<S> {
    type Key = u64;
    const CAPACITY: usize = S::CAPACITY;
    const MIN: usize = S::CAPACITY * 3 / 8;
    const SLACK: usize = S::CAPACITY * 3 / 8;
    const SHARES: bool = false;
    const IS_INDIRECT: bool = S::IS_INDIRECT;

    #[inline(always)]
    fn new(isa: I, keys: &[u64], _: &Extent, _: Trend) -> Self {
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
    fn may_stay_full(&self) -> bool {
        self.keys.has_earned_a_rebuild()
    }

    #[inline(always)]
    fn search(&self, isa: I, key: u64) -> (usize, bool) {
        self.keys.search(isa, self.len, key)
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, i: usize, key: u64) -> bool {
        let has_room = self.len < S::CAPACITY;
        if has_room {
            self.keys.insert(isa, i, key);
            self.len += 1;
        }
        has_room
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, i: usize) {
        self.keys.remove(isa, i);
        self.len -= 1;
    }

    fn check(&self, isa: I) -> bool {
        self.keys.check(isa, self.len)
    }
}

/// A board's order: keys of two words, in eight lines. The last slot holds the number of the others
/// in its low word. Its high word is the greatest, so only a key with that one can be above it.
#[derive(Clone)]
#[repr(transparent)]
pub(crate) struct InPairs(Wide<32>);

const LAST: usize = 31;

#[allow(unsafe_code)]
// SAFETY: the last word is a number up to 31 with its top bit flipped, so neither half is all ones.
// `new`, `insert` and `remove` overwrite it, but each ends with `set_len`.
unsafe impl Pooled for InPairs {
    const TAG: usize = size_of::<Self>() - 8;
}

impl InPairs {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0.get(LAST) as usize
    }

    #[inline(always)]
    fn set_len(&mut self, len: usize) {
        self.0.set(LAST, TOP | len as u128);
    }
}

impl<I: Isa> KeyColumn<I> for InPairs {
    type Key = u128;
    const CAPACITY: usize = LAST;
    const MIN: usize = 10;

    #[inline(always)]
    fn new(_: I, keys: &[u128], _: &Extent<u128>, _: Trend) -> Self {
        let mut pairs = Self(Wide::of(keys));
        pairs.set_len(keys.len());
        pairs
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
    fn search(&self, isa: I, key: u128) -> (usize, bool) {
        let i = self.0.below(isa, LAST, key);
        (i, (i < self.len()) & (self.0.get(i % 32) == key))
    }

    #[inline(always)]
    fn insert(&mut self, isa: I, i: usize, key: u128) -> bool {
        let len = self.len();
        if len < LAST {
            self.0.open(isa, i, key);
            self.set_len(len + 1);
        }
        len < LAST
    }

    #[inline(always)]
    fn remove(&mut self, isa: I, i: usize) {
        let len = self.len();
        self.0.close(isa, i);
        self.0.set(LAST - 1, u128::MAX);
        self.set_len(len - 1);
    }

    fn check(&self, _: I) -> bool {
        self.0.get(LAST) == TOP | self.len() as u128 && self.0.is_sound(self.len(), LAST)
    }
}
