//! The untyped leaderboard: the same entries in two orders, each in an array or a tree.

use std::ops::Range;

use super::config::ContainerConfig;
use super::dyn_tree::entries_of;
use super::map_storage::MapStorage;
use super::set::MIN_REBUILT;
use super::sharing::{Shareable, Sharing};
use super::versioned::Versioned;
use crate::btree::{End, InsertError, OrphanedBytes, update_each};
use crate::error::Error;
use crate::key_type::KeyType;
use crate::leaf::{Entry, KeyValue, Standing};
use crate::stream::{Buffer, Source};
use crate::sys::memory::{AllocVec, Allocator, Boxed, HasAllocator, Out, OutOfMemory};

/// One put costs about as much as rebuilding a board takes for this many members.
const PUT_COST: u64 = 4;

/// A board of `u64` members and scores. The C type `fs_board` is this struct.
pub(crate) struct RawBoard {
    /// Maps each member to its score.
    pub(crate) by_member: MapStorage<KeyValue>,
    /// Holds the same entries in order of score and then of member, which gives them their ranks.
    pub(crate) by_score: Versioned<MapStorage<Standing>>,
    sharing: Sharing,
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
        let (by_score, by_member) = Default::default();
        Boxed::new(Self { by_member, by_score: Versioned::new(by_score), sharing: None, config })
    }

    /// Builds a board of full nodes from (member, score) entries whose members ascend. Sorting them
    /// by score takes 16 bytes of scratch space for each.
    pub(crate) fn build(
        config: ContainerConfig,
        source: &mut dyn Source<KeyValue>,
    ) -> Result<Boxed<Self>, InsertError> {
        let mut board = Self::new(config)?;
        board.by_member = MapStorage::build(&config, source)?;
        board.load_scores(config.allocator.vec(0)?)?;
        Ok(board)
    }

    /// Fills an empty `by_score` from `by_member`. It reuses the memory of `scratch`.
    fn load_scores(&mut self, mut scratch: AllocVec<u128>) -> Result<(), InsertError> {
        let len = self.len().try_into().map_err(|_| OutOfMemory)?;
        scratch.clear();
        scratch.try_reserve_exact(len).map_err(|_| OutOfMemory)?;
        scratch.extend(self.entries().map(|entry| Standing::of(entry).key()));
        scratch.sort_unstable();
        let standings = &mut scratch.iter().map(|&key| Standing::one(key));
        *self.by_score = MapStorage::build(&self.config, standings)?;
        Ok(())
    }

    pub(crate) fn try_clone(&self) -> Result<Boxed<Self>, InsertError> {
        let mut copy = Self::new(self.config)?;
        copy.by_member = MapStorage::build(&self.config, &mut entries_of(&*self.by_member))?;
        *copy.by_score = MapStorage::build(&self.config, &mut entries_of(&**self.by_score))?;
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
    /// Each tree has at most one insert and then one removal, which is what a reservation covers.
    pub(crate) fn put(&mut self, member: u64, score: u64) -> Result<Option<u64>, InsertError> {
        if !self
            .prepare_update(Some(member), move |board| board.by_member.get(member) != Some(score))?
        {
            return Ok(Some(score));
        }
        let entry = KeyValue { key: member, value: score };
        let standing = |score| Standing { member, score };
        self.by_score.prefetch_leaf(standing(score).key());
        let old = self.by_member.put(&self.config, entry)?;
        match old {
            Some(old) if old == score => return Ok(Some(old)),
            Some(old) => self.by_score.prefetch_leaf(standing(old).key()),
            None => {}
        }
        if let Err(error) = self.by_score.put(&self.config, standing(score)) {
            match old {
                Some(value) => _ = self.by_member.put(&self.config, KeyValue { value, ..entry }),
                None => _ = self.by_member.remove(member),
            }
            return Err(error);
        }
        if let Some(old) = old {
            self.by_score.remove(standing(old).key());
        }
        Ok(old)
    }

    /// Puts each of `members` with the score at the same index of `scores`, in order. After an
    /// error, the puts before some index have been done.
    pub(crate) fn put_many(&mut self, members: &[u64], scores: &[u64]) -> Result<(), InsertError> {
        let is_large =
            members.len() >= MIN_REBUILT && members.len() as u64 >= self.len() / PUT_COST;
        // A rebuild needs memory for two boards. If it fails, single puts may still succeed.
        if is_large && self.rebuild_with(members, scores).is_ok() {
            return Ok(());
        }
        let mut scores = scores.iter();
        update_each(
            self,
            members,
            |board, ahead| board.by_member.prefetch_paths(ahead),
            |board, member| {
                board.put(member, *scores.next().expect("each member has a score")).map(drop)
            },
        )
    }

    /// Replaces the board with a bulk load of its own entries and the given ones.
    fn rebuild_with(&mut self, members: &[u64], scores: &[u64]) -> Result<(), InsertError> {
        // Sorting (member, index) pairs puts a member's last score last.
        let mut pairs = self.config.allocator.vec(members.len())?;
        pairs.extend((0..).zip(members).map(|(i, &member)| u128::from(member) << 64 | i));
        pairs.sort_unstable();
        let new = pairs.chunk_by(|a, b| a >> 64 == b >> 64).map(|puts| {
            let last = puts[puts.len() - 1];
            KeyValue { key: (last >> 64) as u64, value: scores[last as u64 as usize] }
        });

        let mut built = Self::new(self.config)?;
        built.by_member =
            MapStorage::build(&self.config, &mut merge_replacing(self.entries(), new))?;
        built.load_scores(pairs)?;
        self.swap_entries(&mut built);
        drop(built);
        self.reclaim();
        Ok(())
    }

    /// Removes the member at `end` of the ranks.
    #[inline]
    pub(crate) fn pop(&mut self, end: End) -> Result<Option<Standing>, OutOfMemory> {
        self.prepare_update(None, |board| board.len() > 0)?;
        let popped = self.by_score.pop(end);
        Ok(popped.inspect(|standing| _ = self.by_member.remove(standing.member)))
    }

    /// Removes `member`, and returns its score.
    #[inline]
    pub(crate) fn remove(&mut self, member: u64) -> Result<Option<u64>, OutOfMemory> {
        self.prepare_update(Some(member), move |board| board.by_member.get(member).is_some())?;
        let key = |score| Standing { member, score }.key();
        let score = self.by_member.take(member, |score| self.by_score.prefetch_leaf(key(score)));
        Ok(score.inspect(|&score| _ = self.by_score.remove(key(score))))
    }

    /// Removes the members that have these `ranks`, all of which must exist. After an error, those
    /// before some rank have been removed.
    pub(crate) fn remove_ranks(&mut self, ranks: Range<u64>) -> Result<(), OutOfMemory> {
        if self.shares_nodes() {
            // Any step may fail, so each must leave the two orders in agreement.
            return ranks.clone().try_for_each(|_| {
                let standing = self.by_score.select(ranks.start).expect("the ranks exist");
                self.remove(standing.member).map(drop)
            });
        }
        let standing = |rank| self.by_score.select(rank).expect("the ranks exist").key();
        let Some(last) = ranks.clone().next_back().map(standing) else { return Ok(()) };
        let (first, buffer) = (standing(ranks.start), &mut [Standing::default(); 64]);
        for rank in ranks.clone().step_by(buffer.len()) {
            let count = (ranks.end - rank).min(buffer.len() as u64) as usize;
            self.by_score.slice(rank, Out::from_slice(&mut buffer[..count]));
            buffer[..count].iter().for_each(|standing| _ = self.by_member.remove(standing.member));
        }
        self.by_score.remove_range(first, last).map(drop)
    }

    /// Exchanges the entries of two boards that have the same configuration, and whose trees share
    /// no nodes.
    pub(crate) fn swap_entries(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.by_member, &mut other.by_member);
        std::mem::swap(&mut *self.by_score, &mut *other.by_score);
    }

    pub(crate) fn clear(&mut self) {
        (self.by_member, *self.by_score) = Default::default();
        self.reclaim();
    }

    /// Whether both orders are valid, and hold the same entries.
    pub(crate) fn check(&self) -> bool {
        let agrees = |Standing { member, score }| self.by_member.get(member) == Some(score);
        self.by_member.check()
            && self.by_score.check()
            && self.by_score.len() == self.by_member.len()
            && Buffer::new(entries_of(&**self.by_score)).all(agrees)
    }
}

