//! A set, or the result of two, as a stream: what every operation on a whole set reads.

use crate::engine::Engine;
use crate::stream::{Buffer, Bundle, Merge, Op, Run, Source, Stream, Word};
use crate::tree::Full;

/// A lookup costs about as much as this many steps of a merge.
const LOOKUP_COST: u64 = 16;

/// A set's bundles from a place onward.
#[derive(Clone)]
pub(crate) struct Reader<'a> {
    engine: &'a Engine,
    /// Nothing, once the last place has been read.
    from: Option<u64>,
}

/// A kind of bundle that a [`Reader`] gives.
pub(crate) trait Readable: Bundle {
    fn read(engine: &Engine, from: u64, out: &mut [Self]) -> usize;
}

impl Readable for Run {
    fn read(engine: &Engine, from: u64, out: &mut [Self]) -> usize {
        engine.runs(from, out)
    }
}

impl Readable for Word {
    fn read(engine: &Engine, from: u64, out: &mut [Self]) -> usize {
        engine.words(from - from % Self::VALUES, out)
    }
}

impl<T: Readable> Source<T> for Reader<'_> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let count = self.from.map_or(0, |from| T::read(self.engine, from, out));
        if let Some(last) = out[..count].last() {
            self.from = last.end();
        }
        count
    }

    fn skip_to(&mut self, place: u64) {
        self.from = self.from.map(|from| from.max(place));
    }
}

impl Engine {
    pub(crate) fn reader(&self, from: u64) -> Reader<'_> {
        Reader { engine: self, from: Some(from) }
    }

    #[inline(always)]
    pub(crate) fn all_runs(&self) -> Buffer<Run, Reader<'_>> {
        Buffer::new(self.reader(0))
    }

    #[inline(always)]
    pub(crate) fn all_words(&self) -> Buffer<Word, Reader<'_>> {
        Buffer::new(self.reader(0))
    }

    /// Hands `read` the result of `op` from the key `from` onward, or from the start of its word.
    pub(super) fn read_result<R>(
        &self,
        op: Op,
        other: &Self,
        from: u64,
        read: &mut dyn FnMut(Stream<'_>) -> R,
    ) -> R {
        let (left, right) = (self.reader(from), other.reader(from));
        if !op.keeps_right() && self.is_dwarfed_by(other) {
            read(Stream::Runs(&mut probe(left, op, other)))
        } else if op == Op::Intersection && other.is_dwarfed_by(self) {
            read(Stream::Runs(&mut probe(right, op, self)))
        } else if self.merges_by_words(op, other) {
            read(Stream::Words(&mut Merge::new(left, op, right)))
        } else {
            read(Stream::Runs(&mut Merge::new(left, op, right)))
        }
    }

    /// The keys of `stream` in full nodes, for a set like this one.
    pub(super) fn build_like(&self, stream: Stream<'_>) -> Result<Self, Full> {
        Self::build(self.config(), stream)
    }

    /// The same keys in full nodes.
    pub(crate) fn repacked(&self) -> Result<Self, Full> {
        let reader = &mut self.reader(0);
        self.build_like(if suit_words(&[self]) {
            Stream::Words(reader)
        } else {
            Stream::Runs(reader)
        })
    }

    /// About how many bundles it is read as. A bitmap has a word for every eight bytes or so.
    pub(super) fn bundles(&self) -> u64 {
        let (keys, bytes) = (self.distinct(), self.bytes() as u64);
        if bytes / 2 < keys { bytes / 8 } else { keys }
    }

    /// An intersection skips the keys that only one set has, so close keys in either are enough.
    fn merges_by_words(&self, op: Op, other: &Self) -> bool {
        match op {
            _ if self.is_multi() || other.is_multi() => false,
            Op::Intersection => suit_words(&[self]) || suit_words(&[other]),
            Op::Difference => suit_words(&[self]),
            _ => suit_words(&[self, other]),
        }
    }

    fn is_dwarfed_by(&self, other: &Self) -> bool {
        self.distinct() < other.bundles() / LOOKUP_COST
    }
}

/// Whether the keys of `sets` are close: as a whole, or in enough places. Only bitmaps take under
/// two bytes a key.
pub(super) fn suit_words(sets: &[&Engine]) -> bool {
    let total = |of: fn(&Engine) -> u64| sets.iter().map(|set| of(set)).sum::<u64>();
    let sixteenths =
        |set: &Engine| set.ceiling(0).zip(set.floor(u64::MAX)).map_or(0, |(lo, hi)| (hi - lo) / 16);
    sets.iter().all(|set| !set.is_multi())
        && total(|set| set.bytes() as u64 / 2).min(total(sixteenths)) < total(|set| set.len())
}

/// As a merge that keeps only keys of `left`, but looks each one up in `right`.
#[inline(always)]
fn probe(left: Reader<'_>, op: Op, right: &Engine) -> impl Iterator<Item = Run> {
    let combined =
        move |Run { key, copies }| Run { key, copies: Run::combine(op, copies, right.count(key)) };
    Buffer::new(left).map(combined).filter(|run| run.copies > 0)
}
