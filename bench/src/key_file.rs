//! Reads a file of keys with the demo's reader (`examples/key_file.c`), so that the benchmark and
//! the demo accept the same files.

use std::ffi::{CString, c_char, c_void};

use crate::report::fail;
use crate::set::NONE;

type Sink = unsafe extern "C" fn(context: *mut c_void, key: u64) -> *const c_char;

unsafe extern "C" {
    fn read_key_file(path: *const c_char, sink: Sink, context: *mut c_void) -> bool;
}

/// Appends `key` to the vector. Returns null, or the reason why the key is refused.
///
/// # Safety
/// `keys` points to a `Vec<u64>` that nothing else is using.
unsafe extern "C" fn push(keys: *mut c_void, key: u64) -> *const c_char {
    if key == NONE {
        return c"is the one key that the benchmark keeps for itself".as_ptr();
    }
    // SAFETY: the caller guarantees that `keys` is an unshared `Vec<u64>`.
    unsafe { (*keys.cast::<Vec<u64>>()).push(key) };
    std::ptr::null()
}

/// Returns the keys in file order. If the file is invalid, prints the reason and exits.
pub fn read(path: &str) -> Vec<u64> {
    let name = CString::new(path).expect("an argument has no NUL");
    let mut keys = Vec::<u64>::new();
    // SAFETY: the name is a C string, and the context is what `push` takes.
    if !unsafe { read_key_file(name.as_ptr(), push, (&raw mut keys).cast()) } {
        std::process::exit(2);
    }
    if keys.is_empty() {
        fail(&format!("{path}: there are no keys"));
    }
    keys
}
