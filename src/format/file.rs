//! Saved sets in files.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{PREAMBLE, check_preamble};
use crate::error::Error;
use crate::memory::Allocator;
use crate::set::Set;

impl Set {
    /// Saves the set to a file, which afterwards is either as it was or whole and on disk.
    ///
    /// The bytes go to a temporary file in the same directory, which is synced and then renamed.
    /// A symbolic link is followed, and an old file's permissions and owner carry over. If the
    /// process is killed, a file named `.fusionset-*.tmp` may be left, and can be deleted.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (target, old) = resolve(path.as_ref())?;
        let directory =
            target.parent().filter(|parent| parent != &Path::new("")).unwrap_or(Path::new("."));
        let (mut file, temporary) = create_temporary(directory, old.is_some())?;

        let written = (|| {
            self.write_to(&mut |bytes| Ok(file.write_all(bytes)?))?;
            if let Some(old) = &old {
                imitate(&file, old)?;
            }
            file.sync_all()?;
            drop(file);
            Ok(fs::rename(&temporary, &target)?)
        })();
        if written.is_err() {
            // The first error is the one to report.
            let _ = fs::remove_file(&temporary);
        } else if let Ok(directory) = File::open(directory) {
            // Makes the rename durable. Not every system can, and the file is in place by now.
            let _ = directory.sync_all();
        }
        written
    }

    /// Loads a set that [`save`](Self::save) wrote, with the checks of
    /// [`deserialize`](Self::deserialize).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_in(path.as_ref(), Allocator::SYSTEM)
    }

    pub(crate) fn load_in(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        let mut file = File::open(path)?;
        let mut bytes = allocator.vec(0)?;
        // A foreign file is turned away by its first bytes, however large it is. After those, ask
        // for one byte more than its size: a short read then shows the end. A pipe has no size.
        let size = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
        let mut wanted = PREAMBLE;
        loop {
            let start = bytes.len();
            bytes.try_reserve_exact(wanted - start).map_err(|_| Error::Memory)?;
            bytes.resize(wanted, 0);
            let end = start + read_up_to(&mut file, &mut bytes[start..])?;
            check_preamble(&bytes[..end])?;
            if end < wanted {
                return Self::deserialize_in(&bytes[..end], allocator);
            }
            wanted = if size >= wanted { size.saturating_add(1) } else { wanted.saturating_mul(2) };
        }
    }
}

/// Fills `buffer` unless the file ends first, and says how far.
fn read_up_to(file: &mut File, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// The file that saving to `path` replaces or creates, and what is known of it if it exists.
fn resolve(path: &Path) -> io::Result<(PathBuf, Option<Metadata>)> {
    match fs::metadata(path) {
        Ok(old) if old.is_file() => Ok((fs::canonicalize(path)?, Some(old))),
        Ok(old) if old.is_dir() => Err(ErrorKind::IsADirectory.into()),
        // A rename would put a file in the place of the device or pipe.
        Ok(_) => Err(ErrorKind::InvalidInput.into()),
        // A loop of links is another error, so this ends.
        Err(error) if error.kind() == ErrorKind::NotFound => match fs::read_link(path) {
            Ok(target) => resolve(&path.with_file_name("").join(target)),
            Err(_) => Ok((path.to_owned(), None)),
        },
        Err(error) => Err(error),
    }
}

/// Gives `file` the permissions of `old`, and its group and owner as far as this process may.
fn imitate(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, Some(old.uid()), None);
    }
    file.set_permissions(old.permissions())
}

/// A new file in `directory`. If `private`, only its owner can open it.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create_temporary(directory: &Path, private: bool) -> io::Result<(File, PathBuf)> {
    static SERIAL: AtomicUsize = AtomicUsize::new(0);
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
    loop {
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let path = directory.join(format!(".fusionset-{}-{serial}.tmp", std::process::id()));
        match options.open(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            opened => return Ok((opened?, path)),
        }
    }
}
