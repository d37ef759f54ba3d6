//! The next few bundles of a stream, to look at before taking them.

use std::ops::Range;

use super::bundle::Word;
use super::source::Source;

/// The most bundles that a buffer holds.
pub(crate) const BUFFERED: usize = 128;

/// How many words [`Buffer::look_ahead`] shows: all that one leaf could take.
pub(crate) const LOOKAHEAD: usize = 41;

/// It asks for few bundles at first and then for more, so that a short look decodes little.
#[derive(Clone)]
pub(crate) struct Buffer<T, S> {
    source: S,
    bundles: [T; BUFFERED],
    unread: Range<usize>,
    /// How many to ask for next time, or 0 once the source has ended.
    step: usize,
}

impl<T: Copy + Default, S: Source<T>> Buffer<T, S> {
    #[inline(always)]
    pub(crate) fn new(source: S) -> Self {
        Self { source, bundles: [T::default(); _], unread: 0..0, step: 8 }
    }

    /// The next bundles. There is one at least, until the stream ends.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> &[T] {
        if self.is_drained() {
            self.refill();
        }
        &self.bundles[self.unread.clone()]
    }

    #[inline(always)]
    pub(crate) fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }

    #[inline(always)]
    pub(super) fn is_drained(&self) -> bool {
        self.unread.is_empty()
    }

    /// Passes [`Source::skip_to`] on.
    pub(super) fn skip_source_to(&mut self, place: u64) {
        self.source.skip_to(place);
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        if self.step == 0 {
            return;
        }
        let kept = self.unread.len();
        self.bundles.copy_within(self.unread.clone(), 0);
        let room = &mut self.bundles[kept..BUFFERED.min(kept + self.step)];
        let count = self.source.fill(room);
        self.step = if count < room.len() { 0 } else { BUFFERED.min(4 * self.step) };
        self.unread = 0..kept + count;
    }
}

impl<S: Source<Word>> Buffer<Word, S> {
    /// At least [`LOOKAHEAD`] words, or all that are left. The caller takes keys from the front by
    /// clearing their bits.
    #[inline]
    pub(crate) fn look_ahead(&mut self) -> &mut [Word] {
        let words = &self.bundles[self.unread.clone()];
        self.consume(words.iter().take_while(|word| word.bits == 0).count());
        while self.unread.len() < LOOKAHEAD && self.step > 0 {
            self.refill();
        }
        &mut self.bundles[self.unread.clone()]
    }
}

impl<T: Copy + Default, S: Source<T>> Iterator for Buffer<T, S> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        if self.is_drained() {
            self.refill();
        }
        self.unread.next().map(|i| self.bundles[i])
    }
}
