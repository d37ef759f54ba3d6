//! Set operations that change a set in place, with another set or with a range.
//!
//! An operation that adds few keys updates the tree where they fall. One that adds many is cheaper
//! as a new tree, and so is an intersection. A difference is always done in place, so that it needs
//! no memory unless a snapshot lives.

use std::cmp::Ordering;

use super::RawSet;
use crate::btree::{InsertError, MAX_LEN};
use crate::error::Error;
use crate::raw::config::NodeKind;
use crate::stream::{
    BUFFER_LEN, BitmapWord, Buffer, KeyCount, Merge, SetOp, Source, Stream, StreamItem,
    has_more_keys_than, words_of_range,
};
use crate::sys::memory::OutOfMemory;

/// The most values in a range to insert. So many take 10 GiB as bitmaps, and a longer range is
/// assumed to be a mistake.
const MAX_RANGE_LEN: u64 = 1 << 36;

/// Updating one stream item in place costs about as much as bulk loading this many.
pub(super) const UPDATE_COST: u64 = 4;
/// The same for a word of a range, which shares its descent with its neighbours.
const RANGE_UPDATE_COST: u64 = 2;

/// Keys are applied as bitmap words only where `DENSITY_WINDOW` consecutive values have more than
/// this many. Sparser keys are faster one by one.
const MIN_KEYS_FOR_WORDS: usize = 4;
const DENSITY_WINDOW: u64 = 1024;

impl RawSet {
    /// Replaces the keys with the result of `op` on this set and `other`.
    pub(crate) fn apply(&mut self, op: SetOp, other: &Self) -> Result<(), Error> {
        self.require_same_multi(other)?;
        other.verify()?;
        Ok(match op {
            SetOp::Difference => self.remove_result(SetOp::Intersection, other),
            SetOp::Intersection => {
                self.rebuild(op, other).or_else(|_| self.remove_result(SetOp::Difference, other))
            }
            _ => self.apply_growing(op, other),
        }?)
    }

    /// Inserts every value of `lo..=hi`, which must not be empty, in a plain set.
    pub(crate) fn insert_range(&mut self, lo: u64, hi: u64) -> Result<(), InsertError> {
        if hi - lo >= MAX_RANGE_LEN {
            return Err(InsertError::Limit);
        }
        let range: &mut dyn Source<BitmapWord> = &mut words_of_range(lo, hi);
        if self.is_cheap_in_place(hi - lo + 1, (hi - lo) / 64 + 1, RANGE_UPDATE_COST) {
            return self.combine_words(SetOp::Union, range);
        }
        let built = self.build_with_same_config(Stream::Words(&mut Merge::new(
            self.reader(0),
            SetOp::Union,
            range,
        )))?;
        self.replace_keys(built);
        Ok(())
    }

    /// Applies an operation that can add keys: a union, a sum or a symmetric difference.
    fn apply_growing(&mut self, op: SetOp, other: &Self) -> Result<(), InsertError> {
        // If the length might exceed its limit, rebuild: that fails before it has changed anything.
        if !(self.is_cheap_in_place(other.distinct(), other.item_count(), UPDATE_COST)
            && self.stays_within_max_len(op, other))
        {
            return self.rebuild(op, other);
        }
        match self.is_multi() {
            true => {
                other.all_key_counts().try_for_each(|key_count| self.combine_key(op, key_count))
            }
            false => self.combine_words(op, &mut other.reader(0)),
        }
    }

    /// Whether the length stays within its limit throughout `op`, in whatever order the keys
    /// change.
    fn stays_within_max_len(&self, op: SetOp, other: &Self) -> bool {
        let growth = |KeyCount { key, copies }| {
            let old = self.count(key);
            KeyCount::combine(op, old, copies).saturating_sub(old)
        };
        let headroom = MAX_LEN - self.len();
        other.len() <= headroom || other.all_key_counts().map(growth).sum::<u64>() <= headroom
    }

