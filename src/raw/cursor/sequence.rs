//! Each container as a sorted sequence of entries, which is all that a cursor knows of it.

use crate::leaf::{Entry, KeyValue, Standing};
use crate::raw::board::RawBoard;
use crate::raw::map::RawMap;
use crate::raw::set::RawSet;
use crate::stream::{BUFFER_LEN, KeyCount};
use crate::sys::memory::Out;

/// A container, seen as entries `E` in ascending order. An entry takes up one rank for each of its
/// copies, and *its* rank is the first of those.
pub(crate) trait Sequence<E: Entry> {
    /// How many entries a scan reads ahead at first.
    const FIRST_READ: usize = 16;
    /// The most entries that one [`read`](Self::read) may ask for.
    const MAX_READ: usize = usize::MAX;

    /// The number of ranks.
    fn rank_count(&self) -> u64;

    /// A number that every change to the container raises.
    fn version(&self) -> u64;

    /// The first entry whose key is at least `key`, and its rank.
    fn first_at_least(&self, key: E::Key) -> Option<(E, u64)>;

    /// The entry that holds `rank`, and its rank.
    fn holder_of(&self, rank: u64) -> Option<(E, u64)>;

    /// Copies entries until `out` is full or they end, and returns their number. `rank` is that of
    /// the first.
    fn read(&self, rank: u64, out: &mut [E]) -> usize;

    /// Finds from 1 to `most` entries that end with the one that holds `rank`, which must exist.
    /// Returns the rank of the first, and their number.
    fn ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        ranks_ending_at(rank, most)
    }
}

/// [`Sequence::ending_at`], where each entry has one copy.
fn ranks_ending_at(rank: u64, most: usize) -> (u64, usize) {
    let before = rank.min(most as u64 - 1);
    (rank - before, before as usize + 1)
}

/// The keys of a set. Each copy in a multiset is an entry of its own, so only a plain set's keys
/// are distinct, as a [`Cursor`](super::Cursor) needs.
impl Sequence<u64> for RawSet {
    #[inline]
    fn rank_count(&self) -> u64 {
        self.len()
    }

    #[inline(always)]
    fn version(&self) -> u64 {
        self.version()
    }

    #[inline]
    fn first_at_least(&self, key: u64) -> Option<(u64, u64)> {
        self.seek(key).map(|(entry, rank)| (entry.key, rank))
    }

    #[inline]
    fn holder_of(&self, rank: u64) -> Option<(u64, u64)> {
        Some((self.select(rank)?, rank))
    }

    fn read(&self, rank: u64, out: &mut [u64]) -> usize {
        self.slice(rank, Out::from_slice(out))
    }
}

/// The distinct keys of a set or a multiset, each with its copies.
impl Sequence<KeyCount> for RawSet {
    /// Counts take longer to decode than keys.
    const FIRST_READ: usize = 4;
    const MAX_READ: usize = BUFFER_LEN;

    fn rank_count(&self) -> u64 {
        self.len()
    }

    #[inline(always)]
    fn version(&self) -> u64 {
        self.version()
    }

    fn first_at_least(&self, key: u64) -> Option<(KeyCount, u64)> {
        self.seek(key)
    }

    fn holder_of(&self, rank: u64) -> Option<(KeyCount, u64)> {
        self.seek(self.select(rank)?)
    }

    fn read(&self, rank: u64, out: &mut [KeyCount]) -> usize {
        self.key_counts(rank, out)
    }

    fn ending_at(&self, rank: u64, most: usize) -> (u64, usize) {
        if self.is_multi() {
            self.entries_ending_at(rank, most)
        } else {
            ranks_ending_at(rank, most)
        }
    }
}

/// Implements [`Sequence`] for a container whose field `$storage` holds its entries in order.
macro_rules! impl_for_storage {
    ($container:ty, $storage:ident, $entry:ty) => {
        impl Sequence<$entry> for $container {
            #[inline]
            fn rank_count(&self) -> u64 {
                self.$storage.len()
            }

            #[inline(always)]
            fn version(&self) -> u64 {
                self.$storage.version()
            }

            #[inline]
            fn first_at_least(&self, key: <$entry as Entry>::Key) -> Option<($entry, u64)> {
                self.$storage.seek(key)
            }

            #[inline]
            fn holder_of(&self, rank: u64) -> Option<($entry, u64)> {
                Some((self.$storage.select(rank)?, rank))
            }

            fn read(&self, rank: u64, out: &mut [$entry]) -> usize {
                self.$storage.slice(rank, Out::from_slice(out))
            }
        }
    };
}

impl_for_storage!(RawMap, storage, KeyValue);
impl_for_storage!(RawBoard, by_score, Standing);
