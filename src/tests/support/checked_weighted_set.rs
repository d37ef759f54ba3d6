//! A multiset whose calls are checked against a sorted vector of key counts.

use crate::btree::MAX_LEN;
use crate::leaf::weight;
use crate::stream::KeyCount;
use crate::{Error, Set};

/// A multiset in step with a sorted vector of runs.
pub(crate) struct Weighted {
    pub(crate) set: Set,
    pub(crate) runs: Vec<KeyCount>,
}

impl Weighted {
    /// Adds or removes copies, and asks about the key.
    pub(crate) fn change(&mut self, key: u64, copies: u64, adds: bool) {
        let (set, runs) = (&mut self.set, &mut self.runs);
        let i = runs.partition_point(|run| run.key < key);
        let old = runs.get(i).filter(|run| run.key == key).map_or(0, |run| run.copies);
        let new = if !adds {
            assert_eq!(set.remove_copies(key, copies).unwrap(), old.min(copies));
            old.saturating_sub(copies)
        } else if copies > MAX_LEN - weight(runs) {
            assert!(matches!(set.insert_copies(key, copies), Err(Error::Limit)));
            old
        } else {
            set.insert_copies(key, copies).unwrap();
            old + copies
        };
        runs.splice(
            i..i + usize::from(old > 0),
            (new > 0).then_some(KeyCount { key, copies: new }),
        );

        let rank = weight(&runs[..i]);
        assert_eq!((set.rank(key), set.count(key)), (rank, new));
        assert_eq!((set.len(), set.distinct()), (weight(runs), runs.len() as u64));
        assert!(new == 0 || [rank, rank + new - 1].iter().all(|&r| set.select(r) == Some(key)));
    }

    pub(crate) fn audit(&self) {
        assert!(self.set.check());
        assert!(self.set.counts(..).eq(self.runs.iter().map(|run| (run.key, run.copies))));
    }
}
