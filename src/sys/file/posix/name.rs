//! A path, and the system calls that take one.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int, c_uint};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::mem::MaybeUninit;
use std::os::fd::FromRawFd;
use std::path::Path;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
use libc::{open, stat};
// On a 32-bit target, glibc's plain functions refuse large files and inode numbers.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use libc::{open64 as open, stat64 as stat};

use super::Old;
use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

/// The longest path that Linux takes, with its NUL. Other systems take less.
const CAPACITY: usize = 4096;

/// Most paths fit this, and so most saves allocate nothing.
const SHORT: usize = 512;

/// A C string: in `short`, until it has once needed `long`.
pub(in crate::sys::file) struct Name {
    short: [u8; SHORT],
    long: AllocVec<u8>,
}

impl Name {
    pub(in crate::sys::file) fn new(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        Self::of(path.as_os_str().as_encoded_bytes(), allocator)
    }

    fn of(text: &[u8], allocator: Allocator) -> Result<Self, Error> {
        let mut name = Self { short: [0; _], long: AllocVec::new_in(allocator) };
        name.replace_from(0, text)?;
        Ok(name)
    }

    pub(in crate::sys::file) fn try_clone(&self) -> Result<Self, Error> {
        Self::of(self.as_c_str().to_bytes(), *self.long.allocator())
    }

    pub(super) fn as_c_str(&self) -> &CStr {
        let bytes = if self.long.is_empty() { &self.short[..] } else { &self.long };
        CStr::from_bytes_until_nul(bytes).expect("a name has its NUL")
    }

    fn replace_from(&mut self, start: usize, text: &[u8]) -> Result<(), Error> {
        let end = start + text.len();
        if text.contains(&0) {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        } else if end >= CAPACITY {
            return Err(io::Error::from_raw_os_error(libc::ENAMETOOLONG).into());
        } else if end >= SHORT && self.long.is_empty() {
            self.long = self.long.allocator().zeros(CAPACITY)?;
            self.long[..SHORT].copy_from_slice(&self.short);
        }
        let bytes = if self.long.is_empty() { &mut self.short[..] } else { &mut self.long };
        bytes[start..end].copy_from_slice(text);
        bytes[end] = 0;
        Ok(())
    }

    /// Replaces what comes after the last slash.
    pub(in crate::sys::file) fn set_file_name(&mut self, text: &[u8]) -> Result<(), Error> {
        let slash = self.as_c_str().to_bytes().iter().rposition(|&byte| byte == b'/');
        self.replace_from(slash.map_or(0, |at| at + 1), text)
    }

    /// If this names a symbolic link, makes it name what that points to, and says so.
    #[inline(never)]
    pub(super) fn follow_link(&mut self) -> Result<bool, Error> {
        let mut target = [0u8; CAPACITY];
        // SAFETY: the name is a C string, and the buffer has the given size.
        let read = retry(|| unsafe {
            libc::readlink(self.as_c_str().as_ptr(), target.as_mut_ptr().cast(), CAPACITY) as c_int
        });
        let target = match read {
            Ok(size) => &target[..size as usize],
            Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::NotFound) => {
                return Ok(false);
            }
            Err(error) => return Err(error.into()),
        };
        // A link in /proc, where /dev/stdout leads, stands for a stream that a process has open.
        // Replacing the file behind it would cut that process off, and drop what it has written.
        self.set_file_name(b".")?;
        if self.is_in_proc() {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        }
        match target {
            [b'/', ..] => self.replace_from(0, target)?,
            _ => self.set_file_name(target)?,
        }
        Ok(true)
    }

    #[cfg(any(target_os = "linux", target_os = "android"))]
    fn is_in_proc(&self) -> bool {
        let mut system = MaybeUninit::uninit();
        // SAFETY: the name is a C string, and a call that succeeds fills the structure.
        unsafe {
            libc::statfs(self.as_c_str().as_ptr(), system.as_mut_ptr()) == 0
                && i128::from(system.assume_init_ref().f_type) == libc::PROC_SUPER_MAGIC.into()
        }
    }

    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    fn is_in_proc(&self) -> bool {
        false
    }

    pub(super) fn status(&self) -> io::Result<stat> {
        // SAFETY: the structure is plain integers, and the name is a C string.
        unsafe {
            let mut status = MaybeUninit::zeroed().assume_init();
            retry(|| stat(self.as_c_str().as_ptr(), &raw mut status)).map(|_| status)
        }
    }

    pub(in crate::sys::file) fn open(&self) -> io::Result<File> {
        self.open_with(libc::O_RDONLY, 0)
    }

    /// Creates the file, which must not exist. If it is to replace one, it starts private.
    pub(in crate::sys::file) fn create(&self, old: Option<&Old>) -> io::Result<File> {
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        self.open_with(libc::O_WRONLY | libc::O_CREAT | libc::O_EXCL, mode)
    }

    fn open_with(&self, flags: c_int, mode: c_uint) -> io::Result<File> {
        // SAFETY: the name is a C string, and nothing else owns a new descriptor.
        unsafe {
            let descriptor =
                retry(|| open(self.as_c_str().as_ptr(), flags | libc::O_CLOEXEC, mode))?;
            Ok(File::from_raw_fd(descriptor))
        }
    }

    pub(in crate::sys::file) fn rename_to(&self, target: &Self) -> Result<(), Error> {
        // SAFETY: both names are C strings.
        retry(|| unsafe { libc::rename(self.as_c_str().as_ptr(), target.as_c_str().as_ptr()) })?;
        Ok(())
    }

    /// Cleans up after an error, which is the one to report.
    pub(in crate::sys::file) fn remove(&self) {
        // SAFETY: the name is a C string.
        unsafe { libc::unlink(self.as_c_str().as_ptr()) };
    }

    /// Makes a rename durable, unless that is not supported: by the file system, or because the
    /// directory may be written but not read. This becomes the name of the directory.
    pub(in crate::sys::file) fn sync_directory(&mut self) -> Result<(), Error> {
        const UNSUPPORTED: [c_int; 4] =
            [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP];
        self.set_file_name(b".")?;
        let directory = match self.open() {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            opened => opened?,
        };
        match directory.sync_all() {
            Err(error) if error.raw_os_error().is_some_and(|n| UNSUPPORTED.contains(&n)) => Ok(()),
            synced => Ok(synced?),
        }
    }
}

/// The result of a system call, which is made again if a signal interrupts it.
pub(super) fn retry(mut call: impl FnMut() -> c_int) -> io::Result<c_int> {
    loop {
        let result = call();
        if result >= 0 {
            return Ok(result);
        }
        let error = io::Error::last_os_error();
        if error.kind() != ErrorKind::Interrupted {
            return Err(error);
        }
    }
}
