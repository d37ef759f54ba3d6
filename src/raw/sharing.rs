//! Snapshots of whole containers, and the step that every update takes because of them.

use std::sync::atomic::Ordering;

use crate::btree::OrphanedBytes;
use crate::error::Error;
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};
use crate::sys::simd::out_of_line;

/// A container's tie to its snapshots. It is `Some` in each snapshot, and in the container from its
/// first snapshot until all that they kept has been given back. The reference count tells when that
/// is, because each snapshot holds a reference, and so does each tree that still keeps anything for
/// one. A view has one too, so that a single test tells that a container is neither shared nor
/// read-only.
pub(crate) type Sharing = Option<OrphanedBytes>;

pub(super) fn new_sharing(allocator: Allocator) -> Result<OrphanedBytes, OutOfMemory> {
    OrphanedBytes::new(allocator, 0.into())
}

/// A set, a map or a board, as something to take snapshots of. A snapshot has the type of its
/// container, and must never be changed.
pub(crate) trait Shareable: HasAllocator + Sized {
    fn sharing(&self) -> &Sharing;
    fn sharing_mut(&mut self) -> &mut Sharing;

    /// Whether its version is that of a value that never changes.
    fn is_constant(&self) -> bool;

    /// The bytes that this struct and its present trees have allocated.
    fn allocated_bytes(&self) -> usize;

    /// Makes a constant container that shares this one's trees or copies its arrays, and has a
    /// clone of `orphaned_bytes`.
    fn share_trees(&mut self, orphaned_bytes: &OrphanedBytes) -> Result<Self, Error>;

    /// Calls [`Tree::reclaim`](crate::btree::Tree::reclaim) on each tree.
    fn reclaim_trees(&mut self);

    /// Calls [`Tree::reserve`](crate::btree::Tree::reserve) on each tree.
    fn reserve_trees(&mut self, key: Option<u64>) -> Result<(), OutOfMemory>;

    /// Whether updates may meet nodes that snapshots share.
    #[inline(always)]
    fn shares_nodes(&self) -> bool {
        self.sharing().is_some()
    }

    /// Whether it is a snapshot or a view. The first test is redundant, but lets the compiler drop
    /// both where it knows its result.
    #[inline(always)]
    fn is_read_only(&self) -> bool {
        self.shares_nodes() && self.is_constant()
    }

    /// The bytes that the allocator has handed out for this container and for what its snapshots
    /// keep. A snapshot counts only its handle, and its copy of an array.
    fn memory_usage(&self) -> usize {
        let orphaned = self.sharing().as_ref().filter(|_| !self.is_constant());
        self.allocated_bytes()
            + orphaned.map_or(0, |bytes| OrphanedBytes::BYTES + bytes.load(Ordering::Relaxed))
    }

    /// Takes a snapshot in constant time.
    fn snapshot(&mut self) -> Result<Boxed<Self>, Error> {
        let orphaned_bytes = match self.sharing() {
            Some(bytes) => bytes.clone(),
            None => new_sharing(self.allocator())?,
        };
        let snapshot = self.share_trees(&orphaned_bytes).and_then(|raw| Ok(Boxed::new(raw)?));
        *self.sharing_mut() = Some(orphaned_bytes);
        snapshot.inspect_err(|_| self.reclaim())
    }

    /// Gives back some of the memory that released snapshots kept.
    #[inline(always)]
    fn reclaim(&mut self) {
        if self.shares_nodes() {
            self.reclaim_trees();
            // No tree needs `reclaim` or `reserve` once it has dropped its reference.
            self.sharing_mut().take_if(|bytes| bytes.is_unique());
        }
    }

    /// The first step of an update of one key or member, which a pop does not know yet. Returns
    /// whether to go on with it, and then has reserved the memory for copying shared nodes.
    /// `would_change` is asked only if there may be such nodes, so that an update that changes
    /// nothing copies nothing.
    #[inline(always)]
    fn prepare_update(
        &mut self,
        key: Option<u64>,
        would_change: impl FnOnce(&Self) -> bool,
    ) -> Result<bool, OutOfMemory> {
        if !self.shares_nodes() {
            return Ok(true);
        }
        out_of_line(move || {
            // Reclaiming runs while the leaf is still on its way from memory.
            let changes = would_change(self);
            self.reclaim();
            if changes { self.reserve_trees(key).map(|()| true) } else { Ok(false) }
        })
    }
}
