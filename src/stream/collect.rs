//! From keys to words.

use std::hint::select_unpredictable;

use super::bundle::Word;

/// Joins ascending pieces of words into whole ones. It is full only once it has seen the start of a
/// word that it has no room for, so its last word is whole too.
pub(crate) struct Collector<'a> {
    out: &'a mut [Word],
    /// How many words it has seen the start of.
    begun: usize,
    last: Word,
}

impl<'a> Collector<'a> {
    #[inline(always)]
    pub(crate) fn new(out: &'a mut [Word]) -> Self {
        // No word starts at 1.
        Self { out, begun: 0, last: Word { start: 1, bits: 0 } }
    }

    /// How many more words must begin for it to be full.
    #[inline(always)]
    pub(crate) fn wanted(&self) -> usize {
        (self.out.len() + 1).saturating_sub(self.begun)
    }

    /// How many words it has written.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.begun.min(self.out.len())
    }

    /// Takes `pieces`, none of them empty, until it is full.
    #[inline(always)]
    pub(crate) fn take(&mut self, pieces: impl Iterator<Item = Word>) {
        let (mut begun, mut last) = (self.begun, self.last);
        for Word { start, bits } in pieces {
            let is_new = start != last.start;
            begun += usize::from(is_new);
            last = Word { start, bits: bits | select_unpredictable(is_new, 0, last.bits) };
            let Some(slot) = self.out.get_mut(begun.wrapping_sub(1)) else { break };
            *slot = last;
        }
        (self.begun, self.last) = (begun, last);
    }
}
