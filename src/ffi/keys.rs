//! The C functions that convert signed integers and doubles to keys, and that set and get the label
//! which records that conversion.

use std::mem::MaybeUninit;

use super::convert::{key_type_of, status, write_output};
use super::handle::{Handle, MutPtr, fs_board, fs_map, fs_set};

/// Converts a signed integer to a key. The conversion preserves order: a smaller integer has a
/// smaller key. `fs_key_to_i64` converts it back.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_from_i64(value: i64) -> u64 {
    crate::key::from_i64(value)
}

/// Returns the signed integer that `key` stands for: the one that `fs_key_from_i64` converts to
/// `key`. Every key stands for one.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_to_i64(key: u64) -> i64 {
    crate::key::to_i64(key)
}

/// Converts a double to a key. The conversion preserves order: a smaller number has a smaller key,
/// and -0.0 has the same key as 0.0. `fs_key_to_f64` converts it back.
///
/// Returns true and writes the key to `out`, which may be NULL. Returns false if `value` is NaN,
/// which has no key.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_from_f64(value: f64, out: Option<&mut MaybeUninit<u64>>) -> bool {
    write_output(crate::key::from_f64(value), out)
}

/// Returns the double that `key` stands for: the one that `fs_key_from_f64` converts to `key`.
/// Returns NaN if `key` is below the key of negative infinity or above that of positive infinity.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_to_f64(key: u64) -> f64 {
    crate::key::to_f64(key)
}

/// Sets the label of the set, which records what its keys stand for, so that a program that loads
/// it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The label does not
/// affect any query, and is not checked against the keys. It survives clearing, shrinking, cloning
/// and saving, and the result of a set operation such as `fs_union` has the label of the first
/// operand.
///
/// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
/// unknown or `set` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_label_keys(set: MutPtr<'_, fs_set>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type).and_then(|label| set.writable().map(|mut set| set.label_keys(label)))
    })
}

/// Returns the label of the set, in constant time: the `FUSIONSET_KEYS_*` constant that says what
/// its keys stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_label_keys` set it or the set
/// was loaded with one. Check it after loading a file whose keys might be of another type.
#[unsafe(no_mangle)]
pub extern "C" fn fs_key_type(set: Option<&fs_set>) -> u32 {
    set.map(|set| set.get().key_type()).unwrap_or_default().code()
}

/// Sets the label of the map, which records what its keys stand for, so that a program that loads
/// it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The values have no
/// label. The label does not affect any query, and is not checked against the keys. It survives
/// clearing, cloning and saving.
///
/// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
/// unknown or `map` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_label_keys(map: MutPtr<'_, fs_map>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type).and_then(|label| map.writable().map(|mut map| map.label_keys(label)))
    })
}

/// Returns the label of the map, in constant time: the `FUSIONSET_KEYS_*` constant that says what
/// its keys stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_map_label_keys` set it or the
/// map was loaded with one. Check it after loading a file whose keys might be of another type.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_key_type(map: Option<&fs_map>) -> u32 {
    map.map(|map| map.get().key_type()).unwrap_or_default().code()
}

/// Sets the label of the board, which records what its scores stand for, so that a program that
/// loads it need not guess. `key_type` is one of the `FUSIONSET_KEYS_*` constants. The members have
/// no label. The label does not affect any query, and is not checked against the scores. It
/// survives clearing, cloning and saving.
///
/// `fs_board_add` and `fs_board_add_f64` read the label, so set it before the first score. Changing
/// it does not convert the scores.
///
/// Takes constant time. Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `key_type` is
/// unknown or `board` is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_label_keys(board: MutPtr<'_, fs_board>, key_type: u32) -> i32 {
    status(|| {
        key_type_of(key_type)
            .and_then(|label| board.writable().map(|mut board| board.label_keys(label)))
    })
}

/// Returns the label of the board, in constant time: the `FUSIONSET_KEYS_*` constant that says what
/// its scores stand for. It is `FUSIONSET_KEYS_UNLABELLED` unless `fs_board_label_keys` set it or
/// the board was loaded with one. Check it after loading a file whose scores might be of another
/// type.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_key_type(board: Option<&fs_board>) -> u32 {
    board.map(|board| board.get().key_type()).unwrap_or_default().code()
}
