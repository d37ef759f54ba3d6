//! What comes before the blocks of a saved set.

use super::write::Output;
use crate::error::Error;
use crate::key::KeyType;
use crate::set::Options;
use crate::tree::MAX_LEN;

const MAGIC: [u8; 8] = *b"\x89FUSSET\n";
const NEWEST_VERSION: u32 = 2;
const FLAG_MULTI: u32 = 1;
const FLAG_FUSION: u32 = 2;
/// The kind of container that a set or multiset is.
const SET: u32 = 0;

/// The magic and the version, which every version of the format starts with.
pub(super) const PREAMBLE: usize = 12;

#[derive(Clone, Copy, Default)]
pub(super) struct Header {
    pub(super) options: Options,
    pub(super) len: u64,
    pub(super) key_type: KeyType,
}

impl Header {
    /// The oldest that can say it, which the most releases can read.
    fn version(self) -> u32 {
        if self.key_type == KeyType::Unlabelled { 1 } else { 2 }
    }

    pub(super) fn size(self) -> usize {
        PREAMBLE + if self.version() == 1 { 12 } else { 20 }
    }

    pub(super) fn write(self, out: &mut Output<'_, '_>) {
        let flags = FLAG_MULTI * u32::from(self.options.is_multi())
            + FLAG_FUSION * u32::from(self.options.is_fusion());
        out.put(&MAGIC);
        out.put(&self.version().to_le_bytes());
        out.put(&flags.to_le_bytes());
        out.put(&self.len.to_le_bytes());
        if self.version() >= 2 {
            out.put(&SET.to_le_bytes());
            out.put(&self.key_type.code().to_le_bytes());
        }
    }

    /// Takes a header off the front of `bytes`.
    pub(super) fn take(bytes: &mut &[u8]) -> Result<Self, Error> {
        let version = version_of(bytes)?;
        take::<PREAMBLE>(bytes)?;
        let flags = u32::from_le_bytes(take(bytes)?);
        let len = u64::from_le_bytes(take(bytes)?);
        let mut key_type = KeyType::Unlabelled;
        if version >= 2 {
            // Before the other fields, whose meaning follows from it.
            if u32::from_le_bytes(take(bytes)?) != SET {
                return Err(Error::Format);
            }
            key_type =
                KeyType::from_code(u32::from_le_bytes(take(bytes)?)).ok_or(Error::Corrupt)?;
        }
        if flags & !(FLAG_MULTI | FLAG_FUSION) != 0 || len > MAX_LEN {
            return Err(Error::Corrupt);
        }
        let options =
            Options::new().multi(flags & FLAG_MULTI != 0).fusion(flags & FLAG_FUSION != 0);
        Ok(Self { options, len, key_type })
    }
}

/// Tells foreign and newer bytes from ours by their start.
pub(super) fn version_of(mut bytes: &[u8]) -> Result<u32, Error> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::Format);
    }
    take::<{ MAGIC.len() }>(&mut bytes)?;
    match u32::from_le_bytes(take(&mut bytes)?) {
        0 => Err(Error::Corrupt),
        version @ 1..=NEWEST_VERSION => Ok(version),
        _ => Err(Error::Version),
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Error> {
    let field;
    (field, *bytes) = bytes.split_first_chunk().ok_or(Error::Corrupt)?;
    Ok(*field)
}
