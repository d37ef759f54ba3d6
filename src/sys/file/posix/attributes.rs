//! Linux's extended attributes, of which a file's access control list (ACL) is one.

use std::ffi::CStr;
use std::fs::File;
use std::io;

use rustix::fs::{self, XattrFlags};
use rustix::io::Errno;

use super::acl;
use super::name::{Name, is_one_of, retry};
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
    or_nothing(retry(|| fs::fremovexattr(new, ACL)))?;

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
    let path = file.as_c_str();
    let query = || match attribute {
        Some(name) => fs::getxattr_query(path, name),
        None => fs::listxattr_query(path),
    };
    let read = |buffer: &mut [u8]| match attribute {
        Some(name) => fs::getxattr(path, name, buffer),
        None => fs::listxattr(path, buffer),
    };
    loop {
        let size = or_nothing(retry(query))?;
        let mut value = allocator.zeros(size)?;
        if size == 0 {
            return Ok(value);
        }
        match or_nothing(retry(|| read(&mut value))) {
            // It has grown meanwhile.
            Err(error) if is_one_of(&error, &[Errno::RANGE]) => continue,
            size => value.truncate(size?),
        }
        return Ok(value);
    }
}

fn set(file: &File, name: &CStr, value: &[u8]) -> Result<(), Error> {
    Ok(retry(|| fs::fsetxattr(file, name, value, XattrFlags::empty()))?)
}

/// A size, which is 0 if the attribute does not exist or the file system has none.
fn or_nothing<T: Default>(result: io::Result<T>) -> io::Result<T> {
    match result {
        Err(error) if is_one_of(&error, &[Errno::NODATA, Errno::NOTSUP]) => Ok(T::default()),
        other => other,
    }
}

fn is_refusal(error: &io::Error) -> bool {
    is_one_of(error, &[Errno::ACCESS, Errno::PERM, Errno::NOTSUP])
}
