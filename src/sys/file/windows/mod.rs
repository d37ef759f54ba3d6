//! Files on Windows. A name can take 64 KB there, so it comes from the set's allocator.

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

/// An absolute path in UTF-16, with its NUL, in the form `\\?\...` that has no limit of 260.
pub(super) struct Name(AllocVec<u16>);

impl Name {
    pub(super) fn new(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        let mut given = Self(allocator.vec(0)?);
        given.replace_from(0, path.as_os_str().encode_wide())?;
        if given.starts_with(r"\\?\") {
            return Ok(given);
        }
        // SAFETY: the name ends with a NUL, and `ask` passes a buffer of the given size.
        let full = Self::ask(allocator, |buffer, size| unsafe {
            GetFullPathNameW(given.0.as_ptr(), size, buffer, null_mut())
        })?;
        let (prefix, dropped) = if full.starts_with(r"\\.\") || full.starts_with(r"\\?\") {
            ("", 0)
        } else if full.starts_with(r"\\") {
            (r"\\?\UNC\", 2)
        } else {
            (r"\\?\", 0)
        };
        given.replace_from(0, prefix.encode_utf16().chain(full.units().skip(dropped)))?;
        Ok(given)
    }

    /// The name that `call` writes to a buffer. If that is too small, `call` says how large it
    /// must be.
    fn ask(allocator: Allocator, call: impl Fn(*mut u16, u32) -> u32) -> Result<Self, Error> {
        let mut size = MAX_PATH as usize;
        loop {
            let mut units = allocator.zeros(size)?;
            match call(units.as_mut_ptr(), size as u32) as usize {
                0 => return Err(io::Error::last_os_error().into()),
                needed if needed >= size => size = needed + 1,
                len => {
                    units.truncate(len + 1);
                    return Ok(Self(units));
                }
            }
        }
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = Self(self.0.allocator().vec(self.0.len())?);
        copy.replace_from(0, self.units())?;
        Ok(copy)
    }

    fn units(&self) -> impl Iterator<Item = u16> + Clone {
        self.0.iter().copied().take_while(|&unit| unit != 0)
    }

    fn starts_with(&self, prefix: &str) -> bool {
        self.units().take(prefix.len()).eq(prefix.encode_utf16())
    }

    fn replace_from(
        &mut self,
        start: usize,
        text: impl Iterator<Item = u16> + Clone,
    ) -> Result<(), Error> {
        if text.clone().any(|unit| unit == 0) {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        }
        self.0.try_reserve_exact(text.clone().count() + 1).map_err(|_| Error::Memory)?;
        self.0.truncate(start);
        self.0.extend(text.chain([0]));
        Ok(())
    }

    /// Replaces what comes after the last backslash with ASCII.
    pub(super) fn set_file_name(&mut self, text: &[u8]) -> Result<(), Error> {
        let slash = self.0.iter().rposition(|&unit| unit == b'\\'.into());
        self.replace_from(slash.map_or(0, |at| at + 1), text.iter().map(|&byte| byte.into()))
    }

    fn is_link(&self) -> bool {
        // SAFETY: the name ends with a NUL.
        let attributes = unsafe { GetFileAttributesW(self.0.as_ptr()) };
        attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_REPARSE_POINT != 0
    }

    pub(super) fn open(&self) -> io::Result<File> {
        self.open_with(GENERIC_READ, OPEN_EXISTING, None)
    }

    /// Creates the file, which must not exist, with the access list of the one it is to replace.
    pub(super) fn create(&self, old: Option<&Old>) -> io::Result<File> {
        self.open_with(GENERIC_WRITE, CREATE_NEW, old.and_then(|old| old.security.as_deref()))
    }

    fn open_with(&self, access: u32, action: u32, security: Option<&[u64]>) -> io::Result<File> {
        let security = SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            lpSecurityDescriptor: security.map_or(null(), <[u64]>::as_ptr).cast_mut().cast(),
            bInheritHandle: 0,
        };
        let share = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        // A directory opens too, so that it can be refused as one.
        let flags = FILE_FLAG_BACKUP_SEMANTICS;
        // SAFETY: the name ends with a NUL, a descriptor came from the system, and nothing else
        // owns a new handle.
        unsafe {
            let name = self.0.as_ptr();
            let handle = CreateFileW(name, access, share, &security, action, flags, null_mut());
            check((handle != INVALID_HANDLE_VALUE).into()).map(|()| File::from_raw_handle(handle))
        }
    }

    pub(super) fn rename_to(&self, target: &Self) -> Result<(), Error> {
        let flags = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
        // SAFETY: both names end with a NUL.
        match check(unsafe { MoveFileExW(self.0.as_ptr(), target.0.as_ptr(), flags) }) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => {
                if self.rename_over_open_file(target)? { Ok(()) } else { Err(error.into()) }
            }
            moved => Ok(moved?),
        }
    }

