//! The untyped containers, whose keys and values are plain `u64`s.
//!
//! A raw container picks the type of its tree at run time, from its options and the CPU, and hides
//! that type behind one virtual call. It also holds the algorithms on whole containers, so that
//! every key type of the Rust API, and the C library, share one compiled copy of them.

mod dispatch;
mod dyn_tree;
mod map;
mod set;

#[cfg_attr(not(test), expect(unused_imports))]
pub(crate) use dispatch::{SetTreeVisitor, dispatch_fusion_set, dispatch_vector_set};
pub(crate) use map::Tables;
pub(crate) use set::streams::SetReader;
pub(crate) use set::{ContainerConfig, RawSet};
