//! The bytes of a saved container, from memory or from a file, and the check of their checksum.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::limits::BLOCK_KEYS;
use crate::codec::output::CHECKSUM;
use crate::error::Error;
use crate::sys::memory::{AllocVec, Allocator};

/// The most bytes that may be asked for at once: a block's gaps, or its column.
const BUFFER: usize = 8 * BLOCK_KEYS;

pub(super) struct Input<'a> {
    source: Source<'a>,
    /// The part of the source's bytes that has not been taken yet.
    unread: Range<usize>,
    /// The size of the whole input, or 0 for a pipe.
    pub(super) size: u64,
}

enum Source<'a> {
    /// All the bytes. Their checksum is known to be right.
    Memory(&'a [u8]),
    /// `checksum` is that of the bytes before those in `buffer`.
    File { file: File, buffer: AllocVec<u8>, checksum: crc32fast::Hasher },
}

impl<'a> Input<'a> {
    /// Checks the checksum first, so that damaged bytes cost no memory.
    pub(super) fn of_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        let (content, checksum) = bytes.split_last_chunk().ok_or(Error::Corrupt)?;
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return Err(Error::Corrupt);
        }
        Ok(Self { source: Source::Memory(bytes), unread: 0..bytes.len(), size: bytes.len() as u64 })
    }

    pub(super) fn of_file(file: File, size: u64, allocator: Allocator) -> Result<Self, Error> {
        // One byte more than a small file has shows its end.
        let capacity = if size == 0 { BUFFER } else { size.min(BUFFER as u64 - 1) as usize + 1 };
        let (buffer, checksum) = (allocator.zeros(capacity)?, crc32fast::Hasher::new());
        Ok(Self { source: Source::File { file, buffer, checksum }, unread: 0..0, size })
    }

    /// The next `size` bytes or more, or else all that are left.
    #[inline]
    pub(super) fn peek(&mut self, size: usize) -> Result<&[u8], Error> {
        if self.unread.len() < size {
            self.refill(size)?;
        }
        Ok(&self.bytes()[self.unread.clone()])
    }

    /// Consumes the next `size` bytes, and returns them with any that are known to follow.
    #[inline]
    pub(super) fn take(&mut self, size: usize) -> Result<&[u8], Error> {
        if self.peek(size)?.len() < size {
            return Err(Error::Corrupt);
        }
        self.unread.start += size;
        Ok(&self.bytes()[self.unread.start - size..self.unread.end])
    }

    #[inline]
    pub(super) fn take_array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        self.take(N)?.first_chunk().copied().ok_or(Error::Corrupt)
    }

    /// Checks that the checksum comes next, that it is right, and that nothing follows it.
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        self.refill(CHECKSUM + 1)?;
        let stored = self.bytes()[self.unread.clone()].try_into().map_err(|_| Error::Corrupt)?;
        match &self.source {
            Source::File { checksum, .. }
                if checksum.clone().finalize() != u32::from_le_bytes(stored) =>
            {
                Err(Error::Corrupt)
            }
            _ => Ok(()),
        }
    }

    /// Skips all that comes before the checksum, and then calls [`finish`](Self::finish).
    pub(super) fn skip_to_checksum(&mut self) -> Result<(), Error> {
        while let size @ 1.. = self.peek(CHECKSUM + 1)?.len().saturating_sub(CHECKSUM) {
            self.take(size)?;
        }
        self.finish()
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        match &self.source {
            Source::Memory(bytes) => bytes,
            Source::File { buffer, .. } => buffer,
        }
    }

    /// Moves the taken bytes from a file's buffer to its checksum, and reads until `size` bytes are
    /// unread or the file ends.
    #[cold]
    fn refill(&mut self, size: usize) -> Result<(), Error> {
        let Source::File { file, buffer, checksum } = &mut self.source else { return Ok(()) };
        checksum.update(&buffer[..self.unread.start]);
        buffer.copy_within(self.unread.clone(), 0);
        self.unread = 0..self.unread.len();
        while self.unread.end < size.min(buffer.len()) {
            match file.read(&mut buffer[self.unread.end..]) {
                Ok(0) => break,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}
