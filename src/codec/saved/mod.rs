//! The format of saved sets, maps and boards. `docs/format.md` defines the bytes.
//!
//! A saved container is a header, a sequence of *blocks* of ascending keys, and a checksum. In a
//! multiset, a map or a board, each block also has a *column* with one number for each key.

// Each group of files uses only those below it.

mod file;

mod envelope;

mod containers;

mod header;
mod read;

mod write;

mod bits;
mod entry;
mod limits;

pub(crate) use containers::{Loadable, Saveable};
pub(crate) use envelope::{deserialize, empty_size, serialize, size};
pub(crate) use file::{load, save};
pub(crate) use header::ContainerType;
