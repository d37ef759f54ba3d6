//! Section 6 of the paper: the van Emde Boas branch, as a y-fast trie.
//!
//! The universe is cut into *buckets* of up to 128 keys, each a small tree of fusion nodes and
//! named by its lower *boundary*. Only the boundaries go into the hashed trie of `prefixes`.

mod buckets;
mod prefixes;

pub(crate) use buckets::{DynTrie, YFastTrie};
