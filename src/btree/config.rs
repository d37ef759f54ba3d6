//! The type parameters of a tree, gathered in one trait.

use crate::leaf::{Leaf, MapLeafOps, SetLeafOps};
use crate::node::{NodeCounts, NodeKeys, TreeKey};
use crate::sys::simd::Isa;

/// The parts that a tree is made of. `raw/dispatch.rs` lists the combinations in use.
pub(crate) trait TreeConfig: 'static {
    /// The instruction set.
    type Isa: Isa;
    /// `u64`, or `u128` for a board's (score, member) pairs.
    type Key: TreeKey;
    /// How an inner node stores and searches its separators.
    type Keys: NodeKeys<Self::Isa, Self::Key> + Send + Sync;
    /// How an inner node stores the weights of its children.
    type Counts: NodeCounts<Self::Isa> + Send + Sync;
    type Leaf: Leaf<Self::Isa, Key = Self::Key> + Send + Sync;
}

/// The configuration of a set's or a multiset's tree.
pub(crate) trait SetTreeConfig: TreeConfig<Key = u64, Leaf: SetLeafOps<Self::Isa>> {}
impl<C: TreeConfig<Key = u64, Leaf: SetLeafOps<C::Isa>>> SetTreeConfig for C {}

/// The configuration of a map's tree, or of either tree of a board.
pub(crate) trait MapTreeConfig: TreeConfig<Leaf: MapLeafOps<Self::Isa>> {}
impl<C: TreeConfig<Leaf: MapLeafOps<C::Isa>>> MapTreeConfig for C {}

/// What the leaves of a tree store for each distinct key.
pub(crate) type EntryOf<C> = <<C as TreeConfig>::Leaf as Leaf<<C as TreeConfig>::Isa>>::Entry;
