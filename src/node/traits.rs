//! The two halves of a node: a few sorted keys, and a count for each child.
//!
//! Inner nodes and unpacked leaves are built from these traits. This module implements them with
//! vector compares; `fusion` implements them as the paper does.

use super::tree_key::TreeKey;

/// The largest [`NodeKeys::CAPACITY`].
pub(crate) const MAX_CAPACITY: usize = 16;

/// The largest total that, with one more, still fits a signed 32-bit lane.
pub(crate) const MAX_32_BIT_TOTAL: u64 = i32::MAX as u64 - 1;

/// A sorted set of at most `CAPACITY` keys, with every operation but `new` in constant time.
pub(crate) trait NodeKeys<I, X: TreeKey = u64>: Sized {
    const CAPACITY: usize;
    /// Whether the keys lie in no order, behind an index.
    const IS_INDIRECT: bool = false;
    /// An array of `CAPACITY` values.
    type Array<T: Default>: Default + AsRef<[T]> + AsMut<[T]>;

    /// `keys` must be strictly ascending.
    fn new(isa: I, keys: &[X]) -> Self;

    /// How many keys are less than `x`.
    fn rank(&self, isa: I, x: X) -> usize;

    /// The number of keys, if the node has room to keep it.
    #[inline(always)]
    fn known_len(&self) -> Option<usize> {
        None
    }

    /// Where the key of rank `i` is kept. If `IS_INDIRECT`, it stays there until it is removed.
    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        i
    }

    /// Whether the keys inserted since `new` pay for another, which takes O(`CAPACITY`) time.
    #[inline(always)]
    fn can_amortise_rebuild(&self) -> bool {
        true
    }

    /// The key of rank `i`. From the number of keys up to `CAPACITY - 1`, `X::MAX`.
    fn select(&self, i: usize) -> X;

    /// The rank of `x` among the `len` keys, and whether it is one of them.
    #[inline(always)]
    fn search(&self, isa: I, len: usize, x: X) -> (usize, bool) {
        let i = self.rank(isa, x);
        (i, (i < len) & (self.select(i % Self::CAPACITY) == x))
    }

    /// Adds `x`, which is absent, has rank `i`, and fits.
    fn insert(&mut self, isa: I, i: usize, x: X);

    /// Removes the key of rank `i`.
    fn remove(&mut self, isa: I, i: usize);

    /// Changes the key of rank `i` to `x`, which has the same rank among the others.
    #[inline(always)]
    fn replace(&mut self, isa: I, i: usize, x: X)
    where
        I: Copy,
    {
        self.remove(isa, i);
        self.insert(isa, i, x);
    }

    /// Whether this is a sound node of `len` keys.
    fn check(&self, isa: I, len: usize) -> bool;
}

/// The prefix sums of the *weights* of a node's slots: how many keys each child holds, or how
/// many copies each key has. Unused slots weigh nothing.
pub(crate) trait NodeCounts<I>: Sized {
    /// Whether a slot can weigh more than one.
    const WEIGHTED: bool = true;

    fn new(weights: &[u64]) -> Self;

    /// The weight of slots `0..=i`, where `i` is taken modulo the capacity.
    fn weight_through(&self, i: usize) -> u64;

    /// The slot that holds `rank`, which must be less than the total weight.
    fn find(&self, isa: I, rank: u64) -> usize;

    /// Changes the weight of slot `i`. It takes constant time if `delta` is 1 or -1.
    fn add(&mut self, isa: I, i: usize, delta: i64);

    /// Makes two slots of slot `i`, the first of weight `first`. The last slot must be unused.
    fn split(&mut self, isa: I, i: usize, first: u64);

    /// Makes one slot of slots `i` and `i + 1`. If `i` is the last slot, it must weigh nothing.
    fn join(&mut self, isa: I, i: usize);

    /// Whether the parts that only speed up the others agree with them.
    fn check(&self) -> bool {
        true
    }

    /// The weight of the slots before `i`: the paper's `N[i]`. `i` may be the capacity.
    #[inline(always)]
    fn weight_before(&self, i: usize) -> u64 {
        // Given a condition instead of a mask, the compiler would branch round the load.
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

    /// `before` for a slot, in a node whose total is at most [`MAX_32_BIT_TOTAL`].
    #[inline(always)]
    fn weight_before_32(&self, i: usize) -> u64 {
        self.weight_before(i)
    }

    /// `find`, likewise.
    #[inline(always)]
    fn find_32(&self, isa: I, rank: u64) -> usize {
        self.find(isa, rank)
    }

    /// `add`, likewise, if the total stays within 31 bits.
    #[inline(always)]
    fn add_32(&mut self, isa: I, i: usize, delta: i64) {
        self.add(isa, i, delta);
    }
}

/// The counts of a set's leaf, where every key weighs one, so nothing needs storing.
#[derive(Clone)]
pub(crate) struct UnitCounts;

impl<I> NodeCounts<I> for UnitCounts {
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
    fn find(&self, _: I, rank: u64) -> usize {
        rank as usize
    }

    fn add(&mut self, _: I, _: usize, _: i64) {}
    fn split(&mut self, _: I, _: usize, _: u64) {}
    fn join(&mut self, _: I, _: usize) {}
}

/// The first index of `range` from which `holds` is true, or its end.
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

/// The running totals of `weights`, with the last repeated to fill the array.
#[inline(always)]
pub(crate) fn prefix_sums<const N: usize>(weights: &[u64]) -> [i64; N] {
    let mut total = 0;
    std::array::from_fn(|i| {
        total += weights.get(i).map_or(0, |&weight| weight as i64);
        total
    })
}
