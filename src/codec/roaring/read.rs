//! Reading a Roaring bitmap from untrusted bytes.
//!
//! A first pass validates the bytes, in linear time and without allocating. Only then does a second
//! pass decode the keys.

use super::container::{RoaringContainer, read_u16};
use super::layout::{
    COOKIE_WITH_RUNS, COOKIE_WITHOUT_RUNS, ContainerKind, Directory, RoaringFormat, SPAN,
};
use crate::error::Error;
use crate::raw::{ContainerConfig, RawSet};
use crate::stream::{BitmapWord, Source, Stream};
use crate::sys::memory::Allocator;

/// Builds a default set from exactly the `bytes` of one bitmap, unless it has over `max_keys` keys.
pub(crate) fn read(
    bytes: &[u8],
    format: RoaringFormat,
    max_keys: u64,
    allocator: Allocator,
) -> Result<RawSet, Error> {
    if is_foreign(bytes, format) {
        return Err(Error::Format);
    }
    let parser = Parser::new(bytes, format).ok_or(Error::Corrupt)?;
    let Some((keys, [])) = parser.validate() else { return Err(Error::Corrupt) };
    if keys > max_keys {
        return Err(Error::Limit);
    }
    let words = &mut WordSource { parser, container: None };
    Ok(RawSet::build(ContainerConfig::new(allocator), Stream::Words(words))?)
}

/// The size of the bitmap at the start of `bytes`, which it validates.
pub(crate) fn length(bytes: &[u8], format: RoaringFormat) -> Result<usize, Error> {
    match Parser::new(bytes, format).and_then(Parser::validate) {
        Some((_, rest)) => Ok(bytes.len() - rest.len()),
        None if is_foreign(bytes, format) => Err(Error::Format),
        None => Err(Error::Corrupt),
    }
}

/// Whether the bytes cannot even be the start of a bitmap in this format.
///
/// A 64-bit bitmap has no cookie of its own, so that of its first bucket decides. If the bytes are
/// too short for that, its number of buckets must be below 2^32.
fn is_foreign(bytes: &[u8], format: RoaringFormat) -> bool {
    let agrees = |bytes: &[u8], known: &[u8]| bytes.iter().zip(known).all(|(a, b)| a == b);
    let has_cookie =
        |bytes| agrees(bytes, &COOKIE_WITHOUT_RUNS) || agrees(bytes, &COOKIE_WITH_RUNS);
    match (format, bytes.len()) {
        (_, 0) => true,
        (RoaringFormat::Bits32, _) => !has_cookie(bytes),
        (RoaringFormat::Bits64, 13..) => !has_cookie(&bytes[12..]),
        (RoaringFormat::Bits64, _) => !agrees(bytes.get(4..).unwrap_or_default(), &[0; 4]),
    }
}

/// A position among the containers of all buckets. Its methods return `None` on invalid input.
#[derive(Clone, Copy, Default)]
struct Parser<'a> {
    /// The bytes from the next container or bucket onward.
    rest: &'a [u8],
    buckets_left: u64,
    /// The high 32 bits of this bucket's keys.
    high: u64,
    /// The least `high` that the next bucket may have.
    next_high: u64,
    /// The number of bytes from this bucket's cookie to the end of the input.
    bucket_size: usize,
    flags: &'a [u8],
    entries: &'a [[u8; 4]],
    offsets: &'a [[u8; 4]],
    /// The index of the next container in this bucket.
    index: usize,
}

impl<'a> Parser<'a> {
    fn new(bytes: &'a [u8], format: RoaringFormat) -> Option<Self> {
        let mut parser = Self { rest: bytes, ..Self::default() };
        match format {
            RoaringFormat::Bits32 => parser.read_directory()?,
            RoaringFormat::Bits64 => parser.buckets_left = u64::from_le_bytes(parser.take()?),
        }
        Some(parser)
    }

    /// Validates the rest of the bitmap. Returns its number of keys, and the bytes after it.
    fn validate(mut self) -> Option<(u64, &'a [u8])> {
        let mut total = 0u64;
        while self.has_container()? {
            let (container, len) = self.read_container()?;
            container.checked_len().filter(|&found| found == len)?;
            total = total.saturating_add(len as u64);
        }
        Some((total, self.rest))
    }

    /// Advances to a bucket that has a container left, and returns whether there is one.
    fn has_container(&mut self) -> Option<bool> {
        while self.index == self.entries.len() && self.buckets_left > 0 {
            self.high = u32::from_le_bytes(self.take()?).into();
            if self.high < self.next_high {
                return None;
            }
            (self.next_high, self.buckets_left) = (self.high + 1, self.buckets_left - 1);
            self.read_directory()?;
        }
        Some(self.index < self.entries.len())
    }

    fn read_directory(&mut self) -> Option<()> {
        self.bucket_size = self.rest.len();
        let directory = match self.take()? {
            COOKIE_WITHOUT_RUNS => {
                let containers = u32::from_le_bytes(self.take()?).try_into().ok();
                Directory { containers: containers.filter(|&n| n <= SPAN)?, has_runs: false }
            }
            [a, b, c, d] if [a, b] == COOKIE_WITH_RUNS => {
                Directory { containers: read_u16([c, d]) as usize + 1, has_runs: true }
            }
            _ => return None,
        };
        self.flags = self.rest.split_off(..directory.flags_size())?;
        self.entries = self.rest.split_off(..directory.entries_size())?.as_chunks().0;
        self.offsets = self.rest.split_off(..directory.offsets_size())?.as_chunks().0;
        self.index = 0;
        self.entries.is_sorted_by(|&a, &b| entry(a).0 < entry(b).0).then_some(())
    }

    /// The next container, and the number of keys that its entry claims.
    fn read_container(&mut self) -> Option<(RoaringContainer<'a>, usize)> {
        let (i, offset) = (self.index, (self.bucket_size - self.rest.len()) as u64);
        if self.offsets.get(i).is_some_and(|&told| u64::from(u32::from_le_bytes(told)) != offset) {
            return None;
        }
        let (middle, len) = entry(self.entries[i]);
        let (kind, skipped) = match self.flags.get(i / 8).map_or(0, |flags| flags >> (i % 8) & 1) {
            1 => (ContainerKind::Runs(read_u16(*self.rest.first_chunk()?) as usize), 2),
            _ => (ContainerKind::array_or_bits(len), 0),
        };
        let body = &self.rest.split_off(..kind.size())?[skipped..];
        self.index += 1;
        Some((RoaringContainer { base: self.high << 32 | middle << 16, kind, body, done: 0 }, len))
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }
}

/// A container's high 16 bits, and its number of keys.
fn entry([a, b, c, d]: [u8; 4]) -> (u64, usize) {
    (read_u16([a, b]), read_u16([c, d]) as usize + 1)
}

/// The keys of a validated bitmap, as a stream of words.
struct WordSource<'a> {
    parser: Parser<'a>,
    /// The container being decoded.
    container: Option<RoaringContainer<'a>>,
}

impl Source<BitmapWord> for WordSource<'_> {
    fn fill(&mut self, out: &mut [BitmapWord]) -> usize {
        let mut filled = 0;
        loop {
            if let Some(container) = &mut self.container {
                filled += container.take_words(&mut out[filled..]);
            }
            if filled == out.len() || self.parser.has_container() != Some(true) {
                return filled;
            }
            self.container = self.parser.read_container().map(|(container, _)| container);
        }
    }
}
