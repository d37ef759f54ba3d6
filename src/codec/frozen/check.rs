//! The full check of a frozen file: every rule of the format, and the checksum.

use super::block::Block;
use super::entry::{BITMAP, Entry, RUN};
use super::file::FrozenFile;
use super::header::{Container, FANOUT, HEADER, HEADER_FIELDS};
use crate::codec::output::CHECKSUM;

/// The checksum runs ahead of the check of the blocks by up to this many bytes, so that each byte
/// comes from memory only once.
const HASHED_AT_ONCE: usize = 32 << 10;

impl FrozenFile<'_> {
    /// Whether the file is valid. It takes time in proportion to the bytes.
    pub(super) fn check(&self) -> bool {
        self.check_indexes() && self.check_blocks_and_checksum().is_some()
    }

    fn check_indexes(&self) -> bool {
        let padding = &self.bytes[HEADER..self.header.index_start() as usize];
        let sampled_blocks = self.header.levels().flat_map(|(stride, nodes)| {
            (0..nodes * FANOUT).map(move |sample| sample.saturating_mul(stride))
        });
        let [keys, ranks] = self.indexes.map(|index| index.as_flattened().as_chunks().0);
        padding.iter().all(|&byte| byte == 0)
            && sampled_blocks.zip(keys.iter().zip(ranks)).all(|(number, (&key, &rank))| {
                let entry = self.directory.get(number).map(Entry::from_bytes);
                (u64::from_le_bytes(key), u64::from_le_bytes(rank))
                    == entry.map_or((u64::MAX, u64::MAX), |entry| (entry.first, entry.rank))
            })
    }

    fn check_blocks_and_checksum(&self) -> Option<()> {
        let (content, stored) = self.bytes.split_last_chunk::<CHECKSUM>()?;
        let (mut checksum, mut hashed) = (crc32fast::Hasher::new(), HEADER);
        checksum.update(&content[..HEADER_FIELDS]);
        let mut end = self.header.bodies_start() as usize;
        let (mut last, mut rank, mut distinct) = (None, 0, 0u64);
        for number in 0..self.directory.len() {
            let block = self.block(number)?;
            let entry = block.entry;
            require(last < Some(entry.first) && entry.rank == rank && entry.offset == end as u64)?;
            end += entry.size();
            require(end <= content.len())?;
            if end > hashed {
                let ahead = content.get(hashed..content.len().min(end + HASHED_AT_ONCE))?;
                checksum.update(ahead);
                hashed += ahead.len();
            }
            last = Some(checked_last_key(&block, self.header.container)?);
            rank = rank.checked_add(checked_weight(&block, self.header.container)?)?;
            distinct = distinct.checked_add(block.len)?;
        }
        checksum.update(&content[hashed..]);
        require((rank, distinct) == (self.header.len, self.header.distinct))?;
        require(checksum.finalize() == u32::from_le_bytes(*stored))
    }
}

/// Checks that the block has its number of keys, in ascending order. Returns the last.
fn checked_last_key(block: &Block<'_>, container: Container) -> Option<u64> {
    let Entry { first, count, coding, .. } = block.entry;
    let is_plain = container == Container::PlainSet;
    match coding {
        RUN if count == 1 || !is_plain => first.checked_add(block.len - 1),
        1..BITMAP if block.len == count as u64 => first.checked_add(block.checked_last_offset()?),
        BITMAP if is_plain => {
            let mut keys = 0;
            for w in 0..count {
                require(w % 2 == 1 || block.keys_before_pair(w / 2) == keys)?;
                keys += u64::from(block.word(w).bits.count_ones());
            }
            require(
                keys == block.len && u64::from(block.word(0).bits.trailing_zeros()) == first % 64,
            )?;
            let last_bit = block.word(count - 1).bits.checked_ilog2()?;
            (first & !63).checked_add(64 * (count as u64 - 1) + u64::from(last_bit))
        }
        _ => None,
    }
}

/// Checks the block's column, and returns the block's weight.
fn checked_weight(block: &Block<'_>, container: Container) -> Option<u64> {
    require(block.entry.width <= if container == Container::PlainSet { 0 } else { 8 })?;
    if container != Container::Multiset {
        return Some(block.len);
    }
    require((0..block.len).map(|index| block.column(index)).is_sorted())?;
    block.len.checked_add(block.column(block.len - 1))
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
