//! The formats that raw containers are written to and read from.

pub(crate) mod frozen;
pub(crate) mod roaring;
pub(crate) mod saved;

mod output;
