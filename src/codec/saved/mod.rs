//! The format of saved sets, maps and boards. `docs/format.md` defines the bytes.
//!
//! A saved container is a header, a sequence of *blocks* of ascending keys, and a checksum. In a
//! multiset, a map or a board, each block also has a *column* with one number for each key.

// Each group of files uses only those below it.

mod envelope;

mod containers;

mod read;
mod write_words;

mod header;
mod input;
mod write;

mod bits;
mod entry;
mod limits;

#[cfg(test)]
pub(crate) use containers::CutBy;
pub(crate) use containers::{Loadable, Saveable};
pub(crate) use envelope::{deserialize, empty_size, load, save, serialize, size};
pub(crate) use header::ContainerType;
