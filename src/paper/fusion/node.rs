//! Section 3.1: the dynamic fusion node, which searches by matching with don't-cares.
//!
//! Picture the compressed binary trie of the keys. The path to a key branches at a few bit
//! positions, and the key *cares* only about those. Row `i` of two bit matrices spells the path to
//! the key of rank `i`, with one column for each position at which any path branches: `FREE` marks
//! the don't-cares, and `BRANCH` has the other bits. Unused rows and columns are zero in both.
//!
//! Search, insert and delete are each a fixed sequence of word operations.

use std::hint::select_unpredictable;

use super::bits::{low, msb};
use super::compress::Compressor;
use super::key_slots::KeySlots;
use crate::node::{MAX_CAPACITY, NodeKeys};
use crate::sys::simd::{BitMatrix, Isa, IsaChoice, compiled_for};
use crate::sys::work::Work;

/// A node of up to `W::K` keys, with bit matrices of type `W` and the key compression `C`.
#[derive(Clone)]
#[repr(C)]
pub(crate) struct FusionNode<I, W: BitMatrix<I>, C> {
    pub(super) branch: W,
    pub(super) free: W,
    pub(super) compressor: C,
    slots: KeySlots<W::Array<u64>>,
    isa: I,
}

impl<I: Isa, W: BitMatrix<I>, C: Compressor<I>> FusionNode<I, W, C> {
    /// The paper's `match`: the rank of the key at which a search of the trie for the compressed
    /// key `c` ends. With its don't-cares filled in from `c`, that key's row equals `c`, and the
    /// rows are still sorted.
    #[inline(always)]
    fn matching(&self, isa: I, c: u16) -> usize {
        let c = W::repeat(isa, c);
        (self.branch | (c & self.free)).rows_below(c, self.slots.len())
    }

    /// A mask of the rows `i0..i1` whose paths agree with `c` from column `h` up. Its ends are
    /// found by the searches that always turn left, and always turn right, below that column.
    #[inline(always)]
    fn subtree(&self, isa: I, c: u16, h: u32) -> W {
        let i0 = self.matching(isa, c & !columns(h));
        let i1 = self.matching(isa, c | columns(h)) + 1;
        W::rows(isa, i1) & !W::rows(isa, i0)
    }

    /// Applies one change to both matrices.
    #[inline(always)]
    fn both(&mut self, change: impl Fn(W) -> W) {
        (self.branch, self.free) = (change(self.branch), change(self.free));
    }

    /// Makes position `j` significant, by inserting column `h` filled with don't-cares.
    #[inline(always)]
    fn add_column(&mut self, isa: I, j: u32, h: u32) {
        self.compressor.add(j);
        let kept = W::repeat(isa, columns(h));
        self.both(
            #[inline(always)]
            |x| (x & kept) | (x & !kept).columns_up(),
        );
        self.free = self.free | (W::repeat(isa, 1 << h) & W::rows(isa, self.slots.len()));
    }

    /// Makes position `j` insignificant, by removing its column `h`.
    #[inline(always)]
    fn remove_column(&mut self, isa: I, j: u32, h: u32) {
        self.compressor.remove(j);
        let (kept, moved) = (W::repeat(isa, columns(h)), !W::repeat(isa, columns(h + 1)));
        self.both(
            #[inline(always)]
            |x| (x & kept) | (x & moved).columns_down(),
        );
    }

