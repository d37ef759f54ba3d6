//! The trait for a tree that holds a set's keys, which the B-tree and the worst-case tree
//! implement.

use super::queries::SetQueries;
use crate::btree::{Batch, End, InsertError, OrphanedBytes, Query, SetTreeConfig, Tree};
use crate::leaf::{Entry, LeafSource, SetEntry, SetLeaves};
use crate::paper::fusion::FusionKeys;
use crate::paper::worst_case::WorstCaseTree;
use crate::stream::{
    BitmapWord, Buffer, KeyCount, SetOp, Source, Stream, WordCollector, key_counts_of,
};
use crate::sys::memory::{Allocator, Out, OutOfMemory};
use crate::sys::simd::Isa;

/// Each method means what the method of that name on [`Tree`] or `RawSet` does.
pub(super) trait SetTree: SetQueries + Sized + Send + Sync + 'static {
    type Isa: Isa;

    /// Makes a tree of the keys of `stream`.
    fn build(isa: Self::Isa, allocator: Allocator, stream: Stream<'_>)
    -> Result<Self, InsertError>;

    /// Makes a tree of the sorted `keys` of an array that has overflowed.
    fn from_array(isa: Self::Isa, allocator: Allocator, keys: &[u64]) -> Result<Self, InsertError> {
        Self::build(isa, allocator, Stream::KeyCounts(&mut key_counts_of(keys)))
    }

    /// Makes a tree of copies of the leaves of `source`, which must be of its own type.
    fn from_leaves(
        _: Self::Isa,
        _: Allocator,
        _: &mut dyn LeafSource,
    ) -> Result<Self, InsertError> {
        unreachable!("only a B-tree has such leaves")
    }

    fn allocator(&self) -> Allocator;
    fn node_bytes(&self) -> usize;
    fn allocated_bytes(&self) -> usize;
    fn insert(&mut self, key: u64) -> Result<bool, InsertError>;
    fn remove(&mut self, key: u64) -> bool;
    fn pop(&mut self, end: End) -> u64;
    fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError>;
    fn remove_key_count(&mut self, key_count: KeyCount);
    fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory>;
    fn combine(&mut self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory>;

    /// The default is for a tree that takes no keys in bulk.
    fn append_keys(&mut self, _: &[u64]) -> Result<bool, OutOfMemory> {
        Ok(false)
    }

    // The defaults are for a tree that has no snapshots.

    fn snapshot(&mut self, _: &OrphanedBytes) -> Result<Self, OutOfMemory> {
        unreachable!("a set with such a tree refuses snapshots")
    }

    fn has_snapshots(&self) -> bool {
        false
    }

    fn reclaim(&mut self) {}

    fn reserve(&mut self, _: Option<u64>) -> Result<(), OutOfMemory> {
        Ok(())
    }
}

/// Implements methods of a trait by calling the type's own methods of the same names.
macro_rules! by_own_methods {
    ($(fn $name:ident($self:ident: $receiver:ty $(, $argument:ident: $type:ty)*) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name($self: $receiver $(, $argument: $type)*) -> $output {
            Self::$name($self $(, $argument)*)
        }
    )*};
}

impl<C: SetTreeConfig> SetQueries for Tree<C> {
    by_own_methods! {
        fn len(self: &Self) -> u64;
        fn distinct(self: &Self) -> u64;
        fn check(self: &Self) -> bool;
        fn count(self: &Self, key: u64) -> u64;
        fn rank(self: &Self, key: u64) -> u64;
        fn select(self: &Self, rank: u64) -> Option<u64>;
        fn floor(self: &Self, key: u64) -> Option<u64>;
        fn ceiling(self: &Self, key: u64) -> Option<u64>;
        fn select_absent(self: &Self, rank: u64) -> Option<u64>;
        fn answer(self: &Self, query: Query, batch: Batch<'_>) -> ();
        fn slice(self: &Self, rank: u64, out: &[Out<u64>]) -> usize;
        fn key_counts(self: &Self, rank: u64, out: &mut [KeyCount]) -> usize;
        fn entries_ending_at(self: &Self, rank: u64, most: usize) -> (u64, usize);
        fn words(self: &Self, start: u64, out: &mut [BitmapWord]) -> usize;
        fn prefetch_paths(self: &Self, keys: [&[u64]; 2]) -> ();
        fn leaves(self: &Self) -> Option<&dyn SetLeaves>;
    }

    #[inline(always)]
    fn seek(&self, key: u64) -> Option<(KeyCount, u64)> {
        self.seek(key).map(|(entry, rank)| (entry.key_count(), rank))
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        self.nodes()
    }
}

impl<C: SetTreeConfig> SetTree for Tree<C> {
    type Isa = C::Isa;

    fn build(isa: C::Isa, allocator: Allocator, stream: Stream<'_>) -> Result<Self, InsertError> {
        let mut tree = Self::new(isa, allocator);
        tree.bulk_load(stream)?;
        Ok(tree)
    }

    fn from_leaves(
        isa: C::Isa,
        allocator: Allocator,
        source: &mut dyn LeafSource,
    ) -> Result<Self, InsertError> {
        let mut tree = Self::new(isa, allocator);
        tree.load_leaves(source)?;
        Ok(tree)
    }

    by_own_methods! {
        fn allocator(self: &Self) -> Allocator;
        fn node_bytes(self: &Self) -> usize;
        fn insert(self: &mut Self, key: u64) -> Result<bool, InsertError>;
        fn remove(self: &mut Self, key: u64) -> bool;
        fn remove_range(self: &mut Self, lo: u64, hi: u64) -> Result<u64, OutOfMemory>;
        fn combine(self: &mut Self, op: SetOp, words: &mut [BitmapWord]) -> Result<bool, OutOfMemory>;
        fn allocated_bytes(self: &Self) -> usize;
        fn snapshot(self: &mut Self, orphaned_bytes: &OrphanedBytes) -> Result<Self, OutOfMemory>;
        fn has_snapshots(self: &Self) -> bool;
        fn reclaim(self: &mut Self) -> ();
        fn reserve(self: &mut Self, key: Option<u64>) -> Result<(), OutOfMemory>;
    }

    fn append_keys(&mut self, keys: &[u64]) -> Result<bool, OutOfMemory> {
        self.append_keys(keys)
    }

    #[inline(always)]
    fn pop(&mut self, end: End) -> u64 {
        self.pop(end).key()
    }

    #[inline(always)]
    fn insert_key_count(&mut self, key_count: KeyCount) -> Result<(), InsertError> {
        self.insert_copies(SetEntry::from_key_count(key_count)).map(drop)
    }

    #[inline(always)]
    fn remove_key_count(&mut self, key_count: KeyCount) {
        self.remove_copies(SetEntry::from_key_count(key_count));
    }
}

impl<N: FusionKeys> SetQueries for WorstCaseTree<N> {
    by_own_methods! {
        fn len(self: &Self) -> u64;
        fn check(self: &Self) -> bool;
        fn rank(self: &Self, key: u64) -> u64;
        fn select(self: &Self, rank: u64) -> Option<u64>;
        fn floor(self: &Self, key: u64) -> Option<u64>;
        fn ceiling(self: &Self, key: u64) -> Option<u64>;
        fn select_absent(self: &Self, rank: u64) -> Option<u64>;
    }

    fn distinct(&self) -> u64 {
        self.len()
    }

    fn count(&self, key: u64) -> u64 {
        self.contains(key).into()
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        out.iter().zip(self.keys_from(rank)).map(|(out, key)| out.set(key)).count()
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        self.keys_from(rank).map(KeyCount::one).fill(out)
    }

    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        let mut collector = WordCollector::new(out);
        collector.extend(self.keys_from(self.rank(start)).map(BitmapWord::one));
        collector.len()
    }
}

/// The worst-case tree takes its keys one at a time, since any other way would build whole nodes.
impl<N: FusionKeys> SetTree for WorstCaseTree<N> {
    type Isa = N::Isa;

    fn build(isa: N::Isa, allocator: Allocator, stream: Stream<'_>) -> Result<Self, InsertError> {
        let mut tree = Self::new(isa, allocator);
        for_each_key(stream, &mut |key| SetTree::insert(&mut tree, key).map(drop))?;
        Ok(tree)
    }

    /// This is the slowest single insert of all, so it does without a stream.
    fn from_array(isa: N::Isa, allocator: Allocator, keys: &[u64]) -> Result<Self, InsertError> {
        let mut tree = Self::new(isa, allocator);
        keys.iter().try_for_each(|&key| tree.insert(key).map(drop))?;
        Ok(tree)
    }

    by_own_methods! {
        fn allocator(self: &Self) -> Allocator;
        fn node_bytes(self: &Self) -> usize;
        fn remove(self: &mut Self, key: u64) -> bool;
    }

    fn insert(&mut self, key: u64) -> Result<bool, InsertError> {
        Ok(self.insert(key)?)
    }

    fn pop(&mut self, end: End) -> u64 {
        let key = end.index_in(self.len()).and_then(|rank| self.select(rank));
        key.filter(|&key| self.remove(key)).expect("the tree is not empty")
    }

    fn insert_key_count(&mut self, _: KeyCount) -> Result<(), InsertError> {
        unreachable!("only a multiset has copies")
    }

    fn remove_key_count(&mut self, _: KeyCount) {
        unreachable!("only a multiset has copies")
    }

    fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory> {
        let old_len = self.len();
        while let Some(key) = self.ceiling(lo).filter(|&key| key <= hi) {
            self.remove(key);
        }
        Ok(old_len - self.len())
    }

    /// No leaf is a bitmap, so it takes no words.
    fn combine(&mut self, _: SetOp, _: &mut [BitmapWord]) -> Result<bool, OutOfMemory> {
        Ok(false)
    }

    fn allocated_bytes(&self) -> usize {
        self.node_bytes()
    }
}

/// Calls `visit` with each key of a plain set's `stream`, until it fails.
#[inline(never)]
fn for_each_key(
    stream: Stream<'_>,
    visit: &mut dyn FnMut(u64) -> Result<(), InsertError>,
) -> Result<(), InsertError> {
    match stream {
        Stream::KeyCounts(source) => Buffer::new(source).try_for_each(|item| visit(item.key)),
        Stream::Words(source) => {
            Buffer::new(source).try_for_each(|mut word| word.drain().try_for_each(&mut *visit))
        }
    }
}
