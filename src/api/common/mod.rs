//! What the Rust APIs of the set, the map and the board have in common.

mod batches;
mod iter_state;
mod iterators;
mod map_methods;
mod panics;
mod ranges;
mod ranked;

pub(crate) use batches::{answer_all, encode_all};
pub(crate) use iter_state::IterState;
pub(crate) use iterators::{impl_into_iterator, impl_iterator};
pub(crate) use map_methods::impl_map_methods;
pub(crate) use panics::or_panic;
pub(crate) use ranges::inclusive_bounds;
pub(crate) use ranked::{End, Ranked};
