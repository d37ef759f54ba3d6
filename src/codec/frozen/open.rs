//! Making a view of bytes in memory, or of a mapped file.

#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::path::Path;

use super::file::FrozenFile;
use super::header::Container;
use super::view::{Source, View};
use crate::error::Error;
use crate::raw::{ContainerConfig, IsaVisitor, RawMap, RawSet, dispatch_isa};
use crate::sys::file::{self, Mapping};
use crate::sys::memory::{Boxed, HasAllocator, OutOfMemory};
use crate::sys::simd::{Isa, Portable};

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

    fn of_view<I: Isa>(config: ContainerConfig, view: View<I>) -> Result<Boxed<Self>, OutOfMemory>;
}

impl Viewable for RawSet {
    const CONTAINERS: &[Container] = &[Container::PlainSet, Container::Multiset];

    fn of_view<I: Isa>(config: ContainerConfig, view: View<I>) -> Result<Boxed<Self>, OutOfMemory> {
        Self::view(config, view)
    }
}

impl Viewable for RawMap {
    const CONTAINERS: &[Container] = &[Container::Map];

    fn of_view<I: Isa>(config: ContainerConfig, view: View<I>) -> Result<Boxed<Self>, OutOfMemory> {
        // A map has no bitmaps, so it gains too little from newer instructions to be worth their
        // code.
        Self::view(config, View { isa: Portable, source: view.source })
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
    Ok(dispatch_isa(config.backend, NewView(config, source, PhantomData))?)
}

struct NewView<T>(ContainerConfig, Source, PhantomData<T>);

impl<T: Viewable> IsaVisitor for NewView<T> {
    type Output = Result<Boxed<T>, OutOfMemory>;

    fn visit_isa<I: Isa>(self, isa: I) -> Self::Output {
        T::of_view(self.0, View { isa, source: self.1 })
    }
}
