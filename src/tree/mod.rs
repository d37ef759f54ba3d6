//! Section 4 of the paper: a B-tree with the keys in its leaves and counts in its inner nodes.
//!
//! It is written once. A [`TreeConfig`] says how a node searches, how it counts, and what a leaf is.
//!
//! Invariants, which `check` walks:
//! - All leaves are at the same depth.
//! - An inner node knows the least key of each child but the first, *exactly*. So the floor of a
//!   key is in the leaf that the key leads to, and its ceiling is there or is a key seen on the way.
//! - An inner node has at least [`Inner::MIN_CHILDREN`] children. On the left and right edge of the tree it
//!   needs only two, which lets rising and falling keys leave full nodes behind.
//! - A leaf has at least one entry, and of two siblings side by side at most one is thin. So an
//!   outlier, or the newest keys of a run, can have a leaf to themselves anywhere in the tree.
//!
//! Each call enters code for the instruction set once, through
//! [`compiled_for`](crate::simd::compiled_for), and all on its usual path is inlined into that. The
//! rare paths are functions of their own, which enter it anew.

mod absent;
mod batch;
mod build;
mod check;
mod combine;
mod feed;
mod front;
mod inner;
mod insert;
mod merge;
mod path;
mod range;
mod records;
mod remove;
mod room;
mod row;
mod scan;
mod search;
mod size;
mod split;
mod store;
mod survey;

pub(crate) use batch::{BATCH, Query, answer_copy, answer_each};
pub(crate) use records::MapTreeConfig;

use crate::leaf::{Leaf, SetLeafOps};
use crate::memory::{Allocator, OutOfMemory};
use crate::node::{NodeCounts, NodeKeys, TreeKey};
use crate::simd::Isa;
use inner::Inner;
use size::CountMode;
use store::{Link, Store};
use survey::Hints;

/// The parts that a tree is made of.
pub(crate) trait TreeConfig: 'static {
    type Isa: Isa;
    type Key: TreeKey;
    type Keys: NodeKeys<Self::Isa, Self::Key> + Send + Sync;
    type Counts: NodeCounts<Self::Isa> + Send + Sync;
    type Leaf: Leaf<Self::Isa, Key = Self::Key> + Send + Sync;
}

/// A kind of tree for a set or a multiset.
pub(crate) trait SetTreeConfig: TreeConfig<Key = u64, Leaf: SetLeafOps<Self::Isa>> {}
impl<C: TreeConfig<Key = u64, Leaf: SetLeafOps<C::Isa>>> SetTreeConfig for C {}

pub(crate) type EntryOf<C> = <<C as TreeConfig>::Leaf as Leaf<<C as TreeConfig>::Isa>>::Entry;

/// The most keys in a tree, so that counts can be compared as signed numbers.
pub(crate) const MAX_LEN: u64 = i64::MAX as u64;

/// Why a tree could not take more keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InsertError {
    Memory,
    Limit,
}

impl From<OutOfMemory> for InsertError {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

pub(crate) struct Tree<C: TreeConfig> {
    root: Link<C>,
    /// The number of keys, copies included.
    len: u64,
    /// The number of entries. Only a multiset keeps it.
    distinct: u64,
    /// No key is greater. Removals leave it too high, which only turns `append` off for a while.
    max_key_bound: C::Key,
    /// Where the first leaf ended when the least key was last removed. A key below it is worth
    /// looking for there first.
    first_leaf_end: C::Key,
    hints: Hints,
    store: Store<C>,
    isa: C::Isa,
}

impl<C: TreeConfig> Tree<C> {
    pub(crate) fn new(isa: C::Isa, allocator: Allocator) -> Self {
        Self {
            root: Link::default(),
            len: 0,
            distinct: 0,
            max_key_bound: C::Key::ZERO,
            first_leaf_end: C::Key::ZERO,
            hints: Hints::INITIAL,
            store: Store::new(allocator),
            isa,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The number of different keys.
    #[inline(always)]
    pub(crate) fn distinct(&self) -> u64 {
        if C::Leaf::MULTI { self.distinct } else { self.len }
    }

    /// Notes that the leaves have `delta` more entries.
    #[inline(always)]
    fn adjust_distinct(&mut self, delta: i64) {
        if C::Leaf::MULTI {
            self.distinct = self.distinct.wrapping_add_signed(delta);
        }
    }

    /// The bytes held for nodes.
    pub(crate) fn node_bytes(&self) -> usize {
        self.store.bytes()
    }

    /// The number of nodes, in time that follows the pools' chunks.
    pub(crate) fn nodes(&self) -> usize {
        self.store.count()
    }

    pub(crate) fn allocator(&self) -> Allocator {
        self.store.allocator()
    }

    pub(crate) fn clear(&mut self) {
        *self = Self::new(self.isa, self.allocator());
    }
}

#[cfg(test)]
mod tests;
