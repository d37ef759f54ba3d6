//! The traits for the keys and the counts of a node, and two helpers for implementing them.

use super::tree_key::TreeKey;
use crate::sys::simd::{Isa, IsaChoice};

/// The largest [`NodeKeys::CAPACITY`] of any node.
pub(crate) const MAX_CAPACITY: usize = 16;

/// The largest total weight for which 32-bit counts are used. One more still fits an `i32`, so an
/// insert can count its key before it knows whether the key is new.
pub(crate) const MAX_32_BIT_TOTAL: u64 = i32::MAX as u64 - 1;

/// A sorted set of at most `CAPACITY` keys of type `X`. Every operation but `new` and `check` takes
/// constant time.
pub(crate) trait NodeKeys<X: TreeKey = u64>: Sized {
    /// The instruction set that the node needs, or `Backend` if it runs on any.
    type Isa: IsaChoice;
    const CAPACITY: usize;
    /// Whether the keys are stored in no order, with a separate index that sorts them.
    const IS_INDIRECT: bool = false;
    /// An array of `CAPACITY` elements.
    type Array<T: Default>: Default + AsRef<[T]> + AsMut<[T]>;

    /// Makes a node of `keys`, which must be strictly ascending.
    fn new(isa: Self::Isa, keys: &[X]) -> Self;

    /// The number of keys less than `x`.
    fn rank(&self, isa: impl Isa, x: X) -> usize;

    /// The number of keys, if this type of node stores it.
    #[inline(always)]
    fn known_len(&self) -> Option<usize> {
        None
    }

    /// The slot that stores the key of rank `i`. If `IS_INDIRECT`, a key never changes its slot.
    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        i
    }

    /// Whether enough keys have been inserted since `new` to pay for rebuilding the node, which
    /// takes O(`CAPACITY`) time.
    #[inline(always)]
    fn can_amortise_rebuild(&self) -> bool {
        true
    }

    /// The key of rank `i`. If the node has no such key and `i < CAPACITY`, it is `X::MAX`.
    fn select(&self, i: usize) -> X;

    /// The rank of `x` in a node of `len` keys, and whether `x` is one of them.
    #[inline(always)]
    fn search(&self, isa: impl Isa, len: usize, x: X) -> (usize, bool) {
        let i = self.rank(isa, x);
        (i, (i < len) & (self.select(i % Self::CAPACITY) == x))
    }

    /// Inserts `x` at rank `i`. It must be absent, and the node must not be full.
    fn insert(&mut self, isa: impl Isa, i: usize, x: X);

    /// Removes the key of rank `i`.
    fn remove(&mut self, isa: impl Isa, i: usize);

    /// Replaces the key of rank `i` with `x`, which must sort to the same position.
    #[inline(always)]
    fn replace(&mut self, isa: impl Isa, i: usize, x: X) {
        self.remove(isa, i);
        self.insert(isa, i, x);
    }

    /// Whether this is a valid node of `len` keys.
    fn check(&self, isa: Self::Isa, len: usize) -> bool;
}

/// The *weights* of a node's slots, stored as prefix sums. A weight is the number of keys below a
/// child, or the number of copies of a key. Unused slots have weight 0.
pub(crate) trait NodeCounts: Sized {
    /// Whether the methods whose names end in `_32` are faster than the others.
    const HAS_32_BIT_MODE: bool = false;
    /// Whether a slot can have a weight above 1.
    const WEIGHTED: bool = true;

    fn new(weights: &[u64]) -> Self;

    /// The total weight of slots `0..=i`, where `i` is taken modulo the capacity.
    fn weight_through(&self, i: usize) -> u64;

    /// The slot that holds `rank`, which must be less than the total weight.
    fn find(&self, isa: impl Isa, rank: u64) -> usize;

    /// Adds `delta` to the weight of slot `i`. It takes constant time if `delta` is 1 or -1.
    fn add(&mut self, isa: impl Isa, i: usize, delta: i64);

    /// Splits slot `i` in two, the first of which gets the weight `first`. The last slot must be
    /// unused.
    fn split(&mut self, isa: impl Isa, i: usize, first: u64);

    /// Joins slots `i` and `i + 1` into one. If `i` is the last slot, its weight must be 0.
    fn join(&mut self, isa: impl Isa, i: usize);

    /// Whether any auxiliary data agrees with the weights.
    fn check(&self) -> bool {
        true
    }

    /// The total weight of the slots before `i`: the paper's `N[i]`. `i` may equal the capacity.
    #[inline(always)]
    fn weight_before(&self, i: usize) -> u64 {
        // If this were a condition rather than a mask, the compiler would branch around the load.
        static UNLESS_FIRST: [u64; 32] = {
            let mut masks = [u64::MAX; 32];
            masks[0] = 0;
            masks
        };
        self.weight_through(i.wrapping_sub(1)) & UNLESS_FIRST[i % 32]
    }

    #[inline(always)]
    fn weight(&self, i: usize) -> u64 {
        self.weight_through(i) - self.weight_before(i)
    }

    /// `weight_before`, for `i` below the capacity and a total of at most [`MAX_32_BIT_TOTAL`].
    #[inline(always)]
    fn weight_before_32(&self, i: usize) -> u64 {
        self.weight_before(i)
    }

    /// `find`, for a total of at most [`MAX_32_BIT_TOTAL`].
    #[inline(always)]
    fn find_32(&self, isa: impl Isa, rank: u64) -> usize {
        self.find(isa, rank)
    }

    /// `add`, for a total that fits 31 bits both before and after.
    #[inline(always)]
    fn add_32(&mut self, isa: impl Isa, i: usize, delta: i64) {
        self.add(isa, i, delta);
    }
}

/// The counts of a plain set's leaf. Every key has weight 1, so nothing is stored.
#[derive(Clone)]
pub(crate) struct UnitCounts;

impl NodeCounts for UnitCounts {
    const WEIGHTED: bool = false;

    fn new(_: &[u64]) -> Self {
        Self
    }

    #[inline(always)]
    fn weight_through(&self, i: usize) -> u64 {
        i as u64 + 1
    }

    #[inline(always)]
    fn weight_before(&self, i: usize) -> u64 {
        i as u64
    }

    #[inline(always)]
    fn find(&self, _: impl Isa, rank: u64) -> usize {
        rank as usize
    }

    fn add(&mut self, _: impl Isa, _: usize, _: i64) {}
    fn split(&mut self, _: impl Isa, _: usize, _: u64) {}
    fn join(&mut self, _: impl Isa, _: usize) {}
}

/// Binary search: the first index in `range` for which `holds` is true, or the end of the range.
/// `holds` must be false up to some index, and true from there on.
#[inline(always)]
pub(crate) fn first_index_where(
    range: std::ops::Range<usize>,
    holds: impl Fn(usize) -> bool,
) -> usize {
    let (mut start, mut len) = (range.start, range.len());
    while len > 0 {
        let half = len / 2;
        start = std::hint::select_unpredictable(holds(start + half), start, start + len - half);
        len = half;
    }
    start
}

/// The inclusive prefix sums of `weights`, with the last one repeated to fill the array.
#[inline(always)]
pub(crate) fn prefix_sums<const N: usize>(weights: &[u64]) -> [i64; N] {
    let mut total = 0;
    std::array::from_fn(|i| {
        total += weights.get(i).map_or(0, |&weight| weight as i64);
        total
    })
}
