//! Helpers that several test files share.
//!
//! Each `checked_*` module pairs a container with a simple model of it. Its methods make the same
//! call on both and assert that the results agree. The fuzz targets include `checked_set`,
//! `checked_map`, `checked_snapshots` and `checked_view` by path, so those may use only the public
//! API.

pub(super) mod allocator;
pub(super) mod checked_map;
pub(super) mod checked_set;
pub(super) mod checked_snapshots;
pub(super) mod checked_view;
pub(crate) mod checked_weighted_set;
pub(super) mod distributions;
pub(super) mod saved_bytes;
pub(super) mod set_operations;
pub(crate) mod update_sequences;
