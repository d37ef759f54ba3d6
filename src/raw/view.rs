//! Views: read-only sets and maps whose keys lie outside the library, as those of a frozen file do.
//!
//! A view's storage takes the place of a container's tree, so a query pays no test for it. Like a
//! snapshot, the container is read-only, and the layers above never call its updates.

use super::dyn_tree::{DynMapTree, DynTree, MapQueries};
use super::set::{HeapSet, SetQueries};
use super::sorted_array::Removal;
use crate::btree::{End, InsertError, OrphanedBytes};
use crate::leaf::KeyValue;
use crate::stream::{BitmapWord, KeyCount, SetOp, Source};
use crate::sys::memory::{Boxed, HasAllocator, OutOfMemory};

/// What answers the queries of a view.
pub(crate) trait ViewStorage: HasAllocator + Sized + Send + Sync + 'static {
    /// What a view allocates besides its container: this value, and the mark of a read-only one.
    const BYTES: usize = size_of::<Self>() + OrphanedBytes::BYTES;

    /// About how much memory a tree of its keys would take.
    fn tree_bytes(&self) -> usize;
}

/// Implements the updates of a trait, which nothing calls on a view.
macro_rules! never_called {
    ($(fn $name:ident($($type:ty),*) -> $output:ty;)*) => {$(
        fn $name(&mut self $(, _: $type)*) -> $output {
            is_read_only()
        }
    )*};
}

fn is_read_only() -> ! {
    unreachable!("a view is read-only")
}

impl<V: ViewStorage + SetQueries> HeapSet for V {
    fn bytes(&self) -> usize {
        self.tree_bytes()
    }

    fn allocated_bytes(&self) -> usize {
        Self::BYTES
    }

    fn has_snapshots(&self) -> bool {
        false
    }

    never_called! {
        fn insert(u64) -> Result<bool, InsertError>;
        fn append_keys(&[u64]) -> Result<bool, OutOfMemory>;
        fn remove(u64) -> Removal;
        fn pop_from_tree(End) -> Option<u64>;
        fn insert_key_count(KeyCount) -> Result<(), InsertError>;
        fn remove_key_count(KeyCount) -> ();
        fn remove_range(u64, u64) -> Result<u64, OutOfMemory>;
        fn combine(SetOp, &mut [BitmapWord]) -> Result<bool, OutOfMemory>;
        fn snapshot(&OrphanedBytes) -> Result<Boxed<dyn HeapSet>, OutOfMemory>;
        fn reclaim() -> ();
        fn reserve(Option<u64>) -> Result<(), OutOfMemory>;
    }
}

impl<V: ViewStorage + MapQueries> DynTree<KeyValue> for V {
    fn allocated_bytes(&self) -> usize {
        Self::BYTES
    }

    never_called! {
        fn put(KeyValue) -> Result<Option<u64>, InsertError>;
        fn pop(End) -> KeyValue;
        fn remove(u64) -> Removal;
        fn remove_range(u64, u64) -> Result<u64, OutOfMemory>;
        fn reclaim() -> ();
        fn reserve(Option<u64>) -> Result<(), OutOfMemory>;
        fn bulk_load(&mut dyn Source<KeyValue>) -> Result<(), InsertError>;
    }
}

impl<V: ViewStorage + MapQueries> DynMapTree for V {
    fn prefetch_paths(&self, _: [&[u64]; 2]) {}

    never_called! {
        fn snapshot(&OrphanedBytes) -> Result<Boxed<dyn DynMapTree>, OutOfMemory>;
    }
}
