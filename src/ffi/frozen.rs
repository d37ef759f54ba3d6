//! The C functions that write frozen files, and that make views of them.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::constants::FUSIONSET_LAZY;
use super::convert::{
    OutParam, allocator_of, array, new_handle, out_array, required, status, status_with,
};
use super::files::path_of;
use super::handle::{Handle, fs_allocator, fs_map, fs_set};
use crate::Error;
use crate::codec::frozen::{self, Checking, Viewable};
use crate::raw::ContainerConfig;
use crate::sys::memory::Boxed;

/// Computes the exact number of bytes that `fs_freeze` writes for the set, in O(n) time, and writes
/// it to `size`, which may be NULL. On a 64-bit target, that is never more than the memory that the
/// set holds, unless it is a snapshot or a view. It never allocates.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`, or the set is too large for
///   the format, which takes over 10^11 keys.
/// - `FUSIONSET_ERR_CORRUPT` if the set is a damaged lazy view.
#[unsafe(no_mangle)]
pub extern "C" fn fs_frozen_size(
    set: Option<&fs_set>,
    size: Option<&mut MaybeUninit<usize>>,
) -> i32 {
    status_with(size, || required(set)?.frozen_size())
}

/// Writes the set to `buffer` in the frozen format, which `fs_view` queries where it lies, in O(n)
/// time. The bytes depend only on the keys, `FUSIONSET_MULTI` and the label. They are the same on
/// every machine, and every later release can read them.
///
/// `buffer` must have space for `capacity` bytes. `fs_frozen_size` gives the number written.
///
/// Returns `FUSIONSET_OK`, an error of `fs_frozen_size`, or:
/// - `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too small. In the latter case,
///   the first `capacity` bytes of the buffer may have been overwritten.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_freeze(set: Option<&fs_set>, buffer: *mut u8, capacity: usize) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    let buffer = unsafe { out_array(buffer, capacity) };
    status(|| frozen::freeze(&*required(set)?.raw, buffer?).map(drop))
}

/// Saves the set to the file at `path` in the frozen format, in O(n) time. The file holds the bytes
/// that `fs_freeze` writes, and `fs_open` reads it. The call writes a piece at a time, and needs 32
/// KB of memory, plus up to 6 bytes for each of the file's blocks, which usually have 30 keys or
/// more.
///
/// It replaces an old file exactly as `fs_save` does, by a rename, so the views of the old file
/// keep their answers.
///
/// Returns `FUSIONSET_OK`, or an error of `fs_save` or `fs_frozen_size`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_save_frozen(set: Option<&fs_set>, path: *const c_char) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string.
    status(|| required(set)?.save_frozen(unsafe { path_of(path) }?))
}

/// Creates a view of the bytes that `fs_freeze` wrote, and writes it to `out`, which must not be
/// NULL. The caller must end it with `fs_release`.
///
/// A view is a read-only set that answers from those bytes, without building a tree. Like a
/// snapshot, it works with every function that takes a const handle, and any threads may read it at
/// once. It has the label and `FUSIONSET_MULTI` of the set that was frozen, but no kind of node.
/// `fs_clone` makes a writable set of it, with vector nodes. A function that would change it
/// returns `FUSIONSET_ERR_UNSUPPORTED`, and `fs_clear` leaves it alone.
///
/// The `size` bytes at `buffer` must be exactly one frozen set, and need not be aligned. The view
/// borrows them and never writes to them. THEY MUST STAY ALIVE AND UNCHANGED UNTIL THE RELEASE.
/// `allocator` serves the handle and the sets that are made from it. It may be NULL for the default
/// allocator; otherwise the struct is copied.
///
/// `flags` is 0 or `FUSIONSET_LAZY`. With 0, the call checks every byte, in time proportional to
/// `size`, and the bytes may come from an untrusted source. But a stretch of consecutive keys takes
/// constant space, so a few bytes can hold 2^62 keys. Look at `fs_len` before you clone, save,
/// combine, compare or scan a stranger's set.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a frozen set, for example if they are a frozen
///   map, or a saved set, which `fs_deserialize` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `allocator` has a NULL function, `out` is NULL,
///   or `size` is not 0 and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_view(
    buffer: *const u8,
    size: usize,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*const fs_set>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes that stay unchanged
    // until the release, and that the allocator behaves as `fs_allocator` requires.
    unsafe { view(buffer, size, flags, allocator, out) }
}

