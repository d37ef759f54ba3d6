//! The traits that the trees of maps and boards share, and the trait object that hides a map's type
//! of node.

use super::config::{ContainerConfig, NodeKind};
use super::dispatch::{FusionMap, FusionNodeVisitor, ScoreTree, VectorMap, dispatch_fusion_node};
use super::sorted_array::Removal;
use crate::btree::{Batch, End, InsertError, MapTreeConfig, OrphanedBytes, Tree};
use crate::error::Error;
use crate::leaf::{KeyValue, Leaf, MapEntry, Standing};
use crate::paper::fusion::FusionKeys;
use crate::stream::Source;
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Out, OutOfMemory, ThinVec};

/// A shrinking tree turns back into an array at this length, in the memory of its own box.
pub(super) const TREE_TO_ARRAY_LEN: usize = 4;

/// The queries on the entries `E` of a tree, an array or a view. Each means what the [`Tree`]'s
/// does.
pub(crate) trait TreeQueries<E: MapEntry> {
    fn len(&self) -> u64;
    fn check(&self) -> bool;

    /// As [`SetQueries::verify`](super::SetQueries::verify).
    fn verify(&self) -> Result<(), Error> {
        Ok(())
    }

    fn rank(&self, key: E::Key) -> u64;
    fn seek(&self, key: E::Key) -> Option<(E, u64)>;
    fn select(&self, rank: u64) -> Option<E>;
    fn slice(&self, rank: u64, out: &[Out<E>]) -> usize;
}

/// The further queries where the keys and the values are `u64`s.
pub(crate) trait MapQueries: TreeQueries<KeyValue> {
    fn get(&self, key: u64) -> Option<u64>;
    fn get_each(&self, batch: Batch<'_>);
    fn floor(&self, key: u64) -> Option<KeyValue>;
    fn ceiling(&self, key: u64) -> Option<KeyValue>;
    fn select_absent(&self, rank: u64) -> Option<u64>;
}

/// A [`Tree`] of entries `E`, of any configuration. Each method forwards to the tree's own.
pub(crate) trait DynTree<E: MapEntry>: TreeQueries<E> + HasAllocator + Send + Sync {
    /// The bytes that it has allocated, its own box included.
    fn allocated_bytes(&self) -> usize;

    fn put(&mut self, entry: E) -> Result<Option<E::Value>, InsertError>;
    fn pop(&mut self, end: End) -> E;
    fn remove(&mut self, key: E::Key) -> Removal;
    fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> Result<u64, OutOfMemory>;
    fn reclaim(&mut self);
    fn reserve(&mut self, key: Option<E::Key>) -> Result<(), OutOfMemory>;

    /// Fills an empty tree from entries whose keys ascend. After an error it must be dropped.
    fn bulk_load(&mut self, source: &mut dyn Source<E>) -> Result<(), InsertError>;
}

/// A tree from `u64` keys to `u64` values: a map's, or a board's from member to score.
pub(crate) trait DynMapTree: MapQueries + DynTree<KeyValue> {
    fn prefetch_paths(&self, keys: [&[u64]; 2]);

    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn DynMapTree>, OutOfMemory>;
}

/// A type of entry, and the trees that hold it.
pub(crate) trait TreeEntry: MapEntry {
    type Tree: DynTree<Self> + ?Sized;

    fn new_tree(config: &ContainerConfig) -> Result<Boxed<Self::Tree>, OutOfMemory>;

    fn snapshot(
        tree: &mut Self::Tree,
        orphaned: &OrphanedBytes,
    ) -> Result<Boxed<Self::Tree>, OutOfMemory>;
}

impl TreeEntry for KeyValue {
    type Tree = dyn DynMapTree;

    fn new_tree(config: &ContainerConfig) -> Result<Boxed<Self::Tree>, OutOfMemory> {
        match config.nodes {
            NodeKind::Vector => {
                box_map_tree(Tree::<VectorMap>::new(config.backend, config.allocator))
            }
            NodeKind::Fusion => dispatch_fusion_node(config.backend, NewMapTree(config.allocator)),
            NodeKind::WorstCase => unreachable!("a map with this option is refused"),
        }
    }

    fn snapshot(
        tree: &mut Self::Tree,
        orphaned: &OrphanedBytes,
    ) -> Result<Boxed<Self::Tree>, OutOfMemory> {
        tree.snapshot(orphaned)
    }
}

impl TreeEntry for Standing {
    type Tree = Tree<ScoreTree>;

    /// The tree always has vector nodes.
    fn new_tree(config: &ContainerConfig) -> Result<Boxed<Self::Tree>, OutOfMemory> {
        Boxed::new(Tree::new(config.backend, config.allocator))
    }

