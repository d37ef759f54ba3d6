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

pub(crate) use containers::Loadable;
pub(crate) use envelope::{deserialize, empty_size, serialize, size};
pub(crate) use file::{load, save};
pub(crate) use header::ContainerType;

/// The most distinct keys in a block.
const BLOCK_KEYS: usize = 4096;
/// The most that are written to a block with a column, and that are read from one of a map.
/// It bounds a block's bytes.
const COLUMN_KEYS: usize = 128;
/// The coding of a block whose keys are a bitmap. Any other is the width of its gaps.
const BITMAP: u8 = 0;
