//! Where a stream comes from.

use super::item::{BitmapWord, KeyCount};
use crate::sys::simd::prefetch;

/// Keys, in either kind of bundle. Only those of a plain set come as words.
pub(crate) enum Stream<'a> {
    KeyCounts(&'a mut dyn Source<KeyCount>),
    Words(&'a mut dyn Source<BitmapWord>),
}

/// Bundles with strictly ascending places, handed over many at a time.
pub(crate) trait Source<T = KeyCount> {
    /// Writes to the start of `out` and says how many. Fewer than it holds means that was all.
    fn fill(&mut self, out: &mut [T]) -> usize;

    /// Says that the bundles before `start` are not wanted. They may come all the same.
    fn skip_to(&mut self, _place: u64) {}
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

/// One copy of each key. It stops, with keys left, at or before the first that does not ascend.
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
