//! The untyped leaderboard: two trees that hold the same entries in different orders.

use std::ops::Range;

use super::config::ContainerConfig;
use super::dyn_tree::{DynMapTree, DynTree, entries_of, new_map_tree, new_score_tree};
use crate::btree::InsertError;
use crate::key_type::KeyType;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::stream::{Buffer, Source};
use crate::sys::memory::{Allocator, Boxed, HasAllocator, Out, OutOfMemory};

/// A board of `u64` members and scores. The C type `fs_board` is this struct.
pub(crate) struct RawBoard {
    /// Maps each member to its score.
    pub(crate) by_member: Boxed<dyn DynMapTree>,
    /// Holds the same entries in order of score and then of member, which gives them their ranks.
    pub(crate) by_score: Boxed<dyn DynTree<Standing>>,
    config: ContainerConfig,
}

#[allow(unsafe_code)]
// SAFETY: no method changes the allocator, and no other module overwrites a boxed board.
unsafe impl HasAllocator for RawBoard {
    fn allocator(&self) -> Allocator {
        self.config.allocator
    }
}

impl RawBoard {
    pub(crate) fn new(config: ContainerConfig) -> Result<Boxed<Self>, OutOfMemory> {
        let (by_score, by_member) = (new_score_tree(config)?, new_map_tree(config)?);
        Boxed::new(Self { by_member, by_score, config })
    }

    /// Builds a board of full nodes from (member, score) entries whose members ascend. Sorting them
    /// by score takes 16 bytes of scratch space for each.
    pub(crate) fn build(
        config: ContainerConfig,
        source: &mut dyn Source<KeyValue>,
    ) -> Result<Boxed<Self>, InsertError> {
        let mut board = Self::new(config)?;
        board.by_member.bulk_load(source)?;
        let mut keys = config.allocator.vec(board.len().try_into().map_err(|_| OutOfMemory)?)?;
        keys.extend(board.entries().map(|entry| Standing::of(entry).key()));
        keys.sort_unstable();
        board.by_score.bulk_load(&mut keys.iter().map(|&key| Standing::one(key)))?;
        Ok(board)
    }

    pub(crate) fn try_clone(&self) -> Result<Boxed<Self>, InsertError> {
        let mut copy = Self::new(self.config)?;
        copy.by_member.bulk_load(&mut entries_of(&*self.by_member))?;
        copy.by_score.bulk_load(&mut entries_of(&*self.by_score))?;
        Ok(copy)
    }

    pub(crate) fn config(&self) -> ContainerConfig {
        self.config
    }

    pub(crate) fn set_label(&mut self, key_type: KeyType) {
        self.config.key_type = key_type;
    }

    #[inline]
    pub(crate) fn len(&self) -> u64 {
        self.by_member.len()
    }

    /// The bytes that the board has allocated, this struct included.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.by_member.bytes() + self.by_score.bytes()
    }

    /// The (member, score) entries, in ascending order of their members.
    #[inline(always)]
    pub(crate) fn entries(&self) -> Buffer<KeyValue, impl Source<KeyValue>> {
        Buffer::new(entries_of(&*self.by_member))
    }

    /// The rank of `member`, if it is on the board.
    #[inline]
    pub(crate) fn rank(&self, member: u64) -> Option<u64> {
        let score = self.by_member.get(member)?;
        Some(self.by_score.rank(Standing { member, score }.key()))
    }

    /// The number of members whose score is less than `score`.
    #[inline]
    pub(crate) fn count_below(&self, score: u64) -> u64 {
        self.by_score.rank(Standing { member: 0, score }.key())
    }

    /// Sets the score of `member`, and returns the old score. After an error nothing has changed.
    ///
    /// `by_member` changes first, because that change can be undone without allocating. Each leaf
    /// of `by_score` is prefetched a step before it is needed, so that the cache misses overlap.
    pub(crate) fn put(&mut self, member: u64, score: u64) -> Result<Option<u64>, InsertError> {
        let entry = KeyValue { key: member, value: score };
        let standing = |score| Standing { member, score };
        self.by_score.prefetch_leaf(standing(score).key());
        let old = self.by_member.replace(entry);
        match old {
            Some(old) if old == score => return Ok(Some(old)),
            Some(old) => self.by_score.prefetch_leaf(standing(old).key()),
            None => _ = self.by_member.insert(entry)?,
        }
        if let Err(error) = self.by_score.insert(standing(score)) {
            match old {
                Some(value) => _ = self.by_member.replace(KeyValue { value, ..entry }),
                None => _ = self.by_member.remove(member),
            }
            return Err(error);
        }
        if let Some(old) = old {
            self.by_score.remove(standing(old).key());
        }
        Ok(old)
    }

    /// Removes `member`, and returns its score.
    #[inline]
    pub(crate) fn remove(&mut self, member: u64) -> Option<u64> {
        let score = self.by_member.get(member)?;
        let key = Standing { member, score }.key();
        self.by_score.prefetch_leaf(key);
        self.by_member.remove(member);
        self.by_score.remove(key);
        Some(score)
    }

    /// Removes the members whose scores are in `lo..=hi`, and returns their number.
    pub(crate) fn remove_range(&mut self, lo: u64, hi: u64) -> u64 {
        let end = hi.checked_add(1).map_or_else(|| self.len(), |next| self.count_below(next));
        self.remove_from_members(self.count_below(lo)..end);
        let (first, last) =
            (Standing { member: 0, score: lo }, Standing { member: u64::MAX, score: hi });
        self.by_score.remove_range(first.key(), last.key())
    }

    /// Removes the members that have these `ranks`, from `by_member` alone.
    fn remove_from_members(&mut self, ranks: Range<u64>) {
        let buffer = &mut [Standing::default(); 64];
        for rank in ranks.clone().step_by(buffer.len()) {
            let count = (ranks.end - rank).min(buffer.len() as u64) as usize;
            self.by_score.slice(rank, Out::from_slice(&mut buffer[..count]));
            buffer[..count].iter().for_each(|standing| _ = self.by_member.remove(standing.member));
        }
    }

    /// Exchanges the entries of two boards that have the same configuration.
    pub(crate) fn swap_entries(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.by_member, &mut other.by_member);
        std::mem::swap(&mut self.by_score, &mut other.by_score);
    }

    pub(crate) fn clear(&mut self) {
        self.by_member.clear();
        self.by_score.clear();
    }

    /// Whether both trees are valid, and hold the same entries.
    pub(crate) fn check(&self) -> bool {
        let agrees = |Standing { member, score }| self.by_member.get(member) == Some(score);
        self.by_member.check()
            && self.by_score.check()
            && self.by_score.len() == self.by_member.len()
            && Buffer::new(entries_of(&*self.by_score)).all(agrees)
    }
}
