//! Snapshots: read-only copies of a container that take constant time to make.

use crate::api::board::BoardOf;
use crate::api::key::{Key, Value};
use crate::api::map::MapOf;
use crate::api::set::SetOf;
use crate::error::Error;
use crate::raw::Shareable;
use crate::sys::memory::{AllocArc, Allocator};

/// A [`SetOf`], [`MapOf`] or [`BoardOf`] as it was when its `snapshot` method was called.
///
/// It dereferences to the container's type, so it has every method that takes `&self`, and
/// `&snapshot` can be passed to a function that takes a `&` to the container. To compare the two,
/// write `*snapshot == set`. Queries are as fast as on the container.
///
/// It borrows nothing, and may outlive the container. It is `Send` and `Sync`, so any threads may
/// read it and any one drop it while the writer goes on, and neither side ever waits.
///
/// `clone` takes constant time, and gives another owner of the same snapshot. For an independent,
/// writable container, call the container's `try_clone`, which takes O(n) time.
///
/// ```
/// let mut scores = fusionset::Set::from([10, 20, 30]);
/// let before = scores.snapshot()?;
/// let reader = std::thread::spawn(move || before.iter().sum::<u64>());
///
/// scores.remove(20);
/// assert_eq!((reader.join().unwrap(), scores.len()), (60, 2));
/// # Ok::<(), fusionset::Error>(())
/// ```
///
/// A write does not compile:
///
/// ```compile_fail,E0596
/// let mut snapshot = fusionset::Set::new().snapshot().unwrap();
/// snapshot.insert(1);
/// ```
///
/// # Memory
///
/// The snapshot shares the container's nodes, and the container copies a node the first time that
/// it changes it. So **while a snapshot lives, any change may need memory**, even a removal. If
/// there is none, `remove` and the like panic as `insert` does, and their `try_` forms return
/// [`Error::Memory`]. `clear` cannot fail.
///
/// The container's `memory_usage` includes what its snapshots keep, and that of a snapshot is only
/// its handle, and a copy of the entries if they are few enough to have no tree.
///
/// What only a dropped snapshot kept comes back over the container's next updates, so an idle
/// container keeps it. If the container is dropped, cleared or rebuilt, its old nodes stay until
/// all their snapshots are gone. A snapshot that is taken before the container has given back what
/// it no longer needs may keep that memory too.
pub struct Snapshot<T>(AllocArc<T>);

impl<T> Snapshot<T> {
    pub(super) fn new(container: T) -> Result<Self, Error> {
        Ok(Self(AllocArc::new(Allocator::SYSTEM, container)?))
    }
}

impl<K: Key> SetOf<K> {
    /// Returns a [`Snapshot`] of the set as it is now, in constant time.
    ///
    /// # Errors
    /// Returns [`Error::Unsupported`] if the set has [`worst_case`](crate::Options::worst_case)
    /// set, or [`Error::Memory`] if an allocation fails.
    pub fn snapshot(&mut self) -> Result<Snapshot<Self>, Error> {
        Snapshot::new(Self::from_box(self.raw.snapshot()?))
    }
}

impl<K: Key, V: Value> MapOf<K, V> {
    /// Returns a [`Snapshot`] of the map as it is now, in constant time.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails.
    pub fn snapshot(&mut self) -> Result<Snapshot<Self>, Error> {
        Snapshot::new(Self::from_box(self.raw.snapshot()?))
    }
}

impl<S: Key> BoardOf<S> {
    /// Returns a [`Snapshot`] of the board as it is now, in constant time.
    ///
    /// # Errors
    /// Returns [`Error::Memory`] if an allocation fails.
    pub fn snapshot(&mut self) -> Result<Snapshot<Self>, Error> {
        Snapshot::new(Self::from_box(self.raw.snapshot()?))
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Implements the traits by which a snapshot or a view stands for its container `T`. Its first
/// field must dereference to that.
macro_rules! impl_read_only {
    ($type:ident $(<$lifetime:lifetime>)?) => {
        impl_read_only!(@traits $type<$($lifetime,)? T>);
        impl_read_only!(@operators $type<$($lifetime,)? SetOf<K>>;
            BitOr::bitor, BitAnd::bitand, Sub::sub, BitXor::bitxor);
    };
    (@traits $type:ty) => {
        impl<T> std::ops::Deref for $type {
            type Target = T;

            #[inline(always)]
            fn deref(&self) -> &T {
                &self.0
            }
        }

        impl<T> AsRef<T> for $type {
            fn as_ref(&self) -> &T {
                self
            }
        }

        impl<T: PartialEq> PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                T::eq(self, other)
            }
        }

        impl<T: Eq> Eq for $type {}

        impl<'r, T> IntoIterator for &'r $type
        where
            &'r T: IntoIterator,
        {
            type Item = <&'r T as IntoIterator>::Item;
            type IntoIter = <&'r T as IntoIterator>::IntoIter;

            fn into_iter(self) -> Self::IntoIter {
                self.as_ref().into_iter()
            }
        }

        impl<T: std::fmt::Debug> std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                T::fmt(self, f)
            }
        }
    };
    // These let it stand on the left of a set's operators. On the right it dereferences by itself.
    (@operators $type:ty; $($op_trait:ident::$method:ident),*) => {$(
        impl<K: Key> std::ops::$op_trait<&SetOf<K>> for &$type {
            type Output = SetOf<K>;

            fn $method(self, other: &SetOf<K>) -> SetOf<K> {
                std::ops::$op_trait::$method(self.as_ref(), other)
            }
        }
    )*};
}

pub(super) use impl_read_only;

impl_read_only!(Snapshot);
