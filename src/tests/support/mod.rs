//! The plain models. Every method of a `Pair` does the same to a container and to its model, and
//! compares the results. They use only the public API, so the fuzz targets share them.

pub(super) mod allocator;
pub(super) mod checked_map;
pub(super) mod checked_set;
pub(super) mod checked_weighted_set;
pub(super) mod distributions;
pub(super) mod saved_bytes;
pub(super) mod set_operations;
