//! What the Rust APIs of the set, the map and the board have in common.

mod cursor;
mod ranges;
mod twins;

pub(crate) use cursor::{Cursor, Sliced, impl_iterator};
pub(crate) use ranges::{inclusive, ranks_of};
pub(crate) use twins::impl_twins;
