//! Files on every system but Windows: which file a save replaces, and who may use the new one.

#[cfg(target_os = "linux")]
mod acl;
#[cfg(target_os = "linux")]
mod attributes;
mod name;

use std::fs::File;
use std::io::{self, ErrorKind};

use rustix::fs::{FileType, RawMode};
use rustix::io::Errno;

pub(super) use name::Name;

use crate::error::Error;
use crate::sys::memory::Allocator;

/// More than any system follows. Only links that change meanwhile can reach it.
const MAX_LINKS: usize = 64;

/// The file that a save replaces.
pub(super) struct Old {
    owner: u32,
    group: u32,
    mode: u32,
}

impl Old {
    /// Follows the links of `name` to the file that is to be replaced or made.
    pub(super) fn find(name: &mut Name) -> Result<Option<Self>, Error> {
        // The system follows them first, since it may refuse to.
        #[allow(clippy::unnecessary_cast, reason = "the type of a mode varies")]
        let old = match name.status() {
            Ok(status) => match FileType::from_raw_mode(status.st_mode as RawMode) {
                FileType::RegularFile => Some(Self {
                    owner: status.st_uid,
                    group: status.st_gid,
                    mode: status.st_mode as u32,
                }),
                FileType::Directory => return Err(Error::Io(ErrorKind::IsADirectory.into())),
                // A rename would put a file in the place of the device or pipe.
                _ => return Err(Error::Io(ErrorKind::InvalidInput.into())),
            },
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        for _ in 0..MAX_LINKS {
            if !name.follow_link()? {
                return Ok(old);
            }
        }
        Err(Error::Io(Errno::LOOP.into()))
    }

    /// Gives `new` what surrounds the old file, as far as this process may, and never more access.
    #[cfg(unix)]
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub(super) fn pass_on(&self, name: &Name, new: &File, heap: Allocator) -> Result<(), Error> {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

        // Either may be refused, and what counts is the outcome. But ids from outside a user
        // namespace all read alike there, and only the error tells of one.
        let is_mapped =
            |set: io::Result<()>| !set.is_err_and(|e| e.kind() == ErrorKind::InvalidInput);
        let group_is_mapped = is_mapped(fchown(new, None, Some(self.group)));
        let owner_is_mapped = is_mapped(fchown(new, Some(self.owner), None));
        let outcome = new.metadata()?;
        let same_group = group_is_mapped && outcome.gid() == self.group;

        let mut access = if same_group { self.mode & 0o777 } else { for_another_group(self.mode) };
        #[cfg(target_os = "linux")]
        if attributes::copy(name, new, same_group, heap)? {
            // An ACL has set these bits, and the group's now stand for its mask.
            access = new.metadata()?.mode() & 0o777;
        }
        if same_group && owner_is_mapped && outcome.uid() == self.owner {
            access |= self.mode & 0o7000;
        }
        Ok(new.set_permissions(PermissionsExt::from_mode(access))?)
    }

    /// Such a system has no owners.
    #[cfg(not(unix))]
    pub(super) fn pass_on(&self, _: &Name, _: &File, _: Allocator) -> Result<(), Error> {
        Ok(())
    }
}

/// When a file's group changes, people move between "group" and "others" in both directions. So
/// each class keeps only what both had.
#[cfg(unix)]
fn for_another_group(mode: u32) -> u32 {
    let common = mode >> 3 & mode & 0o7;
    mode & 0o700 | common << 3 | common
}
