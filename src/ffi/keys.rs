//! Signed and floating-point keys.

use std::mem::MaybeUninit;

use super::convert::deliver;

/// The key of a signed integer. Keys are in the order of their integers.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_from_i64(value: i64) -> u64 {
    crate::key::from_i64(value)
}

/// Undoes `fs_key_from_i64`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_to_i64(key: u64) -> i64 {
    crate::key::to_i64(key)
}

/// Finds the key of a double. Keys are in the order of their numbers, and -0.0 has that of 0.0.
/// False for NaN, which has none.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_from_f64(value: f64, out: Option<&mut MaybeUninit<u64>>) -> bool {
    deliver(crate::key::from_f64(value), out)
}

/// Undoes `fs_key_from_f64`. The keys beyond those of the infinities give NaN.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_to_f64(key: u64) -> f64 {
    crate::key::to_f64(key)
}
