//! From words to keys.

use super::buffer::Buffer;
use super::bundle::{Run, Word};
use super::source::Source;

/// A source of words as one of single keys, whose reader may still take them as words.
pub(crate) struct Unpacked<S>(Buffer<Word, S>);

impl<S: Source<Word>> Unpacked<S> {
    #[inline(always)]
    pub(crate) fn new(words: S) -> Self {
        Self(Buffer::new(words))
    }
}

impl<S: Source<Word>> Source for Unpacked<S> {
    fn fill(&mut self, out: &mut [Run]) -> usize {
        let mut filled = 0;
        while let words @ [_, ..] = self.0.look_ahead() {
            let used = unpack(words, out, &mut filled);
            self.0.consume(used);
            if filled == out.len() {
                break;
            }
        }
        filled
    }

    fn words(&mut self) -> &mut [Word] {
        self.0.look_ahead()
    }
}

/// Moves keys to `out[*filled..]` while it has room, and says how many words that emptied.
fn unpack(words: &mut [Word], out: &mut [Run], filled: &mut usize) -> usize {
    for (i, slot) in words.iter_mut().enumerate() {
        let mut word = *slot;
        while word.bits != 0 {
            let Some(run) = out.get_mut(*filled) else {
                *slot = word;
                return i;
            };
            *run = Run::one(word.pop());
            *filled += 1;
        }
    }
    words.len()
}
