//! Section 6 of the paper: the van Emde Boas branch, as a y-fast trie.
//!
//! The universe is cut into *buckets* of up to 128 keys. Each is a small B-tree of fusion nodes,
//! and is identified by its *boundary*, the least value that belongs to it. Only the boundaries go
//! into the hashed trie of `prefixes.rs`.

mod buckets;
mod prefixes;

pub(crate) use buckets::{DynTrie, YFastTrie};
