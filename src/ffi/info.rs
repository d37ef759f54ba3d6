//! Questions about a set as a whole, and about the library.

use std::ffi::c_char;

use super::constants::*;
use super::convert::code_of;
use super::handle::{Handle, fs_set};
use crate::Error;
use crate::sys::simd::Backend;

/// The flags that the set was made with.
#[unsafe(no_mangle)]
pub extern "C" fn fs_flags(set: Option<&fs_set>) -> u32 {
    let options = set.map(|set| set.get().options()).unwrap_or_default();
    FUSIONSET_MULTI * u32::from(options.is_multi())
        + FUSIONSET_FUSION * u32::from(options.is_fusion())
}

/// Every byte that the set holds from its allocator, spare room included, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_memory_usage(set: Option<&fs_set>) -> usize {
    set.map_or(0, |set| set.get().memory_usage())
}

/// Whether every internal invariant holds, in O(n) time. False means a bug in the library, or
/// memory damaged from outside it.
#[unsafe(no_mangle)]
pub extern "C" fn fs_check(set: Option<&fs_set>) -> bool {
    set.is_none_or(|set| set.get().check())
}

/// A description of a status, in English. Never NULL, and never to be freed.
#[unsafe(no_mangle)]
pub extern "C" fn fs_strerror(status: i32) -> *const c_char {
    use Error::*;
    let errors = [
        Argument,
        Memory,
        Unsupported,
        Format,
        Corrupt,
        Version,
        Io(std::io::ErrorKind::Other.into()),
        Limit,
    ];
    let fallback = if status >= FUSIONSET_OK { c"success" } else { c"unknown status" };
    errors.iter().find(|error| code_of(error) == status).map_or(fallback, Error::message).as_ptr()
}

/// The version of the library, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn fs_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The instruction set in use: "avx512", "avx2", "neon" or "portable". It is the widest that the
/// CPU has. The environment variable FUSIONSET_ISA, read once, can name a narrower one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_isa() -> *const c_char {
    Backend::chosen().name().as_ptr()
}
