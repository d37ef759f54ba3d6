//! The trait for anything that produces a stream.

use super::item::{BitmapWord, KeyCount};
use crate::sys::simd::prefetch;

/// A stream of either type of item. Only a plain set is read as words.
pub(crate) enum Stream<'a> {
    KeyCounts(&'a mut dyn Source<KeyCount>),
    Words(&'a mut dyn Source<BitmapWord>),
}

/// Produces items in strictly ascending order, many at a time.
pub(crate) trait Source<T = KeyCount> {
    /// Writes the next items to the front of `out`, and returns their number. If that is less than
    /// the length of `out`, the stream has ended.
    fn fill(&mut self, out: &mut [T]) -> usize;

    /// A hint that the items before `start` are not needed. The source may yield them anyway.
    fn skip_to(&mut self, _start: u64) {}
}

impl<T, I: Iterator<Item = T>> Source<T> for I {
    fn fill(&mut self, out: &mut [T]) -> usize {
        out.iter_mut().zip(self).map(|(slot, item)| *slot = item).count()
    }
}

impl<T> Source<T> for &mut dyn Source<T> {
    fn fill(&mut self, out: &mut [T]) -> usize {
        (**self).fill(out)
    }

    fn skip_to(&mut self, start: u64) {
        (**self).skip_to(start);
    }
}

/// Yields one copy of each key of a slice. If the keys do not strictly ascend, it stops at or
/// before the first that is out of order, and the slice is left with the keys that were not
/// yielded.
pub(crate) struct AscendingKeys<'a>(pub(crate) &'a [u64]);

impl Source for AscendingKeys<'_> {
    fn fill(&mut self, out: &mut [KeyCount]) -> usize {
        let with_next = &self.0[..self.0.len().min(out.len() + 1)];
        if !with_next.is_sorted_by(|a, b| a < b) {
            return 0;
        }
        let keys;
        (keys, self.0) = self.0.split_at(self.0.len().min(out.len()));
        prefetch(self.0.as_ptr(), size_of_val(keys));
        out.iter_mut().zip(keys).for_each(|(key_count, &key)| *key_count = KeyCount::one(key));
        keys.len()
    }
}
