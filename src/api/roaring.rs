//! Converting sets to and from Roaring bitmaps.

use crate::api::key::Unsigned;
use crate::api::options::Options;
use crate::api::set::{Set, SetOf};
use crate::codec::roaring::{read, write};
use crate::error::Error;
use crate::raw::RawSet;
use crate::stream::Stream;
use crate::sys::memory::{Allocator, Out};

/// Which of the two portable formats a Roaring bitmap has. Its bytes do not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RoaringFormat {
    /// Keys below 2^32: what every Roaring library reads and writes.
    Bits32,
    /// Any keys: a list of 32-bit bitmaps.
    Bits64,
}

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
        let bitmap = read::ValidBitmap::new(bytes, format)?;
        if bitmap.len > max_keys {
            return Err(Error::Limit);
        }
        let config = Options::new().config(allocator);
        Self::from_raw(Set::holding(RawSet::build(config, Stream::Words(&mut bitmap.words()))?)?)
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
        self.require_fit(format)?;
        write::size(&self.raw, format).try_into().map_err(|_| Error::Limit)
    }

    /// A `buffer` that is too small is [`Error::Argument`].
    pub(crate) fn write_roaring(
        &self,
        format: RoaringFormat,
        buffer: &[Out<u8>],
    ) -> Result<(), Error> {
        self.require_fit(format)?;
        write::write(&self.raw, format, buffer).ok_or(Error::Argument)
    }

    fn require_fit(&self, format: RoaringFormat) -> Result<(), Error> {
        self.require_plain()?;
        let is_wide = self.last().map(K::encode_or_panic) > Some(u32::MAX.into());
        if format == RoaringFormat::Bits32 && is_wide { Err(Error::Argument) } else { Ok(()) }
    }
}
