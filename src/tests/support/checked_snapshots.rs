//! Snapshots, each with a plain copy of what its container held when it was taken.

use crate::{Board, Error, Map, Set, Snapshot};

/// One interface to `Set`, `Map` and `Board`.
pub(crate) trait HasSnapshots: Sized + Send + Sync {
    fn take_snapshot(&mut self) -> Result<Snapshot<Self>, Error>;
    /// Each key with its copies or its value, or each member with its score, in order of rank.
    fn contents(&self) -> Vec<(u64, u64)>;
    fn is_intact(&self) -> bool;
    fn heap_bytes(&self) -> usize;
}

macro_rules! impl_has_snapshots {
    ($($type:ty: $iterate:ident($($argument:expr)?)),*) => {$(
        impl HasSnapshots for $type {
            fn take_snapshot(&mut self) -> Result<Snapshot<Self>, Error> {
                self.snapshot()
            }

            fn contents(&self) -> Vec<(u64, u64)> {
                self.$iterate($($argument)?).collect()
            }

            fn is_intact(&self) -> bool {
                self.check()
            }

            fn heap_bytes(&self) -> usize {
                self.memory_usage()
            }
        }
    )*};
}

impl_has_snapshots!(Set: counts(..), Map: iter(), Board: iter());

struct Recorded<T> {
    snapshot: Snapshot<T>,
    contents: Vec<(u64, u64)>,
}

impl<T: HasSnapshots> Recorded<T> {
    fn check(&self) {
        assert!(self.snapshot.is_intact() && self.snapshot.contents() == self.contents);
        assert!(self.snapshot.heap_bytes() < 1280, "a snapshot counts its handle and arrays");
    }
}

/// The live snapshots, oldest first.
pub(crate) struct CheckedSnapshots<T>(Vec<Recorded<T>>);

impl<T: HasSnapshots> CheckedSnapshots<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn take(&mut self, container: &mut T) {
        let contents = container.contents();
        self.0.push(Recorded { snapshot: container.take_snapshot().unwrap(), contents });
    }

    /// Checks and releases the snapshot at `index`, modulo their number. Returns whether there was
    /// one.
    pub(crate) fn release(&mut self, index: usize) -> bool {
        index.checked_rem(self.0.len()).map(|index| self.0.remove(index).check()).is_some()
    }

    pub(crate) fn check(&self) {
        self.0.iter().for_each(Recorded::check);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|recorded| &*recorded.snapshot)
    }
}
