//! Section 4 of the paper: a B-tree with the keys in its leaves and counts in its inner nodes.
//!
//! It is written once. A [`Kind`] says how a node searches, how it counts, and what a leaf is.
//!
//! Invariants, which `check` walks:
//! - All leaves are at the same depth.
//! - An inner node knows the least key of each child but the first, *exactly*. So the floor of a
//!   key is in the leaf that the key leads to, and its ceiling is there or is a key seen on the way.
//! - An inner node has at least [`Inner::MIN`] children. On the left and right edge of the tree it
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

pub(crate) use batch::{BATCH, Query, answer_batch, answer_each};
pub(crate) use records::RecordKind;

use crate::leaf::{Leaf, SetLeaf};
use crate::memory::{Allocator, NoMemory};
use crate::node::{Counts, Key, Keys};
use crate::simd::Isa;
use inner::Inner;
use size::Size;
use store::{Link, Store};
use survey::Survey;

/// The parts that a tree is made of.
pub(crate) trait Kind: 'static {
    type Isa: Isa;
    type Key: Key;
    type Keys: Keys<Self::Isa, Self::Key> + Send + Sync;
    type Counts: Counts<Self::Isa> + Send + Sync;
    type Leaf: Leaf<Self::Isa, Key = Self::Key> + Send + Sync;
}

/// A kind of tree for a set or a multiset.
pub(crate) trait SetKind: Kind<Key = u64, Leaf: SetLeaf<Self::Isa>> {}
impl<K: Kind<Key = u64, Leaf: SetLeaf<K::Isa>>> SetKind for K {}

pub(crate) type EntryOf<K> = <<K as Kind>::Leaf as Leaf<<K as Kind>::Isa>>::Entry;

/// The most keys in a tree, so that counts can be compared as signed numbers.
pub(crate) const MAX_LEN: u64 = i64::MAX as u64;

/// Why a tree could not take more keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Full {
    Memory,
    Limit,
}

impl From<NoMemory> for Full {
    fn from(_: NoMemory) -> Self {
        Self::Memory
    }
}

pub(crate) struct Tree<K: Kind> {
    root: Link<K>,
    /// The number of keys, copies included.
    len: u64,
    /// The number of entries. Only a multiset keeps it.
    distinct: u64,
    /// No key is greater. Removals leave it too high, which only turns `append` off for a while.
    bound: K::Key,
    /// Where the first leaf ended when the least key was last removed. A key below it is worth
    /// looking for there first.
    front: K::Key,
    survey: Survey,
    store: Store<K>,
    isa: K::Isa,
}

impl<K: Kind> Tree<K> {
    pub(crate) fn new(isa: K::Isa, allocator: Allocator) -> Self {
        Self {
            root: Link::default(),
            len: 0,
            distinct: 0,
            bound: K::Key::ZERO,
            front: K::Key::ZERO,
            survey: Survey::FIRST,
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
        if K::Leaf::MULTI { self.distinct } else { self.len }
    }

    /// Notes that the leaves have `delta` more entries.
    #[inline(always)]
    fn count_entries(&mut self, delta: i64) {
        if K::Leaf::MULTI {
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
