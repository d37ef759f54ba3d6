//! Section 4 of the paper: a B-tree with the keys in its leaves and counts in its inner nodes.
//!
//! It is written once. A [`TreeConfig`] says how a node searches, how it counts, and what a leaf is.
//!
//! Invariants, which `check` walks:
//! - All leaves are at the same depth.
//! - An inner node knows the least key of each child but the first, *exactly*. So the floor of a
//!   key is in the leaf that the key leads to, and its ceiling is there or is a key seen on the way.
//! - An inner node has at least [`Inner::MIN_CHILDREN`] children. On the left and right edge of the tree it
//!   needs only two, which lets rising and falling keys leave full nodes behind.
//! - A leaf has at least one entry, and of two siblings side by side at most one is thin. So an
//!   outlier, or the newest keys of a run, can have a leaf to themselves anywhere in the tree.
//!
//! Each call enters code for the instruction set once, through
//! [`compiled_for`](crate::sys::simd::compiled_for), and all on its usual path is inlined into that. The
//! rare paths are functions of their own, which enter it anew.

mod batch;
mod builder;
mod bulk_load;
mod check;
mod combine;
mod compact;
mod config;
mod count_mode;
mod descend;
mod first_leaf;
mod hints;
mod inner;
mod insert;
mod leaf_overflow;
mod link;
mod map_entries;
mod overflow;
mod path;
mod rebalance;
mod remove;
mod remove_range;
mod sampling;
mod scan;
mod search;
mod select_absent;
mod split_plan;
mod store;
mod tree;

pub(crate) use batch::{BATCH, Query, answer_copy, answer_each};
pub(crate) use config::{MapTreeConfig, SetTreeConfig, TreeConfig};
pub(crate) use tree::{InsertError, MAX_LEN, Tree};

#[cfg(test)]
mod tests;