    /// Whether updating in place beats a rebuild, for this many distinct `keys` in this many stream
    /// items. Each update has this `cost`.
    fn is_cheap_in_place(&self, keys: u64, item_count: u64, cost: u64) -> bool {
        // Fusion nodes have no bitmap leaves, so they take one key at a time.
        let updates = if self.config().nodes == NodeKind::Vector { item_count } else { keys };
        updates <= self.item_count() / cost + 1
    }

    #[inline(never)]
    fn rebuild(&mut self, op: SetOp, other: &Self) -> Result<(), InsertError> {
        let built = self.build_result(op, other)?;
        self.replace_keys(built);
        Ok(())
    }

    /// Removes the keys of the result of `op`, which must be a subset of `self`. It works through a
    /// buffer on the stack, and so allocates only while a snapshot lives.
    fn remove_result(&mut self, op: SetOp, other: &Self) -> Result<(), InsertError> {
        let (key_counts, words) =
            (&mut [KeyCount::default(); BUFFER_LEN], &mut [BitmapWord::default(); BUFFER_LEN]);
        let mut next = Some(0);
        while let Some(from) = next {
            let found = self.read_result(op, other, from, &mut |part| match part {
                Stream::KeyCounts(source) => (source.fill(key_counts), 0),
                Stream::Words(source) => (0, source.fill(words)),
            });
            next = match found {
                (BUFFER_LEN, _) => key_counts[BUFFER_LEN - 1].end(),
                (_, BUFFER_LEN) => words[BUFFER_LEN - 1].end(),
                _ => None,
            };
            key_counts[..found.0]
                .iter()
                .try_for_each(|&key_count| self.remove_copies(key_count))?;
            self.combine_words(SetOp::Difference, &mut words[..found.1].iter().copied())?;
        }
        Ok(())
    }

    /// Removes copies of a key from a set or a multiset, which must have them.
    pub(crate) fn remove_copies(&mut self, key_count: KeyCount) -> Result<(), OutOfMemory> {
        match key_count.copies {
            1 => self.remove(key_count.key).map(drop),
            _ => self.remove_key_count(key_count),
        }
    }

    /// Applies `op` to one key of a multiset, given the other operand's copies of it.
    fn combine_key(
        &mut self,
        op: SetOp,
        KeyCount { key, copies }: KeyCount,
    ) -> Result<(), InsertError> {
        let old = self.count(key);
        let new = KeyCount::combine(op, old, copies);
        match new.cmp(&old) {
            Ordering::Greater => self.insert_key_count(KeyCount { key, copies: new - old })?,
            Ordering::Less => self.remove_key_count(KeyCount { key, copies: old - new })?,
            Ordering::Equal => {}
        }
        Ok(())
    }

    /// Applies `op` to a plain set, given the other operand as bitmap words.
    ///
    /// If the leaf is not a bitmap, keys are applied one by one until they reach a leaf that is.
    /// The number applied singly doubles after each failed attempt, so the attempts cost little.
    #[inline(never)]
    fn combine_words(
        &mut self,
        op: SetOp,
        source: &mut dyn Source<BitmapWord>,
    ) -> Result<(), InsertError> {
        let (mut buffer, mut singles) = (Buffer::new(source), 1);
        while let words @ [_, ..] = buffer.look_ahead() {
            let are_close = has_more_keys_than(
                words,
                words[0].start.saturating_add(DENSITY_WINDOW),
                MIN_KEYS_FOR_WORDS,
            );
            if are_close && self.combine(op, words)? {
                singles = 1;
                continue;
            }
            for key in words.iter_mut().flat_map(BitmapWord::drain).take(singles) {
                let is_done = op != SetOp::Union && self.remove(key)?;
                if !is_done && op.keeps_right() {
                    self.insert(key)?;
                }
            }
            singles = BUFFER_LEN.min(2 * singles);
        }
        Ok(())
    }
}
