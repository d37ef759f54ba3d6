//! The constants of the C header: status codes, flags, branches, key types and the version.

use crate::key::KeyType;

/// The call succeeded.
pub const FUSIONSET_OK: i32 = 0;
/// An argument is invalid: a required pointer is NULL, a flag, condition, branch or key type is
/// unknown, two flags or conditions conflict, a sum is NaN, a buffer is too small, a plain set is
/// combined with a multiset, or a number of bits is out of range or too small for a key.
pub const FUSIONSET_ERR_ARGUMENT: i32 = -1;
/// An allocation failed.
pub const FUSIONSET_ERR_MEMORY: i32 = -2;
/// The function needs a plain set and was given a multiset, or the reverse. Or a board's label does
/// not suit the number to be added to a score. Or the function would change a snapshot or a view,
/// or take a snapshot of one of those or of a `FUSIONSET_WORST_CASE` set.
pub const FUSIONSET_ERR_UNSUPPORTED: i32 = -3;
/// The input is not in the format that the function reads (a saved set, map or board, a frozen set
/// or map, or a Roaring bitmap).
pub const FUSIONSET_ERR_FORMAT: i32 = -4;
/// The input is in the expected format, but is truncated, padded or damaged.
pub const FUSIONSET_ERR_CORRUPT: i32 = -5;
/// The input was saved in a newer version of the format than this library reads.
pub const FUSIONSET_ERR_VERSION: i32 = -6;
/// A file could not be read or written. `errno` holds the cause.
pub const FUSIONSET_ERR_IO: i32 = -7;
/// There are too many keys: a length would exceed 2^63 - 1, a range to insert has more than 2^36
/// values, or a Roaring bitmap has more than `max_keys` keys. Or a size does not fit its type or
/// format. Or the sum of a score and an increment is out of range.
pub const FUSIONSET_ERR_LIMIT: i32 = -8;

/// Flag: create a multiset, which can hold several copies of a key. Lengths, ranks, slices and
/// range counts then include every copy.
pub const FUSIONSET_MULTI: u32 = 1;
/// Flag: use fusion nodes instead of the default vector nodes. They give the same answers, but are
/// slower and use more memory.
pub const FUSIONSET_FUSION: u32 = 2;
/// Flag: create a plain set in the weight-balanced tree of the fusion node paper, which delivers
/// its worst-case bound. An insert, removal, rank, select or search does a constant amount of work
/// at each level of the tree, and rebuilds no node. This flag cannot be combined with another, and
/// such a set has no snapshots.
///
/// It is for studying the paper. The default also takes O(log n) time in the worst case, gives the
/// same answers, and is several times as fast and less than half the size.
///
/// Calls on many keys or on a range, loading and `fs_shrink` included, handle the keys one at a
/// time. So each key costs O(log n) time, whatever their descriptions say.
pub const FUSIONSET_WORST_CASE: u32 = 4;

/// Flag for `fs_view` and `fs_open`: check only the header and the size of the frozen file, in
/// constant time. `fs_check` can check the rest later.
///
/// IF THE FILE IS DAMAGED, THE VIEW'S ANSWERS MEAN NOTHING. But no call crashes, reads outside the
/// file or overruns an output, and a cursor that keeps moving one way ends within the view's
/// length. A call that clones, saves, freezes, exports or combines the view first checks every
/// byte, unless the view has passed a check before, so that damage goes no further. If it finds
/// any, such a call returns `FUSIONSET_ERR_CORRUPT`, and `fs_serialized_size` returns 0.
/// `fs_equal`, `fs_is_subset` and `fs_is_disjoint` check it too, and return false, unless the other
/// set is NULL.
pub const FUSIONSET_LAZY: u32 = 256;

/// Condition for `fs_board_put_if`: do not change the score of a member that is on the board. It is
/// Redis's NX, and cannot be combined with another condition.
pub const FUSIONSET_IF_NEW: u32 = 1;
/// Condition: do not add a new member. It is Redis's XX.
pub const FUSIONSET_IF_PRESENT: u32 = 2;
/// Condition: change a score only to a greater one. It does not stop a new member from being added.
/// It is Redis's GT, and cannot be combined with `FUSIONSET_IF_LESS`.
pub const FUSIONSET_IF_GREATER: u32 = 4;
/// Condition: change a score only to a lesser one. It does not stop a new member from being added.
/// It is Redis's LT.
pub const FUSIONSET_IF_LESS: u32 = 8;

/// Branch of a trie, for `fs_trie_create_with`: `FUSIONSET_BRANCH_FUSION` while the trie is small,
/// and `FUSIONSET_BRANCH_VEB` once that takes fewer steps. Choose this unless you are comparing
/// them.
pub const FUSIONSET_BRANCH_AUTO: u32 = 0;
/// Branch of a trie: a fusion tree, which takes O(log n) time. Do not confuse it with the flag
/// `FUSIONSET_FUSION`.
pub const FUSIONSET_BRANCH_FUSION: u32 = 1;
/// Branch of a trie: the middle term of the paper's bound. It is for study: with 64-bit words it is
/// the slowest and largest.
pub const FUSIONSET_BRANCH_MIDDLE: u32 = 2;
/// Branch of a trie: van Emde Boas's search of the prefixes' lengths, as a y-fast trie.
pub const FUSIONSET_BRANCH_VEB: u32 = 3;

/// Key type: the container has no label, so what its keys stand for is unknown. A new container
/// starts this way.
pub const FUSIONSET_KEYS_UNLABELLED: u32 = 0;
/// Key type: the keys are unsigned integers.
pub const FUSIONSET_KEYS_U64: u32 = 1;
/// Key type: the keys stand for signed integers, converted with `fs_key_from_i64`.
pub const FUSIONSET_KEYS_I64: u32 = 2;
/// Key type: the keys stand for doubles, converted with `fs_key_from_f64`.
pub const FUSIONSET_KEYS_F64: u32 = 3;

/// The key types above are literals so that cbindgen can read them. They must match `KeyType`.
const _: () = assert!(
    FUSIONSET_KEYS_UNLABELLED == KeyType::Unlabelled.code()
        && FUSIONSET_KEYS_U64 == KeyType::U64.code()
        && FUSIONSET_KEYS_I64 == KeyType::I64.code()
        && FUSIONSET_KEYS_F64 == KeyType::F64.code()
);

/// The major version of this header. `fs_version` returns the version of the library in use.
pub const FUSIONSET_VERSION_MAJOR: u32 = 0;
/// The minor version of this header.
pub const FUSIONSET_VERSION_MINOR: u32 = 1;
/// The patch version of this header.
pub const FUSIONSET_VERSION_PATCH: u32 = 1;

/// The version numbers above are literals so that cbindgen can read them. They must match
/// Cargo.toml.
const _: () = assert!(
    FUSIONSET_VERSION_MAJOR == parse_number(env!("CARGO_PKG_VERSION_MAJOR"))
        && FUSIONSET_VERSION_MINOR == parse_number(env!("CARGO_PKG_VERSION_MINOR"))
        && FUSIONSET_VERSION_PATCH == parse_number(env!("CARGO_PKG_VERSION_PATCH"))
);

const fn parse_number(text: &str) -> u32 {
    let Ok(number) = u32::from_str_radix(text, 10) else { panic!("a version is a number") };
    number
}
