//! The header of a frozen file, and the places of the parts that follow from it.

use crate::btree::MAX_LEN;
use crate::codec::output::CHECKSUM;
use crate::error::Error;
use crate::key_type::KeyType;

const MAGIC: [u8; 8] = *b"\x89FUSFRZ\n";
const VERSION: u16 = 1;

/// The bytes of the header without its own checksum, and with it. The file's checksum leaves that
/// one out, because a CRC that has read some bytes and then their CRC has forgotten them.
pub(super) const HEADER_FIELDS: usize = 32;
pub(super) const HEADER: usize = HEADER_FIELDS + CHECKSUM;
/// The bytes of a directory entry.
pub(super) const ENTRY: usize = 24;

/// The numbers in a node of an index, which fill a cache line.
pub(super) const FANOUT: usize = 1 << FANOUT_BITS;
const FANOUT_BITS: u32 = 3;
pub(super) const NODE: usize = 8 * FANOUT;
/// The most levels in an index.
pub(super) const MAX_DEPTH: usize = (u32::BITS / FANOUT_BITS) as usize;

/// The discriminants are the codes in the header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    PlainSet = 0,
    Multiset = 1,
    Map = 2,
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub(super) container: Container,
    pub(super) key_type: KeyType,
    pub(super) blocks: u32,
    pub(super) len: u64,
    pub(super) distinct: u64,
}

impl Header {
    pub(super) fn to_bytes(self) -> [u8; HEADER] {
        let mut bytes = [0; HEADER];
        bytes[..8].copy_from_slice(&MAGIC);
        bytes[8..10].copy_from_slice(&VERSION.to_le_bytes());
        (bytes[10], bytes[11]) = (self.container as u8, self.key_type.code() as u8);
        bytes[12..16].copy_from_slice(&self.blocks.to_le_bytes());
        bytes[16..24].copy_from_slice(&self.len.to_le_bytes());
        bytes[24..32].copy_from_slice(&self.distinct.to_le_bytes());
        let checksum = crc32fast::hash(&bytes[..HEADER_FIELDS]);
        bytes[HEADER_FIELDS..].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// Parses the header at the start of `bytes`. It must be that of one of the `accepted`
    /// containers.
    pub(super) fn parse(bytes: &[u8], accepted: &[Container]) -> Result<Self, Error> {
        if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return Err(Error::Format);
        }
        match u16::from_le_bytes(field(bytes, 8)?) {
            0 => return Err(Error::Corrupt),
            VERSION => {}
            _ => return Err(Error::Version),
        }
        if u32::from_le_bytes(field(bytes, HEADER_FIELDS)?)
            != crc32fast::hash(&bytes[..HEADER_FIELDS])
        {
            return Err(Error::Corrupt);
        }
        let container = accepted.iter().find(|&&container| container as u8 == bytes[10]);
        let header = Self {
            container: *container.ok_or(Error::Format)?,
            key_type: KeyType::from_code(bytes[11].into()).ok_or(Error::Corrupt)?,
            blocks: u32::from_le_bytes(field(bytes, 12)?),
            len: u64::from_le_bytes(field(bytes, 16)?),
            distinct: u64::from_le_bytes(field(bytes, 24)?),
        };
        if header.counts_agree() { Ok(header) } else { Err(Error::Corrupt) }
    }

    fn counts_agree(self) -> bool {
        [self.blocks.into(), self.distinct, self.len, MAX_LEN].is_sorted()
            && (self.blocks > 0 || self.len == 0)
            && (self.container == Container::PlainSet
                || self.distinct <= 256 * u64::from(self.blocks))
            && (self.container == Container::Multiset || self.distinct == self.len)
    }

    /// The number of levels in each index.
    pub(super) fn depth(self) -> u32 {
        self.blocks.saturating_sub(1).checked_ilog2().map_or(0, |bits| bits / FANOUT_BITS)
    }

    /// For each level of an index from the top, the number of blocks from one sample to the next,
    /// and the number of nodes.
    pub(super) fn levels(self) -> impl Iterator<Item = (usize, usize)> {
        (1..=self.depth()).rev().map(move |level| {
            let stride = 1 << (FANOUT_BITS * level);
            (stride, (self.blocks as usize).div_ceil(stride).div_ceil(FANOUT))
        })
    }

    pub(super) fn index_start(self) -> u64 {
        (if self.depth() == 0 { HEADER } else { NODE }) as u64
    }

    /// The bytes of one index.
    pub(super) fn index_size(self) -> u64 {
        self.levels().map(|(_, nodes)| nodes as u64 * NODE as u64).sum()
    }

    pub(super) fn bodies_start(self) -> u64 {
        self.index_start() + 2 * self.index_size() + u64::from(self.blocks) * ENTRY as u64
    }
}

fn field<const N: usize>(bytes: &[u8], at: usize) -> Result<[u8; N], Error> {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().ok_or(Error::Corrupt)
}
