//! Linux's extended attributes, of which a file's access control list (ACL) is one.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use super::acl;
use super::name::{Name, retry};
use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

const ACL: &CStr = c"system.posix_acl_access";
/// These vouch for the old content, and would be false of the new.
const OF_THE_CONTENT: [&CStr; 3] = [c"security.capability", c"security.evm", c"security.ima"];

/// Gives `new` the attributes of `old`, and says whether an ACL was among them.
pub(super) fn copy(
    old: &Name,
    new: &File,
    same_group: bool,
    allocator: Allocator,
) -> Result<bool, Error> {
    // The new file may have inherited one from its directory.
    // SAFETY: the file is open, and the name is a C string.
    or_nothing(retry(|| unsafe { libc::fremovexattr(new.as_raw_fd(), ACL.as_ptr()) }))?;

    let names = fetch(old, None, allocator)?;
    let names = names.split_inclusive(|&byte| byte == 0).flat_map(CStr::from_bytes_with_nul);
    for name in names.filter(|name| *name != ACL && !OF_THE_CONTENT.contains(name)) {
        // Those of the system say who has access, so the save must not go on without them.
        let is_optional = !name.to_bytes().starts_with(b"system.");
        let copied = fetch(old, Some(name), allocator).and_then(|value| set(new, name, &value));
        match copied {
            Err(Error::Io(error)) if is_optional && is_refusal(&error) => {}
            other => other?,
        }
    }

    // Last, since it may take away the right to set the others.
    let mut list = fetch(old, Some(ACL), allocator)?;
    if list.is_empty() {
        return Ok(false);
    }
    acl::drop_unmapped(&mut list);
    if !same_group {
        acl::narrow_for_another_group(&mut list);
    }
    set(new, ACL, &list)?;
    Ok(true)
}

/// The value of `attribute`, or without one the list of all their names. It is empty, and takes no
/// memory, if there is none.
fn fetch(
    file: &Name,
    attribute: Option<&CStr>,
    allocator: Allocator,
) -> Result<AllocVec<u8>, Error> {
    let read = |buffer: &mut [u8]| {
        let (path, start, size) = (file.as_c_str().as_ptr(), buffer.as_mut_ptr(), buffer.len());
        // SAFETY: both names are C strings, and the buffer has the given size.
        or_nothing(retry(|| unsafe {
            match attribute {
                Some(name) => libc::getxattr(path, name.as_ptr(), start.cast(), size) as c_int,
                None => libc::listxattr(path, start.cast(), size) as c_int,
            }
        }))
    };
    loop {
        let size = read(&mut [])?;
        let mut value = allocator.zeros(size)?;
        if size == 0 {
            return Ok(value);
        }
        match read(&mut value) {
            // It has grown meanwhile.
            Err(error) if error.raw_os_error() == Some(libc::ERANGE) => continue,
            size => value.truncate(size?),
        }
        return Ok(value);
    }
}

fn set(file: &File, name: &CStr, value: &[u8]) -> Result<(), Error> {
    // SAFETY: the file is open, the name is a C string, and the value has the given size.
    retry(|| unsafe {
        libc::fsetxattr(file.as_raw_fd(), name.as_ptr(), value.as_ptr().cast(), value.len(), 0)
    })?;
    Ok(())
}

/// A size, which is 0 if the attribute does not exist or the file system has none.
fn or_nothing(size: io::Result<c_int>) -> io::Result<usize> {
    match size {
        Err(error) if matches!(error.raw_os_error(), Some(libc::ENODATA | libc::ENOTSUP)) => Ok(0),
        size => Ok(size? as usize),
    }
}

fn is_refusal(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EACCES | libc::EPERM | libc::ENOTSUP))
}
