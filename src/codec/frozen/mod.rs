//! The format of frozen sets and maps, which are queried where their bytes lie. `docs/format.md`
//! defines the bytes.
//!
//! The keys are cut into *blocks*. A *directory* has each block's first key, its rank and the place
//! of its body, and two *indexes* find a directory entry by key or by rank.
//!
//! The reader is safe code, and accepts any bytes after the header, because a lazy view has not
//! checked them. A read outside the file gives 0, arithmetic wraps, and each answer is then forced
//! into the range that the layers above rely on. `queries.rs` and `scan.rs` list those ranges.

// Each group of files uses only those below it.

mod open;

mod view;
mod write;

mod check;
mod cut;
mod queries;

mod scan;

mod file;

mod block;

mod entry;

mod header;

pub(crate) use open::{Checking, Viewable, open, view};
pub(crate) use write::{freeze, save, size};