    fn insert_key(&mut self, r: usize, x: u64) {
        let isa = self.isa;
        compiled_for!(isa, {
            if self.slots.len() > 0 {
                // `x` leaves the path to its match `y` at position `j`, which is column `h`.
                let i = self.matching(isa, self.compressor.compress(isa, x));
                let j = msb(x ^ self.slots.select(i));
                let h = self.compressor.column(j);
                if self.compressor.significant() >> j & 1 == 0 {
                    self.add_column(isa, j, h);
                }

                // The row of `x`: `y`'s above the new branch node, its own bit, then don't-cares.
                let x_bit = (x >> j & 1) as u16;
                let branch_row = (self.branch.row(i) & !columns(h + 1)) | x_bit << h;
                let free_row = (self.free.row(i) & !columns(h + 1)) | columns(h);

                // The keys on the other side of the new branch node now care about column `h`.
                let others = self.subtree(isa, branch_row, h);
                self.free = self.free & !(others & W::repeat(isa, 1 << h));
                self.branch = self.branch | (others & W::repeat(isa, (1 - x_bit) << h));

                let kept = W::rows(isa, r);
                let row_r = W::rows(isa, r + 1) & !kept;
                self.both(
                    #[inline(always)]
                    |x| (x & kept) | (x & !kept).rows_up(),
                );
                self.branch = self.branch | (row_r & W::repeat(isa, branch_row));
                self.free = self.free | (row_r & W::repeat(isa, free_row));
            }
            self.slots.insert(r, x);
        })
    }

    /// The paper says only that a deletion inverts an insertion. These are the steps.
    fn remove_key(&mut self, r: usize) {
        let isa = self.isa;
        compiled_for!(isa, {
            if self.slots.len() > 1 {
                // The key's parent in the trie is its lowest branch node: column `h`, position `j`.
                let path = self.branch.row(r);
                let h = self.free.row(r).trailing_ones();
                let neighbour = if path >> h & 1 == 1 { r - 1 } else { r + 1 };
                let j = msb(self.slots.select(r) ^ self.slots.select(neighbour));

                // The keys below the parent stop caring about its column.
                let column = W::repeat(isa, 1 << h);
                let cells = self.subtree(isa, path, h + 1) & column;
                (self.branch, self.free) = (self.branch & !cells, self.free | cells);

                let kept = W::rows(isa, r);
                self.both(
                    #[inline(always)]
                    |x| (x & kept) | (x.rows_down() & !kept),
                );
                // Every branch node has a right side, so a column without ones has no branch nodes.
                if (self.branch & column).is_zero() {
                    self.remove_column(isa, j, h);
                }
            }
            self.slots.remove(r);
        })
    }
}

/// Any type of [`FusionNode`]. These are the methods that it has beyond those of other nodes.
pub(crate) trait FusionKeys: NodeKeys + Clone + Send + Sync + 'static {
    /// A node without keys. Unlike `new`, it builds no matrix.
    fn empty(isa: Self::Isa) -> Self;

    fn len(&self) -> usize;

    /// `select`, for a rank that the node has.
    fn key(&self, i: usize) -> u64;

    /// The rank of the key in `slot`, unless the slot is free.
    fn rank_of_slot(&self, slot: usize) -> Option<usize>;
}

