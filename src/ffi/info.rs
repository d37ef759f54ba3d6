//! The C functions that report on a set as a whole, and on the library itself.

use std::ffi::c_char;

use super::constants::*;
use super::convert::status_of;
use super::handle::{Handle, fs_set};
use crate::Error;
use crate::sys::simd::Backend;

/// Returns the flags that the set was created with, in constant time: 0,
/// `FUSIONSET_WORST_CASE`, or one or both of `FUSIONSET_MULTI` and `FUSIONSET_FUSION`. A view has
/// at most `FUSIONSET_MULTI`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_flags(set: Option<&fs_set>) -> u32 {
    let options = set.map(|set| set.get().options()).unwrap_or_default();
    FUSIONSET_MULTI * u32::from(options.is_multi())
        + FUSIONSET_FUSION * u32::from(options.is_fusion())
        + FUSIONSET_WORST_CASE * u32::from(options.is_worst_case())
}

/// Returns the number of bytes that the set currently holds from its allocator, unused capacity
/// included, in constant time. That includes what its snapshots keep. For a snapshot or a view, it
/// is only the size of the handle. A snapshot of a small set also has its own copy of the keys.
#[unsafe(no_mangle)]
pub extern "C" fn fs_memory_usage(set: Option<&fs_set>) -> usize {
    set.map_or(0, |set| set.get().memory_usage())
}

/// Returns true if every internal invariant of the set holds. False means a bug in the library, or
/// memory that other code has overwritten. Takes O(n) time. On a view, it checks every byte of the
/// frozen file, in time proportional to their number, and false means that the file is damaged.
#[unsafe(no_mangle)]
pub extern "C" fn fs_check(set: Option<&fs_set>) -> bool {
    set.is_none_or(|set| set.get().check())
}

/// Returns an English description of a status code: "success" for any status of 0 or more, and
/// "unknown status" for a negative one that is not a `FUSIONSET_ERR_*`. The string is static: it is
/// never NULL, and must not be freed.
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
    errors.iter().find(|error| status_of(error) == status).map_or(fallback, Error::message).as_ptr()
}

/// Returns the version of the library, such as "0.1.0". The string is static, and must not be
/// freed.
#[unsafe(no_mangle)]
pub extern "C" fn fs_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Returns the name of the instruction set that the library uses: "avx512", "avx2", "neon" or
/// "portable". The string is static, and must not be freed.
///
/// The library uses the widest instruction set that the CPU supports, unless the environment
/// variable FUSIONSET_ISA names a narrower one. It reads the variable once, with `getenv`, during
/// the first call that creates or loads a container or asks for the instruction set. No other
/// thread may change the environment (with `setenv` or `putenv`, for example) during that call. To
/// be safe, call `fs_isa` before starting threads.
#[unsafe(no_mangle)]
pub extern "C" fn fs_isa() -> *const c_char {
    Backend::chosen().name().as_ptr()
}
