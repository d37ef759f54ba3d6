//! Statuses, flags, key types and the version.

use crate::key::KeyType;

/// Success.
pub const FUSIONSET_OK: i32 = 0;
/// A NULL pointer, an unknown flag or key type, a buffer that is too small, a set paired with a
/// multiset, a wrong `bits`, or a key too large for it.
pub const FUSIONSET_ERR_ARGUMENT: i32 = -1;
/// An allocation failed.
pub const FUSIONSET_ERR_MEMORY: i32 = -2;
/// The call is not defined for this kind of set.
pub const FUSIONSET_ERR_UNSUPPORTED: i32 = -3;
/// The bytes are not what the call reads: a saved set, map or board, or a Roaring bitmap.
pub const FUSIONSET_ERR_FORMAT: i32 = -4;
/// The bytes are of the right kind, but cut short or damaged.
pub const FUSIONSET_ERR_CORRUPT: i32 = -5;
/// The bytes were saved in a newer version of the format.
pub const FUSIONSET_ERR_VERSION: i32 = -6;
/// A file could not be read or written. `errno` holds the cause.
pub const FUSIONSET_ERR_IO: i32 = -7;
/// Too many keys: the length would pass 2^63 - 1, a range to insert has over 2^36 values, or a
/// Roaring bitmap has more than `max_keys`.
pub const FUSIONSET_ERR_LIMIT: i32 = -8;

/// Flag: keep duplicates. Lengths, ranks, slices and ranges then count every copy.
pub const FUSIONSET_MULTI: u32 = 1;
/// Flag: search with the paper's dynamic fusion nodes. They give the same answers as the default
/// vector nodes, more slowly and in more memory.
pub const FUSIONSET_FUSION: u32 = 2;

/// Key type: nothing is said of how the keys are meant, as in a new set.
pub const FUSIONSET_KEYS_UNLABELLED: u32 = 0;
/// Key type: unsigned integers.
pub const FUSIONSET_KEYS_U64: u32 = 1;
/// Key type: signed integers, through `fs_key_from_i64`.
pub const FUSIONSET_KEYS_I64: u32 = 2;
/// Key type: doubles, through `fs_key_from_f64`.
pub const FUSIONSET_KEYS_F64: u32 = 3;

/// These are written out for cbindgen, and must be the codes of `KeyType`.
const _: () = assert!(
    FUSIONSET_KEYS_UNLABELLED == KeyType::Unlabelled.code()
        && FUSIONSET_KEYS_U64 == KeyType::U64.code()
        && FUSIONSET_KEYS_I64 == KeyType::I64.code()
        && FUSIONSET_KEYS_F64 == KeyType::F64.code()
);

/// The major version of this header. `fs_version` gives the version of the library.
pub const FUSIONSET_VERSION_MAJOR: u32 = 0;
/// The minor version of this header.
pub const FUSIONSET_VERSION_MINOR: u32 = 1;
/// The patch version of this header.
pub const FUSIONSET_VERSION_PATCH: u32 = 0;

/// These are written out for cbindgen, and must be those of Cargo.toml.
const _: () = assert!(
    FUSIONSET_VERSION_MAJOR == number(env!("CARGO_PKG_VERSION_MAJOR"))
        && FUSIONSET_VERSION_MINOR == number(env!("CARGO_PKG_VERSION_MINOR"))
        && FUSIONSET_VERSION_PATCH == number(env!("CARGO_PKG_VERSION_PATCH"))
);

const fn number(text: &str) -> u32 {
    let Ok(number) = u32::from_str_radix(text, 10) else { panic!("a version is a number") };
    number
}
