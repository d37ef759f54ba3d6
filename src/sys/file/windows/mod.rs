//! The parts of opening and replacing a file that are specific to Windows.
//!
//! A path can take 64 KB here, too much for the stack, so it is stored with the caller's allocator.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{
    ERROR_INSUFFICIENT_BUFFER, ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, GENERIC_READ,
    GENERIC_WRITE, INVALID_HANDLE_VALUE, MAX_PATH,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetKernelObjectSecurity, SECURITY_ATTRIBUTES,
};
use windows_sys::Win32::Storage::FileSystem::*;
use windows_sys::Win32::System::WindowsProgramming::{
    FILE_RENAME_FLAG_POSIX_SEMANTICS, FILE_RENAME_FLAG_REPLACE_IF_EXISTS,
};

use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

/// Creates a file that must not exist yet. If it is going to replace `existing`, it gets that
/// file's access control list (ACL).
pub(super) fn create_new(path: &NativePath, existing: Option<&ExistingFile>) -> io::Result<File> {
    path.open_with(GENERIC_WRITE, CREATE_NEW, existing.and_then(|file| file.security.as_ref()))
}

/// An absolute, NUL-terminated path in UTF-16. Unless it names a device, it has the prefix `\\?\`,
/// which lifts the limit of 260 characters.
pub(super) struct NativePath(AllocVec<u16>);

