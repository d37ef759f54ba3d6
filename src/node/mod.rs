//! The two parts of a B-tree node: a few sorted keys to search, and a count for each child.
//!
//! [`NodeKeys`] and [`NodeCounts`] are the traits for those parts. This folder implements them with
//! vector compares, and `paper::fusion` implements them as the paper does.

mod traits;
mod tree_key;
mod vector_counts;
mod vector_keys;
mod vector_keys128;

pub(crate) use traits::{
    MAX_32_BIT_TOTAL, MAX_CAPACITY, NodeCounts, NodeKeys, UnitCounts, first_index_where,
    prefix_sums,
};
pub(crate) use tree_key::TreeKey;
pub(crate) use vector_counts::VectorCounts;
pub(crate) use vector_keys::VectorKeys;
pub(crate) use vector_keys128::{MAX_HIGH_WORD, VectorKeys128};