impl Shareable for RawBoard {
    #[inline(always)]
    fn sharing(&self) -> &Sharing {
        &self.sharing
    }

    fn sharing_mut(&mut self) -> &mut Sharing {
        &mut self.sharing
    }

    #[inline(always)]
    fn is_constant(&self) -> bool {
        self.by_score.is_constant()
    }

    fn allocated_bytes(&self) -> usize {
        size_of::<Self>() + self.by_member.allocated_bytes() + self.by_score.allocated_bytes()
    }

    fn share_trees(&mut self, orphaned_bytes: &OrphanedBytes) -> Result<Self, Error> {
        Ok(Self {
            by_member: self.by_member.snapshot(self.config.allocator, orphaned_bytes)?,
            by_score: Versioned::constant(
                self.by_score.snapshot(self.config.allocator, orphaned_bytes)?,
            ),
            sharing: Some(orphaned_bytes.clone()),
            config: self.config,
        })
    }

    fn reclaim_trees(&mut self) {
        self.by_member.reclaim();
        self.by_score.reclaim();
    }

    fn reserve_trees(&mut self, key: Option<u64>) -> Result<(), OutOfMemory> {
        self.by_score.reserve(None)?;
        self.by_member.reserve(key)
    }
}

/// Merges two streams of entries whose keys ascend. Where both have a key, `new` gives its value.
fn merge_replacing(
    old: impl Iterator<Item = KeyValue>,
    new: impl Iterator<Item = KeyValue>,
) -> impl Iterator<Item = KeyValue> {
    let (mut old, mut new) = (old.peekable(), new.peekable());
    std::iter::from_fn(move || {
        let Some(&KeyValue { key, .. }) = new.peek() else { return old.next() };
        old.next_if(|entry| entry.key <= key).filter(|entry| entry.key < key).or_else(|| new.next())
    })
}
