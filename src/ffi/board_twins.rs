//! The calls that a board has as a set does.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::convert::{key_type_of, new_handle, required, required_mut, status, status_with};
use super::handle::{Handle, fs_allocator, fs_board};
use super::saving::{deserialize, load, path_of, serialize};
use crate::codec::saved::{ContainerType, empty_size};

/// As `fs_clone`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clone(
    board: Option<&fs_board>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    new_handle(out, || required(board)?.try_clone().map(Handle::into_handle))
}

/// As `fs_clear`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_clear(board: Option<&mut fs_board>) {
    if let Some(board) = board {
        board.get_mut().clear();
    }
}

/// Frees a board. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_free(board: *mut fs_board) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { Handle::free(board) }
}

/// The number of members, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_len(board: Option<&fs_board>) -> u64 {
    board.map_or(0, |board| board.get().len())
}

/// How many members have a SCORE from `lo` to `hi`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_count_range(board: Option<&fs_board>, lo: u64, hi: u64) -> u64 {
    board.map_or(0, |board| board.get().count_range(lo..=hi))
}

/// Removes the members with a SCORE from `lo` to `hi`, in O(log n) time each, and writes how many
/// to `removed`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_remove_range(
    board: Option<&mut fs_board>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || Ok(required_mut(board)?.remove_range(lo..=hi)))
}

/// As `fs_memory_usage`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_memory_usage(board: Option<&fs_board>) -> usize {
    board.map_or(0, |board| board.get().memory_usage())
}

/// As `fs_check`, in O(n log n) time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_check(board: Option<&fs_board>) -> bool {
    board.is_none_or(|board| board.get().check())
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

/// As `fs_serialized_size`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_board_serialized_size(board: Option<&fs_board>) -> usize {
    board.map_or(empty_size(ContainerType::Board), |board| board.get().serialized_size())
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

/// As `fs_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_save(board: Option<&fs_board>, path: *const c_char) -> i32 {
    // SAFETY: the caller passes a C string.
    status(|| required(board)?.save(unsafe { path_of(path) }?))
}

/// `fs_board_deserialize` on the content of a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    // SAFETY: the caller passes a C string, and vouches for the allocator.
    unsafe { load(path, allocator, out) }
}
