//! The header and the checksum around the blocks.

use super::containers::{Loadable, Saveable};
use super::header::{ContainerType, Header, version_of};
use super::read::BlockReader;
use super::write::{ChecksumWriter, MIN_BUFFER, Sink};
use crate::error::Error;
use crate::sys::memory::{Allocator, Boxed, Out};

const CHECKSUM: usize = 4;

/// The size of a new container, once saved.
pub(crate) fn empty_size(container: ContainerType) -> usize {
    Header { container, ..Header::default() }.size() + CHECKSUM
}

pub(crate) fn size(container: &dyn Saveable) -> usize {
    let mut size = container.header().size() + CHECKSUM;
    let counted = container.for_each_block(&mut |block| {
        size += block.size();
        Ok(())
    });
    counted.map(|()| size).expect("counting cannot fail")
}

/// Says how many bytes it wrote.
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

/// Hands the saved bytes to `sink`, a `buffer` at a time.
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
