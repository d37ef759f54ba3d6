//! The counted B-tree that every container is built on.
//!
//! The entries are in the leaves. An inner node holds separator keys, which lead a search to a
//! child, and the *weight* of each child: the number of keys in its subtree, copies included. The
//! weights give rank and select. The tree is written once, and a [`TreeConfig`] chooses how a node
//! searches, how it counts, and what a leaf is.
//!
//! `tree.rs` defines [`Tree`], and `store` has its nodes, which it may share with snapshots. Most
//! other files add one operation to the tree.
//!
//! # Invariants
//!
//! `check.rs` verifies these:
//! - All leaves are at the same depth.
//! - Separators are exact: each is one less than the least key of the next child. So the floor of a
//!   key is always in the leaf that the key leads to. Its ceiling is in that leaf too, or is known
//!   from a separator on the way down.
//! - An inner node has at least `Inner::MIN_CHILDREN` children. On the left or right edge of the
//!   tree it needs only two, which lets rising or falling keys leave full nodes behind them.
//! - A leaf has at least one entry, and no two adjacent sibling leaves are both underfull. So an
//!   outlier, or the newest keys of a run, can have a leaf to themselves anywhere in the tree.
//!
//! # Instruction sets
//!
//! Each hot operation enters code for the CPU's instruction set through `with_isa!`, and its whole
//! common path is inlined into that code. This is why so much is marked `#[inline(always)]`. Such a
//! function takes any `impl Isa`.
//!
//! The rare paths take a `C::Isa`, so they are compiled only once. Many are marked
//! `#[inline(never)]` to keep the library small. One that searches an inner node uses
//! `compiled_for!`, since a fusion node may need more than the baseline CPU.

mod algebra;
mod append;
mod batch;
mod builder;
mod bulk_load;
mod check;
mod combine;
mod config;
mod count_mode;
mod descend;
mod first_leaf;
mod hints;
mod inner;
mod insert;
mod leaf_calls;
mod leaf_overflow;
mod map_entries;
mod memory;
mod overflow;
mod path;
mod pop;
mod prefetch;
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

pub(crate) use batch::{BATCH, Batch, BatchBuffer, Query};
pub(crate) use config::{MapTreeConfig, SetTreeConfig, TreeConfig};
pub(crate) use pop::End;
pub(crate) use prefetch::update_each;
pub(crate) use store::OrphanedBytes;
pub(crate) use tree::{InsertError, MAX_LEN, Tree};

#[cfg(test)]
mod tests;
