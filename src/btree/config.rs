//! The type parameters of a tree, gathered in one trait.

use crate::leaf::{Leaf, MapLeafOps, SetLeafOps};
use crate::node::{NodeCounts, NodeKeys, TreeKey};
use crate::sys::simd::IsaChoice;

/// The parts that a tree is made of. `raw/dispatch.rs` lists the combinations in use.
pub(crate) trait TreeConfig: 'static {
    /// `Backend` if the nodes run on any instruction set, or else the token of the one they need.
    type Isa: IsaChoice;
    /// `u64`, or `u128` for a board's (score, member) pairs.
    type Key: TreeKey;
    /// How an inner node stores and searches its separators.
    type Keys: NodeKeys<Self::Key, Isa = Self::Isa> + Send + Sync;
    /// How an inner node stores the weights of its children.
    type Counts: NodeCounts + Send + Sync;
    type Leaf: Leaf<Isa = Self::Isa, Key = Self::Key> + Send + Sync;
}

/// The configuration of a set's or a multiset's tree.
pub(crate) trait SetTreeConfig: TreeConfig<Key = u64, Leaf: SetLeafOps> {}
impl<C: TreeConfig<Key = u64, Leaf: SetLeafOps>> SetTreeConfig for C {}

/// The configuration of a map's tree, or of either tree of a board.
pub(crate) trait MapTreeConfig: TreeConfig<Leaf: MapLeafOps> {}
impl<C: TreeConfig<Leaf: MapLeafOps>> MapTreeConfig for C {}

/// What the leaves of a tree store for each distinct key.
pub(crate) type EntryOf<C> = <<C as TreeConfig>::Leaf as Leaf>::Entry;

/// Evaluates `$work` in a function that is compiled for the instruction set `$choice`, with `$isa`
/// bound to its token. `$choice` has the type `C::Isa`, and `C` must be in scope.
macro_rules! with_isa {
    ($choice:expr, |$isa:ident| $work:expr) => {{
        use $crate::sys::simd::{IsaChoice, compiled_for, dispatch};
        let choice = $choice;
        if const { C::Isa::IS_BACKEND } {
            dispatch!(choice.backend(), |$isa| $work)
        } else {
            let $isa = choice;
            compiled_for!($isa, $work)
        }
    }};
}
pub(super) use with_isa;
