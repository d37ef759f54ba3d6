//! A set's tree as a trait object, which hides its type of node.

use super::queries::SetQueries;
use super::set_array::{SMALL_BLOCK_LEN, SMALL_BLOCK_MAX_BYTES, SMALL_BLOCK_MIN_BYTES};
use super::set_tree::SetTree;
use crate::btree::{Batch, End, InsertError, OrphanedBytes, Query, SetTreeConfig, Tree};
use crate::leaf::{LeafSource, SetLeaves};
use crate::paper::fusion::FusionKeys;
use crate::paper::worst_case::WorstCaseTree;
use crate::raw::config::{ContainerConfig, NodeKind};
use crate::raw::dispatch::{
    FusionNodeVisitor, SetTreeVisitor, dispatch_fusion_node, dispatch_fusion_set,
    dispatch_vector_set,
};
use crate::raw::sorted_array::Removal;
use crate::stream::{BitmapWord, KeyCount, SetOp, Stream};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Out, OutOfMemory};

/// A [`SetTree`] of any type, or the storage of a view. The methods mean what the tree's do.
pub(crate) trait HeapSet: SetQueries + HasAllocator + Send + Sync {
    /// The size of its box and of the pools that hold the nodes.
    fn bytes(&self) -> usize;
    /// The size of its box and of what the tree has allocated.
    fn allocated_bytes(&self) -> usize;
    fn insert(&mut self, key: u64) -> Result<bool, InsertError>;
    fn append_keys(&mut self, keys: &[u64]) -> Result<bool, OutOfMemory>;
    fn remove(&mut self, key: u64) -> Removal;
    /// Pops a key from a tree that stays a tree. Otherwise it does nothing, and returns `None`.
    fn pop_from_tree(&mut self, end: End) -> Option<u64>;
    fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError>;
    fn remove_key_count(&mut self, key_count: KeyCount);
    fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory>;
    fn combine(&mut self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory>;

    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn HeapSet>, OutOfMemory>;
    fn has_snapshots(&self) -> bool;
    fn reclaim(&mut self);
    fn reserve(&mut self, key: Option<u64>) -> Result<(), OutOfMemory>;
}

/// The keys of a new tree.
pub(super) enum TreeSource<'a> {
    Keys(&'a [u64]),
    Stream(Stream<'a>),
    /// Only for a plain set with vector nodes.
    Leaves(&'a mut dyn LeafSource),
}

/// Builds a tree. This is where its type is chosen.
#[inline(never)]
pub(super) fn new_tree(
    config: &ContainerConfig,
    source: TreeSource<'_>,
) -> Result<Boxed<dyn HeapSet>, InsertError> {
    let ContainerConfig { multi, nodes, backend, allocator, .. } = *config;
    match nodes {
        NodeKind::Vector => dispatch_vector_set(backend, multi, NewTree(allocator, source)),
        NodeKind::Fusion => dispatch_fusion_set(backend, multi, NewTree(allocator, source)),
        NodeKind::WorstCase => dispatch_fusion_node(backend, NewTree(allocator, source)),
    }
}

pub(super) fn box_heap_set(
    heap: impl HeapSet + 'static,
) -> Result<Boxed<dyn HeapSet>, OutOfMemory> {
    #[allow(unsafe_code)]
    // SAFETY: the closure returns its argument.
    Boxed::new(heap).map(|heap| unsafe { heap.unsize::<dyn HeapSet>(|heap| heap) })
}

struct NewTree<'a>(Allocator, TreeSource<'a>);

impl NewTree<'_> {
    #[inline(never)]
    fn build<T: SetTree>(self, isa: T::Isa) -> Result<Boxed<dyn HeapSet>, InsertError> {
        let tree = match self.1 {
            TreeSource::Keys(keys) => T::from_array(isa, self.0, keys),
            TreeSource::Stream(stream) => T::build(isa, self.0, stream),
            TreeSource::Leaves(leaves) => T::from_leaves(isa, self.0, leaves),
        };
        Ok(box_heap_set(HeapTree(tree?))?)
    }
}

impl SetTreeVisitor for NewTree<'_> {
    type Output = Result<Boxed<dyn HeapSet>, InsertError>;

    fn visit<C: SetTreeConfig>(self, isa: C::Isa) -> Self::Output {
        self.build::<Tree<C>>(isa)
    }
}

