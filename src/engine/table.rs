//! The tree of a map, or one of a board's two, whatever its kind.

use super::Config;
use super::kinds::{
    FusionMap, Node, Order, VectorMap, WithIsa, WithNode, with_fusion_node, with_isa,
};
use crate::leaf::{Leaf, Pair, Record, Standing};
use crate::memory::{Allocator, Boxed, HasAllocator, NoMemory, Slot};
use crate::simd::Isa;
use crate::stream::Source;
use crate::tree::{Full, RecordKind, Tree};

/// Each method is that of [`Tree`]. The call through this trait is the one dispatch on the kind.
pub(crate) trait Table<E: Record>: HasAllocator + Send + Sync {
    fn len(&self) -> u64;
    fn bytes(&self) -> usize;
    fn check(&self) -> bool;

    fn rank(&self, key: E::Key) -> u64;
    fn warm(&self, key: E::Key);
    fn select(&self, rank: u64) -> Option<E>;
    fn slice(&self, rank: u64, out: &[Slot<E>]) -> usize;

    fn insert(&mut self, entry: E) -> Result<bool, Full>;
    fn remove(&mut self, key: E::Key) -> bool;
    fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> u64;
    fn clear(&mut self);

    /// Fills an empty table, which after an error is empty again.
    fn build(&mut self, source: &mut dyn Source<E>) -> Result<(), Full>;
}

/// What only a table of values is asked.
pub(crate) trait ValueTable: Table<Pair> {
    fn get(&self, key: u64) -> Option<u64>;
    fn get_each(&self, keys: &mut [u64]) -> u64;
    fn floor(&self, key: u64) -> Option<Pair>;
    fn ceiling(&self, key: u64) -> Option<Pair>;
    fn replace(&mut self, pair: Pair) -> Option<u64>;
}

/// An empty table of keys and their values.
pub(crate) fn value_table(config: Config) -> Result<Boxed<dyn ValueTable>, NoMemory> {
    match config.fusion {
        true => with_fusion_node(config.backend, NewValues(config.allocator)),
        false => with_isa(config.backend, NewValues(config.allocator)),
    }
}

/// An empty table of members in the order of their scores.
pub(crate) fn order_table(config: Config) -> Result<Boxed<dyn Table<Standing>>, NoMemory> {
    with_isa(config.backend, NewOrder(config.allocator))
}

/// The entries of `table`, in order.
pub(crate) fn entries_of<E: Record>(table: &dyn Table<E>) -> impl Source<E> {
    struct Reader<'a, E>(&'a dyn Table<E>, u64);
    impl<E: Record> Source<E> for Reader<'_, E> {
        fn fill(&mut self, out: &mut [E]) -> usize {
            let count = self.0.slice(self.1, Slot::over(out));
            self.1 += count as u64;
            count
        }
    }
    Reader(table, 0)
}

#[allow(unsafe_code)]
// SAFETY: behind a `dyn` only `clear` replaces a tree, and that keeps the allocator.
unsafe impl<K: RecordKind> HasAllocator for Tree<K> {
    fn allocator(&self) -> Allocator {
        self.allocator()
    }
}

impl<E: Record, K: RecordKind<Key = E::Key, Leaf: Leaf<K::Isa, Entry = E>>> Table<E> for Tree<K> {
    fn len(&self) -> u64 {
        self.len()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.node_bytes()
    }

    fn check(&self) -> bool {
        self.check()
    }

    fn rank(&self, key: E::Key) -> u64 {
        self.rank(key)
    }

    fn warm(&self, key: E::Key) {
        self.warm(key);
    }

    fn select(&self, rank: u64) -> Option<E> {
        self.entry_of_rank(rank)
    }

    fn slice(&self, rank: u64, out: &[Slot<E>]) -> usize {
        self.entries(rank, out)
    }

    fn insert(&mut self, entry: E) -> Result<bool, Full> {
        let value = entry.value();
        self.insert_one(entry.key(), move |key| E::new(key, value))
    }

    fn remove(&mut self, key: E::Key) -> bool {
        self.remove(key)
    }

    fn remove_range(&mut self, lo: E::Key, hi: E::Key) -> u64 {
        self.remove_range(lo, hi)
    }

    fn clear(&mut self) {
        self.clear();
    }

    fn build(&mut self, source: &mut dyn Source<E>) -> Result<(), Full> {
        self.build_records(source).inspect_err(|_| self.clear())
    }
}

impl<K: RecordKind<Key = u64, Leaf: Leaf<K::Isa, Entry = Pair>>> ValueTable for Tree<K> {
    fn get(&self, key: u64) -> Option<u64> {
        self.get(key)
    }

    fn get_each(&self, keys: &mut [u64]) -> u64 {
        self.get_each(keys)
    }

    fn floor(&self, key: u64) -> Option<Pair> {
        self.floor_entry(key)
    }

    fn ceiling(&self, key: u64) -> Option<Pair> {
        self.ceiling_entry(key)
    }

    fn replace(&mut self, pair: Pair) -> Option<u64> {
        self.replace(pair)
    }
}

struct NewValues(Allocator);
struct NewOrder(Allocator);

impl NewValues {
    fn boxed<K>(self, isa: K::Isa) -> Result<Boxed<dyn ValueTable>, NoMemory>
    where
        K: RecordKind<Key = u64, Leaf: Leaf<K::Isa, Entry = Pair>>,
    {
        let tree = Boxed::new(Tree::<K>::new(isa, self.0))?;
        #[allow(unsafe_code)]
        // SAFETY: the closure only coerces.
        Ok(unsafe { tree.unsize::<dyn ValueTable>(|tree| tree) })
    }
}

impl WithIsa for NewValues {
    type Output = Result<Boxed<dyn ValueTable>, NoMemory>;

    fn with_isa<I: Isa>(self, isa: I) -> Self::Output {
        self.boxed::<VectorMap<I>>(isa)
    }
}

impl WithNode for NewValues {
    type Output = Result<Boxed<dyn ValueTable>, NoMemory>;

    fn with_node<I: Isa, N: Node<I>, const K: usize>(self, isa: I) -> Self::Output {
        self.boxed::<FusionMap<I, N, K>>(isa)
    }
}

impl WithIsa for NewOrder {
    type Output = Result<Boxed<dyn Table<Standing>>, NoMemory>;

    fn with_isa<I: Isa>(self, isa: I) -> Self::Output {
        let tree = Boxed::new(Tree::<Order<I>>::new(isa, self.0))?;
        #[allow(unsafe_code)]
        // SAFETY: the closure only coerces.
        Ok(unsafe { tree.unsize::<dyn Table<Standing>>(|tree| tree) })
    }
}
