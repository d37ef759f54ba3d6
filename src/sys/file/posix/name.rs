//! A path, and the system calls that take one.

use std::ffi::CStr;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use rustix::fs::{self, CWD, Mode, OFlags, RawMode, Stat};
use rustix::io::Errno;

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
            return Err(Error::Io(Errno::NAMETOOLONG.into()));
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
        let target = match retry(|| fs::readlinkat_raw(CWD, self.as_c_str(), &mut target)) {
            Ok(size) => &target[..size],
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
        retry(|| fs::statfs(self.as_c_str())).is_ok_and(|info| info.f_type == fs::PROC_SUPER_MAGIC)
    }

    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    fn is_in_proc(&self) -> bool {
        false
    }

    pub(super) fn status(&self) -> io::Result<Stat> {
        retry(|| fs::stat(self.as_c_str()))
    }

    pub(in crate::sys::file) fn open(&self) -> io::Result<File> {
        self.open_with(OFlags::RDONLY, 0)
    }

    /// Creates the file, which must not exist. If it is to replace one, it starts private.
    pub(in crate::sys::file) fn create(&self, old: Option<&Old>) -> io::Result<File> {
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        self.open_with(OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, mode)
    }

    fn open_with(&self, flags: OFlags, mode: RawMode) -> io::Result<File> {
        let (flags, mode) = (flags | OFlags::CLOEXEC, Mode::from_raw_mode(mode));
        retry(|| fs::open(self.as_c_str(), flags, mode)).map(File::from)
    }

    pub(in crate::sys::file) fn rename_to(&self, target: &Self) -> Result<(), Error> {
        Ok(retry(|| fs::rename(self.as_c_str(), target.as_c_str()))?)
    }

    /// Cleans up after an error, which is the one to report.
    pub(in crate::sys::file) fn remove(&self) {
        _ = retry(|| fs::unlink(self.as_c_str()));
    }

    /// Makes a rename durable, unless that is not supported: by the file system, or because the
    /// directory may be written but not read. This becomes the name of the directory.
    pub(in crate::sys::file) fn sync_directory(&mut self) -> Result<(), Error> {
        const UNSUPPORTED: [Errno; 4] =
            [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP];
        self.set_file_name(b".")?;
        let directory = match self.open() {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Ok(()),
            opened => opened?,
        };
        match directory.sync_all() {
            Err(error) if is_one_of(&error, &UNSUPPORTED) => Ok(()),
            synced => Ok(synced?),
        }
    }
}

/// The result of a system call, which is made again if a signal interrupts it.
pub(super) fn retry<T>(call: impl FnMut() -> Result<T, Errno>) -> io::Result<T> {
    Ok(rustix::io::retry_on_intr(call)?)
}

pub(super) fn is_one_of(error: &io::Error, codes: &[Errno]) -> bool {
    Errno::from_io_error(error).is_some_and(|code| codes.contains(&code))
}
