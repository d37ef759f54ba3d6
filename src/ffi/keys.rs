//! Signed and floating-point keys, and the label that says which a set has.

use std::mem::MaybeUninit;

use super::convert::{key_type_of, required_mut, status, write_output};
use super::handle::{Handle, fs_board, fs_map, fs_set};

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
    write_output(crate::key::from_f64(value), out)
}

/// Undoes `fs_key_from_f64`. The keys beyond those of the infinities give NaN.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_to_f64(key: u64) -> f64 {
    crate::key::to_f64(key)
}

/// Says how the keys are meant, with a `FUSIONSET_KEYS_*`, so that whoever loads the set need not
/// guess. It changes no answer, and is not checked against the keys. The label survives clearing,
/// shrinking, cloning and saving, and the result of algebra has that of `a`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_label_keys(set: Option<&mut fs_set>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type)
            .and_then(|label| required_mut(set).map(|mut set| set.label_keys(label)))
    })
}

/// What `fs_label_keys` set. Check it after loading a file that may be of another type.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_type(set: Option<&fs_set>) -> u32 {
    set.map(|set| set.get().key_type()).unwrap_or_default().code()
}

/// As `fs_label_keys`. The label is of the keys, not of the values.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_label_keys(map: Option<&mut fs_map>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type)
            .and_then(|label| required_mut(map).map(|mut map| map.label_keys(label)))
    })
}

/// As `fs_key_type`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_key_type(map: Option<&fs_map>) -> u32 {
    map.map(|map| map.get().key_type()).unwrap_or_default().code()
}

/// As `fs_label_keys`. The label is of the scores, not of the members.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_label_keys(board: Option<&mut fs_board>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type)
            .and_then(|label| required_mut(board).map(|mut board| board.label_keys(label)))
    })
}

/// As `fs_key_type`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_key_type(board: Option<&fs_board>) -> u32 {
    board.map(|board| board.get().key_type()).unwrap_or_default().code()
}
