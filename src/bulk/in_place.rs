//! Algebra that changes a set, with another set or with a range.
//!
//! A small change is made where it falls. A large one is cheaper as a new tree.

use std::cmp::Ordering;

use crate::engine::Engine;
use crate::error::Error;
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

impl Engine {
    /// Becomes the result of `op` with `other`.
    pub(crate) fn apply(&mut self, op: Op, other: &Self) -> Result<(), Error> {
        self.require_same_kind(other)?;
        Ok(match op {
            Op::Difference => self.remove_result(Op::Intersection, other),
            Op::Intersection => {
                self.rebuild(op, other).or_else(|_| self.remove_result(Op::Difference, other))
            }
            _ => self.grow_by(op, other),
        }?)
    }

    /// Inserts every value from `lo` to `hi` in a plain set.
    pub(crate) fn fill_between(&mut self, lo: u64, hi: u64) -> Result<(), Full> {
        if hi - lo >= LONGEST_RANGE {
            return Err(Full::Limit);
        }
        let range: &mut dyn Source<Word> = &mut words_in(lo, hi);
        if self.is_cheap_in_place(hi - lo + 1, (hi - lo) / 64 + 1) {
            return self.change_words(Op::Union, range);
        }
        let built =
            self.build_like(Stream::Words(&mut Merge::new(self.reader(0), Op::Union, range)))?;
        self.take_keys(built);
        Ok(())
    }

    fn grow_by(&mut self, op: Op, other: &Self) -> Result<(), Full> {
        // A rebuild finds out that the length would pass its limit before it has changed anything.
        if !(self.is_cheap_in_place(other.distinct(), other.bundles()) && self.has_room(op, other))
        {
            return self.rebuild(op, other);
        }
        match self.is_multi() {
            true => other.all_runs().try_for_each(|run| self.change_run(op, run)),
            false => self.change_words(op, &mut other.reader(0)),
        }
    }

    /// Whether the length stays within its limit, in whatever order the keys change.
    fn has_room(&self, op: Op, other: &Self) -> bool {
        let growth = |Run { key, copies }| {
            let old = self.count(key);
            Run::combine(op, old, copies).saturating_sub(old)
        };
        let room = MAX_LEN - self.len();
        other.len() <= room || other.all_runs().map(growth).sum::<u64>() <= room
    }

    /// Whether it beats a rebuild to change so many different `keys`, in so many `bundles`.
    fn is_cheap_in_place(&self, keys: u64, bundles: u64) -> bool {
        // Only the leaves of vector nodes take words.
        let updates = if self.config().fusion { keys } else { bundles };
        updates <= self.bundles() / UPDATE_COST + 1
    }

    #[inline(never)]
    fn rebuild(&mut self, op: Op, other: &Self) -> Result<(), Full> {
        let built = self.combined(op, other)?;
        self.take_keys(built);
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
            runs[..found.0].iter().for_each(|&run| self.remove_copies(run));
            self.change_words(Op::Difference, &mut words[..found.1].iter().copied())?;
        }
        Ok(())
    }

    /// Removes copies that it has, be it a set or a multiset.
    pub(crate) fn remove_copies(&mut self, run: Run) {
        match run.copies {
            1 => _ = self.remove(run.key),
            _ => self.remove_run(run),
        }
    }

    fn change_run(&mut self, op: Op, Run { key, copies }: Run) -> Result<(), Full> {
        let old = self.count(key);
        let new = Run::combine(op, old, copies);
        match new.cmp(&old) {
            Ordering::Greater => self.insert_run(Run { key, copies: new - old })?,
            Ordering::Less => self.remove_run(Run { key, copies: old - new }),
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
            if are_close && self.combine(op, words) {
                singles = 1;
                continue;
            }
            for key in words.iter_mut().flat_map(Word::drain).take(singles) {
                let is_done = op != Op::Union && self.remove(key);
                if !is_done && op.keeps_right() {
                    self.insert(key)?;
                }
            }
            singles = BUFFERED.min(2 * singles);
        }
        Ok(())
    }
}
