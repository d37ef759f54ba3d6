//! The algorithms on many raw keys of a set at once. They are methods of its
//! [`RawSet`](crate::set::RawSet), so that every type of key shares one copy.

mod algebra;
mod batch;
mod in_place;
mod parts;
mod streams;

pub(crate) use streams::SetReader;
