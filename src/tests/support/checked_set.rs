//! A plain set or a multiset whose calls are checked against a sorted vector.

use std::collections::BTreeMap;

use crate::{Error, Set};

pub(crate) struct CheckedSet {
    pub(crate) set: Set,
    /// The keys in ascending order, with one element for each copy.
    pub(crate) model: Vec<u64>,
    multi: bool,
}

impl CheckedSet {
    /// `set` must be empty, and `multi` says whether it is a multiset.
    pub(crate) fn new(set: Set, multi: bool) -> Self {
        Self { set, model: Vec::new(), multi }
    }

    fn rank(&self, key: u64) -> usize {
        self.model.partition_point(|&other| other < key)
    }

    fn rank_after(&self, key: u64) -> usize {
        self.model.partition_point(|&other| other <= key)
    }

    pub(crate) fn insert(&mut self, key: u64) {
        let adds = self.multi || self.rank(key) == self.rank_after(key);
        assert_eq!(self.set.insert(key), adds, "insert {key}");
        if adds {
            self.model.insert(self.rank(key), key);
        }
    }

    pub(crate) fn remove(&mut self, key: u64) {
        let found = self.model.binary_search(&key).map(|i| self.model.remove(i));
        assert_eq!(self.set.remove(key), found.is_ok(), "remove {key}");
    }

