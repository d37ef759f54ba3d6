//! Frozen files: writing them, and the views that query them where they lie.

use std::marker::PhantomData;
use std::path::Path;

use super::snapshot::{Snapshot, impl_read_only};
use crate::api::key::{Key, Value};
use crate::api::map::MapOf;
use crate::api::set::SetOf;
use crate::codec::frozen::{self, Checking};
use crate::error::Error;
use crate::raw::ContainerConfig;
use crate::sys::memory::{Allocator, Out};

/// A read-only [`SetOf`] or [`MapOf`] that answers from the bytes of a frozen file, without
/// building a tree. It borrows those bytes for `'a`, or owns the mapping of a file.
///
/// Like a [`Snapshot`], it dereferences to the container's type, is `Send` and `Sync`, and has a
/// `clone` that takes constant time. For an independent, writable container with vector nodes, call
/// the container's `try_clone`.
///
/// ```
/// use fusionset::Set;
///
/// let rows = Set::from([10, 20, 30]);
/// let mut bytes = vec![0; rows.frozen_size()?];
/// rows.freeze(&mut bytes)?;
///
/// let view = Set::view(&bytes)?;
/// assert_eq!((view.rank(25), view.select(0)), (2, Some(10)));
/// assert_eq!(*view, rows);
/// # Ok::<(), fusionset::Error>(())
/// ```
///
/// A view cannot outlive its bytes:
///
/// ```compile_fail,E0505
/// let bytes = vec![0; 64];
/// let view = fusionset::Set::view(&bytes).unwrap();
/// drop(bytes);
/// view.len();
/// ```
///
/// # Untrusted files
///
/// In a plain set, a stretch of consecutive keys takes constant space, so a small file can hold
/// 2^62 keys. Look at `len` before you clone, save, combine, compare or iterate over a stranger's
/// file.
///
/// A *lazy* view has checked only the file's header and size, and its `check` method checks the
/// rest. If the file is damaged:
/// - The answers of its queries, iterators, `cmp` and `hash` mean nothing, and a float key may be
///   NaN. But they do not panic, and the iterators end. That includes `union_iter` and the like.
/// - Cloning, saving or combining it checks it first, and returns [`Error::Corrupt`]. The operators
///   and the container's `clone` panic instead, serde gets an error, and `serialized_size` returns
///   0.
/// - `is_subset`, `is_disjoint` and `==` on sets check it too, and return `false`.
pub struct View<'a, T>(Snapshot<T>, PhantomData<&'a [u8]>);

