//! Algebra that changes a set, with another set or with a range.
//!
//! A small change is made where it falls. A large one is cheaper as a new tree.

use std::cmp::Ordering;
use std::ops::RangeBounds;

use super::{Set, inclusive};
use crate::error::Error;
use crate::stream::{
    BUFFERED, Buffer, Bundle, Merge, Op, Run, Source, Stream, Word, outnumber, words_in,
};
use crate::tree::{Full, MAX_LEN};

/// The most values in a range to insert. They take 10 GiB, and more is taken for a mistake.
const LONGEST_RANGE: u64 = 1 << 36;

/// Changing a bundle in place costs about as much as rebuilding this many.
pub(super) const UPDATE_COST: u64 = 4;

/// Up to `FEW` keys among `CLOSE` values are faster one by one than as words.
const FEW: usize = 4;
const CLOSE: u64 = 1024;

/// Each gives `self` the keys that its twin would give a new set. If `other` is far smaller, the time
/// follows that one. A set paired with a multiset is [`Error::Argument`].
///
/// After [`Error::Memory`], each key has either its old number of copies or its new one.
impl Set {
    /// [`union`](Self::union) in place.
    pub fn union_with(&mut self, other: &Self) -> Result<(), Error> {
        self.grow_by(Op::Union, other)
    }

    /// [`symmetric_difference`](Self::symmetric_difference) in place.
    pub fn symmetric_difference_with(&mut self, other: &Self) -> Result<(), Error> {
        self.grow_by(Op::SymmetricDifference, other)
    }

    /// [`intersection`](Self::intersection) in place.
    pub fn intersect_with(&mut self, other: &Self) -> Result<(), Error> {
        self.rebuild(Op::Intersection, other)
    }

    /// [`difference`](Self::difference) in place. It never allocates.
    pub fn subtract(&mut self, other: &Self) -> Result<(), Error> {
        self.require_same_kind(other)?;
        Ok(self.remove_common(other)?)
    }
}

impl Set {
    /// Inserts every value in `range`, and says how many were added.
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
        let is_within_limit = other.len() <= MAX_LEN - self.len();
        if !(is_within_limit && self.is_cheap_in_place(other.distinct(), other.bundles())) {
            return self.rebuild(op, other);
        }
        Ok(match self.is_multi() {
            true => other.runs().try_for_each(|run| self.change_run(op, run)),
            false => self.change_words(op, &mut other.reader(0)),
        }?)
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

    /// Finds what the sets have in common and removes it, a buffer at a time.
    fn remove_common(&mut self, other: &Self) -> Result<(), Full> {
        let (runs, words) = (&mut [Run::default(); BUFFERED], &mut [Word::default(); BUFFERED]);
        let mut next = Some(0);
        while let Some(from) = next {
            let found =
                self.read_result(Op::Intersection, other, from, &mut |common| match common {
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
