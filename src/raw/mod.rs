//! The untyped containers, whose keys and values are plain `u64`s.
//!
//! A raw container keeps a few entries in a sorted array, and more in a tree. It picks the type of
//! that tree at run time, from its options and the CPU, and hides the type behind one virtual call.
//! It also holds the algorithms on whole containers, so that every key type of the Rust API, and
//! the C library, share one compiled copy of them.

mod board;
mod config;
mod cursor;
mod dispatch;
mod dyn_tree;
mod map;
mod map_array;
mod map_storage;
mod set;
mod sharing;
mod sorted_array;
mod trie;
mod versioned;
mod view;

pub(crate) use board::RawBoard;
pub(crate) use config::{ContainerConfig, NodeKind};
pub(crate) use cursor::{Cursor, InPlace, NEAR, Sequence, Window, find_in_window};
// The tests and benchmarks of the lower layers run on every type of tree through these.
#[cfg_attr(not(test), allow(unused_imports))]
pub(crate) use dispatch::{
    FusionNodeVisitor, SetTreeVisitor, dispatch_fusion_node, dispatch_fusion_set,
    dispatch_vector_set, fusion_node_capacity,
};
pub(crate) use dyn_tree::{MapQueries, TreeQueries};
pub(crate) use map::RawMap;
pub(crate) use set::streams::SetReader;
pub(crate) use set::{RawSet, SetQueries};
pub(crate) use sharing::Shareable;
pub(crate) use trie::new_trie;
pub(crate) use view::ViewStorage;
