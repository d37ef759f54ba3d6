//! Saving and loading a whole container: the header, the blocks and the checksum.

use super::containers::{Loadable, Saveable};
use super::header::{ContainerType, Header, version_of};
use super::read::BlockReader;
use super::write::{ChecksumWriter, MIN_BUFFER, Sink};
use crate::error::Error;
use crate::sys::memory::{Allocator, Boxed, Out};

/// The bytes of the CRC-32 at the end.
const CHECKSUM: usize = 4;

/// The saved size of an empty, unlabelled container.
pub(crate) fn empty_size(container: ContainerType) -> usize {
    Header { container, ..Header::default() }.size() + CHECKSUM
}

/// The exact saved size of `container`.
pub(crate) fn size(container: &dyn Saveable) -> usize {
    let mut size = container.header().size() + CHECKSUM;
    let counted = container.for_each_block(&mut |block| {
        size += block.size();
        Ok(())
    });
    counted.map(|()| size).expect("counting cannot fail")
}

/// Saves `container` to the start of `buffer`, and returns the number of bytes written.
pub(crate) fn serialize(container: &dyn Saveable, buffer: &[Out<u8>]) -> Result<usize, Error> {
    let mut written = 0;
    write(container, &mut [0; MIN_BUFFER], &mut |bytes| {
        let target = buffer.get(written..written + bytes.len()).ok_or(Error::Argument)?;
        Out::copy_from(target, bytes);
        written += bytes.len();
        Ok(())
    })?;
    Ok(written)
}

/// Passes the saved bytes to `sink`, in pieces that are collected in `buffer`.
pub(super) fn write(
    container: &dyn Saveable,
    buffer: &mut [u8],
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let mut out = ChecksumWriter::new(sink, buffer);
    container.header().write(&mut out);
    container.for_each_block(&mut |block| block.write(&mut out))?;
    out.finish()
}

/// Loads a container from exactly `bytes`, which are not trusted.
pub(crate) fn deserialize<T: Loadable>(
    bytes: &[u8],
    allocator: Allocator,
) -> Result<Boxed<T>, Error> {
    version_of(bytes)?;
    let (mut content, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or(Error::Corrupt)?;
    if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
        return Err(Error::Corrupt);
    }
    let header = Header::take(&mut content, T::TYPE)?;
    let mut reader = BlockReader::new(content, header.has_column(), header.len);
    let loaded = T::read(header.config(allocator), &mut reader)?;
    if reader.is_complete() { Ok(loaded) } else { Err(Error::Corrupt) }
}