impl FusionNodeVisitor for NewTree<'_> {
    type Output = Result<Boxed<dyn HeapSet>, InsertError>;

    fn visit_node<N: FusionKeys, const K: usize>(self, isa: N::Isa) -> Self::Output {
        self.build::<WorstCaseTree<N>>(isa)
    }
}

/// The [`HeapSet`] for trees of type `T`. Its box is a small block, which a shrinking set reuses.
struct HeapTree<T>(T);

#[allow(unsafe_code)]
// SAFETY: a tree keeps its allocator, and no method overwrites the tree with another's.
unsafe impl<T: SetTree> HasAllocator for HeapTree<T> {
    fn allocator(&self) -> Allocator {
        self.0.allocator()
    }

    fn box_bytes(&self) -> usize {
        const { assert!(size_of::<Self>() <= SMALL_BLOCK_MAX_BYTES) };
        size_of::<Self>().max(SMALL_BLOCK_MIN_BYTES)
    }
}

/// Implements methods by calling the tree's methods of the same names.
macro_rules! forward {
    ($(fn $name:ident($self:ident: $receiver:ty $(, $argument:ident: $type:ty)*) -> $output:ty;)*) => {$(
        fn $name($self: $receiver $(, $argument: $type)*) -> $output {
            $self.0.$name($($argument),*)
        }
    )*};
}

impl<T: SetTree> HeapSet for HeapTree<T> {
    forward! {
        fn insert(self: &mut Self, key: u64) -> Result<bool, InsertError>;
        fn insert_key_count(self: &mut Self, key_count: KeyCount) -> Result<(), InsertError>;
        fn remove_key_count(self: &mut Self, key_count: KeyCount) -> ();
        fn remove_range(self: &mut Self, lo: u64, hi: u64) -> Result<u64, OutOfMemory>;
        fn combine(self: &mut Self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory>;
        fn append_keys(self: &mut Self, keys: &[u64]) -> Result<bool, OutOfMemory>;
        fn has_snapshots(self: &Self) -> bool;
        fn reclaim(self: &mut Self) -> ();
        fn reserve(self: &mut Self, key: Option<u64>) -> Result<(), OutOfMemory>;
    }

    fn bytes(&self) -> usize {
        self.box_bytes() + self.0.node_bytes()
    }

    fn allocated_bytes(&self) -> usize {
        self.box_bytes() + self.0.allocated_bytes()
    }

    fn remove(&mut self, key: u64) -> Removal {
        let leaves_few = self.0.len() <= SMALL_BLOCK_LEN as u64 + 1;
        Removal::of(leaves_few, move || self.0.remove(key))
    }

    fn pop_from_tree(&mut self, end: End) -> Option<u64> {
        (self.0.len() > SMALL_BLOCK_LEN as u64 + 1).then(|| self.0.pop(end))
    }

    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn HeapSet>, OutOfMemory> {
        box_heap_set(Self(self.0.snapshot(orphaned)?))
    }
}

impl<T: SetTree> SetQueries for HeapTree<T> {
    forward! {
        fn len(self: &Self) -> u64;
        fn distinct(self: &Self) -> u64;
        fn count(self: &Self, key: u64) -> u64;
        fn rank(self: &Self, key: u64) -> u64;
        fn select(self: &Self, rank: u64) -> Option<u64>;
        fn floor(self: &Self, key: u64) -> Option<u64>;
        fn ceiling(self: &Self, key: u64) -> Option<u64>;
        fn select_absent(self: &Self, rank: u64) -> Option<u64>;
        fn answer(self: &Self, query: Query, batch: Batch<'_>) -> ();
        fn slice(self: &Self, rank: u64, out: &[Out<u64>]) -> usize;
        fn key_counts(self: &Self, rank: u64, out: &mut [KeyCount]) -> usize;
        fn seek(self: &Self, key: u64) -> Option<(KeyCount, u64)>;
        fn entries_ending_at(self: &Self, rank: u64, most: usize) -> (u64, usize);
        fn words(self: &Self, start: u64, out: &mut [BitmapWord]) -> usize;
        fn prefetch_paths(self: &Self, keys: [&[u64]; 2]) -> ();
        fn leaves(self: &Self) -> Option<&dyn SetLeaves>;
    }

    fn check(&self) -> bool {
        self.0.len() > SMALL_BLOCK_LEN as u64 && self.0.check()
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        self.0.nodes()
    }
}
