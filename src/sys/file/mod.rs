//! Opens and maps files, and replaces them atomically. This module knows nothing of what they
//! contain.
//!
//! The functions of `std::fs` that take a path may copy it to the heap, and they abort if that
//! allocation fails. Saving and loading must report such a failure instead. So the `posix` and
//! `windows` modules convert paths themselves, with the caller's allocator, and return an open
//! [`File`]. Both modules provide `NativePath`, `ExistingFile` and `create_new`.

#[cfg(not(windows))]
mod posix;
#[cfg(windows)]
mod windows;

use std::fs::File;
use std::io::{ErrorKind, Write};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

#[cfg(not(windows))]
use posix as platform;
#[cfg(windows)]
use windows as platform;

use crate::error::Error;
use crate::sys::memory::Allocator;
use platform::{ExistingFile, NativePath};

/// Opens a file for reading.
pub(crate) fn open(path: &Path, allocator: Allocator) -> Result<File, Error> {
    Ok(NativePath::new(path, allocator)?.open()?)
}

/// The bytes of a file, mapped into memory for reading.
pub(crate) type Mapping = memmap2::Mmap;

/// Maps a regular file. Any other kind is refused at once, even a pipe that has no writer yet.
///
/// # Safety
/// The file must not be changed or truncated while the mapping lives.
#[allow(unsafe_code)]
pub(crate) unsafe fn map(path: &Path, allocator: Allocator) -> Result<Mapping, Error> {
    let file = NativePath::new(path, allocator)?.open_regular()?;
    let size = isize::try_from(file.metadata()?.len()).map_err(|_| Error::Memory)?;
    // SAFETY: the caller keeps the file unchanged.
    let mapping = unsafe { memmap2::MmapOptions::new().len(size as usize).map(&file) };
    mapping.map_err(|error| match error.kind() {
        ErrorKind::OutOfMemory => Error::Memory,
        _ => error.into(),
    })
}

/// Creates or atomically replaces the file at `path`, following symbolic links.
///
/// `write` fills a temporary file in the same directory, which is then synced and renamed over the
/// target. An error leaves the target as it was and removes the temporary file, with one exception:
/// if syncing the directory fails, the rename has already happened.
pub(crate) fn replace(
    path: &Path,
    allocator: Allocator,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut target = NativePath::new(path, allocator)?;
    let existing = ExistingFile::resolve(&mut target)?;
    let mut temporary = target.try_clone()?;
    let mut file = create_temporary(&mut temporary, existing.as_ref())?;

    #[cfg(unix)]
    let creator = file.metadata().map(|metadata| metadata.uid()).ok();
    let result = (|| {
        // Copy the metadata first: during a long write, someone could remove the existing file.
        if let Some(existing) = &existing {
            existing.copy_metadata(&target, &file, allocator)?;
        }
        // Writing clears the setuid and setgid bits, so restore them afterwards.
        let permissions = file.metadata()?.permissions();
        write(&mut file)?;
        if file.metadata()?.permissions() != permissions {
            file.set_permissions(permissions)?;
        }
        file.sync_all()?;
        #[cfg(windows)]
        drop(file);
        temporary.rename_to(&target)
    })();
    if result.is_err() {
        // If we gave the file away, take it back, or a sticky directory would not let us remove it.
        #[cfg(unix)]
        let _ = fchown(&file, creator, None);
        temporary.remove();
        return result;
    }
    target.sync_parent_directory()
}

/// Creates a file with an unused name in the same directory as `path`, and changes `path` to that
/// file's path. `existing` is the file that it is going to replace, if there is one.
fn create_temporary(path: &mut NativePath, existing: Option<&ExistingFile>) -> Result<File, Error> {
    static COUNTER: AtomicU32 = AtomicU32::new(0);
    loop {
        let count = COUNTER.fetch_add(1, Ordering::Relaxed);
        let mut name = std::io::Cursor::new([0; 40]);
        write!(name, ".fusionset-{}-{count}.tmp", std::process::id()).expect("the name fits");
        path.set_file_name(&name.get_ref()[..name.position() as usize])?;
        match platform::create_new(path, existing) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok(created?),
        }
    }
}
