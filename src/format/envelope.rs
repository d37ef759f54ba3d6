//! The header and the checksum around the blocks.

use super::containers::{Content, Saved};
use super::header::{Container, Header, version_of};
use super::read::Reader;
use super::write::{MIN_BUFFER, Output, Sink};
use crate::error::Error;
use crate::memory::{Allocator, Slot};

const CHECKSUM: usize = 4;

/// The size of a new container, once saved.
pub(crate) fn empty_size(container: Container) -> usize {
    Header { container, ..Header::default() }.size() + CHECKSUM
}

pub(super) fn size(content: &dyn Content) -> usize {
    let mut size = content.header().size() + CHECKSUM;
    let counted = content.for_each_block(&mut |block| {
        size += block.size();
        Ok(())
    });
    counted.map(|()| size).expect("counting cannot fail")
}

/// Says how many bytes it wrote.
pub(crate) fn serialize(content: &dyn Content, buffer: &[Slot<u8>]) -> Result<usize, Error> {
    let mut written = 0;
    write(content, &mut [0; MIN_BUFFER], &mut |bytes| {
        let room = buffer.get(written..written + bytes.len()).ok_or(Error::Argument)?;
        Slot::copy(room, bytes);
        written += bytes.len();
        Ok(())
    })?;
    Ok(written)
}

/// Hands the saved bytes to `sink`, a `buffer` at a time.
pub(super) fn write(
    content: &dyn Content,
    buffer: &mut [u8],
    sink: &mut Sink<'_>,
) -> Result<(), Error> {
    let mut out = Output::new(sink, buffer);
    content.header().write(&mut out);
    content.for_each_block(&mut |block| block.write(&mut out))?;
    out.finish()
}

pub(crate) fn deserialize<T: Saved>(bytes: &[u8], allocator: Allocator) -> Result<T, Error> {
    version_of(bytes)?;
    let (mut content, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or(Error::Corrupt)?;
    if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
        return Err(Error::Corrupt);
    }
    let header = Header::take(&mut content, T::CONTAINER)?;
    let mut reader = Reader::new(content, header.has_column(), header.len);
    let loaded = T::read(header.config(allocator), &mut reader)?;
    if reader.ended_well() { Ok(loaded) } else { Err(Error::Corrupt) }
}
