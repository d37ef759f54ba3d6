//! The code that the public set, map and board types share.

mod batches;
mod iter_state;
mod iterators;
mod map_methods;
mod panics;
mod ranges;
mod ranked;

pub(crate) use batches::{encode_all, query_many};
pub(crate) use iter_state::IterState;
pub(crate) use iterators::{impl_into_iterator, impl_iterator};
pub(crate) use map_methods::impl_map_methods;
pub(crate) use panics::or_panic;
pub(crate) use ranges::inclusive_bounds;
pub(crate) use ranked::Ranked;
