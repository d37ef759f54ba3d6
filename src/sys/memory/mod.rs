//! Memory management. Every allocation here can fail, and returns an error rather than aborting.

#![allow(unsafe_code)]

mod allocator;
mod arc;
mod atomic;
mod boxed;
mod list;
mod out;
mod poison;
mod pool;
mod scratch;
mod slot_layout;
mod system;
mod thin_vec;

pub(crate) use allocator::{AllocBox, AllocVec, Allocator, OutOfMemory};
pub(crate) use arc::AllocArc;
pub(crate) use boxed::{Boxed, HasAllocator};
pub(crate) use list::CursorList;
pub(crate) use out::Out;
pub(crate) use pool::{Growth, Pool};
pub(crate) use scratch::Scratch;
pub(crate) use slot_layout::{Pooled, SlotLayout};
pub(crate) use thin_vec::ThinVec;
