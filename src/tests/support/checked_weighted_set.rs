//! A multiset whose calls are checked against a sorted vector of key counts.

use crate::btree::MAX_LEN;
use crate::leaf::weight;
use crate::stream::KeyCount;
use crate::{Error, Set};

/// Unlike `CheckedSet`, this model stores each key once, so a key can have any number of copies.
pub(crate) struct CheckedWeightedSet {
    pub(crate) set: Set,
    pub(crate) key_counts: Vec<KeyCount>,
}

impl CheckedWeightedSet {
    /// Inserts or removes `copies` of `key`, and then checks the queries about that key.
    pub(crate) fn update(&mut self, key: u64, copies: u64, is_insert: bool) {
        let (set, key_counts) = (&mut self.set, &mut self.key_counts);
        let i = key_counts.partition_point(|key_count| key_count.key < key);
        let old = key_counts
            .get(i)
            .filter(|key_count| key_count.key == key)
            .map_or(0, |key_count| key_count.copies);
        let new = if !is_insert {
            assert_eq!(set.remove_copies(key, copies).unwrap(), old.min(copies));
            old.saturating_sub(copies)
        } else if copies > MAX_LEN - weight(key_counts) {
            assert!(matches!(set.insert_copies(key, copies), Err(Error::Limit)));
            old
        } else {
            set.insert_copies(key, copies).unwrap();
            old + copies
        };
        key_counts.splice(
            i..i + usize::from(old > 0),
            (new > 0).then_some(KeyCount { key, copies: new }),
        );

        let rank = weight(&key_counts[..i]);
        assert_eq!((set.rank(key), set.count(key)), (rank, new));
        assert_eq!((set.len(), set.distinct()), (weight(key_counts), key_counts.len() as u64));
        assert!(new == 0 || [rank, rank + new - 1].iter().all(|&r| set.select(r) == Some(key)));
    }

    pub(crate) fn check_all(&self) {
        assert!(self.set.check());
        assert!(
            self.set
                .counts(..)
                .eq(self.key_counts.iter().map(|key_count| (key_count.key, key_count.copies)))
        );
    }
}