    /// Pops the last key if `is_last`, and otherwise the first.
    pub(crate) fn pop(&mut self, is_last: bool) {
        let index = self.model.len().checked_sub(1).map(|last| if is_last { last } else { 0 });
        let popped = if is_last { self.set.pop_last() } else { self.set.pop_first() };
        assert_eq!(popped, index.map(|index| self.model.remove(index)));
    }

    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) {
        let before = self.model.len();
        self.model.retain(|key| !(lo..=hi).contains(key));
        assert_eq!(self.set.remove_range(lo..=hi), (before - self.model.len()) as u64);
    }

    /// Adds `keys` to the model only, and returns how much its length grew.
    fn add_to_model(&mut self, keys: impl IntoIterator<Item = u64>) -> u64 {
        let before = self.model.len();
        self.model.extend(keys);
        self.model.sort();
        if !self.multi {
            self.model.dedup();
        }
        (self.model.len() - before) as u64
    }

    pub(crate) fn insert_many(&mut self, keys: &[u64]) {
        assert_eq!(self.set.insert_many(keys).unwrap(), self.add_to_model(keys.iter().copied()));
    }

    /// Inserts the range `lo..=lo + len` into a plain set, or `len` copies of `lo` into a multiset.
    pub(crate) fn insert_range_or_copies(&mut self, lo: u64, len: u64) {
        if self.multi {
            self.set.insert_copies(lo, len).unwrap();
            self.add_to_model((0..len).map(|_| lo));
        } else {
            let range = lo..=lo.saturating_add(len);
            assert_eq!(self.set.insert_range(range.clone()).unwrap(), self.add_to_model(range));
        }
    }

    pub(crate) fn remove_many(&mut self, keys: &[u64]) {
        let found = keys
            .iter()
            .filter(|key| self.model.binary_search(key).map(|i| self.model.remove(i)).is_ok());
        assert_eq!(found.count() as u64, self.set.remove_many(keys));
    }

    pub(crate) fn remove_copies(&mut self, key: u64, copies: u64) {
        if !self.multi {
            return assert!(matches!(self.set.remove_copies(key, copies), Err(Error::Unsupported)));
        }
        let equal = self.rank(key)..self.rank_after(key);
        let removed = copies.min(equal.len() as u64);
        self.model.drain(equal.start..equal.start + removed as usize);
        assert_eq!(self.set.remove_copies(key, copies).unwrap(), removed);
    }

    /// Combines the set in place with a set of `keys`. An `op` of 0 to 3 selects union,
    /// intersection, difference or symmetric difference.
    pub(crate) fn combine(&mut self, op: usize, keys: &[u64]) {
        type Change = fn(&mut Set, &Set) -> Result<(), Error>;
        let changes: [Change; 4] =
            [Set::union_with, Set::intersect_with, Set::subtract, Set::symmetric_difference_with];
        let result_copies = [u64::max, u64::min, u64::saturating_sub, u64::abs_diff][op];

        let mut other = self.set.options().create().unwrap();
        other.extend(keys);
        let mut copies = BTreeMap::<u64, (u64, u64)>::new();
        self.model.iter().for_each(|&key| copies.entry(key).or_default().0 += 1);
        other.iter().for_each(|key| copies.entry(key).or_default().1 += 1);
        assert_eq!(other.is_subset(&self.set), copies.values().all(|(a, b)| a >= b));
        assert_eq!(other.is_disjoint(&self.set), copies.values().all(|(a, b)| a * b == 0));

        changes[op](&mut self.set, &other).unwrap();
        self.model = copies
            .iter()
            .flat_map(|(&key, &(a, b))| vec![key; result_copies(a, b) as usize])
            .collect();
    }

    /// Serializes and deserializes the set, asserts that the copy equals it, and returns the copy.
    pub(crate) fn round_trip(&self) -> Set {
        let mut bytes = vec![0; self.set.serialized_size()];
        assert_eq!(self.set.serialize(&mut bytes).unwrap(), bytes.len());
        assert!(bytes.len() <= self.set.memory_usage());
        let loaded = Set::deserialize(&bytes).unwrap();
        assert_eq!(loaded, self.set);
        loaded
    }

    pub(crate) fn query(&self, key: u64) {
        let (set, at) = (&self.set, |rank: usize| self.model.get(rank).copied());
        let (rank, after) = (self.rank(key), self.rank_after(key));
        assert_eq!((set.rank(key), set.count(key)), (rank as u64, (after - rank) as u64), "{key}");
        assert_eq!(
            (set.pred(key), set.floor(key)),
            (at(rank.wrapping_sub(1)), at(after.wrapping_sub(1)))
        );
        assert_eq!((set.succ(key), set.higher(key)), (at(rank), at(after)), "{key}");
        assert_eq!(set.select(rank as u64), at(rank));
    }

    pub(crate) fn query_absent(&self, key: u64) {
        if self.multi {
            return assert!(matches!(self.set.next_absent(key), Err(Error::Unsupported)));
        }
        let taken = self.model[self.rank(key)..].iter().zip(0..).take_while(|&(k, i)| k - i == key);
        assert_eq!(self.set.next_absent(key).unwrap(), key.checked_add(taken.count() as u64));
        let skip = |value: u64, &present: &u64| value.checked_add(u64::from(present <= value));
        assert_eq!(self.set.select_absent(key).unwrap(), self.model.iter().try_fold(key, skip));
    }

    /// Checks that each batch query gives the same answers as its single-key version.
    pub(crate) fn query_batches(&self, keys: &[u64]) {
        let (set, n) = (&self.set, keys.len());
        let (mut found, mut ranks, mut out) = (vec![false; n], vec![0; n], vec![None; n]);
        set.contains_many(keys, &mut found);
        assert!(keys.iter().map(|&key| set.contains(key)).eq(found));
        set.pred_many(keys, &mut out);
        assert!(keys.iter().map(|&key| set.pred(key)).eq(out.clone()));
        set.succ_many(keys, &mut out);
        assert!(keys.iter().map(|&key| set.succ(key)).eq(out.clone()));
        set.rank_many(keys, &mut ranks);
        assert!(keys.iter().map(|&key| set.rank(key)).eq(ranks.clone()));
        ranks[0] = u64::MAX;
        set.select_many(&ranks, &mut out);
        assert!(ranks.iter().map(|&rank| set.select(rank)).eq(out));
    }

    /// Checks the counts and iterators over `lo..=hi`, and a `slice` of `len` keys that starts at
    /// `lo`.
    pub(crate) fn query_range(&self, lo: u64, hi: u64, len: usize) {
        let inside = self.model.iter().copied().filter(|key| (lo..=hi).contains(key));
        assert_eq!(self.set.count_range(lo..=hi), inside.clone().count() as u64);
        assert!(self.set.range(lo..=hi).rev().eq(inside.rev()));
        let counts = || self.model.chunk_by(u64::eq).map(|equal| (equal[0], equal.len() as u64));
        assert!(self.set.counts(lo..=hi).eq(counts().filter(|(key, _)| (lo..=hi).contains(key))));
        let counts_inside = Vec::from_iter(counts().filter(|(key, _)| (lo..=hi).contains(key)));
        assert!(self.set.counts(lo..=hi).rev().eq(counts_inside.into_iter().rev()));
        let mut iter = self.set.counts(..);
        let mut from_both_ends: Vec<_> =
            (0..).map_while(|i| if i % 9 == 0 { iter.next_back() } else { iter.next() }).collect();
        from_both_ends.sort_unstable();
        assert!(counts().eq(from_both_ends));
        assert_eq!(self.set.distinct(), counts().count() as u64);

        let (start, mut out) = (self.rank(lo), vec![7; len]);
        let count = self.set.slice(start as u64, &mut out);
        assert_eq!(out[..count], self.model[start..self.model.len().min(start + out.len())]);
        assert!(out[count..].iter().all(|&untouched| untouched == 7));
    }
}
