//! The public Rust types. Each converts typed keys to `u64`s, and forwards to a raw container.

pub mod board;
mod common;
pub(crate) mod frozen;
pub mod key;
pub mod map;
pub(crate) mod options;
mod relabel;
pub(crate) mod roaring;
mod saving;
#[cfg(feature = "serde")]
pub(crate) mod serde;
pub(crate) mod set;
pub(crate) mod snapshot;
pub(crate) mod trie;
