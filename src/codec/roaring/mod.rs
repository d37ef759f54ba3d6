//! Roaring bitmaps, in the portable format of the RoaringFormatSpec repository.
//!
//! The keys that share all but their low 16 bits lie in one *container*. A 32-bit *bitmap* is a
//! directory of containers, and a 64-bit one is a list of 32-bit ones, its *buckets*.

mod container;
mod layout;
mod read;
mod write;

pub use layout::RoaringFormat;
pub(crate) use read::read;
pub(crate) use write::{size, write};