    /// The rename of Windows 10, which a reader of the target does not block. Says if it worked.
    fn rename_over_open_file(&self, target: &Self) -> Result<bool, Error> {
        let file = self.open_with(DELETE, OPEN_EXISTING, None)?;
        let size = size_of::<FILE_RENAME_INFO>() + size_of_val(&*target.0);
        let mut words = self.0.allocator().zeros::<u64>(size.div_ceil(8))?;
        let info = words.as_mut_ptr().cast::<FILE_RENAME_INFO>();
        // SAFETY: the buffer is aligned, and has room for the structure and then the whole name.
        let renamed = unsafe {
            (*info).Anonymous.Flags =
                FILE_RENAME_FLAG_REPLACE_IF_EXISTS | FILE_RENAME_FLAG_POSIX_SEMANTICS;
            (*info).FileNameLength = 2 * target.units().count() as u32;
            let name = (&raw mut (*info).FileName).cast::<u16>();
            name.copy_from_nonoverlapping(target.0.as_ptr(), target.0.len());
            SetFileInformationByHandle(
                file.as_raw_handle(),
                FileRenameInfoEx,
                info.cast(),
                size as u32,
            )
        };
        Ok(renamed != 0)
    }

    /// Cleans up after an error, which is the one to report.
    pub(super) fn remove(&self) {
        // SAFETY: the name ends with a NUL.
        unsafe { DeleteFileW(self.0.as_ptr()) };
    }

    /// Windows has no such call.
    pub(super) fn sync_directory(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// The file that a save replaces.
pub(super) struct Old {
    /// A security descriptor with its access list, if the file system has such things.
    security: Option<AllocVec<u64>>,
}

impl Old {
    /// Follows the links of `name` to the file that is to be replaced, if there is one. A link
    /// that leads nowhere is an error.
    pub(super) fn find(name: &mut Name) -> Result<Option<Self>, Error> {
        let is_link = name.is_link();
        let file = match name.open_with(READ_CONTROL | FILE_READ_ATTRIBUTES, OPEN_EXISTING, None) {
            Err(error) if error.kind() == ErrorKind::NotFound && !is_link => return Ok(None),
            opened => opened?,
        };
        let (handle, allocator) = (file.as_raw_handle(), *name.0.allocator());
        // SAFETY: the file is open.
        if unsafe { GetFileType(handle) } != FILE_TYPE_DISK {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        }
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Error::Io(ErrorKind::IsADirectory.into()));
        }
        // The rename would be refused, but only after all the writing.
        if metadata.permissions().readonly() {
            return Err(Error::Io(ErrorKind::PermissionDenied.into()));
        }
        // Not every drive can answer this, so it is asked only where it must be.
        if is_link {
            // SAFETY: the file is open, and `ask` passes a buffer of the given size.
            *name = Name::ask(allocator, |buffer, size| unsafe {
                GetFinalPathNameByHandleW(handle, buffer, size, FILE_NAME_NORMALIZED)
            })?;
        }
        Ok(Some(Self { security: security_of(&file, allocator)? }))
    }

    /// The new file was created with the access list.
    pub(super) fn pass_on(&self, _: &Name, _: &File, _: Allocator) -> Result<(), Error> {
        Ok(())
    }
}

fn security_of(file: &File, allocator: Allocator) -> Result<Option<AllocVec<u64>>, Error> {
    let mut size = 256u32;
    loop {
        let mut words = allocator.zeros::<u64>(size.div_ceil(8) as usize)?;
        // SAFETY: the file is open, and the buffer has at least the given size.
        let read = check(unsafe {
            let (handle, buffer) = (file.as_raw_handle(), words.as_mut_ptr().cast());
            GetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, buffer, size, &mut size)
        });
        match read.as_ref().map_err(|error| error.raw_os_error().map(i32::cast_unsigned)) {
            Err(Some(ERROR_INSUFFICIENT_BUFFER)) => {}
            Err(Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED)) => return Ok(None),
            _ => return Ok(read.map(|()| Some(words))?),
        }
    }
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