/// Maps the file that `fs_save_frozen` wrote, and writes a view of it to `out`, which must not be
/// NULL. The caller must end it with `fs_release`. The view, `flags` and `allocator` are as for
/// `fs_view`. On Windows, `path` must be UTF-8.
///
/// The system reads a page of the file when it is first needed, and processes that open the same
/// file share its pages. With `FUSIONSET_LAZY` the call takes constant time.
///
/// NOTHING MAY WRITE TO THE FILE OR TRUNCATE IT UNTIL THE RELEASE. On POSIX systems, a query kills
/// the process with SIGBUS if its page has been cut off or cannot be read. Copying over the file
/// with `cp` truncates it. Deleting the file is safe, and so is replacing it by a rename, as
/// `fs_save_frozen` does.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read. The cause is EISDIR
///   for a directory, and EINVAL for a pipe or a device.
/// - `FUSIONSET_ERR_FORMAT` if the file is not a frozen set, for example if it is a frozen map, or
///   a saved set, which `fs_load` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `path` or `out` is NULL, `allocator` has a NULL
///   function, or on Windows `path` is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails, or the address space has no room for the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_open(
    path: *const c_char,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*const fs_set>>,
) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string, that the file stays
    // unchanged until the release, and that the allocator behaves as `fs_allocator` requires.
    unsafe { open(path, flags, allocator, out) }
}

/// Computes the exact number of bytes that `fs_map_freeze` writes for the map, in O(n) time, and
/// writes it to `size`, which may be NULL. On a 64-bit target, that is never more than the memory
/// that the map holds, unless it is a snapshot or a view. It never allocates.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`, or the map is too large for
///   the format, which takes over 10^11 keys.
/// - `FUSIONSET_ERR_CORRUPT` if the map is a damaged lazy view.
#[unsafe(no_mangle)]
pub extern "C" fn fs_map_frozen_size(
    map: Option<&fs_map>,
    size: Option<&mut MaybeUninit<usize>>,
) -> i32 {
    status_with(size, || required(map)?.frozen_size())
}

/// Writes the map to `buffer` in the frozen format, which `fs_map_view` queries where it lies, in
/// O(n) time. The bytes depend only on the entries and the label. They are the same on every
/// machine, and every later release can read them.
///
/// `buffer` must have space for `capacity` bytes. `fs_map_frozen_size` gives the number written.
///
/// Returns `FUSIONSET_OK`, an error of `fs_map_frozen_size`, or:
/// - `FUSIONSET_ERR_ARGUMENT` if `buffer` is NULL or `capacity` is too small. In the latter case,
///   the first `capacity` bytes of the buffer may have been overwritten.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_freeze(
    map: Option<&fs_map>,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
    let buffer = unsafe { out_array(buffer, capacity) };
    status(|| frozen::freeze(&*required(map)?.raw, buffer?).map(drop))
}

/// Saves the map to the file at `path` in the frozen format, in O(n) time. The file holds the bytes
/// that `fs_map_freeze` writes, and `fs_map_open` reads it. The call writes a piece at a time, and
/// needs 32 KB of memory, plus up to 6 bytes for each of the file's blocks, which usually have 30
/// keys or more.
///
/// It replaces an old file exactly as `fs_map_save` does, by a rename, so the views of the old file
/// keep their answers.
///
/// Returns `FUSIONSET_OK`, or an error of `fs_map_save` or `fs_map_frozen_size`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_save_frozen(map: Option<&fs_map>, path: *const c_char) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string.
    status(|| required(map)?.save_frozen(unsafe { path_of(path) }?))
}

/// Creates a view of the bytes that `fs_map_freeze` wrote, and writes it to `out`, which must not
/// be NULL. The caller must end it with `fs_map_release`.
///
/// A view is a read-only map that answers from those bytes, without building a tree. Like a
/// snapshot, it works with every function that takes a const handle, and any threads may read it at
/// once. It has the label of the map that was frozen, but no kind of node. `fs_map_clone` makes a
/// writable map of it, with vector nodes. A function that would change it returns
/// `FUSIONSET_ERR_UNSUPPORTED`, and `fs_map_clear` leaves it alone.
///
/// The `size` bytes at `buffer` must be exactly one frozen map, and need not be aligned. The view
/// borrows them and never writes to them. THEY MUST STAY ALIVE AND UNCHANGED UNTIL THE RELEASE.
/// `allocator` serves the handle and the maps that are made from it. It may be NULL for the default
/// allocator; otherwise the struct is copied.
///
/// `flags` is 0 or `FUSIONSET_LAZY`. With 0, the call checks every byte, in time proportional to
/// `size`, and the bytes may come from an untrusted source.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a frozen map, for example if they are a frozen
///   set, or a saved map, which `fs_map_deserialize` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the bytes are truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the bytes are in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `allocator` has a NULL function, `out` is NULL,
///   or `size` is not 0 and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_view(
    buffer: *const u8,
    size: usize,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*const fs_map>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes that stay unchanged
    // until the release, and that the allocator behaves as `fs_allocator` requires.
    unsafe { view(buffer, size, flags, allocator, out) }
}

