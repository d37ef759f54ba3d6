//! The next few bundles of a stream, to look at before taking them.

use std::ops::Range;

use super::item::BitmapWord;
use super::source::Source;

/// The most bundles that a buffer holds.
pub(crate) const BUFFER_LEN: usize = 128;

/// How many words [`Buffer::look_ahead`] shows: all that one leaf could take.
pub(crate) const LOOKAHEAD_LEN: usize = 41;

/// It asks for few bundles at first and then for more, so that a short look decodes little.
#[derive(Clone)]
pub(crate) struct Buffer<T, S> {
    source: S,
    items: [T; BUFFER_LEN],
    unread: Range<usize>,
    /// How many to ask for next time, or 0 once the source has ended.
    request_len: usize,
}

impl<T: Copy + Default, S: Source<T>> Buffer<T, S> {
    #[inline(always)]
    pub(crate) fn new(source: S) -> Self {
        Self { source, items: [T::default(); _], unread: 0..0, request_len: 8 }
    }

    /// The next bundles. There is one at least, until the stream ends.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> &[T] {
        if self.is_drained() {
            self.refill();
        }
        &self.items[self.unread.clone()]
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
    pub(super) fn skip_source_to(&mut self, start: u64) {
        self.source.skip_to(start);
    }

    #[cold]
    #[inline(never)]
    fn refill(&mut self) {
        if self.request_len == 0 {
            return;
        }
        let kept = self.unread.len();
        self.items.copy_within(self.unread.clone(), 0);
        let room = &mut self.items[kept..BUFFER_LEN.min(kept + self.request_len)];
        let count = self.source.fill(room);
        self.request_len =
            if count < room.len() { 0 } else { BUFFER_LEN.min(4 * self.request_len) };
        self.unread = 0..kept + count;
    }
}

impl<S: Source<BitmapWord>> Buffer<BitmapWord, S> {
    /// At least [`LOOKAHEAD_LEN`] words, or all that are left. The caller takes keys from the front by
    /// clearing their bits.
    #[inline]
    pub(crate) fn look_ahead(&mut self) -> &mut [BitmapWord] {
        let words = &self.items[self.unread.clone()];
        self.consume(words.iter().take_while(|word| word.bits == 0).count());
        while self.unread.len() < LOOKAHEAD_LEN && self.request_len > 0 {
            self.refill();
        }
        &mut self.items[self.unread.clone()]
    }
}

impl<T: Copy + Default, S: Source<T>> Iterator for Buffer<T, S> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        if self.is_drained() {
            self.refill();
        }
        self.unread.next().map(|i| self.items[i])
    }
}
