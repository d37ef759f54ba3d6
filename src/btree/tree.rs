//! The fields of a tree, and the methods that visit no node.

use super::config::TreeConfig;
use super::hints::Hints;
use super::store::{Link, Store};
use crate::error::Error;
use crate::leaf::Leaf;
use crate::node::TreeKey;
use crate::sys::memory::{Allocator, OutOfMemory};

/// The most keys in a tree, copies included. It lets counts be compared as signed numbers.
pub(crate) const MAX_LEN: u64 = i64::MAX as u64;

/// Why a tree could not take more keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InsertError {
    /// An allocation failed.
    Memory,
    /// The length would exceed [`MAX_LEN`].
    Limit,
}

impl From<OutOfMemory> for InsertError {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl From<InsertError> for Error {
    fn from(error: InsertError) -> Self {
        match error {
            InsertError::Memory => Self::Memory,
            InsertError::Limit => Self::Limit,
        }
    }
}

/// A counted B-tree. The module's documentation lists its invariants.
pub(crate) struct Tree<C: TreeConfig> {
    /// An empty tree has no root node.
    pub(super) root: Link<C>,
    /// The number of keys, copies included.
    pub(super) len: u64,
    /// The number of distinct keys. Only a multiset keeps it up to date.
    pub(super) distinct: u64,
    /// An upper bound on the keys, so that an insert can tell when it may append without a search.
    /// Removals can leave it too high, which only disables that shortcut for a while.
    pub(super) max_key_bound: C::Key,
    /// The least key of the second leaf, as of the last time that the tree's least key was removed.
    /// It may be stale, and only decides whether to try the shortcuts of `first_leaf.rs`.
    pub(super) first_leaf_end: C::Key,
    pub(super) hints: Hints,
    /// The memory of the nodes.
    pub(super) store: Store<C>,
    pub(super) isa: C::Isa,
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
            store: Store::new(isa, allocator),
            isa,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The number of distinct keys.
    #[inline(always)]
    pub(crate) fn distinct(&self) -> u64 {
        if C::Leaf::MULTI { self.distinct } else { self.len }
    }

    /// Records that the number of entries in the leaves has changed by `delta`.
    #[inline(always)]
    pub(super) fn adjust_distinct(&mut self, delta: i64) {
        if C::Leaf::MULTI {
            self.distinct = self.distinct.wrapping_add_signed(delta);
        }
    }

    /// The size of the pools that hold the nodes, unused slots included.
    pub(crate) fn node_bytes(&self) -> usize {
        self.store.node_bytes()
    }

    /// The bytes that the tree has allocated, for its snapshots too. A snapshot has allocated none.
    pub(crate) fn allocated_bytes(&self) -> usize {
        self.store.allocated_bytes()
    }

    /// Whether a snapshot was alive at the last call of [`reclaim`](Self::reclaim), or has been
    /// taken since.
    pub(crate) fn has_snapshots(&self) -> bool {
        self.store.has_snapshots()
    }

    #[cfg(test)]
    pub(crate) fn nodes(&self) -> usize {
        self.store.count().expect("it is not a snapshot")
    }

    pub(crate) fn allocator(&self) -> Allocator {
        self.store.allocator()
    }

    #[inline(never)]
    pub(crate) fn clear(&mut self) {
        *self = Self::new(self.isa, self.allocator());
    }
}

impl<C: TreeConfig> Drop for Tree<C> {
    fn drop(&mut self) {
        self.store.drop_tree(std::mem::take(&mut self.root));
    }
}
