//! Between C's pointers and statuses and Rust's references and results.
//!
//! A C pointer to one value is declared as `Option<&T>`, which has the same representation, so
//! most functions of this layer need no `unsafe` at all.

use std::ffi::c_int;
use std::io::ErrorKind;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::constants::*;
use super::handle::{Borrowed, Handle, fs_allocator};
use crate::key::KeyType;
use crate::sys::memory::{Allocator, Out};
use crate::{Error, Options};

/// An output that may be unwanted.
pub(super) type OutParam<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// Runs the body of a function that can fail, and gives its status.
#[inline]
pub(super) fn status<T: Success>(body: impl FnOnce() -> Result<T, Error>) -> i32 {
    body().map_or_else(|error| report(&error), T::code)
}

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

/// The status of an error.
pub(super) fn code_of(error: &Error) -> i32 {
    match error {
        Error::Argument => FUSIONSET_ERR_ARGUMENT,
        Error::Memory => FUSIONSET_ERR_MEMORY,
        Error::Unsupported => FUSIONSET_ERR_UNSUPPORTED,
        Error::Format | Error::KeyType { .. } | Error::Unfit { .. } => FUSIONSET_ERR_FORMAT,
        Error::Corrupt => FUSIONSET_ERR_CORRUPT,
        Error::Version => FUSIONSET_ERR_VERSION,
        Error::Io(_) => FUSIONSET_ERR_IO,
        Error::Limit => FUSIONSET_ERR_LIMIT,
    }
}

/// The status of an error, with `errno` set if it calls for that.
#[cold]
fn report(error: &Error) -> i32 {
    if let Error::Io(cause) = error {
        // On Windows the raw error is not an `errno`.
        set_errno(cause.raw_os_error().filter(|_| cfg!(unix)).unwrap_or(match cause.kind() {
            ErrorKind::NotFound => libc::ENOENT,
            ErrorKind::PermissionDenied => libc::EACCES,
            ErrorKind::StorageFull => libc::ENOSPC,
            ErrorKind::IsADirectory => libc::EISDIR,
            ErrorKind::InvalidInput => libc::EINVAL,
            _ => libc::EIO,
        }));
    }
    code_of(error)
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

/// What is behind a handle, which a function that can fail must have.
#[inline]
pub(super) fn required<H: Handle>(handle: Option<&H>) -> Result<Borrowed<H::Owner, &H>, Error> {
    handle.map(H::get).ok_or(Error::Argument)
}

#[inline]
pub(super) fn required_mut<H: Handle>(
    handle: Option<&mut H>,
) -> Result<Borrowed<H::Owner, &mut H>, Error> {
    handle.map(H::get_mut).ok_or(Error::Argument)
}

/// Writes the answer, if there is one and it is wanted, and says whether there is one.
#[inline]
pub(super) fn write_output<T>(answer: Option<T>, out: OutParam<'_, T>) -> bool {
    let Some(answer) = answer else { return false };
    if let Some(out) = out {
        out.write(answer);
    }
    true
}

/// Runs the body of a function that can fail, and delivers its result.
#[inline]
pub(super) fn status_with<T>(out: OutParam<'_, T>, body: impl FnOnce() -> Result<T, Error>) -> i32 {
    status(|| body().map(|result| _ = write_output(Some(result), out)))
}

/// Runs the body of a function that makes a handle. `out` is required, and written on success.
pub(super) fn new_handle<H>(
    out: OutParam<'_, *mut H>,
    make: impl FnOnce() -> Result<*mut H, Error>,
) -> i32 {
    status(|| {
        let out = out.ok_or(Error::Argument)?;
        out.write(make()?);
        Ok(())
    })
}

pub(super) fn options_of(flags: u32) -> Result<Options, Error> {
    if flags & !(FUSIONSET_MULTI | FUSIONSET_FUSION) != 0 {
        return Err(Error::Argument);
    }
    Ok(Options::new().multi(flags & FUSIONSET_MULTI != 0).fusion(flags & FUSIONSET_FUSION != 0))
}

pub(super) fn key_type_of(code: u32) -> Result<KeyType, Error> {
    KeyType::from_code(code).ok_or(Error::Argument)
}

/// Has `slice` fill the caller's array from `first_rank` onward, in a container of `len` items.
///
/// # Safety
/// `out` is null, or has room for `n` items or for as many as there are. Nothing else uses it
/// during the call.
pub(super) unsafe fn fill_array<T>(
    len: u64,
    first_rank: u64,
    n: usize,
    out: *mut T,
    slice: impl FnOnce(&[Out<T>]) -> usize,
) -> usize {
    let n = len.saturating_sub(first_rank).min(n as u64) as usize;
    // SAFETY: the caller's promise.
    unsafe { out_array(out, n) }.map_or(0, slice)
}

/// The start of an array of `n` values, which may be null if there are none.
pub(super) fn array_start<T>(start: *mut T, n: usize) -> Result<NonNull<T>, Error> {
    match n {
        0 => Ok(NonNull::dangling()),
        _ if n > isize::MAX as usize / size_of::<T>() => Err(Error::Argument),
        _ => NonNull::new(start).ok_or(Error::Argument),
    }
}

/// # Safety
/// `start` is null, or points to `n` values that nothing writes during `'a`.
pub(super) unsafe fn array<'a, T>(start: *const T, n: usize) -> Result<&'a [T], Error> {
    // SAFETY: the caller's promise.
    Ok(unsafe { NonNull::slice_from_raw_parts(array_start(start.cast_mut(), n)?, n).as_ref() })
}

/// An array for the library to fill. It need not be initialised.
///
/// # Safety
/// `start` is null, or points to room for `n` values that nothing else uses during `'a`.
pub(super) unsafe fn out_array<'a, T>(start: *mut T, n: usize) -> Result<&'a [Out<T>], Error> {
    // SAFETY: the caller's promise. A slot has the layout of a `T`, and may hold anything.
    Ok(unsafe { NonNull::slice_from_raw_parts(array_start(start, n)?.cast(), n).as_ref() })
}

/// # Safety
/// The functions of `allocator` do what its documentation asks.
pub(super) unsafe fn allocator_of(allocator: Option<&fs_allocator>) -> Result<Allocator, Error> {
    match allocator {
        None => Ok(Allocator::SYSTEM),
        Some(&fs_allocator { alloc: Some(alloc), dealloc: Some(dealloc), ctx }) => {
            // SAFETY: the caller's promise.
            Ok(unsafe { Allocator::custom(alloc, dealloc, ctx) })
        }
        Some(_) => Err(Error::Argument),
    }
}
