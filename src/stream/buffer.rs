//! A read-ahead buffer for a stream, which lets its next items be examined before they are taken.

use std::ops::Range;

use super::item::BitmapWord;
use super::source::Source;

/// The most items in a buffer.
pub(crate) const BUFFER_LEN: usize = 128;

/// How many words [`Buffer::look_ahead`] shows: as many as one bitmap leaf can overlap.
pub(crate) const LOOKAHEAD_LEN: usize = 41;

/// It reads few items at first and more each time, so that a short read decodes little.
#[derive(Clone)]
pub(crate) struct Buffer<T, S> {
    source: S,
    items: [T; BUFFER_LEN],
    unread: Range<usize>,
    /// How many items to read next time, or 0 once the source has ended.
    request_len: usize,
}

impl<T: Copy + Default, S: Source<T>> Buffer<T, S> {
    #[inline(always)]
    pub(crate) fn new(source: S) -> Self {
        Self { source, items: [T::default(); _], unread: 0..0, request_len: 8 }
    }

    /// The buffered items. It is empty only when the stream has ended.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> &[T] {
        if self.is_drained() {
            self.refill();
        }
        &self.items[self.unread.clone()]
    }

    /// Drops the first `count` buffered items.
    #[inline(always)]
    pub(crate) fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }

    #[inline(always)]
    pub(super) fn is_drained(&self) -> bool {
        self.unread.is_empty()
    }

    /// Calls [`Source::skip_to`] on the source.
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
    /// The next [`LOOKAHEAD_LEN`] words or more, or all that are left. The caller consumes keys
    /// from the front by clearing their bits.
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
