//! Saved sets, maps and boards. `docs/format.md` defines the bytes.

// Each file uses only those below it.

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
