//! Snapshots of a set.

use super::{RawSet, Storage};
use crate::btree::OrphanedBytes;
use crate::error::Error;
use crate::raw::config::NodeKind;
use crate::raw::sharing::{Shareable, Sharing};
use crate::raw::versioned::Versioned;
use crate::sys::memory::OutOfMemory;

impl Shareable for RawSet {
    #[inline(always)]
    fn sharing(&self) -> &Sharing {
        &self.sharing
    }

    fn sharing_mut(&mut self) -> &mut Sharing {
        &mut self.sharing
    }

    #[inline(always)]
    fn is_constant(&self) -> bool {
        self.keys.is_constant()
    }

    fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + self.keys.bytes(|heap| heap.allocated_bytes())
    }

    fn share_trees(&mut self, orphaned_bytes: &OrphanedBytes) -> Result<Self, Error> {
        if self.config.nodes == NodeKind::WorstCase {
            return Err(Error::Unsupported);
        }
        let keys = Versioned::constant(match &mut *self.keys {
            Storage::Heap(heap) => Storage::Heap(heap.snapshot(orphaned_bytes)?),
            Storage::Small(small) => Storage::Small(small.snapshot(self.config.allocator)?),
        });
        Ok(Self { keys, sharing: Some(orphaned_bytes.clone()), config: self.config })
    }

    fn reclaim_trees(&mut self) {
        if let Storage::Heap(heap) = &mut *self.keys {
            heap.reclaim();
        }
    }

    fn reserve_trees(&mut self, key: Option<u64>) -> Result<(), OutOfMemory> {
        if let Storage::Heap(heap) = &mut *self.keys { heap.reserve(key) } else { Ok(()) }
    }
}
