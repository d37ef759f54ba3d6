//! Conversion of sets to and from serialized Roaring bitmaps.

use crate::api::key::Unsigned;
use crate::api::set::SetOf;
use crate::codec::roaring::{self, RoaringFormat};
use crate::error::Error;
use crate::sys::memory::{Allocator, Boxed, Out};

impl RoaringFormat {
    /// Returns how many bytes the bitmap at the start of `bytes` takes. Anything may follow it,
    /// such as another bitmap. It checks the whole bitmap, in time proportional to its bytes.
    ///
    /// # Errors
    /// - [`Error::Format`] if the bytes do not start with a Roaring bitmap in this format.
    /// - [`Error::Corrupt`] if the bitmap is truncated or inconsistent.
    pub fn bitmap_length(self, bytes: &[u8]) -> Result<usize, Error> {
        roaring::length(bytes, self)
    }
}

/// Conversion to and from Roaring bitmaps, in the portable formats of the RoaringFormatSpec
/// repository.
///
/// ```
/// use fusionset::{RoaringFormat, Set};
///
/// let deleted = Set::from([3, 4, 70_000]);
/// let bytes = deleted.to_roaring(RoaringFormat::Bits32)?;
/// assert_eq!(Set::from_roaring(&bytes, RoaringFormat::Bits32, 1_000_000)?, deleted);
/// # Ok::<(), fusionset::Error>(())
/// ```
impl<K: Unsigned> SetOf<K> {
    /// Creates a plain set with vector nodes from `bytes`, which must be exactly one serialized
    /// Roaring bitmap in `format`. The bytes may come from an untrusted source.
    ///
    /// A few bytes can describe billions of keys, so `max_keys` sets the most that the caller
    /// accepts. It is checked before any key is stored.
    ///
    /// # Errors
    /// - [`Error::Format`] if the bytes are not a Roaring bitmap in `format`.
    /// - [`Error::Corrupt`] if the bitmap is truncated, inconsistent or followed by more bytes.
    /// - [`Error::Limit`] if it has more than `max_keys` keys.
    /// - [`Error::Unfit`] if a key is too large for `K`.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn from_roaring(bytes: &[u8], format: RoaringFormat, max_keys: u64) -> Result<Self, Error> {
        Self::from_roaring_in(bytes, format, max_keys, Allocator::SYSTEM)
    }

    /// Reads a Roaring bitmap like [`from_roaring`](Self::from_roaring), into a set that uses
    /// `allocator`.
    pub(crate) fn from_roaring_in(
        bytes: &[u8],
        format: RoaringFormat,
        max_keys: u64,
        allocator: Allocator,
    ) -> Result<Self, Error> {
        Self::from_loaded(Boxed::new(roaring::read(bytes, format, max_keys, allocator)?)?)
    }

    /// Returns the keys as a serialized Roaring bitmap in `format`, in O(n) time. Each Roaring
    /// container is an array, a bitset or runs, whichever is smallest. The options and the label
    /// are not written.
    ///
    /// # Errors
    /// - [`Error::Unsupported`] if the set is a multiset.
    /// - [`Error::Argument`] if `format` is the 32-bit one and the set has a key of 2^32 or more.
    /// - [`Error::Limit`] if the size does not fit in a `usize`.
    /// - [`Error::Memory`] if an allocation fails.
    pub fn to_roaring(&self, format: RoaringFormat) -> Result<Vec<u8>, Error> {
        let (mut bytes, size) = (Vec::new(), self.roaring_size(format)?);
        bytes.try_reserve_exact(size).map_err(|_| Error::Memory)?;
        bytes.resize(size, 0);
        self.write_roaring(format, Out::from_slice(&mut bytes))?;
        Ok(bytes)
    }

    /// Returns the exact number of bytes that [`to_roaring`](Self::to_roaring) produces, in O(n)
    /// time.
    ///
    /// # Errors
    /// - [`Error::Unsupported`] if the set is a multiset.
    /// - [`Error::Argument`] if `format` is the 32-bit one and the set has a key of 2^32 or more.
    /// - [`Error::Limit`] if the size does not fit in a `usize`.
    pub fn roaring_size(&self, format: RoaringFormat) -> Result<usize, Error> {
        roaring::size(&self.raw, format)
    }

    /// Writes the Roaring bitmap to the start of `buffer`. A buffer that is too small is
    /// [`Error::Argument`].
    pub(crate) fn write_roaring(
        &self,
        format: RoaringFormat,
        buffer: &[Out<u8>],
    ) -> Result<(), Error> {
        roaring::write(&self.raw, format, buffer)
    }
}
