//! The keys of a set that has outgrown its handle: an array at first, and then a tree of any kind.
//!
//! The two take turns in one box, so a tree that drains can become an array without allocating.

use super::flat::Flat;
use super::queries::Queries;
use crate::leaf::{Leaf, SetEntry};
use crate::memory::{Allocator, Boxed, HasAllocator, NoMemory, Slot};
use crate::simd::seldom;
use crate::stream::{Op, Run, Stream, Word};
use crate::tree::{Full, Query, SetKind, Tree};

/// The most keys in the array. With the handle, that is 304 bytes of glibc's heap.
const ARRAY: usize = 19;
/// A tree that drains becomes an array somewhat later, so that one key cannot switch it to and fro.
const DRAINED: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Removed {
    Nothing,
    One,
    /// The rest may now be few enough for the handle.
    OneOfFew,
}

/// The updates of [`Tree`]. The call through this trait is the one dispatch on the kind.
pub(crate) trait Grown: Queries + HasAllocator + Send + Sync {
    fn bytes(&self) -> usize;
    fn insert(&mut self, key: u64) -> Result<bool, Full>;
    fn remove(&mut self, key: u64) -> Removed;
    fn insert_run(&mut self, run: Run) -> Result<(), Full>;
    fn remove_run(&mut self, run: Run);
    fn remove_range(&mut self, lo: u64, hi: u64) -> u64;
    fn combine(&mut self, op: Op, words: &mut [Word]) -> bool;
    fn build(&mut self, stream: Stream<'_>) -> Result<(), Full>;
}

/// A box that holds `keys`, which are few.
pub(super) fn grown<K: SetKind>(
    isa: K::Isa,
    allocator: Allocator,
    keys: &dyn Queries,
) -> Result<Boxed<dyn Grown>, NoMemory> {
    let keys = Keys::<K>::Array(Flat::filled(K::Leaf::MULTI, |out| keys.slice(0, out)));
    let boxed = Boxed::new(OfKind { keys, isa, allocator })?;
    #[allow(unsafe_code)]
    // SAFETY: the closure only coerces.
    Ok(unsafe { boxed.unsize::<dyn Grown>(|grown| grown) })
}

#[repr(C)]
struct OfKind<K: SetKind> {
    keys: Keys<K>,
    isa: K::Isa,
    allocator: Allocator,
}

enum Keys<K: SetKind> {
    Array(Flat<ARRAY>),
    Tree(Tree<K>),
}

#[allow(unsafe_code)]
// SAFETY: the field never changes.
unsafe impl<K: SetKind> HasAllocator for OfKind<K> {
    fn allocator(&self) -> Allocator {
        self.allocator
    }
}

/// Calls a method of the array or of the tree.
macro_rules! forward {
    ($keys:expr, $method:ident($($argument:expr),*)) => {
        match $keys {
            Keys::Tree(tree) => tree.$method($($argument),*),
            Keys::Array(array) => seldom(move || array.$method($($argument),*)),
        }
    };
}

impl<K: SetKind> OfKind<K> {
    fn tree_of(&self, stream: Stream<'_>) -> Result<Tree<K>, Full> {
        let mut tree = Tree::new(self.isa, self.allocator);
        tree.build(stream)?;
        Ok(tree)
    }

    fn become_array_within(&mut self, len: u64) {
        if matches!(&self.keys, Keys::Tree(tree) if tree.len() <= len) {
            self.keys = Keys::Array(Flat::filled(K::Leaf::MULTI, |out| self.slice(0, out)));
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_in_array(&mut self, key: u64) -> Result<bool, Full> {
        if let Keys::Array(array) = &mut self.keys {
            if let Some(added) = array.insert(key) {
                return Ok(added);
            }
            let full = *array;
            self.keys = Keys::Tree(self.tree_of(Stream::Runs(&mut full.all_runs()))?);
        }
        self.insert(key)
    }

    #[cold]
    #[inline(never)]
    fn remove_from_few(&mut self, key: u64) -> Removed {
        self.become_array_within(DRAINED + 1);
        let Keys::Array(array) = &mut self.keys else { unreachable!("so few keys are an array") };
        if array.remove(key) { Removed::OneOfFew } else { Removed::Nothing }
    }
}

impl<K: SetKind> Grown for OfKind<K> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + if let Keys::Tree(tree) = &self.keys { tree.node_bytes() } else { 0 }
    }

