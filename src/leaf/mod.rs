//! The leaves of the B-tree, which hold the keys.
//!
//! [`Leaf`], in `traits.rs`, is everything that the tree asks of a leaf. Four types implement it:
//!
//! | Type | Used by | Holds |
//! |---|---|---|
//! | [`SetLeaf`] | sets with vector nodes | keys, as a packed array or a bitmap |
//! | [`MultisetLeaf`] | multisets with vector nodes | a packed array, and prefix counts |
//! | [`FusionLeaf`] | sets and multisets with fusion nodes | a fusion node, and its counts |
//! | [`MapLeaf`] | maps and boards | a column of keys, and one of values |
//!
//! A leaf updates itself in place while it can. When it cannot, it reports an overflow, and the
//! tree builds new leaves from slices of the old ones. So a leaf never knows about its siblings.
//!
//! A new type of leaf is a file in this folder that implements [`Leaf`], `Pooled`, and either
//! [`SetLeafOps`] or [`MapLeafOps`]. CONTRIBUTING.md lists the other steps.

// Each group of files uses only those below it.
mod algebra;

mod fusion;
mod map;
mod multiset;
mod set;

mod bitmap;
mod packed_array;
mod prefix_counts;

mod key_block;
mod set_ops;

mod traits;

mod entry;
mod layout_hint;

pub(crate) use algebra::{
    LeafSource, MAX_OPERAND_KEYS, Operand, SetLeaves, Siblings, combine_leaves,
};
pub(crate) use entry::{Entry, KeyValue, MapEntry, SetEntry, Standing, weight};
pub(crate) use fusion::FusionLeaf;
pub(crate) use layout_hint::{LayoutHint, LayoutHistogram};
pub(crate) use map::{
    FusionKeyColumn, MapLeaf, MapLeafOps, PackedKeyColumn, ScoreKeyColumn, ValueArray,
};
pub(crate) use multiset::MultisetLeaf;
pub(crate) use set::SetLeaf;
pub(crate) use set_ops::SetLeafOps;
pub(crate) use traits::{Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend};

#[cfg(test)]
mod model_tests;
#[cfg(test)]
mod tests;