/// Maps the file that `fs_map_save_frozen` wrote, and writes a view of it to `out`, which must not
/// be NULL. The caller must end it with `fs_map_release`. The view, `flags` and `allocator` are as
/// for `fs_map_view`. On Windows, `path` must be UTF-8.
///
/// The system reads a page of the file when it is first needed, and processes that open the same
/// file share its pages. With `FUSIONSET_LAZY` the call takes constant time.
///
/// NOTHING MAY WRITE TO THE FILE OR TRUNCATE IT UNTIL THE RELEASE. On POSIX systems, a query kills
/// the process with SIGBUS if its page has been cut off or cannot be read. Copying over the file
/// with `cp` truncates it. Deleting the file is safe, and so is replacing it by a rename, as
/// `fs_map_save_frozen` does.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_IO`, with the cause in `errno`, if the file cannot be read. The cause is EISDIR
///   for a directory, and EINVAL for a pipe or a device.
/// - `FUSIONSET_ERR_FORMAT` if the file is not a frozen map, for example if it is a frozen set, or
///   a saved map, which `fs_map_load` reads.
/// - `FUSIONSET_ERR_CORRUPT` if the file is truncated, padded or damaged.
/// - `FUSIONSET_ERR_VERSION` if the file is in a newer version of the format.
/// - `FUSIONSET_ERR_ARGUMENT` if a flag is unknown, `path` or `out` is NULL, `allocator` has a NULL
///   function, or on Windows `path` is not UTF-8.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails, or the address space has no room for the file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_map_open(
    path: *const c_char,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*const fs_map>>,
) -> i32 {
    // SAFETY: the caller guarantees that `path` is null or a C string, that the file stays
    // unchanged until the release, and that the allocator behaves as `fs_allocator` requires.
    unsafe { open(path, flags, allocator, out) }
}

/// Implements `fs_view` for any type of handle.
///
/// # Safety
/// `buffer` must be null or have `size` bytes that stay unchanged until the release, and the
/// allocator must behave as [`fs_allocator`] requires.
unsafe fn view<H: Handle<Raw: Viewable>>(
    buffer: *const u8,
    size: usize,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *const H>,
) -> i32 {
    // SAFETY: the caller makes the same promises.
    unsafe {
        new_view(flags, allocator, out, |checking, config| {
            frozen::view(array(buffer, size)?, checking, config)
        })
    }
}

/// Implements `fs_open` for any type of handle.
///
/// # Safety
/// `path` must be null or a C string, the file must stay unchanged until the release, and the
/// allocator must behave as [`fs_allocator`] requires.
unsafe fn open<H: Handle<Raw: Viewable>>(
    path: *const c_char,
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *const H>,
) -> i32 {
    // SAFETY: the caller makes the same promises.
    unsafe {
        new_view(flags, allocator, out, |checking, config| {
            frozen::open(path_of(path)?, checking, config)
        })
    }
}

/// Converts the flags and the allocator for `make`, and writes its view to `out` as a handle.
///
/// # Safety
/// The allocator must behave as [`fs_allocator`] requires.
unsafe fn new_view<H: Handle>(
    flags: u32,
    allocator: Option<&fs_allocator>,
    out: OutParam<'_, *const H>,
    make: impl FnOnce(Checking, ContainerConfig) -> Result<Boxed<H::Raw>, Error>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller makes the same promise.
        let config = ContainerConfig::new(unsafe { allocator_of(allocator) }?);
        Ok(H::into_handle(H::wrap(make(checking_of(flags)?, config)?)).cast_const())
    })
}

fn checking_of(flags: u32) -> Result<Checking, Error> {
    match flags {
        0 => Ok(Checking::Full),
        FUSIONSET_LAZY => Ok(Checking::Lazy),
        _ => Err(Error::Argument),
    }
}