impl<I: IsaChoice, W: BitMatrix<I>, C: Compressor<I>> FusionKeys for FusionNode<I, W, C>
where
    Self: Clone + Send + Sync + 'static,
{
    #[inline(always)]
    fn empty(isa: I) -> Self {
        compiled_for!(isa, {
            let zero = W::repeat(isa, 0);
            let (compressor, slots) = (C::default(), KeySlots::new(&[]));
            Self { branch: zero, free: zero, compressor, slots, isa }
        })
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    fn key(&self, i: usize) -> u64 {
        self.slots.select(i)
    }

    #[inline(always)]
    fn rank_of_slot(&self, slot: usize) -> Option<usize> {
        self.slots.rank_of_slot(slot)
    }
}

/// A row with ones in its first `h` columns.
#[inline(always)]
fn columns(h: u32) -> u16 {
    low(h) as u16
}

impl<I: IsaChoice, W: BitMatrix<I>, C: Compressor<I>> NodeKeys for FusionNode<I, W, C> {
    type Isa = I;
    const CAPACITY: usize = W::K;
    const IS_INDIRECT: bool = true;
    type Array<T: Default> = W::Array<T>;

    /// Builds the matrices in O(k), for the nodes that a split, a merge or a bulk load makes.
    fn new(isa: I, keys: &[u64]) -> Self {
        Work::Rebuild.record(1);
        compiled_for!(isa, {
            // The trie's branch nodes lie between neighbouring keys.
            let branch_position = |i: usize| msb(keys[i] ^ keys[i + 1]);
            let gaps = 0..keys.len().saturating_sub(1);
            let mut positions = gaps.clone().fold(0u64, |set, i| set | 1 << branch_position(i));
            let used = columns(positions.count_ones());
            let mut compressor = C::default();
            while positions != 0 {
                compressor.add(positions.trailing_zeros());
                positions &= positions - 1;
            }

            // A key follows its neighbour's path down to their branch node, and there turns the
            // other way.
            let follow = |path: u16, gap: usize| {
                let h = compressor.column(branch_position(gap));
                (path & !columns(h)) | 1 << h
            };
            let (mut right_turns, mut free) = ([0; MAX_CAPACITY], [0; MAX_CAPACITY]);
            for i in gaps.clone() {
                right_turns[i + 1] = follow(right_turns[i], i);
            }
            let mut left_turns = 0;
            for i in (0..keys.len()).rev() {
                if gaps.contains(&i) {
                    left_turns = follow(left_turns, i);
                }
                free[i] = used & !(right_turns[i] | left_turns);
            }
            let (branch, free) = (W::from_rows(isa, &right_turns), W::from_rows(isa, &free));
            Self { branch, free, compressor, slots: KeySlots::new(keys), isa }
        })
    }

    #[inline(always)]
    fn known_len(&self) -> Option<usize> {
        Some(self.slots.len())
    }

    #[inline(always)]
    fn rank(&self, isa: impl Isa, x: u64) -> usize {
        self.search(isa, self.slots.len(), x).0
    }

    /// Observation 2: the first match finds the key `y` that shares the longest prefix with `x`,
    /// and the second finds the end, on `x`'s side, of the subtree that `x` branches off from.
    ///
    /// A row matches if it equals the compressed key wherever it cares. The rows of the subtree are
    /// those that match above position `j`, so the key is compressed only once.
    #[inline(always)]
    fn search(&self, _: impl Isa, _: usize, x: u64) -> (usize, bool) {
        Work::Search.record(1);
        let (isa, len) = (self.isa, self.slots.len());
        let cared = W::repeat(isa, self.compressor.compress(isa, x)) & !self.free;
        // In an empty node `y` is stale, and the subtree is `0..0`.
        let y = self.slots.select(cared.equal_rows(self.branch, len).start % W::K);
        let j = msb((x ^ y) | 1);
        let above = W::repeat(isa, !columns(self.compressor.column(j)));
        let subtree = (cared & above).equal_rows(self.branch & above, len);
        (select_unpredictable(x > y, subtree.end, subtree.start), (x == y) & (len > 0))
    }

    #[inline(always)]
    fn slot(&self, i: usize) -> usize {
        self.slots.slot(i)
    }

    #[inline(always)]
    fn can_amortise_rebuild(&self) -> bool {
        self.slots.len() >= self.slots.initial_len() + W::K * 3 / 8
    }

    #[inline(always)]
    fn select(&self, i: usize) -> u64 {
        select_unpredictable(i < self.slots.len(), self.slots.select(i), u64::MAX)
    }

    #[inline(always)]
    fn insert(&mut self, _: impl Isa, r: usize, x: u64) {
        self.insert_key(r, x);
    }

    #[inline(always)]
    fn remove(&mut self, _: impl Isa, r: usize) {
        self.remove_key(r);
    }

    /// Whether the matrices and the compression equal those of a node built from scratch.
    #[inline(never)]
    fn check(&self, isa: I, len: usize) -> bool {
        let keys: [u64; MAX_CAPACITY] = std::array::from_fn(|i| self.slots.select(i));
        let keys = &keys[..len];
        if !(self.slots.len() == len && self.slots.check() && keys.is_sorted_by(|a, b| a < b)) {
            return false;
        }
        let fresh = Self::new(isa, keys);
        let same_row =
            |i| self.branch.row(i) == fresh.branch.row(i) && self.free.row(i) == fresh.free.row(i);
        let compresses_alike =
            |&x| self.compressor.compress(isa, x) == fresh.compressor.compress(isa, x);
        self.compressor.significant() == fresh.compressor.significant()
            && (0..W::K).all(same_row)
            && keys.iter().all(compresses_alike)
    }
}
