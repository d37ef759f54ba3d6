//! Conversions between C's pointers and status codes and Rust's references and results.
//!
//! A C pointer to a single value is declared as `Option<&T>`, which has the same representation as
//! a nullable pointer, and a handle to change is a [`MutPtr`]. That is why most functions of the C
//! layer need no `unsafe`.

use std::ffi::c_int;
use std::io::ErrorKind;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::constants::*;
use super::handle::{Borrowed, Handle, MutPtr, fs_allocator};
use crate::board::Outcome;
use crate::key::KeyType;
use crate::raw::Shareable;
use crate::sys::memory::{Allocator, Out};
use crate::sys::simd::out_of_line;
use crate::{Error, Options};

/// A pointer through which a function returns one value. It is `None` if the caller passed NULL.
pub(super) type OutParam<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Runs the body of a function that can fail, and returns its status code.
#[inline]
pub(super) fn status<T: Success>(body: impl FnOnce() -> Result<T, Error>) -> i32 {
    body().map_or_else(|error| report(&error), T::code)
}

/// A successful result that maps to a status code of 0 or more.
pub(super) trait Success {
    fn code(self) -> i32;
}

impl Success for () {
    fn code(self) -> i32 {
        FUSIONSET_OK
    }
}

impl Success for bool {
    fn code(self) -> i32 {
        self.into()
    }
}

impl Success for Outcome {
    fn code(self) -> i32 {
        match self {
            Self::Unchanged => 0,
            Self::Added => 1,
            Self::Changed => 2,
        }
    }
}

/// Returns the status code of `error`.
pub(super) fn status_of(error: &Error) -> i32 {
    match error {
        Error::Argument => FUSIONSET_ERR_ARGUMENT,
        Error::Memory => FUSIONSET_ERR_MEMORY,
        Error::Unsupported => FUSIONSET_ERR_UNSUPPORTED,
        Error::Format | Error::KeyType { .. } | Error::Unfit { .. } => FUSIONSET_ERR_FORMAT,
        Error::Corrupt => FUSIONSET_ERR_CORRUPT,
        Error::Version => FUSIONSET_ERR_VERSION,
        Error::Io(_) => FUSIONSET_ERR_IO,
        Error::Limit | Error::Overflow => FUSIONSET_ERR_LIMIT,
    }
}

/// Returns the status code of `error`, and sets `errno` if it is an I/O error.
#[cold]
fn report(error: &Error) -> i32 {
    if let Error::Io(cause) = error {
        // On Windows the raw OS error is not an `errno` value, so the error's kind decides.
        set_errno(cause.raw_os_error().filter(|_| cfg!(unix)).unwrap_or(match cause.kind() {
            ErrorKind::NotFound => libc::ENOENT,
            ErrorKind::PermissionDenied => libc::EACCES,
            ErrorKind::StorageFull => libc::ENOSPC,
            ErrorKind::IsADirectory => libc::EISDIR,
            ErrorKind::InvalidInput => libc::EINVAL,
            _ => libc::EIO,
        }));
    }
    status_of(error)
}

/// Sets C's `errno` for this thread. The `errno` crate cannot do this on Windows, where it calls
/// `SetLastError` instead.
fn set_errno(value: c_int) {
    unsafe extern "C" {
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
        #[cfg_attr(
            any(target_os = "android", target_os = "netbsd", target_os = "openbsd"),
            link_name = "__errno"
        )]
        #[cfg_attr(windows, link_name = "_errno")]
        fn __errno_location() -> *mut c_int;
    }
    // SAFETY: the function returns the address of this thread's `errno`.
    unsafe { __errno_location().write(value) }
}

/// Borrows the container behind `handle`. A null handle is [`Error::Argument`].
#[inline]
pub(super) fn required<H: Handle>(handle: Option<&H>) -> Result<Borrowed<H::Owner, &H>, Error> {
    handle.map(H::get).ok_or(Error::Argument)
}

/// Runs the body of a function that changes one key, and returns its status code. The body is
/// compiled twice, so that one test here replaces all of its own in a container without snapshots.
#[inline(always)]
pub(super) fn update_status<H: Handle, T: Success>(
    handle: MutPtr<'_, H>,
    body: impl FnOnce(&mut H::Owner) -> Result<T, Error>,
) -> i32 {
    if handle.as_ref().is_some_and(|handle| !handle.as_raw().shares_nodes()) {
        status(|| body(&mut *handle.writable()?))
    } else {
        out_of_line(move || status(|| body(&mut *handle.writable()?)))
    }
}

/// Writes `answer` to `out` if both are present. Returns `true` if there is an answer.
#[inline]
pub(super) fn write_output<T>(answer: Option<T>, out: OutParam<'_, T>) -> bool {
    let Some(answer) = answer else { return false };
    if let Some(out) = out {
        out.write(answer);
    }
    true
}

/// Runs the body of a function that can fail, writes its result to `out` on success, and returns
/// its status code.
#[inline]
pub(super) fn status_with<T>(out: OutParam<'_, T>, body: impl FnOnce() -> Result<T, Error>) -> i32 {
    status(|| body().map(|result| _ = write_output(Some(result), out)))
}

