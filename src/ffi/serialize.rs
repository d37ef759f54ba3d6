//! The C functions that save a set, map or board to a buffer, and load it from one.

use std::mem::MaybeUninit;

use super::convert::{OutParam, allocator_of, array, new_handle, out_array, status};
use super::handle::{Handle, fs_allocator, fs_board, fs_map, fs_set};
use crate::Error;
use crate::codec::saved::{self, ContainerType, Loadable, Saveable};

/// Returns the exact number of bytes that `fs_serialize` writes for the set, in O(n) time. That is
/// never more than the memory that the set holds (`fs_memory_usage`), unless it is a snapshot or a
/// view. If `set` is NULL, returns the size of an empty set. For a damaged lazy view, returns 0.
#[unsafe(no_mangle)]
pub extern "C" fn fs_serialized_size(set: Option<&fs_set>) -> usize {
    set.map_or(saved::empty_size(ContainerType::Set), |set| set.get().serialized_size())
}

/// Writes the set to `buffer` in the library's saved format, in O(n) time. The same keys, flags and
/// label give the same bytes on every machine, and every later release can load them with
/// `fs_deserialize`.
///
/// `buffer` must have space for `capacity` bytes. `fs_serialized_size` gives the number written.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
/// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_serialize(
    set: Option<&fs_set>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    unsafe { serialize(set, buffer, capacity) }
}

/// Creates a set from the bytes that `fs_serialize` wrote, with the saved flags and label, and
/// writes it to `out`. The caller must free the set with `fs_free`. `out` must not be NULL.
/// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
///
/// The `size` bytes at `buffer` must be exactly one saved set. They need not be aligned, and may
/// come from an untrusted source. Time and memory are proportional to `size`, except that a set
/// with `FUSIONSET_WORST_CASE` takes O(log n) time for each key.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved set, for example if they are a saved map
///   or board.
/// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
/// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
///   and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes, and that the
    // allocator behaves as `fs_allocator` requires.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// Returns the exact number of bytes that `fs_map_serialize` writes for the map, in O(n) time. That
/// is never more than the memory that the map holds (`fs_map_memory_usage`), unless it is a
/// snapshot or a view. If `map` is NULL, returns the size of an empty map. For a damaged lazy view,
/// returns 0.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_serialized_size(map: Option<&fs_map>) -> usize {
    map.map_or(saved::empty_size(ContainerType::Map), |map| map.get().serialized_size())
}

/// Writes the map to `buffer` in the library's saved format, in O(n) time. The same entries, flags
/// and label give the same bytes on every machine, and every later release can load them with
/// `fs_map_deserialize`.
///
/// `buffer` must have space for `capacity` bytes. `fs_map_serialized_size` gives the number
/// written.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
/// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_serialize(
    map: Option<&fs_map>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    unsafe { serialize(map, buffer, capacity) }
}

/// Creates a map from the bytes that `fs_map_serialize` wrote, with the saved flags and label, and
/// writes it to `out`. The caller must free the map with `fs_map_free`. `out` must not be NULL.
/// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
///
/// The `size` bytes at `buffer` must be exactly one saved map. They need not be aligned, and may
/// come from an untrusted source. Time and memory are proportional to `size`.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved map, for example if they are a saved set
///   or board.
/// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
/// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
///   and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes, and that the
    // allocator behaves as `fs_allocator` requires.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// Returns the exact number of bytes that `fs_board_serialize` writes for the board, in O(n) time.
/// That is never more than the memory that the board holds (`fs_board_memory_usage`), unless it is
/// a snapshot. If `board` is NULL, returns the size of an empty board.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_serialized_size(board: Option<&fs_board>) -> usize {
    board.map_or(saved::empty_size(ContainerType::Board), |board| board.get().serialized_size())
}

/// Writes the board to `buffer` in the library's saved format, in O(n) time. The same members,
/// scores and label give the same bytes on every machine, and every later release can load them
/// with `fs_board_deserialize`.
///
/// `buffer` must have space for `capacity` bytes. `fs_board_serialized_size` gives the number
/// written.
///
/// Returns `FUSIONSET_OK`, or `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too
/// small. In the latter case, the first `capacity` bytes of the buffer may have been overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_serialize(
    board: Option<&fs_board>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    unsafe { serialize(board, buffer, capacity) }
}

/// Creates a board from the bytes that `fs_board_serialize` wrote, with the saved label, and writes
/// it to `out`. The caller must free the board with `fs_board_free`. `out` must not be NULL.
/// `allocator` may be NULL for the default allocator; otherwise the struct is copied.
///
/// The `size` bytes at `buffer` must be exactly one saved board. They need not be aligned, and may
/// come from an untrusted source. Memory is proportional to `size`. The call sorts the members by
/// score, which takes O(n log n) time and briefly needs 16 more bytes for each.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a saved board, for example if they are a saved set
///   or map.
/// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated or damaged.
/// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `allocator` has a NULL function, `out` is NULL, or `size` is not 0
///   and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes, and that the
    // allocator behaves as `fs_allocator` requires.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// Implements `fs_serialize` for any type of handle.
///
/// # Safety
/// `buffer` must be null, or have space for `capacity` bytes that nothing else uses during the
/// call.
unsafe fn serialize<H: Handle<Raw: Saveable>>(
    handle: Option<&H>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    let buffer = unsafe { out_array(buffer, capacity) };
    status(|| saved::serialize(handle.ok_or(Error::Argument)?.as_raw(), buffer?).map(drop))
}

/// Implements `fs_deserialize` for any type of handle.
///
/// # Safety
/// `buffer` must be null or have `size` bytes, and the allocator must behave as [`fs_allocator`]
/// requires.
unsafe fn deserialize<H: Handle<Raw: Loadable>>(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *mut H>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes, and that the
        // allocator behaves as `fs_allocator` requires.
        let (bytes, allocator) = unsafe { (array(buffer, size)?, allocator_of(allocator)?) };
        saved::deserialize(bytes, allocator).map(H::wrap).map(H::into_handle)
    })
}
