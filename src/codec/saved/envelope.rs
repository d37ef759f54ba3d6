//! Saving and loading a whole container: the header, the blocks and the checksum.

use std::io::ErrorKind;
use std::path::Path;

use super::containers::{Loadable, Saveable};
use super::header::{ContainerType, Header, MAX_HEADER, PREAMBLE, version_of};
use super::input::Input;
use super::read::Blocks;
use crate::codec::output::{CHECKSUM, ChecksumWriter, write_to_buffer, write_to_file};
use crate::error::Error;
use crate::sys::file;
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Out};

/// The saved size of an empty, unlabelled container.
pub(crate) fn empty_size(container: ContainerType) -> usize {
    Header { container, ..Header::default() }.size() + CHECKSUM
}

/// The exact saved size of `container`, or 0 if it is a damaged view.
pub(crate) fn size(container: &dyn Saveable) -> usize {
    let Ok(mut size) = container.header().map(|header| header.size() + CHECKSUM) else { return 0 };
    let counted = container.for_each_block(&mut |block| {
        size = size.saturating_add(block.size());
        Ok(())
    });
    counted.map(|()| size).expect("counting cannot fail")
}

/// Saves `container` to the start of `buffer`, and returns the number of bytes written.
pub(crate) fn serialize(container: &dyn Saveable, buffer: &[Out<u8>]) -> Result<usize, Error> {
    write_to_buffer(&|out| write(container, out), buffer)
}

pub(crate) fn save(container: &(impl Saveable + HasAllocator), path: &Path) -> Result<(), Error> {
    write_to_file(&|out| write(container, out), path, container.allocator())
}

fn write(container: &dyn Saveable, out: &mut ChecksumWriter<'_, '_>) -> Result<(), Error> {
    container.header()?.write(out);
    container.for_each_block(&mut |block| block.write(out))
}

/// Loads a container from exactly `bytes`, which are not trusted.
pub(crate) fn deserialize<T: Loadable>(
    bytes: &[u8],
    allocator: Allocator,
) -> Result<Boxed<T>, Error> {
    version_of(bytes)?;
    read(&mut Input::of_bytes(bytes)?, allocator)
}

/// Loads a container from a file or a pipe, a piece at a time.
pub(crate) fn load<T: Loadable>(path: &Path, allocator: Allocator) -> Result<Boxed<T>, Error> {
    let file = file::open(path, allocator)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(Error::Io(ErrorKind::IsADirectory.into()));
    }
    // On some systems, the size of a pipe is what it holds at the moment.
    let size = if metadata.is_file() { metadata.len() } else { 0 };
    let input = &mut Input::of_file(file, size, allocator)?;
    version_of(input.peek(PREAMBLE)?)?;
    read(input, allocator)
}

fn read<T: Loadable>(input: &mut Input<'_>, allocator: Allocator) -> Result<Boxed<T>, Error> {
    let start = input.peek(MAX_HEADER + CHECKSUM)?;
    let (start, _) = start.split_last_chunk::<CHECKSUM>().ok_or(Error::Corrupt)?;
    let (header, size) = match Header::parse(start, T::TYPE) {
        // Only the checksum tells another type of container from a damaged header.
        Err(Error::Format) => return input.skip_to_checksum().and(Err(Error::Format)),
        Err(_) => return Err(Error::Corrupt),
        Ok(parsed) => parsed,
    };
    input.take(size)?;
    match T::read(header.config(allocator), Blocks::new(input, header, allocator)) {
        // Damage can make a file ask for more memory, and is then the cause to report.
        Err(Error::Memory) => input.skip_to_checksum().and(Err(Error::Memory)),
        loaded => loaded.and_then(|loaded| input.finish().map(|()| loaded)),
    }
}
