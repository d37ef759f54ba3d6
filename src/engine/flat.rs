//! A few keys, which need no tree: a sorted array, where a copy is a key again.

use super::queries::{Queries, RUNS};
use crate::leaf::Run;
use crate::memory::Slot;
use crate::tree::{Query, answer_each};

/// Up to `N` keys, padded with `u64::MAX`. Its loops run to `N`, so that no branch depends on a key.
#[derive(Clone, Copy)]
pub(super) struct Flat<const N: usize> {
    keys: [u64; N],
    len: u8,
    multi: bool,
}

impl<const N: usize> Flat<N> {
    pub(super) fn new(multi: bool) -> Self {
        Self { keys: [u64::MAX; N], len: 0, multi }
    }

    /// The keys that `slice` writes and counts, which must fit.
    pub(super) fn filled(multi: bool, slice: impl FnOnce(&[Slot<u64>]) -> usize) -> Self {
        let mut flat = Self::new(multi);
        flat.len = slice(Slot::over(&mut flat.keys)) as u8;
        flat
    }

    fn keys(&self) -> &[u64] {
        &self.keys[..usize::from(self.len).min(N)]
    }

    pub(super) fn all_runs(&self) -> impl Iterator<Item = Run> {
        runs_of(self.keys())
    }

    /// Whether the key was added, or nothing if there is no room for it.
    #[inline]
    pub(super) fn insert(&mut self, key: u64) -> Option<bool> {
        if !self.multi && self.has(key) {
            return Some(false);
        }
        if usize::from(self.len) == N {
            return None;
        }
        let mut carried = key;
        for held in &mut self.keys {
            (*held, carried) = (carried.min(*held), carried.max(*held));
        }
        self.len += 1;
        Some(true)
    }

    #[inline(never)]
    pub(super) fn remove(&mut self, key: u64) -> bool {
        if !self.has(key) {
            return false;
        }
        for i in 0..N - 1 {
            let (held, next) = (self.keys[i], self.keys[i + 1]);
            self.keys[i] = std::hint::select_unpredictable(held < key, held, next);
        }
        (self.keys[N - 1], self.len) = (u64::MAX, self.len - 1);
        true
    }

    pub(super) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let old = *self;
        let doomed = old.keys().iter().filter(|key| (lo..=hi).contains(key));
        doomed.map(|&key| u64::from(self.remove(key))).sum()
    }

    #[inline]
    fn has(&self, key: u64) -> bool {
        self.ceiling(key) == Some(key)
    }

    /// How many keys are at most `key`.
    fn up_to(&self, key: u64) -> u64 {
        key.checked_add(1).map_or(self.len(), |next| self.rank(next))
    }

    fn tail(&self, rank: u64) -> &[u64] {
        &self.keys()[rank.min(self.len()) as usize..]
    }
}

fn runs_of(keys: &[u64]) -> impl Iterator<Item = Run> {
    keys.chunk_by(u64::eq).map(|equal| Run { key: equal[0], copies: equal.len() as u64 })
}

impl<const N: usize> Queries for Flat<N> {
    fn len(&self) -> u64 {
        self.len.into()
    }

    fn check(&self) -> bool {
        self.keys.is_sorted()
            && self
                .keys
                .get(self.len.into()..)
                .is_some_and(|rest| rest.iter().all(|&pad| pad == u64::MAX))
            && (self.multi || self.all_runs().all(|run| run.copies == 1))
    }

    fn count(&self, key: u64) -> u64 {
        self.up_to(key) - self.rank(key)
    }

    fn rank(&self, key: u64) -> u64 {
        self.keys.iter().map(|&held| u64::from(held < key)).sum()
    }

    fn select(&self, rank: u64) -> Option<u64> {
        self.tail(rank).first().copied()
    }

    fn floor(&self, key: u64) -> Option<u64> {
        self.select(self.up_to(key).checked_sub(1)?)
    }

    fn ceiling(&self, key: u64) -> Option<u64> {
        self.select(self.rank(key))
    }

    fn select_absent(&self, rank: u64) -> Option<u64> {
        // Each key up to the answer so far pushes it one further.
        self.keys().iter().try_fold(rank, |value, &key| value.checked_add((key <= value).into()))
    }

    fn answer(&self, query: Query, values: &mut [u64]) -> u64 {
        answer_each(values, |_, x| match query {
            Query::Contains => self.has(x).then_some(x),
            Query::Rank => Some(self.rank(x)),
            Query::Select => self.select(x),
            Query::Pred => self.floor(x.checked_sub(1)?),
            Query::Succ => self.ceiling(x),
        })
    }

    fn slice(&self, rank: u64, out: &[Slot<u64>]) -> usize {
        out.iter().zip(self.tail(rank)).map(|(slot, &key)| slot.set(key)).count()
    }

    fn runs(&self, rank: u64, out: &mut [Run; RUNS]) -> usize {
        out.iter_mut().zip(runs_of(self.tail(rank))).map(|(slot, run)| *slot = run).count()
    }
}
