//! The leaves, which hold the keys.
//!
//! A leaf updates itself in place while it can. When it cannot, the tree has new leaves gathered
//! from parts of the old; so a leaf never knows of its neighbours.

// Each file uses only those below it.
mod counted;
mod keyed;
mod packed;

mod bitmap;
mod lanes;
mod tally;

mod block;
mod contract;

mod shape;

#[cfg(test)]
pub(crate) use contract::weight;
pub(crate) use contract::{Entry, Extent, Insertion, Leaf, Part, Removal, Trend};
pub(crate) use counted::Counted;
pub(crate) use keyed::Keyed;
pub(crate) use packed::Packed;
pub(crate) use shape::Shape;

#[cfg(test)]
mod model;
#[cfg(test)]
mod tests;
