//! Operations on an array of keys, which may be in any order and may repeat.

use super::in_place::UPDATE_COST;
use super::{MIN_REBUILT, RawSet};
use crate::btree::{BATCH, InsertError, update_each};
use crate::stream::{AscendingKeys, KeyCount, Merge, SetOp, Stream, key_counts_of, words_of};
use crate::sys::memory::OutOfMemory;

/// Fewer keys than this are faster to append one by one.
const MIN_APPENDED: usize = 12;

impl RawSet {
    /// Inserts one copy of each of `keys`. After an error, the set has all its old keys and perhaps
    /// some of the new.
    pub(crate) fn insert_many(&mut self, keys: &[u64]) -> Result<(), InsertError> {
        let rest = self.try_append(keys)?;
        let is_large =
            rest.len() >= MIN_REBUILT && rest.len() as u64 >= self.distinct() / UPDATE_COST;
        // A rebuild needs memory for two sets. If it fails, single inserts may still succeed.
        if is_large && self.rebuild_with(rest).is_ok() {
            return Ok(());
        }
        update_each(
            self,
            rest,
            |set, ahead| set.prefetch_paths(ahead),
            |set, key| set.insert(key).map(drop),
        )
    }

    /// If `keys` are sorted, appends those that are greater than the set's own to its tree. Returns
    /// the keys that are left.
    fn try_append<'a>(&mut self, keys: &'a [u64]) -> Result<&'a [u64], OutOfMemory> {
        if keys.len() < MIN_APPENDED {
            return Ok(keys);
        }
        let max = self.floor(u64::MAX);
        let (rest, above) = keys.split_at(keys.partition_point(|&key| Some(key) <= max));
        Ok(if above.len() >= MIN_APPENDED && self.append(above)? { rest } else { keys })
    }

    /// Removes one copy of each of `keys`. After an error, each key has its old or its new number
    /// of copies.
    pub(crate) fn remove_many(
        &mut self,
        mut keys: impl Iterator<Item = u64>,
    ) -> Result<(), OutOfMemory> {
        if self.is_multi() && self.has_snapshots() {
            let mut all =
                self.config().allocator.vec(keys.size_hint().1.expect("they are a slice"))?;
            all.extend(keys);
            return self.remove_repeats_together(&mut all);
        }
        let chunk = &mut [0; BATCH];
        while let len @ 1.. = chunk.iter_mut().zip(&mut keys).map(|(slot, key)| *slot = key).count()
        {
            self.remove_each(&chunk[..len])?;
        }
        Ok(())
    }

    fn remove_each(&mut self, keys: &[u64]) -> Result<(), OutOfMemory> {
        update_each(
            self,
            keys,
            |set, ahead| set.prefetch_paths(ahead),
            |set, key| set.remove(key).map(drop),
        )
    }

    /// Removes all the listed copies of a key in one step, which either fails or succeeds.
    fn remove_repeats_together(&mut self, keys: &mut [u64]) -> Result<(), OutOfMemory> {
        keys.sort_unstable();
        key_counts_of(keys).try_for_each(|KeyCount { key, copies }| {
            match copies.min(self.count(key)) {
                0 => Ok(()),
                copies => self.remove_key_count(KeyCount { key, copies }),
            }
        })
    }

    /// Replaces the set with a bulk load of its own keys and `keys`.
    fn rebuild_with(&mut self, keys: &[u64]) -> Result<(), InsertError> {
        let config = self.config();
        let built = match self.try_build_from_ascending(keys)? {
            Some(built) => built,
            None if keys.is_sorted() => self.merge_sorted(keys)?,
            None => {
                let mut sorted = config.allocator.vec(keys.len())?;
                sorted.extend_from_slice(keys);
                sorted.sort_unstable();
                self.try_build_from_ascending(&sorted)?
                    .map_or_else(|| self.merge_sorted(&sorted), Ok)?
            }
        };
        self.replace_keys(built);
        Ok(())
    }

    /// Bulk loads `keys` if the set is empty and they strictly ascend, and otherwise returns
    /// `None`. It checks their order as it goes, which saves a pass over them.
    fn try_build_from_ascending(&self, keys: &[u64]) -> Result<Option<RawSet>, InsertError> {
        if self.len() > 0 {
            return Ok(None);
        }
        let mut rest = AscendingKeys(keys);
        let built = self.build_with_same_config(Stream::KeyCounts(&mut rest))?;
        Ok(rest.0.is_empty().then_some(built))
    }

    /// Builds a new set from this one's keys and the sorted `keys`.
    #[inline(never)]
    fn merge_sorted(&self, keys: &[u64]) -> Result<RawSet, InsertError> {
        let old = self.reader(0);
        if self.is_dense() {
            self.build_with_same_config(Stream::Words(&mut Merge::new(
                old,
                SetOp::Union,
                words_of(keys),
            )))
        } else if self.is_multi() {
            self.build_with_same_config(Stream::KeyCounts(&mut Merge::new(
                old,
                SetOp::Sum,
                key_counts_of(keys),
            )))
        } else {
            let new = key_counts_of(keys).map(|key_count| KeyCount::one(key_count.key));
            self.build_with_same_config(Stream::KeyCounts(&mut Merge::new(old, SetOp::Union, new)))
        }
    }
}
