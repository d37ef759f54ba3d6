//! The untyped map: keys and values, in an array or a tree.

use super::config::ContainerConfig;
use super::dyn_tree::{DynMapTree, box_map_tree, entries_of};
use super::map_storage::MapStorage;
use super::sharing::{Shareable, Sharing, new_sharing};
use super::versioned::Versioned;
use crate::btree::{Batch, End, InsertError, OrphanedBytes, update_each};
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::KeyValue;
use crate::stream::{Buffer, Source};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, OutOfMemory};

/// A map from `u64` to `u64`. The C type `fs_map` is this struct.
pub(crate) struct RawMap {
    pub(crate) storage: Versioned<MapStorage<KeyValue>>,
    sharing: Sharing,
    config: ContainerConfig,
}

#[allow(unsafe_code)]
// SAFETY: no method changes the allocator, and no other module overwrites a boxed map.
unsafe impl HasAllocator for RawMap {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl RawMap {
    pub(crate) fn new(config: ContainerConfig) -> Result<Boxed<Self>, OutOfMemory> {
        Boxed::new(Self { storage: Versioned::new(MapStorage::default()), sharing: None, config })
    }

    /// Builds a map from entries whose keys ascend. If it needs a tree, the nodes are full.
    pub(crate) fn build(
        config: ContainerConfig,
        source: &mut dyn Source<KeyValue>,
    ) -> Result<Boxed<Self>, InsertError> {
        let mut map = Self::new(config)?;
        *map.storage = MapStorage::build(&config, source)?;
        Ok(map)
    }

    /// A read-only map whose queries `storage` answers.
    pub(crate) fn view(
        config: ContainerConfig,
        storage: impl DynMapTree + 'static,
    ) -> Result<Boxed<Self>, OutOfMemory> {
        let storage = Versioned::constant(MapStorage::Tree(box_map_tree(storage)?));
        Boxed::new(Self { storage, sharing: Some(new_sharing(config.allocator)?), config })
    }

    pub(crate) fn try_clone(&self) -> Result<Boxed<Self>, Error> {
        self.storage.verify()?;
        Ok(Self::build(self.config, &mut entries_of(&**self.storage))?)
    }

    pub(crate) fn config(&self) -> ContainerConfig {
        self.config
    }

    pub(crate) fn set_label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    #[inline]
    pub(crate) fn len(&self) -> u64 {
        self.storage.len()
    }

    /// The entries, in ascending order of their keys.
    #[inline(always)]
    pub(crate) fn entries(&self) -> Buffer<KeyValue, impl Source<KeyValue>> {
        Buffer::new(entries_of(&**self.storage))
    }

    /// Answers a batch of keys with their values.
    #[inline]
    pub(crate) fn get_each(&self, batch: Batch<'_>) {
        self.storage.get_each(batch)
    }

    /// Sets the value of `key`, and returns the old value.
    #[inline]
    pub(crate) fn put(&mut self, key: u64, value: u64) -> Result<Option<u64>, InsertError> {
        if !self.prepare_update(Some(key), move |map| map.storage.get(key) != Some(value))? {
            return Ok(Some(value));
        }
        self.storage.put(&self.config, KeyValue { key, value })
    }

    /// Puts each of `keys` with the next of `values`, in order, until one fails.
    pub(crate) fn put_many(
        &mut self,
        keys: &[u64],
        mut values: impl Iterator<Item = u64>,
    ) -> Result<(), InsertError> {
        if self.len() == 0 && keys.is_sorted_by(|a, b| a < b) {
            let entry = |(&key, value)| KeyValue { key, value };
            *self.storage =
                MapStorage::build(&self.config, &mut keys.iter().zip(values).map(entry))?;
            return Ok(());
        }
        update_each(
            self,
            keys,
            |map, ahead| map.storage.prefetch_paths(ahead),
            |map, key| map.put(key, values.next().expect("each key has a value")).map(drop),
        )
    }

    /// Removes the entry at `end`.
    #[inline]
    pub(crate) fn pop(&mut self, end: End) -> Result<Option<KeyValue>, OutOfMemory> {
        self.prepare_update(None, |map| map.len() > 0)?;
        Ok(self.storage.pop(end))
    }

    /// Removes `key`, and returns its value.
    #[inline]
    pub(crate) fn remove(&mut self, key: u64) -> Result<Option<u64>, OutOfMemory> {
        self.prepare_update(Some(key), move |map| map.storage.get(key).is_some())?;
        Ok(self.storage.take(key, |_| ()))
    }

    /// Removes the keys in `lo..=hi`, and returns their number.
    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> Result<u64, OutOfMemory> {
        self.reclaim();
        self.storage.remove_range(lo, hi)
    }

    /// Exchanges the entries of two maps that have the same configuration, and whose trees share no
    /// nodes.
    pub(crate) fn swap_entries(&mut self, other: &mut Self) {
        std::mem::swap(&mut *self.storage, &mut *other.storage);
    }

    pub(crate) fn clear(&mut self) {
        *self.storage = MapStorage::default();
        self.reclaim();
    }

    pub(crate) fn check(&self) -> bool {
        self.storage.check()
    }
}

impl Shareable for RawMap {
    #[inline(always)]
    fn sharing(&self) -> &Sharing {
        &self.sharing
    }

    fn sharing_mut(&mut self) -> &mut Sharing {
        &mut self.sharing
    }

    #[inline(always)]
    fn is_constant(&self) -> bool {
        self.storage.is_constant()
    }

    fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + self.storage.allocated_bytes()
    }

    fn share_trees(&mut self, orphaned_bytes: &OrphanedBytes) -> Result<Self, Error> {
        let storage =
            Versioned::constant(self.storage.snapshot(self.config.allocator, orphaned_bytes)?);
        Ok(Self { storage, sharing: Some(orphaned_bytes.clone()), config: self.config })
    }

    fn reclaim_trees(&mut self) {
        self.storage.reclaim();
    }

    fn reserve_trees(&mut self, key: Option<u64>) -> Result<(), OutOfMemory> {
        self.storage.reserve(key)
    }
}
