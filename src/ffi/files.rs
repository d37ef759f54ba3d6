//! The C functions that save a set, map or board to a file, and load it from one.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::Path;

use super::convert::{OutParam, allocator_of, new_handle, required, status};
use super::handle::{Handle, fs_allocator, fs_board, fs_map, fs_set};
use crate::Error;
use crate::codec::saved::{self, Loadable};

/// Saves the set to the file at `path`, in O(n) time. The file holds the bytes that `fs_serialize`
/// writes, and `fs_load` reads it. On Windows, `path` must be UTF-8.
///
/// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
/// crash or a full disk leaves the old file intact. A killed process may leave a file named
/// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
/// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
/// symbolic link is followed. Other hard links to the old file keep the old content.
///
/// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
/// attributes, as far as the process may set them. If it may not set the group, the permissions are
/// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
///   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
///
/// An error leaves the old file as it was, with one exception. If the final sync of the directory
/// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
/// still bring the old one back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_save(set: Option<&fs_set>, path: *const c_char) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string.
    status(|| required(set)?.save(unsafe { path_of(path) }?))
}

/// Creates a set from the file at `path`, with the saved flags and label, and writes it to `out`.
/// The caller must free the set with `fs_free`. `out` must not be NULL. `allocator` may be NULL for
/// the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
///
/// The file must hold exactly what `fs_save` or `fs_serialize` wrote, and may come from an
/// untrusted source. The call reads a piece at a time, so it needs little memory besides the set's,
/// and the file may be a pipe. Time and memory are proportional to the file's size, except that a
/// set with `FUSIONSET_WORST_CASE` takes O(log n) time for each key.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
/// - `FUSIONSET_ERR_FORMAT` if the file is not a saved set, for example if it is a saved map or
///   board, or a frozen file, which `fs_open` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
///   Windows `path` is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string, and that the allocator
    // behaves as `fs_allocator` requires.
    unsafe { load(path, allocator, out) }
}

/// Saves the map to the file at `path`, in O(n) time. The file holds the bytes that
/// `fs_map_serialize` writes, and `fs_map_load` reads it. On Windows, `path` must be UTF-8.
///
/// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
/// crash or a full disk leaves the old file intact. A killed process may leave a file named
/// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
/// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
/// symbolic link is followed. Other hard links to the old file keep the old content.
///
/// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
/// attributes, as far as the process may set them. If it may not set the group, the permissions are
/// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
///   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
///
/// An error leaves the old file as it was, with one exception. If the final sync of the directory
/// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
/// still bring the old one back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_save(map: Option<&fs_map>, path: *const c_char) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string.
    status(|| required(map)?.save(unsafe { path_of(path) }?))
}

/// Creates a map from the file at `path`, with the saved flags and label, and writes it to `out`.
/// The caller must free the map with `fs_map_free`. `out` must not be NULL. `allocator` may be NULL
/// for the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
///
/// The file must hold exactly what `fs_map_save` or `fs_map_serialize` wrote, and may come from an
/// untrusted source. The call reads a piece at a time, so it needs little memory besides the map's,
/// and the file may be a pipe. Time and memory are proportional to the file's size.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
/// - `FUSIONSET_ERR_FORMAT` if the file is not a saved map, for example if it is a saved set or
///   board, or a frozen file, which `fs_map_open` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
///   Windows `path` is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_map>>,
) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string, and that the allocator
    // behaves as `fs_allocator` requires.
    unsafe { load(path, allocator, out) }
}

/// Saves the board to the file at `path`, in O(n) time. The file holds the bytes that
/// `fs_board_serialize` writes, and `fs_board_load` reads it. On Windows, `path` must be UTF-8.
///
/// The call writes a temporary file in the same directory, syncs it and renames it to `path`, so a
/// crash or a full disk leaves the old file intact. A killed process may leave a file named
/// `.fusionset-*.tmp` behind. The directory must be writable, but the old file need not be: a
/// read-only file is replaced and stays read-only, except on Windows, where the call fails. A
/// symbolic link is followed. Other hard links to the old file keep the old content.
///
/// The new file gets the old one's owner, group and permissions, and on Linux its ACL and extended
/// attributes, as far as the process may set them. If it may not set the group, the permissions are
/// narrowed so that nobody gains access. On Windows, the new file gets the old access list.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be written. The cause is
///   EINVAL if `path` is a device, a pipe or an open stream such as /dev/stdout.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` is NULL, or on Windows is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
///
/// An error leaves the old file as it was, with one exception. If the final sync of the directory
/// fails, the result is `FUSIONSET_ERR_IO` although the new file is in place, because a crash might
/// still bring the old one back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_save(board: Option<&fs_board>, path: *const c_char) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string.
    status(|| required(board)?.save(unsafe { path_of(path) }?))
}

/// Creates a board from the file at `path`, with the saved label, and writes it to `out`. The
/// caller must free the board with `fs_board_free`. `out` must not be NULL. `allocator` may be NULL
/// for the default allocator; otherwise the struct is copied. On Windows, `path` must be UTF-8.
///
/// The file must hold exactly what `fs_board_save` or `fs_board_serialize` wrote, and may come from
/// an untrusted source. The call reads a piece at a time, and the file may be a pipe. Memory is
/// proportional to the file's size. Sorting the members by score takes O(n log n) time, and briefly
/// needs 16 more bytes for each.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read.
/// - `FUSIONSET_ERR_FORMAT` if the file is not a saved board, for example if it is a saved set or
///   map.
/// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if `path` or `out` is NULL, `allocator` has a NULL function, or on
///   Windows `path` is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_board_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_board>>,
) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string, and that the allocator
    // behaves as `fs_allocator` requires.
    unsafe { load(path, allocator, out) }
}

/// Implements `fs_load` for any type of handle.
///
/// # Safety
/// `path` must be null or a C string, and the allocator must behave as [`fs_allocator`] requires.
unsafe fn load<H: Handle<Raw: Loadable>>(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *mut H>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller guarantees that `path` is null or a C string, and that the allocator
        // behaves as `fs_allocator` requires.
        let (path, allocator) = unsafe { (path_of(path)?, allocator_of(allocator)?) };
        saved::load(path, allocator).map(H::wrap).map(H::into_handle)
    })
}

/// Borrows a C string as a path. Returns [`Error::Argument`] if it is null or, on a system other
/// than Unix, is not UTF-8.
///
/// # Safety
/// `path` must be null, or a C string that stays valid for `'a`.
pub(super) unsafe fn path_of<'a>(path: *const c_char) -> Result<&'a Path, Error> {
    if path.is_null() {
        return Err(Error::Argument);
    }
    // SAFETY: `path` is not null, so the caller guarantees that it is a C string.
    let path = unsafe { CStr::from_ptr(path) };
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = path.to_str().map_err(|_| Error::Argument)?;
    Ok(Path::new(path))
}