/// Runs the body of a function that removes many keys, and returns its status code. Unless the
/// handle is refused, it writes how many went to `removed`, even if `remove` then ran out of
/// memory.
#[inline]
pub(super) fn status_with_removed<H: Handle>(
    handle: MutPtr<'_, H>,
    removed: OutParam<'_, u64>,
    remove: impl FnOnce(&mut H::Owner) -> Result<u64, Error>,
) -> i32 {
    status(|| {
        let container = &mut *handle.writable()?;
        let before = H::len(container);
        let result = remove(container);
        let count = if let Ok(count) = result { count } else { before - H::len(container) };
        write_output(Some(count), removed);
        result.map(drop)
    })
}

/// Runs the body of a function that creates a container, writes the handle to `out` on success, and
/// returns its status code. A null `out` is an error, because the container would leak.
pub(super) fn new_handle<P>(out: OutParam<'_, P>, make: impl FnOnce() -> Result<P, Error>) -> i32 {
    status(|| {
        let out = out.ok_or(Error::Argument)?;
        out.write(make()?);
        Ok(())
    })
}

/// Converts C flags to options. An unknown flag is [`Error::Argument`].
pub(super) fn options_of(flags: u32) -> Result<Options, Error> {
    if flags & !(FUSIONSET_MULTI | FUSIONSET_FUSION | FUSIONSET_WORST_CASE) != 0 {
        return Err(Error::Argument);
    }
    Ok(Options::new()
        .multi(flags & FUSIONSET_MULTI != 0)
        .fusion(flags & FUSIONSET_FUSION != 0)
        .worst_case(flags & FUSIONSET_WORST_CASE != 0))
}

/// Converts a `FUSIONSET_KEYS_*` code to a key type. An unknown code is [`Error::Argument`].
pub(super) fn key_type_of(code: u32) -> Result<KeyType, Error> {
    KeyType::from_code(code).ok_or(Error::Argument)
}

/// Lets `slice` copy up to `n` items to the caller's array `out`, from rank `first_rank` of a
/// container of `len` items. Returns the number copied, which is 0 if `out` is null.
///
/// # Safety
/// `out` must be null, or have space for `n` items or for all those from `first_rank` on, whichever
/// is fewer. Nothing else may use it during the call.
pub(super) unsafe fn fill_array<T>(
    len: u64,
    first_rank: u64,
    n: usize,
    out: *mut T,
    slice: impl FnOnce(&[Out<T>]) -> usize,
) -> usize {
    let n = len.saturating_sub(first_rank).min(n as u64) as usize;
    // SAFETY: `n` is at most the number of items left, so the caller guarantees space for it.
    unsafe { out_array(out, n) }.map_or(0, slice)
}

/// Checks the pointer to a C array of `n` values, and returns it as non-null. It may be null only
/// if `n` is 0. A length that no array could have is [`Error::Argument`] too.
pub(super) fn array_start<T>(start: *mut T, n: usize) -> Result<NonNull<T>, Error> {
    match n {
        0 => Ok(NonNull::dangling()),
        _ if n > isize::MAX as usize / size_of::<T>() => Err(Error::Argument),
        _ => NonNull::new(start).ok_or(Error::Argument),
    }
}

/// Borrows a C input array as a slice, with the checks of [`array_start`].
///
/// # Safety
/// `start` must be null, or point to `n` values that nothing writes during `'a`.
pub(super) unsafe fn array<'a, T>(start: *const T, n: usize) -> Result<&'a [T], Error> {
    // SAFETY: the caller guarantees `n` readable values, and `array_start` rejects null.
    Ok(unsafe { NonNull::slice_from_raw_parts(array_start(start.cast_mut(), n)?, n).as_ref() })
}

/// Borrows a C output array, which need not be initialised, with the checks of [`array_start`].
///
/// # Safety
/// `start` must be null, or point to space for `n` values that nothing else uses during `'a`.
pub(super) unsafe fn out_array<'a, T>(start: *mut T, n: usize) -> Result<&'a [Out<T>], Error> {
    // SAFETY: the caller guarantees space for `n` values, and `array_start` rejects null. An
    // `Out<T>` has the layout of a `T`, and may be uninitialised.
    Ok(unsafe { NonNull::slice_from_raw_parts(array_start(start, n)?.cast(), n).as_ref() })
}

/// Converts a C allocator. Null means the system's, and a missing function is [`Error::Argument`].
///
/// # Safety
/// The functions of `allocator` must behave as the documentation of [`fs_allocator`] requires.
pub(super) unsafe fn allocator_of(allocator: Option<&fs_allocator>) -> Result<Allocator, Error> {
    match allocator {
        None => Ok(Allocator::SYSTEM),
        Some(&fs_allocator { alloc: Some(alloc), dealloc: Some(dealloc), ctx }) => {
            // SAFETY: the caller guarantees that the functions behave as an allocator.
            Ok(unsafe { Allocator::custom(alloc, dealloc, ctx) })
        }
        Some(_) => Err(Error::Argument),
    }
}
