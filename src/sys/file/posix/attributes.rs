//! Copies a file's extended attributes on Linux. The access control list (ACL) is one of them.

use std::ffi::CStr;
use std::fs::File;
use std::io;

use rustix::fs::{self, XattrFlags};
use rustix::io::Errno;

use super::acl;
use super::path::{NativePath, is_one_of, retry};
use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

const ACL: &CStr = c"system.posix_acl_access";

/// These attributes certify the old file's content or grant it privileges, so they are not copied.
const TIED_TO_CONTENT: [&CStr; 3] = [c"security.capability", c"security.evm", c"security.ima"];

/// The errors that mean that this process, or this file system, cannot read or set an attribute.
const NOT_ALLOWED: [Errno; 3] = [Errno::ACCESS, Errno::PERM, Errno::NOTSUP];

/// Copies the extended attributes of `old` to `new`, and returns whether an ACL was among them.
/// `same_group` tells whether the two files have the same owning group.
pub(super) fn copy(
    old: &NativePath,
    new: &File,
    same_group: bool,
    allocator: Allocator,
) -> Result<bool, Error> {
    // The new file may have inherited an ACL from its directory, which the old file need not have.
    default_if_absent(retry(|| fs::fremovexattr(new, ACL)))?;

    let names = list(old, allocator)?;
    let names = names.split_inclusive(|&byte| byte == 0).flat_map(CStr::from_bytes_with_nul);
    for name in names.filter(|name| *name != ACL && !TIED_TO_CONTENT.contains(name)) {
        // The `system.` attributes control access, so the save must fail if one cannot be copied.
        let is_optional = !name.to_bytes().starts_with(b"system.");
        match get(old, name, allocator).and_then(|value| set(new, name, &value)) {
            Err(Error::Io(error)) if is_optional && is_one_of(&error, &NOT_ALLOWED) => {}
            other => other?,
        }
    }

    // The ACL comes last, because it may take away our permission to set the other attributes.
    let mut acl = get(old, ACL, allocator)?;
    if acl.is_empty() {
        return Ok(false);
    }
    acl::remove_unmapped_entries(&mut acl);
    if !same_group {
        acl::restrict_for_new_group(&mut acl);
    }
    set(new, ACL, &acl)?;
    Ok(true)
}

/// Returns the names of a file's attributes, each followed by a NUL.
fn list(path: &NativePath, allocator: Allocator) -> Result<AllocVec<u8>, Error> {
    let path = path.as_c_str();
    read_to_vec(|| fs::listxattr_query(path), |buffer| fs::listxattr(path, buffer), allocator)
}

/// Returns the value of an attribute, which is empty if the file has no such attribute.
fn get(path: &NativePath, name: &CStr, allocator: Allocator) -> Result<AllocVec<u8>, Error> {
    let path = path.as_c_str();
    let query_size = || fs::getxattr_query(path, name);
    read_to_vec(query_size, |buffer| fs::getxattr(path, name, buffer), allocator)
}

fn set(file: &File, name: &CStr, value: &[u8]) -> Result<(), Error> {
    Ok(retry(|| fs::fsetxattr(file, name, value, XattrFlags::empty()))?)
}

/// Allocates as many bytes as `query_size` returns, and calls `read` to fill them. If there is
/// nothing to read, the result is empty and nothing is allocated.
fn read_to_vec(
    query_size: impl Fn() -> Result<usize, Errno>,
    read: impl Fn(&mut [u8]) -> Result<usize, Errno>,
    allocator: Allocator,
) -> Result<AllocVec<u8>, Error> {
    loop {
        let size = default_if_absent(retry(&query_size))?;
        let mut bytes = allocator.zeros(size)?;
        if size == 0 {
            return Ok(bytes);
        }
        match default_if_absent(retry(|| read(&mut bytes))) {
            // The data grew between the two calls.
            Err(error) if is_one_of(&error, &[Errno::RANGE]) => continue,
            size => bytes.truncate(size?),
        }
        return Ok(bytes);
    }
}

/// Treats a missing attribute, or a file system without attributes, as a success with a default
/// result, such as a size of 0.
fn default_if_absent<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if is_one_of(&error, &[Errno::NODATA, Errno::NOTSUP]) => Ok(T::default()),
        other => other,
    }
}