    fn insert(&mut self, key: u64) -> Result<bool, Full> {
        let Keys::Tree(tree) = &mut self.keys else { return self.insert_in_array(key) };
        tree.insert(key)
    }

    fn remove(&mut self, key: u64) -> Removed {
        let Keys::Tree(tree) = &mut self.keys else { return self.remove_from_few(key) };
        if tree.len() <= DRAINED + 1 {
            return self.remove_from_few(key);
        }
        if tree.remove(key) { Removed::One } else { Removed::Nothing }
    }

    fn insert_run(&mut self, run: Run) -> Result<(), Full> {
        match &mut self.keys {
            Keys::Tree(tree) => tree.insert_entry(SetEntry::from_run(run)).map(drop),
            Keys::Array(array) => {
                if !array.insert_run(run) {
                    let old = *array;
                    let mut tree = self.tree_of(Stream::Runs(&mut old.all_runs()))?;
                    tree.insert_entry(SetEntry::from_run(run))?;
                    self.keys = Keys::Tree(tree);
                }
                Ok(())
            }
        }
    }

    fn remove_run(&mut self, run: Run) {
        match &mut self.keys {
            Keys::Tree(tree) => tree.remove_copies(SetEntry::from_run(run)),
            Keys::Array(array) => array.remove_run(run),
        }
        self.become_array_within(DRAINED);
    }

    fn combine(&mut self, op: Op, words: &mut [Word]) -> bool {
        let Keys::Tree(tree) = &mut self.keys else { return false };
        let took_some = tree.combine(op, words);
        self.become_array_within(DRAINED);
        took_some
    }

    fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let removed = forward!(&mut self.keys, remove_range(lo, hi));
        self.become_array_within(DRAINED);
        removed
    }

    fn build(&mut self, stream: Stream<'_>) -> Result<(), Full> {
        self.keys = Keys::Tree(self.tree_of(stream)?);
        self.become_array_within(ARRAY as u64);
        Ok(())
    }
}

impl<K: SetKind> Queries for OfKind<K> {
    fn len(&self) -> u64 {
        match &self.keys {
            Keys::Tree(tree) => tree.len(),
            Keys::Array(array) => array.len(),
        }
    }

    fn distinct(&self) -> u64 {
        forward!(&self.keys, distinct())
    }

    fn check(&self) -> bool {
        match &self.keys {
            Keys::Tree(tree) => tree.len() > DRAINED && tree.check(),
            Keys::Array(array) => array.check(),
        }
    }

    fn count(&self, key: u64) -> u64 {
        forward!(&self.keys, count(key))
    }

    fn rank(&self, key: u64) -> u64 {
        forward!(&self.keys, rank(key))
    }

    fn select(&self, rank: u64) -> Option<u64> {
        forward!(&self.keys, select(rank))
    }

    fn floor(&self, key: u64) -> Option<u64> {
        forward!(&self.keys, floor(key))
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        forward!(&self.keys, ceiling(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        forward!(&self.keys, select_absent(rank))
    }

    fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        forward!(&self.keys, answer(query, values))
    }

    fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize {
        forward!(&self.keys, slice(rank, out))
    }

    fn runs(&self, key: u64, out: &mut [Run]) -> usize {
        forward!(&self.keys, runs(key, out))
    }

    fn words(&self, start: u64, out: &mut [Word]) -> usize {
        forward!(&self.keys, words(start, out))
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        if let Keys::Tree(tree) = &self.keys { tree.nodes() } else { 0 }
    }
}
