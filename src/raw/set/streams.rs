//! Reading a set, or the result of an operation on two sets, as a stream.
//!
//! This is also where the type of the stream's items is chosen: bitmap words for dense plain sets,
//! and key counts otherwise.

use super::RawSet;
use crate::btree::InsertError;
use crate::error::Error;
use crate::stream::{BitmapWord, Buffer, KeyCount, Merge, SetOp, Source, Stream, StreamItem};

/// Looking up one key costs about as much as merging this many items.
const LOOKUP_COST: u64 = 16;

/// A stream of a set's keys, as either type of item.
#[derive(Clone)]
pub(crate) struct SetReader<'a> {
    set: &'a RawSet,
    /// The next value to read from, or `None` once the item that covers `u64::MAX` has been read.
    from: Option<u64>,
}

/// A type of item that a [`SetReader`] can produce.
pub(crate) trait ReadableItem: StreamItem {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize;
}

impl ReadableItem for KeyCount {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize {
        let count = set.key_counts(set.rank(from), out);
        // Only a damaged view goes backwards. Its stream ends there, or else it might never.
        if out.first().is_some_and(|first| first.key < from) { 0 } else { count }
    }
}

impl ReadableItem for BitmapWord {
    fn read(set: &RawSet, from: u64, out: &mut [Self]) -> usize {
        set.words(from - from % Self::SPAN, out)
    }
}

impl<T: ReadableItem> Source<T> for SetReader<'_> {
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
    /// A stream of the keys from `from` up.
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

    /// Calls `read` with the result of `op` as a stream. That starts at the key `from`, or at the
    /// start of its word if the items are words. Inlining it would keep its buffers on the stack
    /// while the caller combines leaves instead.
    #[inline(never)]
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

    /// Bulk loads `stream` into a new set with this one's configuration.
    pub(super) fn build_with_same_config(&self, stream: Stream<'_>) -> Result<Self, InsertError> {
        Self::build(self.config(), stream)
    }

    /// A copy of the set, in full nodes.
    pub(crate) fn repacked(&self) -> Result<Self, Error> {
        self.verify()?;
        let reader = &mut self.reader(0);
        Ok(self.build_with_same_config(if self.is_dense() {
            Stream::Words(reader)
        } else {
            Stream::KeyCounts(reader)
        })?)
    }

    /// Whether it is best read as bitmap words.
    pub(super) fn is_dense(&self) -> bool {
        prefer_words(&[self])
    }

    /// An estimate of the number of items in the set's stream. A set of under two bytes a key is
    /// mostly bitmaps, which yield a word for about every eight bytes.
    pub(super) fn item_count(&self) -> u64 {
        let (keys, bytes) = (self.distinct(), self.bytes() as u64);
        if bytes / 2 < keys { bytes / 8 } else { keys }
    }

    /// Whether to merge the two sets as bitmap words. An intersection skips the keys that only one
    /// set has, so it is enough for either set to be dense.
    fn merges_by_words(&self, op: SetOp, other: &Self) -> bool {
        match op {
            _ if self.is_multi() || other.is_multi() => false,
            SetOp::Intersection => self.is_dense() || other.is_dense(),
            SetOp::Difference => self.is_dense(),
            _ => prefer_words(&[self, other]),
        }
    }

    fn is_far_smaller_than(&self, other: &Self) -> bool {
        self.distinct() < other.item_count() / LOOKUP_COST
    }
}

/// Whether `sets` are plain, and dense enough to be read as bitmap words. They are if over 1/16 of
/// the values in their spans are keys, or if they take under two bytes a key, as only bitmaps do.
fn prefer_words(sets: &[&RawSet]) -> bool {
    let total = |of: fn(&RawSet) -> u64| sets.iter().map(|set| of(set)).sum::<u64>();
    let span_over_16 =
        |set: &RawSet| set.ceiling(0).zip(set.floor(u64::MAX)).map_or(0, |(lo, hi)| (hi - lo) / 16);
    sets.iter().all(|set| !set.is_multi())
        && total(|set| set.bytes() as u64 / 2).min(total(span_over_16)) < total(|set| set.len())
}

/// Computes an operation whose result has only keys of `left`, by looking each of them up in
/// `right`. That beats a merge if `left` is far smaller.
#[inline(always)]
fn probe_each(left: SetReader<'_>, op: SetOp, right: &RawSet) -> impl Iterator<Item = KeyCount> {
    let combined = move |KeyCount { key, copies }| KeyCount {
        key,
        copies: KeyCount::combine(op, copies, right.count(key)),
    };
    Buffer::new(left).map(combined).filter(|key_count| key_count.copies > 0)
}
