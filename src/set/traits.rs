//! The standard traits.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Set;
use crate::error::or_panic;

impl Default for Set {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Set {
    fn clone(&self) -> Self {
        or_panic(self.try_clone())
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Sets are equal when they hold the same keys the same number of times, whatever their options.
impl PartialEq for Set {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.is_subset(other)
    }
}

impl Eq for Set {}

impl Hash for Set {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.runs().for_each(|run| (run.key, run.copies).hash(state));
    }
}

impl UnwindSafe for Set {}
impl RefUnwindSafe for Set {}

impl Extend<u64> for Set {
    /// Gathers keys into batches, each about as large as the set, so that they build in bulk
    /// while an endless stream of repeats takes little memory.
    fn extend<T: IntoIterator<Item = u64>>(&mut self, keys: T) {
        let (mut keys, mut batch) = (keys.into_iter(), Vec::new());
        loop {
            let size = self.distinct().clamp(1 << 20, 1 << 26) as usize;
            batch.clear();
            batch.extend(keys.by_ref().take(size));
            or_panic(self.insert_many(&batch));
            if batch.len() < size {
                return;
            }
        }
    }
}

impl<'a> Extend<&'a u64> for Set {
    fn extend<T: IntoIterator<Item = &'a u64>>(&mut self, keys: T) {
        self.extend(keys.into_iter().copied());
    }
}

impl FromIterator<u64> for Set {
    fn from_iter<T: IntoIterator<Item = u64>>(keys: T) -> Self {
        let mut set = Self::new();
        set.extend(keys);
        set
    }
}

impl<const N: usize> From<[u64; N]> for Set {
    fn from(keys: [u64; N]) -> Self {
        keys.into_iter().collect()
    }
}
