//! Saved sets. `docs/format.md` defines the bytes; this file is the envelope around the blocks.

mod bits;
mod file;
mod read;
mod write;

use crate::error::Error;
use crate::memory::{Allocator, Slot};
use crate::set::{Options, Set};

const MAGIC: [u8; 8] = *b"\x89FUSSET\n";
const VERSION: u32 = 1;
const FLAG_MULTI: u32 = 1;
const FLAG_FUSION: u32 = 2;

/// The magic and the version, which every later version of the format starts with too.
const PREAMBLE: usize = 12;
/// The preamble, the flags and the length.
const HEADER: usize = PREAMBLE + 12;
const CHECKSUM: usize = 4;
/// The size of a saved set without keys.
pub(crate) const EMPTY_SIZE: usize = HEADER + CHECKSUM;

/// The most distinct keys in a block.
const BLOCK_KEYS: usize = 4096;
/// The coding of a block whose keys are a bitmap. Any other is the width of its gaps.
const BITMAP: u8 = 0;

impl Set {
    /// The exact size of the saved set, which is at most [`memory_usage`](Self::memory_usage).
    pub fn serialized_size(&self) -> usize {
        EMPTY_SIZE + write::size_of_blocks(self)
    }

    /// Saves the set to the start of `buffer`, and says how many bytes that took. The same keys and
    /// options always give the same bytes.
    ///
    /// A buffer that is too small is [`Error::Argument`], and its content is then unspecified.
    pub fn serialize(&self, buffer: &mut [u8]) -> Result<usize, Error> {
        self.serialize_to(Slot::over(buffer))
    }

    pub(crate) fn serialize_to(&self, buffer: &[Slot<u8>]) -> Result<usize, Error> {
        let mut written = 0;
        self.write_to(&mut |bytes| {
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
        check_preamble(bytes)?;
        let (content, checksum) = bytes.split_last_chunk::<CHECKSUM>().ok_or(Error::Corrupt)?;
        let (header, blocks) = content.split_first_chunk::<HEADER>().ok_or(Error::Corrupt)?;
        let flags = u32::from_le_bytes(field(header, PREAMBLE));
        let len = u64::from_le_bytes(field(header, PREAMBLE + 4));
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum)
            || flags & !(FLAG_MULTI | FLAG_FUSION) != 0
            || len > crate::tree::MAX_LEN
        {
            return Err(Error::Corrupt);
        }

        let options =
            Options::new().multi(flags & FLAG_MULTI != 0).fusion(flags & FLAG_FUSION != 0);
        let mut reader = read::Reader::new(blocks, options.is_multi(), len);
        let set = Self::build(options.config(allocator), &mut reader)?;
        if reader.ended_well() { Ok(set) } else { Err(Error::Corrupt) }
    }

    /// Hands the saved bytes to `sink`, some kilobytes at a time.
    fn write_to(&self, sink: &mut write::Sink<'_>) -> Result<(), Error> {
        let options = self.options();
        let flags = FLAG_MULTI * u32::from(options.is_multi())
            + FLAG_FUSION * u32::from(options.is_fusion());
        let mut out = write::Output::new(sink);
        out.put(&MAGIC);
        out.put(&VERSION.to_le_bytes());
        out.put(&flags.to_le_bytes());
        out.put(&self.len().to_le_bytes());
        write::write_blocks(self, &mut out)?;
        out.finish()
    }
}

/// Tells foreign and newer bytes from ours by their start.
fn check_preamble(bytes: &[u8]) -> Result<(), Error> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::Format);
    }
    let preamble = bytes.get(..PREAMBLE).ok_or(Error::Corrupt)?;
    match u32::from_le_bytes(field(preamble, MAGIC.len())) {
        0 => Err(Error::Corrupt),
        VERSION => Ok(()),
        _ => Err(Error::Version),
    }
}

fn field<const N: usize>(header: &[u8], at: usize) -> [u8; N] {
    *header[at..].first_chunk().expect("the field lies within the header")
}
