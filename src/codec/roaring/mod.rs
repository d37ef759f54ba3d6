//! Roaring bitmaps, in the portable format of the RoaringFormatSpec repository.
//!
//! The terms are that specification's. The keys that share all but their low 16 bits lie in one
//! *container*. A 32-bit bitmap is a directory followed by its containers. A 64-bit bitmap is a
//! list of 32-bit ones, its *buckets*.

mod container;
mod layout;
mod read;
mod write;

pub use layout::RoaringFormat;
pub(crate) use read::{length, read};
pub(crate) use write::{size, write};
