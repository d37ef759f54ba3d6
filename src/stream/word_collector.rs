//! Collecting ascending keys into bitmap words.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::item::BitmapWord;

/// Fills a slice with bitmap words, by joining ascending partial words that have the same start.
///
/// It is full only once it has seen the start of a word that it has no room for, so its last word
/// is complete too.
pub(crate) struct WordCollector<'a> {
    out: &'a mut [BitmapWord],
    /// The number of different words seen so far.
    begun: usize,
    last: BitmapWord,
}

impl<'a> WordCollector<'a> {
    #[inline(always)]
    pub(crate) fn new(out: &'a mut [BitmapWord]) -> Self {
        // No real word starts at 1, so the first one will count as new.
        Self { out, begun: 0, last: BitmapWord { start: 1, bits: 0 } }
    }

    /// How many more words it must see the start of before it is full.
    #[inline(always)]
    pub(crate) fn wanted(&self) -> usize {
        (self.out.len() + 1).saturating_sub(self.begun)
    }

    /// The number of words written.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.begun.min(self.out.len())
    }

    /// Adds partial words, none of them empty, until it is full.
    #[inline(always)]
    pub(crate) fn extend(&mut self, pieces: impl Iterator<Item = BitmapWord>) {
        let (mut begun, mut last) = (self.begun, self.last);
        for BitmapWord { start, bits } in pieces {
            let is_new = start != last.start;
            begun += usize::from(is_new);
            last = BitmapWord { start, bits: bits | select_unpredictable(is_new, 0, last.bits) };
            let Some(slot) = self.out.get_mut(begun.wrapping_sub(1)) else { break };
            *slot = last;
        }
        (self.begun, self.last) = (begun, last);
    }

    /// Adds the bits of consecutive words, from `start` on, until it is full. Only the first must
    /// have a key.
    #[inline(always)]
    pub(crate) fn extend_consecutive(&mut self, start: u64, consecutive: &[u64]) {
        let words = |range: Range<usize>| {
            let starts = range.clone().map(|i| start.wrapping_add(64 * i as u64));
            starts.zip(&consecutive[range]).map(|(start, &bits)| BitmapWord { start, bits })
        };
        self.extend(words(0..1));
        let Some(free) = self.out.get_mut(self.begun..) else { return };
        // The other words cannot join an earlier one. While there is surely room, an empty word is
        // written too and then overwritten, which avoids a branch.
        let (unchecked, mut count) = (consecutive.len().min(1 + free.len()), 0);
        for word in words(1..unchecked) {
            (free[count], count) = (word, count + usize::from(word.bits != 0));
        }
        self.begun += count;
        self.last = self.out[self.begun - 1];
        self.extend(words(unchecked..consecutive.len()).filter(|word| word.bits != 0));
    }
}
