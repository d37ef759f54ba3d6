//! Saving and loading in the Rust API.

use std::path::Path;

use crate::api::board::BoardOf;
use crate::api::key::{Key, Value};
use crate::api::map::MapOf;
use crate::api::set::SetOf;
use crate::codec::saved;
use crate::error::Error;
use crate::sys::memory::{Allocator, Out};

/// A public type cannot inherit methods, so this writes them out for each.
macro_rules! impl_saving {
    ($($type:ident<$($param:ident: $bound:ident),*>),*) => {$(
        impl<$($param: $bound),*> $type<$($param),*> {
            /// The exact size once saved, which is at most [`memory_usage`](Self::memory_usage).
            pub fn serialized_size(&self) -> usize {
                saved::size(&*self.raw)
            }

            /// Saves it to the start of `buffer`, and says how many bytes that took. The same
            /// content, options and label always give the same bytes.
            ///
            /// A buffer that is too small is [`Error::Argument`], and its content is then
            /// unspecified.
            pub fn serialize(&self, buffer: &mut [u8]) -> Result<usize, Error> {
                saved::serialize(&*self.raw, Out::from_slice(buffer))
            }

            /// Loads exactly the bytes that [`serialize`](Self::serialize) wrote. It trusts nothing
            /// in them, and takes memory in proportion to their number. Those of another kind of
            /// container are [`Error::Format`].
            ///
            /// Keys that are labelled as another family of numbers are [`Error::KeyType`], except
            /// that `u64` takes the raw keys of any. The width may differ, unless a number is
            /// [`Error::Unfit`]. A map's values have no label.
            pub fn deserialize(bytes: &[u8]) -> Result<Self, Error> {
                Self::deserialize_in(bytes, Allocator::SYSTEM)
            }

            pub(crate) fn deserialize_in(
                bytes: &[u8],
                allocator: Allocator,
            ) -> Result<Self, Error> {
                Self::from_loaded(saved::deserialize(bytes, allocator)?)
            }

            /// Saves it to a file, which afterwards is either as it was or whole.
            ///
            /// The bytes go to a temporary file in the same directory, which is synced and then
            /// renamed. So a read-only file is replaced too, except on Windows. A symbolic link is
            /// followed. A device, a pipe and an open stream such as `/dev/stdout` are refused. If
            /// the process is killed, a file named `.fusionset-*.tmp` may be left, and can be
            /// deleted.
            ///
            /// An old file's owner, group and permissions carry over, and on Linux its ACL and
            /// extended attributes. If the group cannot, the permissions narrow so that nobody
            /// gains access.
            ///
            /// If syncing the directory fails, that is an error although the new file is in place:
            /// a crash might bring the old one back.
            pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
                saved::save(&*self.raw, path.as_ref())
            }

            /// Loads a file that [`save`](Self::save) wrote, with the checks of
            /// [`deserialize`](Self::deserialize).
            pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
                Self::from_loaded(saved::load(path.as_ref(), Allocator::SYSTEM)?)
            }
        }
    )*};
}

impl_saving!(SetOf<K: Key>, MapOf<K: Key, V: Value>, BoardOf<S: Key>);
