//! A set, or the result of two, as a stream: what every operation on a whole set reads.

use super::RawSet;
use crate::btree::InsertError;
use crate::stream::{BitmapWord, Buffer, KeyCount, Merge, SetOp, Source, Stream, StreamItem};

/// A lookup costs about as much as this many steps of a merge.
const LOOKUP_COST: u64 = 16;

/// A set's bundles from a place onward.
#[derive(Clone)]
pub(crate) struct SetReader<'a> {
    set: &'a RawSet,
    /// Nothing, once the last place has been read.
    from: Option<u64>,
}

/// A kind of bundle that a [`SetReader`] gives.
pub(crate) trait Readable: StreamItem {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize;
}

impl Readable for KeyCount {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize {
        set.key_counts(from, out)
    }
}

impl Readable for BitmapWord {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize {
        set.words(from - from % Self::SPAN, out)
    }
}

impl<T: Readable> Source<T> for SetReader<'_> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        let count = self.from.map_or(0, |from| T::read(self.set, from, out));
        if let Some(last) = out[..count].last() {
            self.from = last.end();
        }
        count
    }

    fn skip_to(&mut self, start: u64) {
        self.from = self.from.map(|from| from.max(start));
    }
}

impl RawSet {
    pub(crate) fn reader(&self, from: u64) -> SetReader<'_> {
        SetReader { set: self, from: Some(from) }
    }

    #[inline(always)]
    pub(crate) fn all_key_counts(&self) -> Buffer<KeyCount, SetReader<'_>> {
        Buffer::new(self.reader(0))
    }

    #[inline(always)]
    pub(crate) fn all_words(&self) -> Buffer<BitmapWord, SetReader<'_>> {
        Buffer::new(self.reader(0))
    }

    /// Hands `read` the result of `op` from the key `from` onward, or from the start of its word.
    pub(super) fn read_result<R>(
        &self,
        op: SetOp,
        other: &Self,
        from: u64,
        read: &mut dyn FnMut(Stream<'_>) -> R,
    ) -> R {
        let (left, right) = (self.reader(from), other.reader(from));
        if !op.keeps_right() && self.is_far_smaller_than(other) {
            read(Stream::KeyCounts(&mut probe_each(left, op, other)))
        } else if op == SetOp::Intersection && other.is_far_smaller_than(self) {
            read(Stream::KeyCounts(&mut probe_each(right, op, self)))
        } else if self.merges_by_words(op, other) {
            read(Stream::Words(&mut Merge::new(left, op, right)))
        } else {
            read(Stream::KeyCounts(&mut Merge::new(left, op, right)))
        }
    }

    /// The keys of `stream` in full nodes, for a set like this one.
    pub(super) fn build_with_same_config(&self, stream: Stream<'_>) -> Result<Self, InsertError> {
        Self::build(self.config(), stream)
    }

    /// The same keys in full nodes.
    pub(crate) fn repacked(&self) -> Result<Self, InsertError> {
        let reader = &mut self.reader(0);
        self.build_with_same_config(if prefer_words(&[self]) {
            Stream::Words(reader)
        } else {
            Stream::KeyCounts(reader)
        })
    }

    /// About how many bundles it is read as. A bitmap has a word for every eight bytes or so.
    pub(super) fn item_count(&self) -> u64 {
        let (keys, bytes) = (self.distinct(), self.bytes() as u64);
        if bytes / 2 < keys { bytes / 8 } else { keys }
    }

    /// An intersection skips the keys that only one set has, so close keys in either are enough.
    fn merges_by_words(&self, op: SetOp, other: &Self) -> bool {
        match op {
            _ if self.is_multi() || other.is_multi() => false,
            SetOp::Intersection => prefer_words(&[self]) || prefer_words(&[other]),
            SetOp::Difference => prefer_words(&[self]),
            _ => prefer_words(&[self, other]),
        }
    }

    fn is_far_smaller_than(&self, other: &Self) -> bool {
        self.distinct() < other.item_count() / LOOKUP_COST
    }
}

/// Whether the keys of `sets` are close: as a whole, or in enough places. Only bitmaps take under
/// two bytes a key.
pub(super) fn prefer_words(sets: &[&RawSet]) -> bool {
    let total = |of: fn(&RawSet) -> u64| sets.iter().map(|set| of(set)).sum::<u64>();
    let sixteenths =
        |set: &RawSet| set.ceiling(0).zip(set.floor(u64::MAX)).map_or(0, |(lo, hi)| (hi - lo) / 16);
    sets.iter().all(|set| !set.is_multi())
        && total(|set| set.bytes() as u64 / 2).min(total(sixteenths)) < total(|set| set.len())
}

/// As a merge that keeps only keys of `left`, but looks each one up in `right`.
#[inline(always)]
fn probe_each(left: SetReader<'_>, op: SetOp, right: &RawSet) -> impl Iterator<Item = KeyCount> {
    let combined = move |KeyCount { key, copies }| KeyCount {
        key,
        copies: KeyCount::combine(op, copies, right.count(key)),
    };
    Buffer::new(left).map(combined).filter(|key_count| key_count.copies > 0)
}
