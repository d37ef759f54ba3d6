//! The C functions that save a set, map or board to a file, and load it from one.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::Path;

use super::convert::{OutParam, allocator_of, new_handle, required, status};
use super::handle::{Handle, fs_allocator, fs_board, fs_map, fs_set};
use crate::Error;
use crate::codec::saved::{self, Loadable};

/// Saves the set to a file. It writes a temporary file in the same directory, syncs it and renames
/// it, so a crash or a full disk leaves the old file whole. A killed process may leave a
/// `.fusionset-*.tmp` behind. On Windows, `path` is UTF-8.
///
/// It is the directory that must be writable: a read-only file is replaced, and stays read-only
/// (Windows refuses). A symbolic link is followed; other hard links keep the old content. A device,
/// a pipe and an open stream such as /dev/stdout are `FUSIONSET_ERR_IO` with EINVAL.
///
/// The old file's owner, group and permissions carry over, and on Linux its ACL and extended
/// attributes. If the caller may not set the group, the permissions narrow so that nobody gains
/// access. On Windows, the access list carries over.
///
/// If syncing the directory fails, the result is `FUSIONSET_ERR_IO` although the new file is in
/// place: a crash might bring the old one back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_save(set: Option<&fs_set>, path: *const c_char) -> i32 {
    // SAFETY: the caller passes a C string.
    status(|| required(set)?.save(unsafe { path_of(path) }?))
}

/// `fs_deserialize` on the content of a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_load(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    // SAFETY: the caller passes a C string, and vouches for the allocator.
    unsafe { load(path, allocator, out) }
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

/// # Safety
/// `path` is null or a C string, and the allocator does what its documentation asks.
unsafe fn load<H: Handle<Raw: Loadable>>(
    path: *const c_char,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *mut H>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller's promise.
        let (path, allocator) = unsafe { (path_of(path)?, allocator_of(allocator)?) };
        saved::load(path, allocator).map(H::wrap).map(H::into_handle)
    })
}

/// # Safety
/// `path` is null, or a C string that lasts for `'a`.
unsafe fn path_of<'a>(path: *const c_char) -> Result<&'a Path, Error> {
    if path.is_null() {
        return Err(Error::Argument);
    }
    // SAFETY: the caller's promise.
    let path = unsafe { CStr::from_ptr(path) };
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = path.to_str().map_err(|_| Error::Argument)?;
    Ok(Path::new(path))
}
