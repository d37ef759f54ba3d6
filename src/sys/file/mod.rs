//! Opening and replacing files, whatever they hold.
//!
//! The functions of `std::fs` that take a path may allocate, and abort if that fails. So each
//! system has a module that handles names itself, and hands back a [`File`].

#[cfg(not(windows))]
mod posix;
#[cfg(windows)]
mod windows;

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

#[cfg(not(windows))]
use posix as system;
#[cfg(windows)]
use windows as system;

use crate::error::Error;
use crate::sys::memory::Allocator;
use system::{Name, Old};

/// Opens a file for reading.
pub(crate) fn open(path: &Path, allocator: Allocator) -> Result<File, Error> {
    Ok(Name::new(path, allocator)?.open()?)
}

/// Has `write` fill a temporary file, which then takes the place of the file at `path` in one step.
pub(crate) fn replace(
    path: &Path,
    allocator: Allocator,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut target = Name::new(path, allocator)?;
    let old = Old::find(&mut target)?;
    let mut temporary = target.try_clone()?;
    let mut file = create_temporary(&mut temporary, old.as_ref())?;

    let replaced = (|| {
        // First, while the old file is surely still there.
        if let Some(old) = &old {
            old.pass_on(&target, &file, allocator)?;
        }
        // Writing clears the set-user and set-group bits.
        let permissions = file.metadata()?.permissions();
        write(&mut file)?;
        if file.metadata()?.permissions() != permissions {
            file.set_permissions(permissions)?;
        }
        file.sync_all()?;
        drop(file);
        temporary.rename_to(&target)
    })();
    if replaced.is_err() {
        temporary.remove();
        return replaced;
    }
    target.sync_directory()
}

/// Creates a file in the directory of `name`, which becomes the name of that file.
fn create_temporary(name: &mut Name, old: Option<&Old>) -> Result<File, Error> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let mut text = std::io::Cursor::new([0; 40]);
        write!(text, ".fusionset-{}-{serial}.tmp", std::process::id()).expect("there is room");
        name.set_file_name(&text.get_ref()[..text.position() as usize])?;
        match name.create(old) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok(created?),
        }
    }
}
