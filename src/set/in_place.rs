//! Algebra that changes a set, with another set or with a range.
//!
//! A small change is made where it falls. A large one is cheaper as a new tree.

use std::cmp::Ordering;
use std::ops::RangeBounds;

use super::Set;
use crate::error::Error;
use crate::shared::inclusive;
use crate::stream::{
    BUFFERED, Buffer, Bundle, Merge, Op, Run, Source, Stream, Word, outnumber, words_in,
};
use crate::tree::{Full, MAX_LEN};

/// The most values in a range to insert. They take 10 GiB in bitmaps, and more is taken for a
/// mistake.
const LONGEST_RANGE: u64 = 1 << 36;

/// Changing a bundle in place costs about as much as rebuilding this many.
pub(super) const UPDATE_COST: u64 = 4;

/// Up to `FEW` keys among `CLOSE` values are faster one by one than as words.
const FEW: usize = 4;
const CLOSE: u64 = 1024;

/// Each gives `self` the keys that its twin would give a new set. If `other` is far smaller, the
/// time depends on its size and not on that of `self`. A set paired with a multiset is
/// [`Error::Argument`].
impl Set {
    /// [`union`](Self::union) in place. Unless `other` is far smaller, it holds the old keys and
    /// the new for a moment.
    ///
    /// After [`Error::Memory`], each key has either its old number of copies or its new one. Other
    /// errors change nothing.
    pub fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.grow_by(Op::Union, other)
    }

    /// [`symmetric_difference`](Self::symmetric_difference) in place, with the memory and the
    /// errors of [`union_with`](Self::union_with).
    pub fn symmetric_difference_with(&mut self, other: &Self) -> Result<(), Error> {
        self.grow_by(Op::SymmetricDifference, other)
    }

    /// [`intersection`](Self::intersection) in place. It builds the result beside the old keys, and
    /// without memory for that removes the others one by one. So it never runs out.
    pub fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        match self.rebuild(Op::Intersection, other) {
            Err(Error::Memory) => Ok(self.remove_result(Op::Difference, other)?),
            result => result,
        }
    }

    /// [`difference`](Self::difference) in place. It never allocates.
    pub fn subtract(&mut self, other: &Self) -> Result<(), Error> {
        self.require_same_kind(other)?;
        Ok(self.remove_result(Op::Intersection, other)?)
    }
}

impl Set {
    /// Inserts every value in `range`, and says how many were added. Vector nodes take 64 at a
    /// time. Unless the range is far smaller than the set, it holds the old keys and the new for a
    /// moment.
    ///
    /// A multiset is [`Error::Unsupported`], and a range of more than 2^36 values [`Error::Limit`].
    /// After [`Error::Memory`] the set has all its old keys and perhaps some of the new.
    pub fn insert_range(&mut self, range: impl RangeBounds<u64>) -> Result<u64, Error> {
        if self.is_multi() {
            return Err(Error::Unsupported);
        }
        let before = self.len();
        if let Some((lo, hi)) = inclusive(range) {
            self.fill_between(lo, hi)?;
        }
        Ok(self.len() - before)
    }

    fn fill_between(&mut self, lo: u64, hi: u64) -> Result<(), Full> {
        if hi - lo >= LONGEST_RANGE {
            return Err(Full::Limit);
        }
        let range: &mut dyn Source<Word> = &mut words_in(lo, hi);
        if self.is_cheap_in_place(hi - lo + 1, (hi - lo) / 64 + 1) {
            return self.change_words(Op::Union, range);
        }
        let built =
            self.build_like(Stream::Words(&mut Merge::new(self.reader(0), Op::Union, range)))?;
        self.engine.take_keys(built);
        Ok(())
    }

    fn grow_by(&mut self, op: Op, other: &Self) -> Result<(), Error> {
        self.require_same_kind(other)?;
        // A rebuild finds out that the length would pass its limit before it has changed anything.
        if !(self.is_cheap_in_place(other.distinct(), other.bundles()) && self.has_room(op, other))
        {
            return self.rebuild(op, other);
        }
        Ok(match self.is_multi() {
            true => other.runs().try_for_each(|run| self.change_run(op, run)),
            false => self.change_words(op, &mut other.reader(0)),
        }?)
    }

    /// Whether the length stays within its limit, in whatever order the keys change.
    fn has_room(&self, op: Op, other: &Self) -> bool {
        let growth = |Run { key, copies }| {
            let old = self.count(key);
            Run::combine(op, old, copies).saturating_sub(old)
        };
        let room = MAX_LEN - self.len();
        other.len() <= room || other.runs().map(growth).sum::<u64>() <= room
    }

    /// Whether it beats a rebuild to change so many different `keys`, in so many `bundles`.
    fn is_cheap_in_place(&self, keys: u64, bundles: u64) -> bool {
        // Only the leaves of vector nodes take words.
        let updates = if self.options().is_fusion() { keys } else { bundles };
        updates <= self.bundles() / UPDATE_COST + 1
    }

    #[inline(never)]
    fn rebuild(&mut self, op: Op, other: &Self) -> Result<(), Error> {
        let built = self.combined(op, other)?;
        self.engine.take_keys(built);
        Ok(())
    }

    /// Finds the result of `op`, which is part of `self`, and removes it a buffer at a time.
    fn remove_result(&mut self, op: Op, other: &Self) -> Result<(), Full> {
        let (runs, words) = (&mut [Run::default(); BUFFERED], &mut [Word::default(); BUFFERED]);
        let mut next = Some(0);
        while let Some(from) = next {
            let found = self.read_result(op, other, from, &mut |part| match part {
                Stream::Runs(source) => (source.fill(runs), 0),
                Stream::Words(source) => (0, source.fill(words)),
            });
            next = match found {
                (BUFFERED, _) => runs[BUFFERED - 1].end(),
                (_, BUFFERED) => words[BUFFERED - 1].end(),
                _ => None,
            };
            runs[..found.0].iter().for_each(|&run| self.remove_run(run));
            self.change_words(Op::Difference, &mut words[..found.1].iter().copied())?;
        }
        Ok(())
    }

    fn remove_run(&mut self, run: Run) {
        match run.copies {
            1 => _ = self.remove(run.key),
            _ => self.engine.remove_run(run),
        }
    }

    fn change_run(&mut self, op: Op, Run { key, copies }: Run) -> Result<(), Full> {
        let old = self.count(key);
        let new = Run::combine(op, old, copies);
        match new.cmp(&old) {
            Ordering::Greater => self.engine.insert_run(Run { key, copies: new - old })?,
            Ordering::Less => self.engine.remove_run(Run { key, copies: old - new }),
            Ordering::Equal => {}
        }
        Ok(())
    }

    /// Where a leaf refuses words, single keys go in: they soon give it a neighbour that does not.
    /// Each refusal in a row doubles their number, so that asking costs little.
    #[inline(never)]
    fn change_words(&mut self, op: Op, source: &mut dyn Source<Word>) -> Result<(), Full> {
        let (mut buffer, mut singles) = (Buffer::new(source), 1);
        while let words @ [_, ..] = buffer.look_ahead() {
            let are_close = outnumber(words, words[0].start.saturating_add(CLOSE), FEW);
            if are_close && self.engine.combine(op, words) {
                singles = 1;
                continue;
            }
            for key in words.iter_mut().flat_map(Word::drain).take(singles) {
                let is_done = op != Op::Union && self.engine.remove(key);
                if !is_done && op.keeps_right() {
                    self.engine.insert(key)?;
                }
            }
            singles = BUFFERED.min(2 * singles);
        }
        Ok(())
    }
}