impl<T> View<'_, T> {
    fn new(container: T) -> Result<Self, Error> {
        Ok(Self(Snapshot::new(container)?, PhantomData))
    }
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl_read_only!(View<'_>);

fn default_config() -> ContainerConfig {
    ContainerConfig::new(Allocator::SYSTEM)
}

/// Defines the methods for frozen files on each type. They are inherent methods, so that callers
/// need not import a trait, and only a macro can share those.
macro_rules! impl_freezing {
    ($($type:ident<$($param:ident: $bound:ident),*>),*) => {$(
        impl<$($param: $bound),*> $type<$($param),*> {
            /// Returns the exact number of bytes that [`freeze`](Self::freeze) writes, in O(n)
            /// time.
            ///
            /// # Errors
            /// - [`Error::Limit`] if the number does not fit in a `usize`, or the container is too
            ///   large for the format, which takes over 10^11 keys.
            /// - [`Error::Corrupt`] if this is a damaged [`View`].
            pub fn frozen_size(&self) -> Result<usize, Error> {
                frozen::size(&*self.raw)
            }

            /// Writes the container to the start of `buffer` in the frozen format, in O(n) time,
            /// and returns the number of bytes written. [`view`](Self::view) queries them where
            /// they lie. The same contents and label always give the same bytes.
            ///
            /// # Errors
            /// - [`Error::Argument`] if `buffer` is shorter than
            ///   [`frozen_size`](Self::frozen_size). Its contents are then unspecified.
            /// - [`Error::Memory`] if an allocation fails.
            /// - [`Error::Limit`] and [`Error::Corrupt`], as for `frozen_size`.
            pub fn freeze(&self, buffer: &mut [u8]) -> Result<usize, Error> {
                frozen::freeze(&*self.raw, Out::from_slice(buffer))
            }

            /// Writes the bytes of [`freeze`](Self::freeze) to the file at `path`, for
            /// [`open`](Self::open). It replaces any old file atomically, as [`save`](Self::save)
            /// does, so views of the old file keep their answers.
            ///
            /// # Errors
            /// Those of [`save`](Self::save) and [`frozen_size`](Self::frozen_size).
            pub fn save_frozen(&self, path: impl AsRef<Path>) -> Result<(), Error> {
                frozen::save(&*self.raw, path.as_ref())
            }

            /// Returns a [`View`] of exactly the bytes that [`freeze`](Self::freeze) wrote, after
            /// checking them all. They may have any alignment, and may come from an untrusted
            /// source. It accepts the same key types as [`deserialize`](Self::deserialize).
            ///
            /// # Errors
            /// - [`Error::Format`] if the bytes are not a frozen container of this kind (set or
            ///   map).
            /// - [`Error::Corrupt`] if the bytes are truncated, padded or damaged.
            /// - [`Error::Version`] if the bytes are in a newer version of the format.
            /// - [`Error::KeyType`] if the keys are labelled as another family of numbers
            ///   (unsigned, signed or floating-point).
            /// - [`Error::Unfit`] if a key or value cannot be represented in its type.
            /// - [`Error::Memory`] if an allocation fails.
            pub fn view(bytes: &[u8]) -> Result<View<'_, Self>, Error> {
                Self::view_with(bytes, Checking::Full)
            }

            /// Does what [`view`](Self::view) does, but checks only the header and the size.
            /// [`View`] says what damage can then do.
            ///
            /// It takes constant time, unless the keys are `f32` or the values have under 64 bits.
            /// Then it checks that each of them fits its type.
            ///
            /// # Errors
            /// Those of [`view`](Self::view).
            pub fn view_lazy(bytes: &[u8]) -> Result<View<'_, Self>, Error> {
                Self::view_with(bytes, Checking::Lazy)
            }

            #[allow(unsafe_code)]
            fn view_with(bytes: &[u8], checking: Checking) -> Result<View<'_, Self>, Error> {
                // SAFETY: the `View` borrows the bytes, and lends out the container only by shared
                // reference. Dropping the container reads none of them.
                let raw = unsafe { frozen::view(bytes, checking, default_config()) }?;
                View::new(Self::from_loaded(raw)?)
            }

            /// Maps the file that [`save_frozen`](Self::save_frozen) wrote, checks every byte, and
            /// returns a [`View`] of it. Processes that open the same file share its pages.
            ///
            /// # Safety
            /// Nothing may write to the file or truncate it until the view and its clones are
            /// dropped. On Unix, a query kills the process if its page has been cut off. Deleting
            /// the file is safe, and so is replacing it by a rename, as `save_frozen` does.
            ///
            /// # Errors
            /// Those of [`view`](Self::view), and [`Error::Io`] if the file cannot be read or is
            /// not a regular file.
            #[allow(unsafe_code)]
            pub unsafe fn open(path: impl AsRef<Path>) -> Result<View<'static, Self>, Error> {
                // SAFETY: the caller keeps the file unchanged.
                let raw = unsafe { frozen::open(path.as_ref(), Checking::Full, default_config()) }?;
                View::new(Self::from_loaded(raw)?)
            }

            /// Does what [`open`](Self::open) does, but checks only as much as
            /// [`view_lazy`](Self::view_lazy).
            ///
            /// # Safety
            /// As for [`open`](Self::open).
            ///
            /// # Errors
            /// Those of [`open`](Self::open).
            #[allow(unsafe_code)]
            pub unsafe fn open_lazy(path: impl AsRef<Path>) -> Result<View<'static, Self>, Error> {
                // SAFETY: the caller keeps the file unchanged.
                let raw = unsafe { frozen::open(path.as_ref(), Checking::Lazy, default_config()) }?;
                View::new(Self::from_loaded(raw)?)
            }
        }
    )*};
}

impl_freezing!(SetOf<K: Key>, MapOf<K: Key, V: Value>);
