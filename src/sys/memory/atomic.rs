//! The atomic operations of `arc.rs`. `tests/loom.rs` compiles that file with a model checker's
//! versions of these instead.

pub(crate) use std::sync::atomic::{AtomicUsize, Ordering};
