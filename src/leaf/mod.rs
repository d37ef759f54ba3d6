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

pub(crate) use contract::{Extent, Insertion, Leaf, Part, Removal, Trend};
pub(crate) use counted::Counted;
#[cfg(test)]
pub(crate) use entry::weight;
pub(crate) use entry::{Entry, Pair, Record, SetEntry, Standing};
pub(crate) use keyed::Keyed;
pub(crate) use packed::Packed;
pub(crate) use records::{InLanes, InNode, InPairs, RecordLeaf, Records, Values};
pub(crate) use set_leaf::SetLeaf;
pub(crate) use shape::Shape;

#[cfg(test)]
mod model;
#[cfg(test)]
mod tests;
