//! The header of a saved container.

use crate::btree::MAX_LEN;
use crate::codec::output::ChecksumWriter;
use crate::error::Error;
use crate::key_type::KeyType;
use crate::raw::{ContainerConfig, NodeKind};
use crate::sys::memory::Allocator;

const MAGIC: [u8; 8] = *b"\x89FUSSET\n";

const FLAG_MULTI: u32 = 1;
const FLAG_FUSION: u32 = 2;
const FLAG_WORST_CASE: u32 = 4;

/// The bytes of the magic number, the version and the flags, which are all that [`version_of`]
/// reads.
pub(super) const PREAMBLE: usize = 16;
pub(super) const MAX_HEADER: usize = PREAMBLE + 16;

/// The discriminants are the codes in the header.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ContainerType {
    /// A set or a multiset.
    #[default]
    Set = 0,
    Map = 1,
    Board = 2,
}

impl ContainerType {
    /// The flags that a container of this type may have, in `version` of the format.
    fn allowed_flags(self, version: u32) -> u32 {
        match self {
            Self::Set if version == 3 => FLAG_WORST_CASE,
            Self::Set => FLAG_MULTI | FLAG_FUSION,
            Self::Map => FLAG_FUSION,
            Self::Board => 0,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Header {
    pub(super) container: ContainerType,
    pub(super) flags: u32,
    pub(super) len: u64,
    pub(super) key_type: KeyType,
}

impl Header {
    pub(super) fn new(container: ContainerType, config: ContainerConfig, len: u64) -> Self {
        let node_flag = match config.nodes {
            NodeKind::Vector => 0,
            NodeKind::Fusion => FLAG_FUSION,
            NodeKind::WorstCase => FLAG_WORST_CASE,
        };
        let flags = FLAG_MULTI * u32::from(config.multi) + node_flag;
        Self { container, flags, len, key_type: config.key_type }
    }

    pub(super) fn config(self, allocator: Allocator) -> ContainerConfig {
        ContainerConfig {
            multi: self.flags & FLAG_MULTI != 0,
            nodes: match self.flags & !FLAG_MULTI {
                FLAG_FUSION => NodeKind::Fusion,
                FLAG_WORST_CASE => NodeKind::WorstCase,
                _ => NodeKind::Vector,
            },
            key_type: self.key_type,
            ..ContainerConfig::new(allocator)
        }
    }

    /// Whether the blocks store a number with each key.
    pub(super) fn has_column(self) -> bool {
        self.container != ContainerType::Set || self.flags & FLAG_MULTI != 0
    }

    /// The oldest version that can represent this header, so that the most releases can read it.
    fn version(self) -> u32 {
        if self.flags & FLAG_WORST_CASE != 0 {
            3
        } else if (self.container, self.key_type) == (ContainerType::Set, KeyType::Unlabelled) {
            1
        } else {
            2
        }
    }

    pub(super) fn size(self) -> usize {
        if self.version() == 1 { PREAMBLE + 8 } else { MAX_HEADER }
    }

    pub(super) fn write(self, out: &mut ChecksumWriter<'_, '_>) {
        out.put(&MAGIC);
        out.put(&self.version().to_le_bytes());
        out.put(&self.flags.to_le_bytes());
        out.put(&self.len.to_le_bytes());
        if self.version() >= 2 {
            out.put(&(self.container as u32).to_le_bytes());
            out.put(&self.key_type.code().to_le_bytes());
        }
    }

    /// Parses the header at the start of `input`, and returns it with its size. It must be of the
    /// given type of `container`.
    pub(super) fn parse(input: &[u8], container: ContainerType) -> Result<(Self, usize), Error> {
        let bytes = &mut { input };
        let version = version_of(bytes)?;
        take::<{ MAGIC.len() + size_of::<u32>() }>(bytes)?;
        let flags = u32::from_le_bytes(take(bytes)?);
        let len = u64::from_le_bytes(take(bytes)?);
        // Check the type of container first, because the meaning of the other fields depends on it.
        let code =
            if version >= 2 { u32::from_le_bytes(take(bytes)?) } else { ContainerType::Set as u32 };
        if code != container as u32 {
            return Err(Error::Format);
        }
        let mut key_type = KeyType::Unlabelled;
        if version >= 2 {
            key_type =
                KeyType::from_code(u32::from_le_bytes(take(bytes)?)).ok_or(Error::Corrupt)?;
        }
        if flags & !container.allowed_flags(version) != 0 || len > MAX_LEN {
            return Err(Error::Corrupt);
        }

        Ok((Self { container, flags, len, key_type }, input.len() - bytes.len()))
    }
}

/// Reads the format version from the preamble, and refuses other formats and newer versions.
pub(super) fn version_of(mut bytes: &[u8]) -> Result<u32, Error> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::Format);
    }
    take::<{ MAGIC.len() }>(&mut bytes)?;
    match u32::from_le_bytes(take(&mut bytes)?) {
        0 => Err(Error::Corrupt),
        version @ 1..=2 => Ok(version),
        // Version 3 without this flag is left to a later release.
        3 if u32::from_le_bytes(take(&mut bytes)?) & FLAG_WORST_CASE != 0 => Ok(3),
        _ => Err(Error::Version),
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Result<[u8; N], Error> {
    let field;
    (field, *bytes) = bytes.split_first_chunk().ok_or(Error::Corrupt)?;
    Ok(*field)
}
