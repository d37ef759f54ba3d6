//! What the Rust APIs of the set, the map and the board have in common.

mod batches;
mod cursor;
mod iterators;
mod ranges;
mod ranked;
mod twins;

pub(crate) use batches::{answer_all, encode_all};
pub(crate) use cursor::{End, IterState};
pub(crate) use iterators::{impl_into_iterator, impl_iterator};
pub(crate) use ranges::inclusive_bounds;
pub(crate) use ranked::Ranked;
pub(crate) use twins::impl_map_methods;
