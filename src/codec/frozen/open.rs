//! Making a view of bytes in memory, or of a mapped file.

#![allow(unsafe_code)]

use std::path::Path;

use super::file::FrozenFile;
use super::header::Container;
use super::view::{Source, View};
use crate::error::Error;
use crate::raw::{ContainerConfig, RawMap, RawSet};
use crate::sys::file::{self, Mapping};
use crate::sys::memory::{Boxed, HasAllocator, OutOfMemory};

/// How much of a frozen file is checked when it is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Checking {
    Full,
    /// Only the header and the size.
    Lazy,
}

/// A raw container that a frozen file can stand behind.
pub(crate) trait Viewable: HasAllocator + Sized {
    /// The containers that the header may name.
    const CONTAINERS: &[Container];

    fn of_view(config: ContainerConfig, view: View) -> Result<Boxed<Self>, OutOfMemory>;
}

impl Viewable for RawSet {
    const CONTAINERS: &[Container] = &[Container::PlainSet, Container::Multiset];

    fn of_view(config: ContainerConfig, view: View) -> Result<Boxed<Self>, OutOfMemory> {
        Self::view(config, view)
    }
}

impl Viewable for RawMap {
    const CONTAINERS: &[Container] = &[Container::Map];

    fn of_view(config: ContainerConfig, view: View) -> Result<Boxed<Self>, OutOfMemory> {
        Self::view(config, view)
    }
}

/// Makes a view of `bytes`, with the allocator and the instruction set of `config`.
///
/// # Safety
/// The bytes must stay alive and unchanged until the view is dropped.
pub(crate) unsafe fn view<T: Viewable>(
    bytes: &[u8],
    checking: Checking,
    config: ContainerConfig,
) -> Result<Boxed<T>, Error> {
    // SAFETY: the caller makes the same promise.
    unsafe { new_view(bytes, None, checking, config) }
}

/// Makes a view of the file at `path`, as [`view`] does.
///
/// # Safety
/// The file must stay unchanged until the view is dropped.
pub(crate) unsafe fn open<T: Viewable>(
    path: &Path,
    checking: Checking,
    config: ContainerConfig,
) -> Result<Boxed<T>, Error> {
    // SAFETY: the caller keeps the file unchanged. The view owns the mapping, whose bytes do not
    // move with it.
    unsafe {
        let mapping = file::map(path, config.allocator)?;
        new_view(&raw const *mapping, Some(mapping), checking, config)
    }
}

/// # Safety
/// `bytes` must stay alive and unchanged until the view is dropped.
unsafe fn new_view<T: Viewable>(
    bytes: *const [u8],
    mapping: Option<Mapping>,
    checking: Checking,
    config: ContainerConfig,
) -> Result<Boxed<T>, Error> {
    // SAFETY: the bytes outlive the view, which lends none of them out.
    let file = FrozenFile::new(unsafe { &*bytes }, T::CONTAINERS)?;
    let config = ContainerConfig {
        multi: file.header.container == Container::Multiset,
        key_type: file.header.key_type,
        ..config
    };
    let source = Source::new(file, mapping, config.allocator);
    if checking == Checking::Full {
        source.verify()?;
    }
    Ok(T::of_view(config, View { backend: config.backend, source })?)
}
