//! Saving containers to files, and loading them.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use super::containers::{Loadable, Saveable};
use super::envelope::{deserialize, write};
use super::header::{PREAMBLE, version_of};
use super::write::MIN_BUFFER;
use crate::error::Error;
use crate::sys::file;
use crate::sys::memory::{AllocVec, Allocator, Boxed};

pub(crate) fn save(container: &dyn Saveable, path: &Path) -> Result<(), Error> {
    let allocator = container.allocator();
    file::replace(path, allocator, |file| {
        // A large buffer means fewer system calls, but if it cannot be allocated a small one will
        // do.
        let (mut large, mut small) = (allocator.zeros(32 << 10), [0; MIN_BUFFER]);
        let buffer = large.as_deref_mut().unwrap_or(&mut small);
        write(container, buffer, &mut |bytes| Ok(file.write_all(bytes)?))
    })
}

pub(crate) fn load<T: Loadable>(path: &Path, allocator: Allocator) -> Result<Boxed<T>, Error> {
    deserialize(&read(path, allocator)?, allocator)
}

/// Reads a whole file, unless its first bytes show that it is not a saved container.
fn read(path: &Path, allocator: Allocator) -> Result<AllocVec<u8>, Error> {
    let mut file = file::open(path, allocator)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(Error::Io(ErrorKind::IsADirectory.into()));
    }
    let mut bytes = allocator.vec(0)?;
    // Read the preamble first, so that a file of another format is refused however large it is.
    // Then ask for one byte more than the file's size, so that a short read shows the end. A pipe
    // has no size, so the buffer doubles instead.
    let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    let mut wanted = PREAMBLE;
    loop {
        let start = bytes.len();
        bytes.try_reserve_exact(wanted - start).map_err(|_| Error::Memory)?;
        bytes.resize(wanted, 0);
        let end = start + read_up_to(&mut file, &mut bytes[start..])?;
        version_of(&bytes[..end])?;
        if end < wanted {
            bytes.truncate(end);
            return Ok(bytes);
        }
        wanted = if size >= wanted { size.saturating_add(1) } else { wanted.saturating_mul(2) };
    }
}

/// Fills `buffer` unless the file ends first, and returns the number of bytes read.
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
