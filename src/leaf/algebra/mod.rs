//! Set algebra on the leaves of two plain sets, which yields the leaves of the result.
//!
//! A cursor runs through each operand. Each step looks at their two current leaves, and takes the
//! cheapest way that suits them:
//!
//! | The leaves | The step |
//! |---|---|
//! | One ends before the other starts | skips it, or copies it: whole if it is full |
//! | The result can only have keys of an array, and the other is a bitmap or far denser | looks each key up |
//! | Otherwise, one is a bitmap | combines one bitmap's range of both operands, 64 keys at a time |
//! | Both are packed arrays | decodes and merges them |
//!
//! A step yields either keys, which wait until they fill a leaf, or a finished leaf.

// Each group of files uses only those below it.
mod combiner;

mod cursor;
mod pending;

mod merge;
mod siblings;

pub(crate) use combiner::{LeafSource, combine_leaves};
pub(crate) use cursor::{MAX_OPERAND_KEYS, Operand};
pub(crate) use siblings::{SetLeaves, Siblings};
