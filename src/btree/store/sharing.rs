//! What a tree's writer and its snapshots each hold, so that whichever goes last frees the nodes.
//!
//! The writer owns the memory of the nodes, `M`, and uses it without synchronising. If its tree is
//! cleared, rebuilt or freed while snapshots live, that memory is *orphaned*: it moves to a place
//! that they all hold a counted reference to.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::history::{History, Token};
use crate::sys::memory::{AllocArc, Allocator, OutOfMemory};

/// The number of bytes in a container's orphaned trees. The container holds one reference to it,
/// and so does each tree that has a [`Writer`] or is orphaned.
pub(crate) type OrphanedBytes = AllocArc<AtomicUsize>;

/// The place for the memory of an orphaned tree.
struct Orphan<M, N> {
    /// The memory, the history, and the bytes that they and this struct take.
    contents: OnceLock<(M, History<N>, usize)>,
    total: OrphanedBytes,
}

impl<M, N> Drop for Orphan<M, N> {
    fn drop(&mut self) {
        if let Some(&(_, _, bytes)) = self.contents.get() {
            self.total.fetch_sub(bytes, Ordering::Relaxed);
        }
    }
}

/// A snapshot's claim on its nodes. Dropping it releases the snapshot, and never waits.
pub(super) struct Lease<M, N> {
    token: Token,
    _orphan: AllocArc<Orphan<M, N>>,
}

impl<M, N> Lease<M, N> {
    /// The size of the tree's nodes when the snapshot was taken.
    pub(super) fn node_bytes(&self) -> usize {
        *self.token
    }
}

/// The state of a tree that has snapshots, or has yet to reclaim what they kept.
pub(super) struct Writer<M, N> {
    pub(super) history: History<N>,
    orphan: AllocArc<Orphan<M, N>>,
}

impl<M, N: Copy + PartialEq> Writer<M, N> {
    pub(super) fn new(allocator: Allocator, total: &OrphanedBytes) -> Result<Self, OutOfMemory> {
        let orphan = Orphan { contents: OnceLock::new(), total: total.clone() };
        Ok(Self { history: History::new(allocator), orphan: AllocArc::new(allocator, orphan)? })
    }

    /// The bytes that it has allocated.
    pub(super) fn bytes(&self) -> usize {
        self.history.bytes() + AllocArc::<Orphan<M, N>>::BYTES
    }

    /// Records a snapshot, as [`History::add`] does.
    pub(super) fn lease(&mut self, root: N, node_bytes: usize) -> Result<Lease<M, N>, OutOfMemory> {
        Ok(Lease { token: self.history.add(root, node_bytes)?, _orphan: self.orphan.clone() })
    }

    /// Tells the history if the last snapshot has been released. From then on no update copies a
    /// node, so removal needs no memory.
    pub(super) fn notice_last_release(&mut self) {
        if self.orphan.is_unique() {
            self.history.release_all();
        }
    }

    /// Leaves `memory`, which takes `bytes`, to the snapshots. If none lives, it is freed at once.
    /// The writer must not be used again.
    pub(super) fn orphan(&mut self, memory: M, bytes: usize) {
        let (bytes, empty) = (bytes + self.bytes(), History::new(self.history.allocator()));
        let history = std::mem::replace(&mut self.history, empty);
        self.orphan.total.fetch_add(bytes, Ordering::Relaxed);
        assert!(self.orphan.contents.set((memory, history, bytes)).is_ok());
    }
}
