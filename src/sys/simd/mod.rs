//! Vector instructions. This is the only module that uses intrinsics.
//!
//! The tree is written once, over the trait [`Isa`]. Each *back end* implements that trait for one
//! instruction set, on a zero-sized *token* type. A token's constructor fails on a CPU that lacks
//! the instructions, so holding a token proves that its methods are safe to call.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod bit_matrix;
#[cfg(target_arch = "x86_64")]
mod bit_matrix16;
mod columns;
mod compiled_for;
mod cpu_hints;
mod isa;
mod lines;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(target_arch = "x86_64")]
mod packing;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shift;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;

pub(crate) use backend::{Backend, IsaChoice};
pub(crate) use bit_matrix::BitMatrix;
#[cfg(target_arch = "x86_64")]
pub(crate) use bit_matrix16::{BitMatrix16, HasAvx2};
pub(crate) use columns::{ColumnLayout, Packing};
pub(crate) use compiled_for::{compiled_for, dispatch, inline_if_vectors};
pub(crate) use cpu_hints::{cold_path, out_of_line, prefetch, prefetch_part};
pub(crate) use isa::{EntryPoints, Isa};
pub(crate) use lines::{HEADER, LINE, Line, MAX_LINES, mask_from};
pub(crate) use portable::Portable;

#[cfg(test)]
mod tests;
