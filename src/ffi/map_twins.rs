//! The calls that a map has as a set does.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::convert::{key_type_of, new_handle, required, required_mut, status, status_with};
use super::handle::{Handle, fs_allocator, fs_map};
use super::saving::{deserialize, load, path_of, serialize};
use crate::codec::saved::{ContainerType, empty_size};

/// As `fs_clone`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clone(
    map: Option<&fs_map>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    new_handle(out, || required(map)?.try_clone().map(Handle::into_handle))
}

/// As `fs_clear`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_clear(map: Option<&mut fs_map>) {
    if let Some(map) = map {
        map.get_mut().clear();
    }
}

/// Frees a map. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_free(map: *mut fs_map) {
    // SAFETY: the caller passes a handle of ours, for the last time.
    unsafe { Handle::free(map) }
}

/// The number of keys, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_len(map: Option<&fs_map>) -> u64 {
    map.map_or(0, |map| map.get().len())
}

/// How many keys lie from `lo` to `hi`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_count_range(map: Option<&fs_map>, lo: u64, hi: u64) -> u64 {
    map.map_or(0, |map| map.get().count_range(lo..=hi))
}

/// As `fs_remove_range`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_remove_range(
    map: Option<&mut fs_map>,
    lo: u64,
    hi: u64,
    removed: Option<&mut MaybeUninit<u64>>,
) -> i32 {
    status_with(removed, || Ok(required_mut(map)?.remove_range(lo..=hi)))
}

/// As `fs_memory_usage`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_memory_usage(map: Option<&fs_map>) -> usize {
    map.map_or(0, |map| map.get().memory_usage())
}

/// As `fs_check`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_check(map: Option<&fs_map>) -> bool {
    map.is_none_or(|map| map.get().check())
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

/// As `fs_serialized_size`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_serialized_size(map: Option<&fs_map>) -> usize {
    map.map_or(empty_size(ContainerType::Map), |map| map.get().serialized_size())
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

/// As `fs_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_save(map: Option<&fs_map>, path: *const c_char) -> i32 {
    // SAFETY: the caller passes a C string.
    status(|| required(map)?.save(unsafe { path_of(path) }?))
}

/// `fs_map_deserialize` on the content of a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    // SAFETY: the caller passes a C string, and vouches for the allocator.
    unsafe { load(path, allocator, out) }
}
