//! The methods that save and load a set, map or board.

use std::path::Path;

use crate::api::board::BoardOf;
use crate::api::key::{Key, Value};
use crate::api::map::MapOf;
use crate::api::set::SetOf;
use crate::codec::saved;
use crate::error::Error;
use crate::sys::memory::{Allocator, Out};

/// Defines the saving and loading methods on each type. They are inherent methods, so that callers
/// need not import a trait, and only a macro can share those.
macro_rules! impl_saving {
    ($($type:ident<$($param:ident: $bound:ident),*>),*) => {$(
        impl<$($param: $bound),*> $type<$($param),*> {
            /// Returns the exact number of bytes that [`serialize`](Self::serialize) writes, in
            /// O(n) time. That is never more than [`memory_usage`](Self::memory_usage), except on a
            /// snapshot or a view.
            pub fn serialized_size(&self) -> usize {
                saved::size(&*self.raw)
            }

            /// Writes the container to the start of `buffer` in the saved format, in O(n) time, and
            /// returns the number of bytes written. The same contents, options and label always
            /// give the same bytes.
            ///
            /// # Errors
            /// Returns [`Error::Argument`] if `buffer` is shorter than
            /// [`serialized_size`](Self::serialized_size). Its contents are then unspecified.
            pub fn serialize(&self, buffer: &mut [u8]) -> Result<usize, Error> {
                saved::serialize(&*self.raw, Out::from_slice(buffer))
            }

            /// Creates a container, with its saved options, from exactly the bytes that
            /// [`serialize`](Self::serialize) wrote. The bytes may come from an untrusted source:
            /// memory use is proportional to their length.
            ///
            /// The key type may have another width than the one saved, as long as every key fits.
            /// `u64` accepts the raw keys of any label. A map's values have no label, so they are
            /// only checked to fit.
            ///
            /// # Errors
            /// - [`Error::Format`] if the bytes are not a saved container of this kind (set, map or
            ///   board).
            /// - [`Error::Corrupt`] if the bytes are truncated or damaged.
            /// - [`Error::Version`] if the bytes are in a newer version of the format.
            /// - [`Error::KeyType`] if the keys are labelled as another family of numbers
            ///   (unsigned, signed or floating-point).
            /// - [`Error::Unfit`] if a key or value cannot be represented in its type.
            /// - [`Error::Memory`] if an allocation fails.
            pub fn deserialize(bytes: &[u8]) -> Result<Self, Error> {
                Self::deserialize_in(bytes, Allocator::SYSTEM)
            }

            /// Loads `bytes` like [`deserialize`](Self::deserialize), into a container that uses
            /// `allocator`.
            pub(crate) fn deserialize_in(
                bytes: &[u8],
                allocator: Allocator,
            ) -> Result<Self, Error> {
                Self::from_loaded(saved::deserialize(bytes, allocator)?)
            }

            /// Saves the container to the file at `path`, replacing any old file atomically.
            ///
            /// The bytes go to a temporary file in the same directory, which is synced and then
            /// renamed to `path`. A read-only file is therefore replaced too, except on Windows. A
            /// symbolic link is followed. If the process is killed, a file named `.fusionset-*.tmp`
            /// may be left behind, and can be deleted.
            ///
            /// The new file gets the old one's owner, group and permissions, and on Linux its ACL
            /// and extended attributes, as far as the process may set them. If it may not set the
            /// group, the permissions are narrowed so that nobody gains access.
            ///
            /// # Errors
            /// - [`Error::Io`] if the file cannot be written, or `path` is a device, a pipe or an
            ///   open stream such as `/dev/stdout`.
            /// - [`Error::Memory`] if an allocation fails.
            ///
            /// An error leaves the old file as it was, with one exception. If the final sync of the
            /// directory fails, that is an error although the new file is in place, because a crash
            /// might still bring the old one back.
            pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
                saved::save(&*self.raw, path.as_ref())
            }

            /// Creates a container, with its saved options, from a file that [`save`](Self::save)
            /// wrote. The file may come from an untrusted source: memory use is proportional to its
            /// size. It accepts the same key types as [`deserialize`](Self::deserialize).
            ///
            /// # Errors
            /// - [`Error::Io`] if the file cannot be read.
            /// - [`Error::Format`] if the file is not a saved container of this kind (set, map or
            ///   board).
            /// - [`Error::Corrupt`] if the file is truncated or damaged.
            /// - [`Error::Version`] if the file is in a newer version of the format.
            /// - [`Error::KeyType`] if the keys are labelled as another family of numbers
            ///   (unsigned, signed or floating-point).
            /// - [`Error::Unfit`] if a key or value cannot be represented in its type.
            /// - [`Error::Memory`] if an allocation fails.
            pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
                Self::from_loaded(saved::load(path.as_ref(), Allocator::SYSTEM)?)
            }
        }
    )*};
}

impl_saving!(SetOf<K: Key>, MapOf<K: Key, V: Value>, BoardOf<S: Key>);
