//! Writing bytes that end with their own checksum, to a buffer or to a file.

use std::io::Write;
use std::path::Path;

use crate::error::Error;
use crate::sys::file;
use crate::sys::memory::{Allocator, Out};

/// The bytes of a CRC-32.
pub(super) const CHECKSUM: usize = 4;

/// The most bytes that may be added between two calls of [`ChecksumWriter::flush_if_full`].
pub(super) const MAX_PIECE: usize = 1456;
const MIN_BUFFER: usize = 2 * MAX_PIECE;

/// Writes all the bytes before the checksum.
pub(super) type Content<'a> = dyn Fn(&mut ChecksumWriter<'_, '_>) -> Result<(), Error> + 'a;
type Sink<'a> = dyn FnMut(&[u8]) -> Result<(), Error> + 'a;

/// Writes to the start of `buffer`, and returns the number of bytes written. A buffer that is too
/// small is [`Error::Argument`].
pub(super) fn write_to_buffer(content: &Content<'_>, buffer: &[Out<u8>]) -> Result<usize, Error> {
    let mut written = 0;
    write(content, &mut [0; MIN_BUFFER], &mut |bytes| {
        let target = buffer.get(written..written + bytes.len()).ok_or(Error::Argument)?;
        Out::copy_from(target, bytes);
        written += bytes.len();
        Ok(())
    })?;
    Ok(written)
}

/// Creates or atomically replaces the file at `path`.
pub(super) fn write_to_file(
    content: &Content<'_>,
    path: &Path,
    allocator: Allocator,
) -> Result<(), Error> {
    file::replace(path, allocator, |file| {
        // A large buffer means fewer system calls, but if it cannot be allocated a small one will
        // do.
        let (mut large, mut small) = (allocator.zeros(32 << 10), [0; MIN_BUFFER]);
        let buffer = large.as_deref_mut().unwrap_or(&mut small);
        write(content, buffer, &mut |bytes| Ok(file.write_all(bytes)?))
    })
}

fn write(content: &Content<'_>, buffer: &mut [u8], sink: &mut Sink<'_>) -> Result<(), Error> {
    let mut out = ChecksumWriter { sink, checksum: crc32fast::Hasher::new(), buffer, len: 0 };
    content(&mut out)?;
    out.flush()?;
    out.put_outside_checksum(&out.checksum.clone().finalize().to_le_bytes())
}

/// Buffers bytes on their way to a sink, and computes their checksum.
pub(super) struct ChecksumWriter<'a, 's> {
    sink: &'a mut Sink<'s>,
    checksum: crc32fast::Hasher,
    buffer: &'a mut [u8],
    len: usize,
}

impl ChecksumWriter<'_, '_> {
    #[inline]
    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.advance(bytes.len())[..bytes.len()].copy_from_slice(bytes);
    }

    /// Appends `bytes`, and leaves them out of the checksum.
    pub(super) fn put_outside_checksum(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.flush()?;
        (self.sink)(bytes)
    }

    /// Reserves `size` more bytes, and returns the buffer from the first of them to its end.
    #[inline]
    pub(super) fn advance(&mut self, size: usize) -> &mut [u8] {
        self.len += size;
        &mut self.buffer[self.len - size..]
    }

    /// Flushes the buffer unless it has room for [`MAX_PIECE`] more bytes.
    pub(super) fn flush_if_full(&mut self) -> Result<(), Error> {
        if self.buffer.len() - self.len < MAX_PIECE { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        let bytes = &self.buffer[..std::mem::take(&mut self.len)];
        self.checksum.update(bytes);
        (self.sink)(bytes)
    }
}
