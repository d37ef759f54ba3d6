//! The leaves, which hold the keys.
//!
//! A leaf updates itself in place while it can. When it cannot, the tree has new leaves gathered
//! from parts of the old; so a leaf never knows of its neighbours.

// Each file uses only those below it.
mod counted;
mod keyed;
mod packed;
mod records;

mod bitmap;
mod lanes;
mod tally;

mod block;
mod set_leaf;

mod contract;

mod entry;
mod shape;

pub(crate) use contract::{Extent, InsertOutcome, Leaf, LeafSlice, RemoveOutcome, Trend};
pub(crate) use counted::MultisetLeaf;
#[cfg(test)]
pub(crate) use entry::weight;
pub(crate) use entry::{Entry, KeyValue, MapEntry, SetEntry, Standing};
pub(crate) use keyed::FusionLeaf;
pub(crate) use packed::SetLeaf;
pub(crate) use records::{
    FusionKeyColumn, MapLeaf, MapLeafOps, PackedKeyColumn, ScoreKeyColumn, ValueArray,
};
pub(crate) use set_leaf::SetLeafOps;
pub(crate) use shape::LayoutHint;

#[cfg(test)]
mod model;
#[cfg(test)]
mod tests;
