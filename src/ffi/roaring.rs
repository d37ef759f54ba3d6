//! The C functions that convert a set to and from a serialized Roaring bitmap.

use std::mem::MaybeUninit;

use super::convert::{allocator_of, array, new_handle, out_array, required, status, status_with};
use super::handle::{Handle, fs_allocator, fs_set};
use crate::{Error, RoaringFormat, Set};

/// Creates a plain set with vector nodes from a serialized Roaring bitmap, and writes it to `out`.
/// The caller must free the set with `fs_free`. `out` must not be NULL. `allocator` may be NULL for
/// the default allocator; otherwise the struct is copied.
///
/// The `size` bytes at `buffer` must be exactly one bitmap, in the portable format of the
/// RoaringFormatSpec repository. `bits` is 32 or 64, and selects the 32-bit or the 64-bit format,
/// because the bytes do not say which they are. The buffer need not be aligned, and may come from
/// an untrusted source.
///
/// Time and memory are proportional to `size` plus the number of keys. A few bytes can describe
/// billions of keys, so `max_keys` sets the most that the caller accepts. It is checked before
/// anything is allocated.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes are not a Roaring bitmap of that format.
/// - `FUSIONSET_ERR_CORRUPT` if the bitmap is truncated, inconsistent or followed by more bytes.
/// - `FUSIONSET_ERR_LIMIT` if the bitmap has more than `max_keys` keys.
/// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, `allocator` has a NULL function,
///   `out` is NULL, or `size` is not 0 and `buffer` is NULL.
/// - `FUSIONSET_ERR_MEMORY` if an allocation fails.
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
        // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes, and that the
        // allocator behaves as `fs_allocator` requires.
        let (bytes, allocator) = unsafe { (array(buffer, size)?, allocator_of(allocator)?) };
        Set::from_roaring_in(bytes, format_of(bits)?, max_keys, allocator).map(fs_set::into_handle)
    })
}

/// Finds how many bytes the Roaring bitmap at the start of `buffer` takes, and writes that to
/// `length`, which may be NULL. Anything may follow the bitmap within the `size` bytes, such as
/// another bitmap. `bits` is 32 or 64, as for `fs_from_roaring`, which accepts exactly those bytes.
///
/// It checks the whole bitmap, in time proportional to its bytes, and never allocates.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_FORMAT` if the bytes do not start with a Roaring bitmap of that format.
/// - `FUSIONSET_ERR_CORRUPT` if the bitmap is truncated or inconsistent.
/// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, or `size` is not 0 and `buffer` is
///   NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_roaring_length(
    buffer: *const u8,
    size: usize,
    bits: u32,
    length: Option<&mut MaybeUninit<usize>>,
) -> i32 {
    // SAFETY: the caller guarantees that `buffer` is null or has `size` bytes.
    status_with(length, || format_of(bits)?.bitmap_length(unsafe { array(buffer, size) }?))
}

/// Computes the exact number of bytes that `fs_to_roaring` writes for the set, in O(n) time, and
/// writes it to `size`, which may be NULL. `bits` is 32 or 64, and selects the 32-bit or the 64-bit
/// Roaring format.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
/// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, or if it is 32 and the set has a key
///   of 2^32 or more.
/// - `FUSIONSET_ERR_LIMIT` if the number does not fit in a `size_t`.
#[unsafe(no_mangle)]
pub extern "C" fn fs_roaring_size(
    set: Option<&fs_set>,
    bits: u32,
    size: Option<&mut MaybeUninit<usize>>,
) -> i32 {
    status_with(size, || required(set)?.roaring_size(format_of(bits)?))
}

/// Writes the keys of a plain set to `buffer` as a Roaring bitmap, in the portable format of the
/// RoaringFormatSpec repository. `bits` is 32 or 64, and selects the 32-bit or the 64-bit format.
/// Each Roaring container is written as an array, a bitset or runs, whichever is smallest. The
/// set's flags and label are not written. It takes O(n) time, and never allocates.
///
/// `buffer` must have space for `capacity` bytes. `fs_roaring_size` gives the number written.
///
/// Returns `FUSIONSET_OK`, or an error:
/// - `FUSIONSET_ERR_UNSUPPORTED` if the set is a multiset.
/// - `FUSIONSET_ERR_ARGUMENT` if `bits` is neither 32 nor 64, if it is 32 and the set has a key of
///   2^32 or more, if `buffer` is NULL, or if `capacity` is too small. In the last case, the first
///   `capacity` bytes of the buffer may have been overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fs_to_roaring(
    set: Option<&fs_set>,
    bits: u32,
    buffer: *mut u8,
    capacity: usize,
) -> i32 {
    status(|| {
        // SAFETY: the caller guarantees that `buffer` is null or has space for `capacity` bytes.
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
