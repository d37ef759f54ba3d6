//! The C ABI. Each function checks its arguments, calls the safe API, and does nothing else.
//!
//! cbindgen copies the doc comments into `include/fusionset.h`, which is the C reference manual.
//! The conventions at its top, from `cbindgen.toml`, are the safety contract of every function:
//! a pointer is null or valid for what its type and the counts beside it say.
//!
//! A panic in an `extern "C"` function aborts, so none unwinds into C.

#![allow(unsafe_code, non_camel_case_types)]

// The header follows this order, which the blank lines keep rustfmt from sorting.
mod constants;

mod create;

mod set;

mod weights;

mod batch;

mod algebra;

mod map;

mod board;

mod keys;

mod serialize;

mod files;

mod roaring;

mod trie;

mod info;

mod convert;

mod handle;
