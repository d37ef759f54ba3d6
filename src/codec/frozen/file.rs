//! The parts of a frozen file, and the search for a block through its indexes and directory.

use super::block::Block;
use super::entry::Entry;
use super::header::{Container, ENTRY, FANOUT, Header, MAX_DEPTH, NODE};
use crate::codec::output::CHECKSUM;
use crate::error::Error;
use crate::node::first_index_where;
use crate::sys::simd::{Isa, LINE, prefetch};

/// What a search for a block goes by. The discriminant is the field's word in a directory entry.
#[derive(Clone, Copy)]
pub(super) enum By {
    Key = 0,
    Rank = 1,
}

/// The bytes of a frozen file whose header and size are right. The rest may be damaged.
pub(super) struct FrozenFile<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) header: Header,
    /// The number of levels in an index, and the first node of each from the top.
    depth: usize,
    level_starts: [u32; MAX_DEPTH],
    /// Indexed by [`By`].
    pub(super) indexes: [&'a [[u8; NODE]]; 2],
    pub(super) directory: &'a [[u8; ENTRY]],
    /// The bodies of the blocks, and the checksum.
    bodies: &'a [u8],
    /// Indexed by [`By`]: the least target, and `u64::MAX` divided by about the span of them all.
    scales: [(u64, u64); 2],
}

impl<'a> FrozenFile<'a> {
    /// Checks the header and the size, in constant time. The file must hold one of the `accepted`
    /// containers.
    pub(super) fn new(bytes: &'a [u8], accepted: &[Container]) -> Result<Self, Error> {
        let header = Header::parse(bytes, accepted)?;
        if header.bodies_start() > bytes.len() as u64 {
            return Err(Error::Corrupt);
        }
        let parts = &bytes[header.index_start() as usize..header.bodies_start() as usize];
        let (key_index, rest) = parts.split_at(header.index_size() as usize);
        let (rank_index, directory) = rest.split_at(key_index.len());
        let directory = directory.as_chunks().0;
        let last = directory.last().map(Entry::from_bytes);
        let (start, size) =
            last.map_or((header.bodies_start(), 0), |last| (last.offset, last.size()));
        if start < header.bodies_start() || start + (size + CHECKSUM) as u64 != bytes.len() as u64 {
            return Err(Error::Corrupt);
        }
        let indexes = [key_index, rank_index].map(|index| index.as_chunks().0);
        let (mut level_starts, mut start) = ([0; _], 0);
        for (level_start, (_, nodes)) in level_starts.iter_mut().zip(header.levels()) {
            (*level_start, start) = (start, start + nodes as u32);
        }
        let least = directory.first().map_or(0, |first| Entry::from_bytes(first).first);
        let span = last.map_or(0, |last| last.first.wrapping_sub(least));
        Ok(Self {
            bytes,
            header,
            depth: header.depth() as usize,
            level_starts,
            indexes,
            directory,
            bodies: &bytes[header.bodies_start() as usize..],
            scales: [(least, span), (0, header.len)].map(|(at, span)| (at, u64::MAX / span.max(1))),
        })
    }

    /// Starts loading the places where `target` would be if the keys were evenly spread. Where they
    /// nearly are, the misses of the cache and the TLB then overlap the search of the index.
    #[inline(always)]
    fn prefetch_guess(&self, by: By, target: u64) {
        let (least, scale) = self.scales[by as usize];
        let fraction = u128::from(target.wrapping_sub(least).wrapping_mul(scale));
        let part_of = |len: usize| ((fraction * len as u128) >> 64) as usize;
        prefetch(self.directory.as_ptr().wrapping_add(part_of(self.directory.len())), LINE);
        prefetch(self.bodies.as_ptr().wrapping_add(part_of(self.bodies.len())), LINE);
    }

    #[inline(always)]
    pub(super) fn block(&self, number: usize) -> Option<Block<'a>> {
        let entry = Entry::from_bytes(self.directory.get(number)?);
        let next = self.directory.get(number + 1);
        let end_rank =
            next.map_or(self.header.len, |next| Entry::from_bytes(next).rank.min(self.header.len));
        Some(Block::new(self.bytes, self.header.container, number, entry, end_rank))
    }

    /// The last block whose first key or rank is at most `target`, or else the first block. It is
    /// `None` only in an empty file.
    #[inline(always)]
    pub(super) fn find(&self, isa: impl Isa, by: By, target: u64) -> Option<Block<'a>> {
        self.prefetch_guess(by, target);
        self.block(self.search_directory(by, target, self.search_index(isa, by, target)))
    }

    /// The first of the [`FANOUT`] directory entries among which [`find`](Self::find) ends.
    #[inline(always)]
    pub(super) fn search_index(&self, isa: impl Isa, by: By, target: u64) -> usize {
        // Only this target would pass the padding of the nodes.
        if target == u64::MAX {
            return self.directory.len().saturating_sub(1) / FANOUT * FANOUT;
        }
        let mut node = 0;
        for &level_start in self.level_starts.iter().take(self.depth) {
            let Some(samples) = self.indexes[by as usize].get(level_start as usize + node) else {
                return 0;
            };
            node = FANOUT * node + isa.count_later_u64_at_most(samples, target);
        }
        FANOUT * node
    }

    /// The number of the block that [`find`](Self::find) returns, given the result of
    /// [`search_index`](Self::search_index).
    #[inline(always)]
    pub(super) fn search_directory(&self, by: By, target: u64, start: usize) -> usize {
        let is_passed =
            |entry: &[u8; ENTRY]| u64::from_le_bytes(entry.as_chunks().0[by as usize]) <= target;
        match self.directory.get(start..).and_then(<[_]>::first_chunk::<FANOUT>) {
            // These take three cache lines, so read them all at once.
            Some([_, rest @ ..]) => start + rest.iter().filter(|entry| is_passed(entry)).count(),
            None => {
                let start = start.min(self.directory.len().saturating_sub(1));
                first_index_where(start + 1..self.directory.len(), |i| {
                    !is_passed(&self.directory[i])
                }) - 1
            }
        }
    }
}
