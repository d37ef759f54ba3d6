//! The parts of a save that are specific to POSIX, used on every system but Windows: finding the
//! file to replace, and giving the new file its owner and permissions.

#[cfg(target_os = "linux")]
mod acl;
#[cfg(target_os = "linux")]
mod attributes;
mod path;

use std::fs::File;
use std::io::{self, ErrorKind};

use rustix::fs::{FileType, RawMode};
use rustix::io::Errno;

pub(super) use path::NativePath;
#[cfg(unix)]
use path::is_one_of;

use crate::error::Error;
use crate::sys::memory::Allocator;

/// The most symbolic links that we follow. Every system has a lower limit and reports a loop first,
/// so this one is reached only if the links change while we follow them.
const MAX_LINKS: usize = 64;

/// Creates a file that must not exist yet. If it is going to replace `existing`, only its owner has
/// access until [`ExistingFile::copy_metadata`] sets its permissions.
pub(super) fn create_new(path: &NativePath, existing: Option<&ExistingFile>) -> io::Result<File> {
    path.create_new(if existing.is_some() { 0o600 } else { 0o666 })
}

/// The metadata of the file that a save replaces.
pub(super) struct ExistingFile {
    owner: u32,
    group: u32,
    mode: u32,
}

impl ExistingFile {
    /// Follows symbolic links until `path` names the file to replace or create, and returns that
    /// file's metadata if it exists. Anything other than a regular file is an error.
    pub(super) fn resolve(path: &mut NativePath) -> Result<Option<Self>, Error> {
        // Let `stat` follow the links before we do, because the system may forbid following one.
        #[allow(clippy::unnecessary_cast, reason = "the type of `st_mode` varies by system")]
        let existing = match path.stat() {
            Ok(stat) => match FileType::from_raw_mode(stat.st_mode as RawMode) {
                FileType::RegularFile => {
                    Some(Self { owner: stat.st_uid, group: stat.st_gid, mode: stat.st_mode as u32 })
                }
                FileType::Directory => return Err(Error::Io(ErrorKind::IsADirectory.into())),
                // The rename would replace the device, pipe or socket with a regular file.
                _ => return Err(Error::Io(ErrorKind::InvalidInput.into())),
            },
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        for _ in 0..MAX_LINKS {
            if !path.follow_link()? {
                return Ok(existing);
            }
        }
        Err(Error::Io(Errno::LOOP.into()))
    }

    /// Copies the owner, group, mode and extended attributes of this file, which is at `path`, to
    /// `new`. If this process may not copy all of them, the permissions are restricted so that
    /// nobody else gains access.
    #[cfg(unix)]
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub(super) fn copy_metadata(
        &self,
        path: &NativePath,
        new: &File,
        allocator: Allocator,
    ) -> Result<(), Error> {
        use std::os::unix::fs::{MetadataExt, fchown};

        // Either `fchown` may be refused, so we compare the ids afterwards. That is not enough in a
        // user namespace, where all ids that are not mapped into it read as the same number. There,
        // only EINVAL from `fchown` reveals that an id is unmapped.
        let is_mapped =
            |result: io::Result<()>| !result.is_err_and(|e| e.kind() == ErrorKind::InvalidInput);
        let same_group =
            is_mapped(fchown(new, None, Some(self.group))) && new.metadata()?.gid() == self.group;

        let mut mode = if same_group { self.mode & 0o777 } else { mode_for_new_group(self.mode) };
        #[cfg(target_os = "linux")]
        if attributes::copy(path, new, same_group, allocator)? {
            // Setting the ACL also set the permission bits. Keep those: the group's bits are the
            // ACL's mask, so changing them would change the ACL.
            mode = new.metadata()?.mode() & 0o777;
        }
        set_mode(new, mode)?;

        // The owner comes last, because we may be allowed to give a file away but not to change it
        // afterwards.
        let same_owner =
            is_mapped(fchown(new, Some(self.owner), None)) && new.metadata()?.uid() == self.owner;
        // The setuid, setgid and sticky bits carry over only if both the owner and the group do.
        if same_owner && same_group && self.mode & 0o7000 != 0 {
            set_mode(new, mode | self.mode & 0o7000)?;
        }
        Ok(())
    }

    /// Does nothing: on a system that is neither Unix nor Windows, files have no owners.
    #[cfg(not(unix))]
    pub(super) fn copy_metadata(
        &self,
        _: &NativePath,
        _: &File,
        _: Allocator,
    ) -> Result<(), Error> {
        Ok(())
    }
}

/// Sets the permission bits of `file`. Some file systems, such as CIFS, refuse to. That is no error
/// if the file has no bit that `mode` lacks, since nobody then gains access.
#[cfg(unix)]
fn set_mode(file: &File, mode: u32) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    const REFUSED: [Errno; 5] =
        [Errno::PERM, Errno::ACCESS, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP];
    match file.set_permissions(PermissionsExt::from_mode(mode)) {
        Err(error)
            if is_one_of(&error, &REFUSED) && file.metadata()?.mode() & 0o7777 & !mode == 0 =>
        {
            Ok(())
        }
        result => result,
    }
}

/// Returns the permission bits for a new file whose group differs from the old file's. Users move
/// between the classes "group" and "others" in both directions, so each of the two keeps only the
/// permissions that both had.
#[cfg(unix)]
fn mode_for_new_group(mode: u32) -> u32 {
    let common = mode >> 3 & mode & 0o7;
    mode & 0o700 | common << 3 | common
}
