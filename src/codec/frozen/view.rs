//! A view: the storage of a read-only set or map, whose queries a frozen file answers.

use std::sync::atomic::{AtomicBool, Ordering};

use super::file::{By, FrozenFile};
use crate::btree::{Batch, Query};
use crate::error::Error;
use crate::leaf::KeyValue;
use crate::raw::{MapQueries, SetQueries, TreeQueries, ViewStorage};
use crate::stream::{BitmapWord, KeyCount};
use crate::sys::file::Mapping;
use crate::sys::memory::{Allocator, HasAllocator, Out};
use crate::sys::simd::{Backend, Portable, dispatch};

/// A frozen file, and what keeps its bytes alive.
pub(super) struct Source {
    file: FrozenFile<'static>,
    passed_check: AtomicBool,
    allocator: Allocator,
    _mapping: Option<Mapping>,
}

impl Source {
    pub(super) fn new(
        file: FrozenFile<'static>,
        mapping: Option<Mapping>,
        allocator: Allocator,
    ) -> Self {
        Self { file, passed_check: AtomicBool::new(false), allocator, _mapping: mapping }
    }

    fn check(&self) -> bool {
        let passes = self.file.check();
        self.passed_check.store(passes, Ordering::Relaxed);
        passes
    }

    pub(super) fn verify(&self) -> Result<(), Error> {
        let is_intact = self.passed_check.load(Ordering::Relaxed) || self.check();
        if is_intact { Ok(()) } else { Err(Error::Corrupt) }
    }
}

/// The queries of a frozen file. Those on one key are compiled for each instruction set, which
/// may search a node, and count the bits of a word, in one step.
pub(crate) struct View {
    pub(super) backend: Backend,
    pub(super) source: Source,
}

#[allow(unsafe_code)]
// SAFETY: a view never changes.
unsafe impl HasAllocator for View {
    fn allocator(&self) -> Allocator {
        self.source.allocator
    }
}

impl ViewStorage for View {
    /// A run takes no room in the file, but in a tree it takes a bit for each key.
    fn tree_bytes(&self) -> usize {
        let file = &self.source.file;
        file.bytes.len().max((file.header.distinct / 8).try_into().unwrap_or(usize::MAX / 2))
    }
}

impl SetQueries for View {
    fn len(&self) -> u64 {
        self.source.file.header.len
    }

    fn distinct(&self) -> u64 {
        self.source.file.header.distinct
    }

    fn check(&self) -> bool {
        self.source.check()
    }

    fn verify(&self) -> Result<(), Error> {
        self.source.verify()
    }

    fn count(&self, key: u64) -> u64 {
        let file = &self.source.file;
        dispatch!(self.backend, |isa| file.count(file.finder(isa), key))
    }

    fn rank(&self, key: u64) -> u64 {
        let file = &self.source.file;
        dispatch!(self.backend, |isa| file.rank(file.finder(isa), key))
    }

    fn select(&self, rank: u64) -> Option<u64> {
        let file = &self.source.file;
        dispatch!(self.backend, |isa| Some(file.select(file.finder(isa), rank)?.key(isa)))
    }

    fn floor(&self, key: u64) -> Option<u64> {
        let file = &self.source.file;
        dispatch!(self.backend, |isa| Some(file.floor(file.finder(isa), key)?.0))
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        let file = &self.source.file;
        dispatch!(self.backend, |isa| Some(file.ceiling(file.finder(isa), key)?.0))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        self.source.file.select_absent(rank)
    }

    fn answer(&self, query: Query, batch: Batch<'_>) {
        self.source.file.answer(query, batch)
    }

    fn slice(&self, rank: u64, out: &[Out<u64>]) -> usize {
        self.source.file.slice(rank, out)
    }

    fn key_counts(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        self.source.file.key_counts(rank, out)
    }

    fn words(&self, start: u64, out: &mut [BitmapWord]) -> usize {
        self.source.file.words(start, out)
    }

    fn seek(&self, key: u64) -> Option<(KeyCount, u64)> {
        self.source.file.seek(key).map(|(key_count, rank, _)| (key_count, rank))
    }

    fn entries_ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        self.source.file.entries_ending_at(rank, most)
    }
}

impl TreeQueries<KeyValue> for View {
    fn len(&self) -> u64 {
        SetQueries::len(self)
    }

    fn check(&self) -> bool {
        self.source.check()
    }

    fn verify(&self) -> Result<(), Error> {
        self.source.verify()
    }

    fn rank(&self, key: u64) -> u64 {
        SetQueries::rank(self, key)
    }

    fn seek(&self, key: u64) -> Option<(KeyValue, u64)> {
        let (KeyCount { key, .. }, rank, position) = self.source.file.seek(key)?;
        Some((KeyValue { key, value: position.value() }, rank))
    }

    fn select(&self, rank: u64) -> Option<KeyValue> {
        let position = self.source.file.select(self.source.file.finder(Portable), rank)?;
        Some(KeyValue { key: position.key(Portable), value: position.value() })
    }

    fn slice(&self, rank: u64, out: &[Out<KeyValue>]) -> usize {
        self.source.file.entries(rank, out)
    }
}

impl MapQueries for View {
    fn get(&self, key: u64) -> Option<u64> {
        MapQueries::floor(self, key).filter(|entry| entry.key == key).map(|entry| entry.value)
    }

    fn get_each(&self, batch: Batch<'_>) {
        let file = &self.source.file;
        let blocks = file.find_each(By::Key, 0, batch.values);
        batch.answer_each(|q, key| {
            let (found, position) = file.floor(|_, _| file.block(blocks[q]), key)?;
            (found == key).then(|| position.value())
        })
    }

    fn floor(&self, key: u64) -> Option<KeyValue> {
        let (key, position) = self.source.file.floor(self.source.file.finder(Portable), key)?;
        Some(KeyValue { key, value: position.value() })
    }

    fn ceiling(&self, key: u64) -> Option<KeyValue> {
        TreeQueries::seek(self, key).map(|(entry, _)| entry)
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        self.source.file.select_absent(rank)
    }
}
