//! Saved sets in files.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use super::header::{PREAMBLE, version_of};
use super::write::MIN_BUFFER;
use crate::error::Error;
use crate::file;
use crate::memory::Allocator;
use crate::set::Set;

impl Set {
    /// Saves the set to a file, which afterwards is either as it was or whole.
    ///
    /// The bytes go to a temporary file in the same directory, which is synced and then renamed.
    /// So a read-only file is replaced too, except on Windows. A symbolic link is followed. A
    /// device, a pipe and an open stream such as `/dev/stdout` are refused. If the process is
    /// killed, a file named `.fusionset-*.tmp` may be left, and can be deleted.
    ///
    /// An old file's owner, group and permissions carry over, and on Linux its ACL and extended
    /// attributes. If the group cannot, the permissions narrow so that nobody gains access.
    ///
    /// If syncing the directory fails, that is an error although the new file is in place: a crash
    /// might bring the old one back.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let allocator = self.engine.config().allocator;
        file::replace(path.as_ref(), allocator, |file| {
            // A large buffer saves system calls, but a save can do without.
            let (mut large, mut small) = (allocator.zeros(32 << 10), [0; MIN_BUFFER]);
            self.write_to(large.as_deref_mut().unwrap_or(&mut small), &mut |bytes| {
                Ok(file.write_all(bytes)?)
            })
        })
    }

    /// Loads a set that [`save`](Self::save) wrote, with the checks of
    /// [`deserialize`](Self::deserialize).
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_in(path.as_ref(), Allocator::SYSTEM)
    }

    pub(crate) fn load_in(path: &Path, allocator: Allocator) -> Result<Self, Error> {
        let mut file = file::open(path, allocator)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Error::Io(ErrorKind::IsADirectory.into()));
        }
        let mut bytes = allocator.vec(0)?;
        // A foreign file is turned away by its first bytes, however large it is. After those, ask
        // for one byte more than its size: a short read then shows the end. A pipe has no size.
        let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
        let mut wanted = PREAMBLE;
        loop {
            let start = bytes.len();
            bytes.try_reserve_exact(wanted - start).map_err(|_| Error::Memory)?;
            bytes.resize(wanted, 0);
            let end = start + read_up_to(&mut file, &mut bytes[start..])?;
            version_of(&bytes[..end])?;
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
