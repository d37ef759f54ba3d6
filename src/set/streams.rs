//! A set as a stream: what every operation on a whole set reads.

use super::Set;
use crate::engine::{Engine, Queries};
use crate::stream::{BUFFERED, Buffer, Bundle, Merge, Op, Run, Source, Unpacked, Word};
use crate::tree::Full;

/// Looking one bundle up costs about as much as reading this many in a row.
const LOOKUP_COST: u64 = 32;

/// A kind of bundle that sets are read as and built from. Only a plain set has words.
pub(crate) trait Stored: Bundle {
    fn read(keys: &dyn Queries, from: u64, out: &mut [Self]) -> usize;

    /// Keys for a set like `model`.
    fn build(model: &Set, source: impl Source<Self>) -> Result<Engine, Full>;
}

impl Stored for Run {
    fn read(keys: &dyn Queries, from: u64, out: &mut [Self]) -> usize {
        keys.runs(from, out)
    }

    #[inline(always)]
    fn build(model: &Set, mut source: impl Source<Self>) -> Result<Engine, Full> {
        Engine::build(model.engine.config(), &mut source)
    }
}

impl Stored for Word {
    fn read(keys: &dyn Queries, from: u64, out: &mut [Self]) -> usize {
        keys.words(from, out)
    }

    #[inline(always)]
    fn build(model: &Set, source: impl Source<Self>) -> Result<Engine, Full> {
        Engine::build(model.engine.config(), &mut Unpacked::new(source))
    }
}

/// A set's bundles from a place onward.
pub(crate) struct Reader<'a> {
    set: &'a Set,
    /// Nothing, once the last place has been read.
    from: Option<u64>,
}

impl<T: Stored> Source<T> for Reader<'_> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let count = self.from.map_or(0, |from| T::read(&**self.set.engine, from, out));
        if let Some(last) = out[..count].last() {
            self.from = last.end();
        }
        count
    }

    fn skip_to(&mut self, place: u64) {
        self.from = self.from.map(|from| from.max(place));
    }
}

impl Set {
    pub(super) fn reader(&self, from: u64) -> Reader<'_> {
        Reader { set: self, from: Some(from) }
    }

    #[inline(always)]
    pub(crate) fn runs(&self) -> Buffer<Run, Reader<'_>> {
        Buffer::new(self.reader(0))
    }

    #[inline(always)]
    pub(crate) fn words(&self) -> Buffer<Word, Reader<'_>> {
        Buffer::new(self.reader(0))
    }

    /// The result of `op` from the place `from` onward. A set that may skip, and dwarfs the other,
    /// is only looked up.
    #[inline(always)]
    pub(super) fn merge<'a, T: Stored>(
        &'a self,
        op: Op,
        other: &'a Self,
        from: u64,
    ) -> impl Source<T> {
        let step = |set: &Self, is_kept: bool, leader: &Self| {
            if is_kept || set.bundles() / LOOKUP_COST <= leader.bundles() { BUFFERED } else { 1 }
        };
        Merge {
            left: Buffer::with_steps(self.reader(from), step(self, op.keeps_left(), other)),
            op,
            right: Buffer::with_steps(other.reader(from), step(other, op.keeps_right(), self)),
        }
    }

    /// The result of `op` with the bundles of `source`, in full nodes.
    #[inline(never)]
    pub(super) fn rebuilt_with<T: Stored>(
        &self,
        op: Op,
        source: impl Source<T>,
    ) -> Result<Engine, Full> {
        T::build(self, Merge { left: Buffer::new(self.reader(0)), op, right: Buffer::new(source) })
    }

    /// The same keys in full nodes.
    pub(super) fn repacked(&self) -> Result<Engine, Full> {
        match self.is_multi() {
            true => Run::build(self, self.reader(0)),
            false => Word::build(self, self.reader(0)),
        }
    }

    /// About how many bundles it is read as. A bitmap has about one for every eight bytes.
    pub(super) fn bundles(&self) -> u64 {
        self.distinct().min(self.memory_usage() as u64 / 8)
    }
}
