//! Validating and decoding the body of one Roaring container.

use super::layout::{ContainerKind, SPAN};
use crate::stream::{BitmapWord, WordCollector, words_of_range};

pub(super) struct RoaringContainer<'a> {
    /// The least value that the container covers.
    pub(super) base: u64,
    pub(super) kind: ContainerKind,
    /// The values, bits or runs.
    pub(super) body: &'a [u8],
    /// How many values from `base` on have been decoded already.
    pub(super) done: usize,
}

impl RoaringContainer<'_> {
    /// The number of keys, or `None` if they do not ascend or do not stay within the container's
    /// span.
    pub(super) fn checked_len(&self) -> Option<usize> {
        match self.kind {
            ContainerKind::Array(len) => self.values().is_sorted_by(|a, b| a < b).then_some(len),
            ContainerKind::Bits => Some(self.words().map(|bits| bits.count_ones() as usize).sum()),
            ContainerKind::Runs(_) => {
                let (mut len, mut end) = (0, 0);
                for (first, last) in self.runs() {
                    if first < end || last >= SPAN as u64 {
                        return None;
                    }
                    (len, end) = (len + (last - first) as usize + 1, last + 1);
                }
                Some(len)
            }
        }
    }

    /// Decodes the next keys into `out` as bitmap words, and returns the number of words. The
    /// container must have passed `checked_len`.
    pub(super) fn take_words(&mut self, out: &mut [BitmapWord]) -> usize {
        let (base, from, mut collector) = (self.base, self.done as u64, WordCollector::new(out));
        match self.kind {
            ContainerKind::Array(_) => {
                let values = self.body.as_chunks().0;
                let done = values.partition_point(|&value| read_u16(value) < from);
                collector.extend(
                    values[done..].iter().map(|&value| BitmapWord::one(base + read_u16(value))),
                );
            }
            ContainerKind::Bits => {
                let words = (from / 64..).zip(self.words().skip(self.done / 64));
                let words = words.map(|(i, bits)| BitmapWord { start: base + 64 * i, bits });
                collector.extend(words.filter(|word| word.bits != 0));
            }
            ContainerKind::Runs(_) => {
                let runs = self.body.as_chunks().0;
                let done = runs.partition_point(|&bytes| run(bytes).1 < from);
                let rest = runs[done..].iter().map(|&bytes| run(bytes));
                collector.extend(
                    rest.flat_map(|(lo, hi)| words_of_range(base + lo.max(from), base + hi)),
                );
            }
        }
        let count = collector.len();
        if let Some(last) = out[..count].last() {
            self.done = (last.start - base) as usize + 64;
        }
        count
    }

    fn values(&self) -> impl Iterator<Item = u64> {
        self.body.as_chunks().0.iter().map(|&bytes| read_u16(bytes))
    }

    fn words(&self) -> impl Iterator<Item = u64> {
        self.body.as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes))
    }

    fn runs(&self) -> impl Iterator<Item = (u64, u64)> {
        self.body.as_chunks().0.iter().map(|&bytes| run(bytes))
    }
}

pub(super) fn read_u16(bytes: [u8; 2]) -> u64 {
    u16::from_le_bytes(bytes).into()
}

/// Decodes a run as its first and last value.
fn run([a, b, c, d]: [u8; 4]) -> (u64, u64) {
    (read_u16([a, b]), read_u16([a, b]) + read_u16([c, d]))
}
