//! A tree of any kind behind one interface. The call through it is the one dispatch of a query.

mod kinds;

pub(crate) use kinds::{WithKind, with_fusion_kind, with_vector_kind};

use crate::key::KeyType;
use crate::leaf::Run;
use crate::memory::{Allocator, Boxed, HasAllocator, NoMemory, Slot};
use crate::simd::{Backend, Isa};
use crate::tree::{Full, Kind, Query, Source, Tree};

/// How many runs [`Engine::runs`] reads at a time.
pub(crate) const RUNS: usize = 128;

/// Everything about a set but its keys. A copy, and a result of algebra, inherit it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub(crate) multi: bool,
    pub(crate) fusion: bool,
    pub(crate) key_type: KeyType,
    pub(crate) backend: Backend,
    pub(crate) allocator: Allocator,
}

impl Config {
    /// An empty tree.
    pub(crate) fn create(self) -> Result<Boxed<dyn Engine>, NoMemory> {
        match (self.fusion, self.multi) {
            (false, multi) => with_vector_kind(self.backend, multi, self),
            (true, false) => with_fusion_kind::<false, _>(self.backend, self),
            (true, true) => with_fusion_kind::<true, _>(self.backend, self),
        }
    }
}

impl WithKind for Config {
    type Output = Result<Boxed<dyn Engine>, NoMemory>;

    fn with<K: Kind>(self, isa: K::Isa) -> Self::Output {
        let tree = Tree::<K>::new(isa, self.allocator);
        let Self { multi, fusion, key_type, backend, .. } = self;
        let boxed = Boxed::new(Configured { tree, multi, fusion, key_type, backend })?;
        #[allow(unsafe_code)]
        // SAFETY: the closure only coerces.
        Ok(unsafe { boxed.unsize::<dyn Engine>(|tree| tree) })
    }
}

/// The methods of [`Tree`], each compiled for its instruction set.
pub(crate) trait Engine: HasAllocator + Send + Sync {
    fn config(&self) -> Config;
    fn len(&self) -> u64;
    fn bytes(&self) -> usize;
    fn check(&self) -> bool;
    #[cfg(test)]
    fn nodes(&self) -> usize;

    fn count(&self, key: u64) -> u64;
    fn rank(&self, key: u64) -> u64;
    fn select(&self, rank: u64) -> Option<u64>;
    fn floor(&self, key: u64) -> Option<u64>;
    fn ceiling(&self, key: u64) -> Option<u64>;
    fn select_absent(&self, rank: u64) -> Option<u64>;
    fn answer(&self, query: Query, values: &mut [u64]) -> u64;
    fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize;
    fn runs(&self, rank: u64, out: &mut [Run; RUNS]) -> usize;

    fn label(&mut self, key_type: KeyType);
    fn insert(&mut self, key: u64) -> Result<bool, Full>;
    fn remove(&mut self, key: u64) -> bool;
    fn remove_range(&mut self, lo: u64, hi: u64) -> u64;
    fn build(&mut self, source: &mut dyn Source) -> Result<(), Full>;
    fn clear(&mut self);
}

/// A tree, its label, and the choices that led to its kind.
struct Configured<K: Kind> {
    tree: Tree<K>,
    multi: bool,
    fusion: bool,
    key_type: KeyType,
    backend: Backend,
}

#[allow(unsafe_code)]
// SAFETY: every method leaves the tree with the allocator that it was made with.
unsafe impl<K: Kind> HasAllocator for Configured<K> {
    fn allocator(&self) -> Allocator {
        self.tree.allocator()
    }
}

/// Calls a method of the tree from within a function compiled for its instruction set.
macro_rules! run {
    ($engine:ident.$method:ident($($argument:expr),*)) => {
        $engine.tree.isa().run(#[inline(always)] move || $engine.tree.$method($($argument),*))
    };
}

impl<K: Kind> Engine for Configured<K> {
    fn config(&self) -> Config {
        let Self { multi, fusion, key_type, backend, .. } = *self;
        Config { multi, fusion, key_type, backend, allocator: self.allocator() }
    }

    fn len(&self) -> u64 {
        self.tree.len()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.tree.node_bytes()
    }

    fn check(&self) -> bool {
        self.tree.check()
    }

    #[cfg(test)]
    fn nodes(&self) -> usize {
        self.tree.nodes()
    }

    fn count(&self, key: u64) -> u64 {
        run!(self.count(key))
    }

    fn rank(&self, key: u64) -> u64 {
        run!(self.rank(key))
    }

    fn select(&self, rank: u64) -> Option<u64> {
        run!(self.select(rank))
    }

    fn floor(&self, key: u64) -> Option<u64> {
        run!(self.floor(key))
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        run!(self.ceiling(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        run!(self.select_absent(rank))
    }

    fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        run!(self.answer(query, values))
    }

    fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize {
        run!(self.slice(rank, out))
    }

    fn runs(&self, rank: u64, out: &mut [Run; RUNS]) -> usize {
        run!(self.runs(rank, out))
    }

    fn label(&mut self, key_type: KeyType) {
        self.key_type = key_type;
    }

    fn insert(&mut self, key: u64) -> Result<bool, Full> {
        run!(self.insert(key))
    }

    fn remove(&mut self, key: u64) -> bool {
        run!(self.remove(key))
    }

    fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        run!(self.remove_range(lo, hi))
    }

    fn build(&mut self, source: &mut dyn Source) -> Result<(), Full> {
        self.tree.build(source)
    }

    fn clear(&mut self) {
        self.tree.clear();
    }
}
