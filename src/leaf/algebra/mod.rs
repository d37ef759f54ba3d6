//! Set algebra on the leaves of two plain sets, which yields the leaves of the result.
//!
//! A cursor runs through each operand. Each step looks at their two current leaves, and takes the
//! cheapest way that suits them:
//!
//! | Case | Step |
//! |---|---|
//! | One leaf ends before the other starts | Skip it or copy it, whole if it is full. |
//! | The result can only have keys of one packed array | Filter those keys by the other leaf. |
//! | One leaf is a bitmap | Combine one bitmap's range of both operands, 64 keys at a time. |
//! | Both are packed arrays | Decode and merge them. |
//!
//! A step yields either keys, which wait until they fill a leaf, or a finished leaf.

// Each group of files uses only those below it.
mod combiner;

mod cursor;
mod filter;
mod pending;

mod merge;
mod siblings;

pub(crate) use combiner::{LeafSource, combine_leaves};
pub(crate) use cursor::{MAX_OPERAND_KEYS, Operand};
pub(crate) use siblings::{SetLeaves, Siblings};
