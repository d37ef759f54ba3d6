//! A path as a C string, and the system calls that take a path.
//!
//! Always give rustix a path as a `&CStr`. It may copy any other type of path to the heap to append
//! the NUL, and would abort if that allocation failed.

use std::ffi::CStr;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use rustix::fs::{self, CWD, Mode, OFlags, RawMode, Stat};
use rustix::io::Errno;

use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

/// The size of the longest path that Linux accepts, including its NUL. Other systems accept less.
const PATH_MAX: usize = 4096;

/// Most paths fit in this many bytes, and so need no allocation.
const INLINE_CAPACITY: usize = 512;

/// A NUL-terminated path that can be edited in place. It is stored in `inline` until it first
/// outgrows that, and in `heap` from then on.
pub(crate) struct NativePath {
    inline: [u8; INLINE_CAPACITY],
    /// Either empty or `PATH_MAX` bytes long.
    heap: AllocVec<u8>,
}

impl NativePath {
    pub(crate) fn new(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        Self::from_bytes(path.as_os_str().as_encoded_bytes(), allocator)
    }

    fn from_bytes(bytes: &[u8], allocator: Allocator) -> Result<Self, Error> {
        let mut path = Self { inline: [0; _], heap: AllocVec::new_in(allocator) };
        path.replace_from(0, bytes)?;
        Ok(path)
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        Self::from_bytes(self.as_c_str().to_bytes(), *self.heap.allocator())
    }

    pub(super) fn as_c_str(&self) -> &CStr {
        let buffer = if self.heap.is_empty() { &self.inline[..] } else { &self.heap };
        CStr::from_bytes_until_nul(buffer).expect("a path ends with a NUL")
    }

    /// Keeps the first `start` bytes of the path, and replaces the rest with `suffix`.
    fn replace_from(&mut self, start: usize, suffix: &[u8]) -> Result<(), Error> {
        let end = start + suffix.len();
        if suffix.contains(&0) {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        } else if end >= PATH_MAX {
            return Err(Error::Io(Errno::NAMETOOLONG.into()));
        } else if end >= INLINE_CAPACITY && self.heap.is_empty() {
            self.heap = self.heap.allocator().zeros(PATH_MAX)?;
            self.heap[..INLINE_CAPACITY].copy_from_slice(&self.inline);
        }
        let buffer = if self.heap.is_empty() { &mut self.inline[..] } else { &mut self.heap };
        buffer[start..end].copy_from_slice(suffix);
        buffer[end] = 0;
        Ok(())
    }

    /// Replaces everything after the last slash with `name`.
    pub(crate) fn set_file_name(&mut self, name: &[u8]) -> Result<(), Error> {
        let slash = self.as_c_str().to_bytes().iter().rposition(|&byte| byte == b'/');
        self.replace_from(slash.map_or(0, |at| at + 1), name)
    }

    /// If the path names a symbolic link, changes it to the link's target and returns true.
    // Not inlined, so that the large buffer is off the stack while the file is written.
    #[inline(never)]
    pub(super) fn follow_link(&mut self) -> Result<bool, Error> {
        let mut buffer = [0u8; PATH_MAX];
        let target = match retry(|| fs::readlinkat_raw(CWD, self.as_c_str(), &mut buffer)) {
            Ok(size) => &buffer[..size],
            // The file is not a link, or does not exist.
            Err(error) if is_one_of(&error, &[Errno::INVAL, Errno::NOENT]) => return Ok(false),
            Err(error) => return Err(error.into()),
        };
        // Refuse a link whose directory is in /proc, which is where /dev/stdout leads. Such a link
        // stands for a file that some process has open. Replacing that file would discard what the
        // process has written, and leave it writing to a deleted file.
        self.set_file_name(b".")?;
        if self.is_in_procfs() {
            return Err(Error::Io(ErrorKind::InvalidInput.into()));
        }
        match target {
            [b'/', ..] => self.replace_from(0, target)?,
            _ => self.set_file_name(target)?,
        }
        Ok(true)
    }

    #[cfg(any(target_os = "linux", target_os = "android"))]
    fn is_in_procfs(&self) -> bool {
        retry(|| fs::statfs(self.as_c_str())).is_ok_and(|info| info.f_type == fs::PROC_SUPER_MAGIC)
    }

    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    fn is_in_procfs(&self) -> bool {
        false
    }

    pub(super) fn stat(&self) -> io::Result<Stat> {
        retry(|| fs::stat(self.as_c_str()))
    }

    /// Opens the file for reading.
    pub(crate) fn open(&self) -> io::Result<File> {
        self.open_with(OFlags::RDONLY, 0)
    }

    /// Opens a regular file for reading, and refuses any other kind without waiting for it.
    pub(crate) fn open_regular(&self) -> io::Result<File> {
        let file = self.open_with(OFlags::RDONLY | OFlags::NONBLOCK, 0)?;
        match file.metadata()?.file_type() {
            kind if kind.is_file() => Ok(file),
            kind if kind.is_dir() => Err(ErrorKind::IsADirectory.into()),
            _ => Err(ErrorKind::InvalidInput.into()),
        }
    }

    /// Creates the file, which must not exist yet, and opens it for writing.
    pub(super) fn create_new(&self, mode: RawMode) -> io::Result<File> {
        self.open_with(OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL, mode)
    }

    fn open_with(&self, flags: OFlags, mode: RawMode) -> io::Result<File> {
        let (flags, mode) = (flags | OFlags::CLOEXEC, Mode::from_raw_mode(mode));
        retry(|| fs::open(self.as_c_str(), flags, mode)).map(File::from)
    }

    pub(crate) fn rename_to(&self, target: &Self) -> Result<(), Error> {
        Ok(retry(|| fs::rename(self.as_c_str(), target.as_c_str()))?)
    }

    /// Deletes the file. A failure is ignored, since the caller has an earlier error to report.
    pub(crate) fn remove(&self) {
        _ = retry(|| fs::unlink(self.as_c_str()));
    }

    /// Syncs the directory that contains the file, so that a rename survives a crash, and changes
    /// the path to that directory's.
    ///
    /// It is not an error if the directory can never be synced: either the file system does not
    /// support that, or we may write to the directory but not read it.
    pub(crate) fn sync_parent_directory(&mut self) -> Result<(), Error> {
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

/// Makes a system call, and repeats it whenever a signal interrupts it.
pub(super) fn retry<T>(call: impl FnMut() -> Result<T, Errno>) -> io::Result<T> {
    Ok(rustix::io::retry_on_intr(call)?)
}

/// Returns whether `error` came from the system with one of `codes` as its `errno`.
pub(super) fn is_one_of(error: &io::Error, codes: &[Errno]) -> bool {
    Errno::from_io_error(error).is_some_and(|code| codes.contains(&code))
}
