//! The benchmark suites. Each prints one or more tables.

pub mod algebra;
pub mod batches;
pub mod bulk;
pub mod calls;
pub mod groups;
pub mod maps;
pub mod orders;
pub mod pauses;
pub mod ranges;
pub mod real_sets;
pub mod replays;
pub mod sampling;
pub mod small;
pub mod window;
