//! The C ABI. Each function checks its arguments, calls the safe Rust code, and converts the
//! result.
//!
//! cbindgen copies the doc comments into `include/fusionset.h`, which is the C reference manual, so
//! each exported function's comment must be complete by itself. Those comments and the conventions
//! at the top of the header, which come from `cbindgen.toml`, are the safety contract of every
//! function: a pointer is either null, or valid for its type and for the length passed with it.
//!
//! A panic in an `extern "C"` function aborts the process, so no panic unwinds into C.

#![allow(unsafe_code, non_camel_case_types)]

// The header lists the functions in this order. The blank lines stop rustfmt from sorting it.
mod constants;

mod create;

mod set;

mod weights;

mod batch;

mod algebra;

mod map;

mod board;

mod board_updates;

mod cursor;

mod snapshot;

mod keys;

mod serialize;

mod files;

mod frozen;

mod roaring;

mod trie;

mod info;

mod cursor_state;

mod convert;

mod handle;