impl NativePath {
    pub(super) fn new(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        let mut native = Self(allocator.vec(0)?);
        native.replace_from(0, path.as_os_str().encode_wide())?;
        if native.starts_with(r"\\?\") {
            return Ok(native);
        }
        // SAFETY: the path ends with a NUL, and `from_win32_call` passes a buffer of `size` units.
        let full = Self::from_win32_call(allocator, |buffer, size| unsafe {
            GetFullPathNameW(native.0.as_ptr(), size, buffer, null_mut())
        })?;
        let (prefix, skip) = if full.starts_with(r"\\.\") || full.starts_with(r"\\?\") {
            ("", 0)
        } else if full.starts_with(r"\\") {
            (r"\\?\UNC\", 2)
        } else {
            (r"\\?\", 0)
        };
        native.replace_from(0, prefix.encode_utf16().chain(full.code_units().skip(skip)))?;
        Ok(native)
    }

    /// Returns the path that `call` writes, given a buffer and its size in UTF-16 code units.
    /// `call` returns the path's length, or the size it needs if the buffer is too small, or 0 on
    /// an error.
    fn from_win32_call(
        allocator: Allocator,
        call: impl Fn(*mut u16, u32) -> u32,
    ) -> Result<Self, Error> {
        let mut size = MAX_PATH as usize;
        loop {
            let mut buffer = allocator.zeros(size)?;
            match call(buffer.as_mut_ptr(), size as u32) as usize {
                0 => return Err(io::Error::last_os_error().into()),
                needed if needed >= size => size = needed + 1,
                len => {
                    buffer.truncate(len + 1);
                    return Ok(Self(buffer));
                }
            }
        }
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = Self(self.0.allocator().vec(self.0.len())?);
        copy.replace_from(0, self.code_units())?;
        Ok(copy)
    }

    /// Iterates over the path, without its NUL.
    fn code_units(&self) -> impl Iterator<Item = u16> + Clone {
        self.0.iter().copied().take_while(|&unit| unit != 0)
    }

    fn starts_with(&self, prefix: &str) -> bool {
        self.code_units().take(prefix.len()).eq(prefix.encode_utf16())
    }

    /// Keeps the first `start` code units of the path, and replaces the rest with `suffix`.
    fn replace_from(
        &mut self,
        start: usize,
        suffix: impl Iterator<Item = u16> + Clone,
    ) -> Result<(), Error> {
        if suffix.clone().any(|unit| unit == 0) {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        }
        self.0.try_reserve_exact(suffix.clone().count() + 1).map_err(|_| Error::Memory)?;
        self.0.truncate(start);
        self.0.extend(suffix.chain([0]));
        Ok(())
    }

    /// Replaces everything after the last backslash with `name`, which must be ASCII.
    pub(super) fn set_file_name(&mut self, name: &[u8]) -> Result<(), Error> {
        let slash = self.0.iter().rposition(|&unit| unit == u16::from(b'\\'));
        self.replace_from(slash.map_or(0, |at| at + 1), name.iter().map(|&byte| byte.into()))
    }

    /// Returns whether the path names a reparse point, such as a symbolic link.
    fn is_link(&self) -> bool {
        // SAFETY: the path ends with a NUL.
        let attributes = unsafe { GetFileAttributesW(self.0.as_ptr()) };
        attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_REPARSE_POINT != 0
    }

    /// Opens the file for reading.
    pub(super) fn open(&self) -> io::Result<File> {
        self.open_with(GENERIC_READ, OPEN_EXISTING, None)
    }

    /// Opens a regular file for reading, and refuses any other kind.
    pub(super) fn open_regular(&self) -> io::Result<File> {
        let file = self.open()?;
        require_regular(&file).map(|()| file)
    }

    fn open_with(
        &self,
        access: FILE_ACCESS_RIGHTS,
        disposition: FILE_CREATION_DISPOSITION,
        security: Option<&SecurityDescriptor>,
    ) -> io::Result<File> {
        let security = SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            lpSecurityDescriptor: security.map_or(null(), |it| it.0.as_ptr()).cast_mut().cast(),
            bInheritHandle: 0,
        };
        let share = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        // This flag lets a directory be opened too, so that the caller can report it as a
        // directory.
        let flags = FILE_FLAG_BACKUP_SEMANTICS;
        // SAFETY: the path ends with a NUL. The security descriptor is null or was written by the
        // system, and the call only reads it.
        let handle = unsafe {
            CreateFileW(self.0.as_ptr(), access, share, &security, disposition, flags, null_mut())
        };
        if handle == INVALID_HANDLE_VALUE {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the handle was just opened, so nothing else owns it.
        Ok(unsafe { File::from_raw_handle(handle) })
    }

    pub(super) fn rename_to(&self, target: &Self) -> Result<(), Error> {
        let flags = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
        // SAFETY: both paths end with a NUL.
        match to_result(unsafe { MoveFileExW(self.0.as_ptr(), target.0.as_ptr(), flags) }) {
            // One cause of this error is that someone has the target open.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                if self.rename_over_open_file(target)? { Ok(()) } else { Err(error.into()) }
            }
            moved => Ok(moved?),
        }
    }

    /// Renames the file with POSIX semantics, which can replace a target that a reader has open,
    /// and returns whether that succeeded. It needs Windows 10 or later.
    fn rename_over_open_file(&self, target: &Self) -> Result<bool, Error> {
        let file = self.open_with(DELETE, OPEN_EXISTING, None)?;
        // The path starts in the structure's last field, and continues past the structure's end.
        let size = size_of::<FILE_RENAME_INFO>() + size_of_val(&*target.0);
        let mut buffer = self.0.allocator().zeros::<u64>(size.div_ceil(8))?;
        let info = buffer.as_mut_ptr().cast::<FILE_RENAME_INFO>();
        let flags = FILE_RENAME_FLAG_REPLACE_IF_EXISTS | FILE_RENAME_FLAG_POSIX_SEMANTICS;
        // SAFETY: the file is open. The buffer is zeroed, aligned for the structure, and large
        // enough for the structure followed by the whole path.
        let renamed = unsafe {
            (*info).Anonymous.Flags = flags;
            (*info).FileNameLength = 2 * target.code_units().count() as u32;
            let file_name = (&raw mut (*info).FileName).cast::<u16>();
            file_name.copy_from_nonoverlapping(target.0.as_ptr(), target.0.len());
            let handle = file.as_raw_handle();
            SetFileInformationByHandle(handle, FileRenameInfoEx, info.cast(), size as u32)
        };
        Ok(renamed != 0)
    }

    /// Deletes the file. A failure is ignored, since the caller has an earlier error to report.
    pub(super) fn remove(&self) {
        // SAFETY: the path ends with a NUL.
        unsafe { DeleteFileW(self.0.as_ptr()) };
    }

    /// Does nothing: Windows has no call that syncs a directory.
    pub(super) fn sync_parent_directory(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// The metadata of the file that a save replaces.
pub(super) struct ExistingFile {
    /// `None` if the file system has no ACLs.
    security: Option<SecurityDescriptor>,
}

impl ExistingFile {
    /// Follows symbolic links until `path` names the file to replace or create, and returns that
    /// file's metadata if it exists. A dangling link is an error, and so is anything other than a
    /// writable, regular file.
    pub(super) fn resolve(path: &mut NativePath) -> Result<Option<Self>, Error> {
        let is_link = path.is_link();
        let file = match path.open_with(READ_CONTROL | FILE_READ_ATTRIBUTES, OPEN_EXISTING, None) {
            Err(error) if error.kind() == ErrorKind::NotFound && !is_link => return Ok(None),
            opened => opened?,
        };
        let (handle, allocator) = (file.as_raw_handle(), *path.0.allocator());
        require_regular(&file)?;
        // Windows refuses to rename over a read-only file, so fail before writing anything.
        if file.metadata()?.permissions().readonly() {
            return Err(Error::Io(ErrorKind::PermissionDenied.into()));
        }
        // Some drives do not support this call, so make it only for a link.
        if is_link {
            // SAFETY: the file is open, and `from_win32_call` passes a buffer of `size` units.
            *path = NativePath::from_win32_call(allocator, |buffer, size| unsafe {
                GetFinalPathNameByHandleW(handle, buffer, size, FILE_NAME_NORMALIZED)
            })?;
        }
        Ok(Some(Self { security: SecurityDescriptor::read(&file, allocator)? }))
    }

    /// Does nothing: only the ACL carries over, and [`create_new`] has already set it.
    pub(super) fn copy_metadata(
        &self,
        _: &NativePath,
        _: &File,
        _: Allocator,
    ) -> Result<(), Error> {
        Ok(())
    }
}

/// A security descriptor that holds a file's ACL. It is stored in `u64`s for their alignment.
struct SecurityDescriptor(AllocVec<u64>);

impl SecurityDescriptor {
    /// Reads the descriptor of `file`, or returns `None` if its file system has no ACLs.
    fn read(file: &File, allocator: Allocator) -> Result<Option<Self>, Error> {
        let mut size = 256u32;
        loop {
            let mut buffer = allocator.zeros::<u64>(size.div_ceil(8) as usize)?;
            // SAFETY: the file is open, and the buffer has at least `size` bytes.
            let result = to_result(unsafe {
                let (handle, start) = (file.as_raw_handle(), buffer.as_mut_ptr().cast());
                GetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, start, size, &mut size)
            });
            let Err(error) = result else { return Ok(Some(Self(buffer))) };
            match error.raw_os_error().map(i32::cast_unsigned) {
                // The call has set `size` to the size that it needs.
                Some(ERROR_INSUFFICIENT_BUFFER) => {}
                Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED) => return Ok(None),
                _ => return Err(error.into()),
            }
        }
    }
}

/// Refuses a directory, a pipe or a device.
fn require_regular(file: &File) -> io::Result<()> {
    // SAFETY: the file is open.
    if unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_DISK {
        return Err(ErrorKind::InvalidInput.into());
    }
    if file.metadata()?.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { Ok(()) }
}

/// Converts the `BOOL` that a Win32 call has just returned, where 0 means failure.
fn to_result(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
