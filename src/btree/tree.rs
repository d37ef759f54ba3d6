//! The tree itself: its fields, and the calls that visit no node.

use super::config::TreeConfig;
use super::hints::Hints;
use super::link::Link;
use super::store::Store;
use crate::error::Error;
use crate::leaf::Leaf;
use crate::node::TreeKey;
use crate::sys::memory::{Allocator, OutOfMemory};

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

impl From<InsertError> for Error {
    fn from(error: InsertError) -> Self {
        match error {
            InsertError::Memory => Self::Memory,
            InsertError::Limit => Self::Limit,
        }
    }
}

pub(crate) struct Tree<C: TreeConfig> {
    pub(super) root: Link<C>,
    /// The number of keys, copies included.
    pub(super) len: u64,
    /// The number of entries. Only a multiset keeps it.
    pub(super) distinct: u64,
    /// No key is greater. Removals leave it too high, which only turns `append` off for a while.
    pub(super) max_key_bound: C::Key,
    /// Where the first leaf ended when the least key was last removed. A key below it is worth
    /// looking for there first.
    pub(super) first_leaf_end: C::Key,
    pub(super) hints: Hints,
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
    pub(super) fn adjust_distinct(&mut self, delta: i64) {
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
