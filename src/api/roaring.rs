//! Converting sets to and from Roaring bitmaps.

use crate::api::key::Unsigned;
use crate::api::set::SetOf;
use crate::codec::roaring::{self, RoaringFormat};
use crate::error::Error;
use crate::sys::memory::{Allocator, Boxed, Out};

/// ```
/// use fusionset::{RoaringFormat, Set};
///
/// let deleted = Set::from([3, 4, 70_000]);
/// let bytes = deleted.to_roaring(RoaringFormat::Bits32)?;
/// assert_eq!(Set::from_roaring(&bytes, RoaringFormat::Bits32, 1_000_000)?, deleted);
/// # Ok::<(), fusionset::Error>(())
/// ```
impl<K: Unsigned> SetOf<K> {
    /// Makes a default set from exactly the bytes of one Roaring bitmap. It trusts nothing in them:
    /// foreign bytes are [`Error::Format`], and cut or inconsistent ones [`Error::Corrupt`].
    ///
    /// A few bytes can stand for billions of keys. So more than `max_keys` is [`Error::Limit`],
    /// which is found before any key is stored. A key too large for `K` is [`Error::Unfit`].
    pub fn from_roaring(bytes: &[u8], format: RoaringFormat, max_keys: u64) -> Result<Self, Error> {
        Self::from_roaring_in(bytes, format, max_keys, Allocator::SYSTEM)
    }

    pub(crate) fn from_roaring_in(
        bytes: &[u8],
        format: RoaringFormat,
        max_keys: u64,
        allocator: Allocator,
    ) -> Result<Self, Error> {
        Self::from_loaded(Boxed::new(roaring::read(bytes, format, max_keys, allocator)?)?)
    }

    /// The keys as a Roaring bitmap, each container of the smallest kind. The label is not kept.
    ///
    /// A multiset is [`Error::Unsupported`], and a key too large for `format` [`Error::Argument`].
    pub fn to_roaring(&self, format: RoaringFormat) -> Result<Vec<u8>, Error> {
        let (mut bytes, size) = (Vec::new(), self.roaring_size(format)?);
        bytes.try_reserve_exact(size).map_err(|_| Error::Memory)?;
        bytes.resize(size, 0);
        self.write_roaring(format, Out::from_slice(&mut bytes))?;
        Ok(bytes)
    }

    /// The length of what [`to_roaring`](Self::to_roaring) gives, with the same errors.
    pub fn roaring_size(&self, format: RoaringFormat) -> Result<usize, Error> {
        roaring::size(&self.raw, format)
    }

    /// A `buffer` that is too small is [`Error::Argument`].
    pub(crate) fn write_roaring(
        &self,
        format: RoaringFormat,
        buffer: &[Out<u8>],
    ) -> Result<(), Error> {
        roaring::write(&self.raw, format, buffer)
    }
}