    fn snapshot(
        tree: &mut Self::Tree,
        orphaned: &OrphanedBytes,
    ) -> Result<Boxed<Self::Tree>, OutOfMemory> {
        Boxed::new(tree.snapshot(orphaned)?)
    }
}

/// The entries of a tree or an array, as a stream.
pub(crate) fn entries_of<E: MapEntry>(tree: &dyn TreeQueries<E>) -> impl Source<E> {
    struct EntryReader<'a, E>(&'a dyn TreeQueries<E>, u64);
    impl<E: MapEntry> Source<E> for EntryReader<'_, E> {
        fn fill(&mut self, out: &mut [E]) -> usize {
            let count = self.0.slice(self.1, Out::from_slice(out));
            self.1 += count as u64;
            count
        }
    }
    EntryReader(tree, 0)
}

#[allow(unsafe_code)]
// SAFETY: through the trait objects, only `Tree::clear` overwrites a tree, and it keeps the
// allocator.
unsafe impl<C: MapTreeConfig> HasAllocator for Tree<C> {
    fn allocator(&self) -> Allocator {
        self.allocator()
    }
}

impl<E: MapEntry, C: MapTreeConfig<Key = E::Key, Leaf: Leaf<Entry = E>>> TreeQueries<E>
    for Tree<C>
{
    fn len(&self) -> u64 {
        self.len()
    }

    fn check(&self) -> bool {
        self.check()
    }

    fn rank(&self, key: E::Key) -> u64 {
        self.rank(key)
    }

    fn seek(&self, key: E::Key) -> Option<(E, u64)> {
        self.seek(key)
    }

    fn select(&self, rank: u64) -> Option<E> {
        self.entry_of_rank(rank)
    }

    fn slice(&self, rank: u64, out: &[Out<E>]) -> usize {
        self.entries(rank, out)
    }
}

impl<E: MapEntry, C: MapTreeConfig<Key = E::Key, Leaf: Leaf<Entry = E>>> DynTree<E> for Tree<C> {
    fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + self.allocated_bytes()
    }

    fn put(&mut self, entry: E) -> Result<Option<E::Value>, InsertError> {
        self.put(entry)
    }

    fn pop(&mut self, end: End) -> E {
        self.pop(end)
    }

    fn remove(&mut self, key: E::Key) -> Removal {
        const { assert!(size_of::<Self>() >= ThinVec::<E>::bytes_for(TREE_TO_ARRAY_LEN)) };
        Removal::of(self.len() <= TREE_TO_ARRAY_LEN as u64 + 1, move || self.remove(key))
    }

    fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> Result<u64, OutOfMemory> {
        self.remove_range(lo, hi)
    }

    fn reclaim(&mut self) {
        self.reclaim();
    }

    fn reserve(&mut self, key: Option<E::Key>) -> Result<(), OutOfMemory> {
        self.reserve(key)
    }

    fn bulk_load(&mut self, source: &mut dyn Source<E>) -> Result<(), InsertError> {
        self.bulk_load_entries(source)
    }
}

impl<C: MapTreeConfig<Key = u64, Leaf: Leaf<Entry = KeyValue>>> MapQueries for Tree<C> {
    fn get(&self, key: u64) -> Option<u64> {
        self.get(key)
    }

    fn get_each(&self, batch: Batch<'_>) {
        self.get_each(batch)
    }

    fn floor(&self, key: u64) -> Option<KeyValue> {
        self.floor_entry(key)
    }

    fn ceiling(&self, key: u64) -> Option<KeyValue> {
        self.ceiling_entry(key)
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        self.select_absent(rank)
    }
}

impl<C: MapTreeConfig<Key = u64, Leaf: Leaf<Entry = KeyValue>>> DynMapTree for Tree<C> {
    fn prefetch_paths(&self, keys: [&[u64]; 2]) {
        self.prefetch_paths(keys);
    }

    fn snapshot(&mut self, orphaned: &OrphanedBytes) -> Result<Boxed<dyn DynMapTree>, OutOfMemory> {
        box_map_tree(self.snapshot(orphaned)?)
    }
}

pub(super) fn box_map_tree(
    tree: impl DynMapTree + 'static,
) -> Result<Boxed<dyn DynMapTree>, OutOfMemory> {
    #[allow(unsafe_code)]
    // SAFETY: the closure returns its argument.
    Boxed::new(tree).map(|tree| unsafe { tree.unsize::<dyn DynMapTree>(|tree| tree) })
}

struct NewMapTree(Allocator);

impl FusionNodeVisitor for NewMapTree {
    type Output = Result<Boxed<dyn DynMapTree>, OutOfMemory>;

    fn visit_node<N: FusionKeys, const K: usize>(self, isa: N::Isa) -> Self::Output {
        box_map_tree(Tree::<FusionMap<N, K>>::new(isa, self.0))
    }
}
