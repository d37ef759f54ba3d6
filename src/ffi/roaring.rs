//! Roaring bitmaps.

use std::mem::MaybeUninit;

use super::convert::{allocator_of, array, new_handle, out_array, required, status, status_with};
use super::handle::{Handle, fs_allocator, fs_set};
use crate::{Error, RoaringFormat, Set};

/// Makes a set with the default flags from exactly the `size` bytes of one Roaring bitmap, in the
/// portable format of the RoaringFormatSpec repository. `bits` is 32 or 64: the bytes do not say
/// which. They need no alignment, and no trust: foreign ones are `FUSIONSET_ERR_FORMAT`, and cut or
/// inconsistent ones `FUSIONSET_ERR_CORRUPT`. `allocator` may be NULL.
///
/// A few bytes can stand for billions of keys. So more than `max_keys` is `FUSIONSET_ERR_LIMIT`,
/// which is found before anything is allocated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_from_roaring(
    buffer: *const u8,
    size: usize,
    bits: u32,
    max_keys: u64,
    allocator: Option<&fs_allocator>,
    out: Option<&mut MaybeUninit<*mut fs_set>>,
) -> i32 {
    new_handle(out, || {
        // SAFETY: the caller's buffer has `size` bytes, and the caller vouches for the allocator.
        let (bytes, allocator) = unsafe { (array(buffer, size)?, allocator_of(allocator)?) };
        Set::from_roaring_in(bytes, format_of(bits)?, max_keys, allocator).map(fs_set::into_handle)
    })
}

/// Finds exactly how many bytes `fs_to_roaring` writes, in O(n) time. It refuses the same sets.
#[unsafe(no_mangle)]
pub extern "C" fn fs_roaring_size(
    set: Option<&fs_set>,
    bits: u32,
    size: Option<&mut MaybeUninit<usize>>,
) -> i32 {
    status_with(size, || required(set)?.roaring_size(format_of(bits)?))
}

/// Writes the keys to `buffer` as a Roaring bitmap, each container of the smallest kind. The flags
/// and the label are not kept. It never allocates.
///
/// A multiset is `FUSIONSET_ERR_UNSUPPORTED`. A key of 2^32 or more when `bits` is 32 is
/// `FUSIONSET_ERR_ARGUMENT`. So is a `capacity` less than `fs_roaring_size`, and the buffer's first
/// `capacity` bytes may then hold anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_to_roaring(
    set: Option<&fs_set>,
    bits: u32,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    status(|| {
        // SAFETY: the caller's buffer has `capacity` bytes.
        required(set)?.write_roaring(format_of(bits)?, unsafe { out_array(buffer, capacity) }?)
    })
}

fn format_of(bits: u32) -> Result<RoaringFormat, Error> {
    match bits {
        32 => Ok(RoaringFormat::Bits32),
        64 => Ok(RoaringFormat::Bits64),
        _ => Err(Error::Argument),
    }
}
