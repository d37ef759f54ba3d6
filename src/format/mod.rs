//! Saved sets. `docs/format.md` defines the bytes; this file is the envelope around the blocks.

mod bits;
mod file;
mod header;
mod read;
mod write;

use crate::engine::Config;
use crate::error::Error;
use crate::memory::{Allocator, Slot};
use crate::set::Set;
use header::Header;

const CHECKSUM: usize = 4;

/// The most distinct keys in a block.
const BLOCK_KEYS: usize = 4096;
/// The coding of a block whose keys are a bitmap. Any other is the width of its gaps.
const BITMAP: u8 = 0;

/// The size of a new set, once saved.
pub(crate) fn empty_size() -> usize {
    Header::default().size() + CHECKSUM
}

impl Set {
    /// The exact size of the saved set, which is at most [`memory_usage`](Self::memory_usage).
    pub fn serialized_size(&self) -> usize {
        self.header().size() + write::size_of_blocks(self) + CHECKSUM
    }

    /// Saves the set to the start of `buffer`, and says how many bytes that took. The same keys,
    /// options and label always give the same bytes.
    ///
    /// A buffer that is too small is [`Error::Argument`], and its content is then unspecified.
    pub fn serialize(&self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.serialize_to(Slot::over(buffer))
    }

    pub(crate) fn serialize_to(&self, buffer: &[Slot<u8>]) -> Result<usize, Error> {
        let mut written = 0;
        self.write_to(&mut [0; write::MIN_BUFFER], &mut |bytes| {
            let room = buffer.get(written..written + bytes.len()).ok_or(Error::Argument)?;
            Slot::copy(room, bytes);
            written += bytes.len();
            Ok(())
        })?;
        Ok(written)
    }

    /// Loads a set from exactly the bytes that [`serialize`](Self::serialize) wrote. It trusts
    /// nothing in them, and takes time and memory in proportion to their number.
    pub fn deserialize(bytes: &[u8]) -> Result<Self, Error> {
        Self::deserialize_in(bytes, Allocator::SYSTEM)
    }

    pub(crate) fn deserialize_in(bytes: &[u8], allocator: Allocator) -> Result<Self, Error> {
        header::version_of(bytes)?;
        let (mut content, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or(Error::Corrupt)?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return Err(Error::Corrupt);
        }
        let Header { options, len, key_type } = Header::take(&mut content)?;
        let mut reader = read::Reader::new(content, options.is_multi(), len);
        let set = Self::build(Config { key_type, ..options.config(allocator) }, &mut reader)?;
        if reader.ended_well() { Ok(set) } else { Err(Error::Corrupt) }
    }

    fn header(&self) -> Header {
        Header { options: self.options(), len: self.len(), key_type: self.key_type() }
    }

    /// Hands the saved bytes to `sink`, a `buffer` at a time.
    fn write_to(&self, buffer: &mut [u8], sink: &mut write::Sink<'_>) -> Result<(), Error> {
        let mut out = write::Output::new(sink, buffer);
        self.header().write(&mut out);
        write::write_blocks(self, &mut out)?;
        out.finish()
    }
}
