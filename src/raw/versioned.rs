//! A count of a container's changes, by which a cursor knows whether what it has read still holds.

use std::ops::{Deref, DerefMut};

/// A value, and the number of times that it has been borrowed for writing. Nothing can change the
/// value without raising that number, which 64 bits keep from ever wrapping around.
pub(crate) struct Versioned<T> {
    value: T,
    version: u64,
}

impl<T> Versioned<T> {
    pub(super) fn new(value: T) -> Self {
        Self { value, version: 0 }
    }

    /// A value that will never be borrowed for writing. It has a version that no other reaches.
    pub(super) fn constant(value: T) -> Self {
        Self { value, version: u64::MAX }
    }

    #[inline(always)]
    pub(super) fn is_constant(&self) -> bool {
        self.version == u64::MAX
    }

    #[inline(always)]
    pub(super) fn version(&self) -> u64 {
        self.version
    }
}

impl<T> Deref for Versioned<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Versioned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.version += 1;
        &mut self.value
    }
}
