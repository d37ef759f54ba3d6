//! Writing a frozen file, from front to back.
//!
//! Each part depends on those after it, and keeping them all would take too much memory. So the
//! container is cut into blocks three times: for the header and the indexes, for the directory, and
//! for the bodies.

use std::path::Path;

use super::cut::{BlockPlan, Freezable};
use super::entry::{BITMAP, Entry};
use super::header::{FANOUT, HEADER, HEADER_FIELDS, Header, NODE};
use crate::codec::output::{CHECKSUM, ChecksumWriter, write_to_buffer, write_to_file};
use crate::error::Error;
use crate::sys::memory::Out;

/// The exact size of the frozen file of `container`.
pub(crate) fn size(container: &dyn Freezable) -> Result<usize, Error> {
    let mut bodies = 0;
    let header = count_blocks(container, &mut |_, entry| {
        bodies += entry.size() as u64;
        Ok(())
    })?;
    (header.bodies_start() + bodies + CHECKSUM as u64).try_into().map_err(|_| Error::Limit)
}

/// Freezes `container` to the start of `buffer`, and returns the number of bytes written.
pub(crate) fn freeze(container: &dyn Freezable, buffer: &[Out<u8>]) -> Result<usize, Error> {
    write_to_buffer(&|out| write(container, out), buffer)
}

pub(crate) fn save(container: &dyn Freezable, path: &Path) -> Result<(), Error> {
    write_to_file(&|out| write(container, out), path, container.allocator())
}

/// Passes the number and the entry of each block to `visit`, and returns the header.
fn count_blocks(
    container: &dyn Freezable,
    visit: &mut dyn FnMut(usize, Entry) -> Result<(), Error>,
) -> Result<Header, Error> {
    let mut header = container.header()?;
    container.for_each_block(&mut |block| {
        visit(header.blocks as usize, block.entry)?;
        header.blocks = header.blocks.checked_add(1).ok_or(Error::Limit)?;
        Ok(())
    })?;
    Ok(header)
}

fn write(container: &dyn Freezable, out: &mut ChecksumWriter<'_, '_>) -> Result<(), Error> {
    let mut offset = write_header_and_indexes(container, out)?.bodies_start();
    container.for_each_block(&mut |block| {
        out.put(&Entry { offset, ..block.entry }.to_bytes());
        offset += block.entry.size() as u64;
        out.flush_if_full()
    })?;
    container.for_each_block(&mut |block| {
        write_body(&block, out);
        out.flush_if_full()
    })
}

fn write_header_and_indexes(
    container: &dyn Freezable,
    out: &mut ChecksumWriter<'_, '_>,
) -> Result<Header, Error> {
    // The first key and the rank of every eighth block, which are level 1 of the indexes.
    let mut samples = container.allocator().vec(0)?;
    let header = count_blocks(container, &mut |number, entry| {
        if number % FANOUT == 0 {
            samples.try_reserve(1).map_err(|_| Error::Memory)?;
            samples.push([entry.first, entry.rank]);
        }
        Ok(())
    })?;
    out.put(&header.to_bytes()[..HEADER_FIELDS]);
    out.put_outside_checksum(&header.to_bytes()[HEADER_FIELDS..])?;
    out.put(&[0; NODE][HEADER..header.index_start() as usize]);
    for field in 0..2 {
        for (stride, nodes) in header.levels() {
            for i in 0..nodes * FANOUT {
                let sample = samples.get(i * (stride / FANOUT));
                out.put(&sample.map_or(u64::MAX, |sample| sample[field]).to_le_bytes());
                out.flush_if_full()?;
            }
        }
    }
    Ok(header)
}

fn write_body(block: &BlockPlan<'_>, out: &mut ChecksumWriter<'_, '_>) {
    let Entry { first, coding, width, .. } = block.entry;
    let mut put = |number: u64, width: u8| {
        out.advance(width.into())[..8].copy_from_slice(&number.to_le_bytes());
    };
    if coding == BITMAP {
        let mut keys = 0;
        for (w, word) in block.words.iter().enumerate() {
            if w > 0 && w % 2 == 0 {
                put(keys, 2);
            }
            keys += u64::from(word.count_ones());
        }
        block.words.iter().for_each(|&word| put(word, 8));
    }
    block.keys.iter().skip(1).for_each(|key| put(key - first, coding));
    block.column.iter().for_each(|&number| put(number, width));
}
