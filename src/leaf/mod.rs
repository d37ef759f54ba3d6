//! The leaves, which hold the keys.
//!
//! A leaf updates itself in place while it can. When it cannot, the tree has new leaves gathered
//! from parts of the old; so a leaf never knows of its neighbours.

// Each file uses only those below it.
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

#[cfg(test)]
pub(crate) use entry::weight;
pub(crate) use entry::{Entry, KeyValue, MapEntry, SetEntry, Standing};
pub(crate) use fusion::FusionLeaf;
pub(crate) use layout_hint::LayoutHint;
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
