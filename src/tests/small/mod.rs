//! Tests of containers that are small enough for a sorted array, and of their moves to and from
//! trees.

mod memory;
mod model;
mod sets;
