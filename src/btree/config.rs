//! The type parameters of a tree, gathered in one trait.

use crate::leaf::{Leaf, MapLeafOps, SetLeafOps};
use crate::node::{NodeCounts, NodeKeys, TreeKey};
use crate::sys::simd::Isa;

/// The parts that a tree is made of.
pub(crate) trait TreeConfig: 'static {
    type Isa: Isa;
    type Key: TreeKey;
    type Keys: NodeKeys<Self::Isa, Self::Key> + Send + Sync;
    type Counts: NodeCounts<Self::Isa> + Send + Sync;
    type Leaf: Leaf<Self::Isa, Key = Self::Key> + Send + Sync;
}

/// A kind of tree for a set or a multiset.
pub(crate) trait SetTreeConfig: TreeConfig<Key = u64, Leaf: SetLeafOps<Self::Isa>> {}
impl<C: TreeConfig<Key = u64, Leaf: SetLeafOps<C::Isa>>> SetTreeConfig for C {}

/// A kind of tree whose keys have values.
pub(crate) trait MapTreeConfig: TreeConfig<Leaf: MapLeafOps<Self::Isa>> {}
impl<C: TreeConfig<Leaf: MapLeafOps<C::Isa>>> MapTreeConfig for C {}

pub(crate) type EntryOf<C> = <<C as TreeConfig>::Leaf as Leaf<<C as TreeConfig>::Isa>>::Entry;
