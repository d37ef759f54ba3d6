//! Saving and loading.

use std::mem::MaybeUninit;

use super::convert::{OutParam, allocator_of, array, new_handle, out_array, status};
use super::handle::{Handle, fs_allocator, fs_board, fs_map, fs_set};
use crate::Error;
use crate::codec::saved::{self, ContainerType, Loadable, Saveable};

/// Exactly how many bytes `fs_serialize` writes, in O(n) time. It is at most `fs_memory_usage`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_serialized_size(set: Option<&fs_set>) -> usize {
    set.map_or(saved::empty_size(ContainerType::Set), |set| set.get().serialized_size())
}

/// Writes the set to `buffer`. The same keys, flags and label give the same bytes on every machine,
/// and every later release loads them. If `capacity` is less than `fs_serialized_size`, the result
/// is `FUSIONSET_ERR_ARGUMENT`, and the buffer's first `capacity` bytes may hold anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_serialize(
    set: Option<&fs_set>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller's buffer has `capacity` bytes.
    unsafe { serialize(set, buffer, capacity) }
}

/// Makes a set, with the saved flags and label, from exactly the `size` bytes that `fs_serialize`
/// wrote. They need no alignment, and no trust: anything else is `FUSIONSET_ERR_FORMAT`, as a saved
/// map or board is, or `_CORRUPT` or `_VERSION`. Time and memory stay in proportion to `size`.
/// `allocator` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    // SAFETY: the caller's buffer has `size` bytes, and the caller vouches for the allocator.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// As `fs_serialized_size`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_serialized_size(map: Option<&fs_map>) -> usize {
    map.map_or(saved::empty_size(ContainerType::Map), |map| map.get().serialized_size())
}

/// As `fs_serialize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_serialize(
    map: Option<&fs_map>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller's buffer has `capacity` bytes.
    unsafe { serialize(map, buffer, capacity) }
}

/// As `fs_deserialize`. A saved set or board is `FUSIONSET_ERR_FORMAT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    // SAFETY: the caller's buffer has `size` bytes, and the caller vouches for the allocator.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// As `fs_serialized_size`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_serialized_size(board: Option<&fs_board>) -> usize {
    board.map_or(saved::empty_size(ContainerType::Board), |board| board.get().serialized_size())
}

/// As `fs_serialize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_serialize(
    board: Option<&fs_board>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller's buffer has `capacity` bytes.
    unsafe { serialize(board, buffer, capacity) }
}

/// As `fs_deserialize`. A saved set or map is `FUSIONSET_ERR_FORMAT`. It sorts the members by
/// score, which takes O(n log n) time and for a moment 16 more bytes each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_deserialize(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    // SAFETY: the caller's buffer has `size` bytes, and the caller vouches for the allocator.
    unsafe { deserialize(buffer, size, allocator, out) }
}

/// # Safety
/// `buffer` is null, or has `capacity` bytes that nothing else uses during the call.
unsafe fn serialize<H: Handle<Raw: Saveable>>(
    handle: Option<&H>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller's promise.
    let buffer = unsafe { out_array(buffer, capacity) };
    status(|| saved::serialize(handle.ok_or(Error::Argument)?.as_raw(), buffer?).map(drop))
}

/// # Safety
/// `buffer` is null or has `size` bytes, and the allocator does what its documentation asks.
unsafe fn deserialize<H: Handle<Raw: Loadable>>(
    buffer: *const u8,
    size: usize,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *mut H>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller's promise.
        let (bytes, allocator) = unsafe { (array(buffer, size)?, allocator_of(allocator)?) };
        saved::deserialize(bytes, allocator).map(H::wrap).map(H::into_handle)
    })
}
