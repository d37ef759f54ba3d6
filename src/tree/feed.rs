//! Feeding the builder from a stream: of entries, of runs, or of words.

use super::build::{Builder, CHUNK};
use super::{EntryOf, Full, MAX_LEN, RecordKind, SetKind, Tree};
use crate::leaf::{Entry, Leaf, SetEntry, SetLeaf};
use crate::memory::NoMemory;
use crate::simd::{Isa, compiled_for};
use crate::stream::{Buffer, Op, Run, Source, Stream, Word};

impl<K: RecordKind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(never)]
    pub(crate) fn build_records(
        &mut self,
        source: &mut dyn Source<EntryOf<K>>,
    ) -> Result<(), Full> {
        self.build_by(|builder, window| {
            let (mut waiting, mut count) = (0, CHUNK);
            while count == CHUNK {
                count = source.fill(&mut window[waiting..][..CHUNK]);
                builder.len += count as u64;
                waiting = builder.add_leaves(&mut window[..waiting + count], count < CHUNK)?;
            }
            Ok(())
        })
    }
}

impl<K: SetKind> Tree<K> {
    /// As `build_records`, for a set.
    #[inline(never)]
    pub(crate) fn build(&mut self, stream: Stream<'_>) -> Result<(), Full> {
        self.build_by(|builder, window| match stream {
            Stream::Runs(source) => builder.read_runs(source, window),
            Stream::Words(source) => builder.read_words(source, window),
        })
    }
}

impl<K: SetKind> Builder<'_, K> {
    /// Makes leaves of all that `source` has.
    #[inline(never)]
    fn read_runs(
        &mut self,
        source: &mut dyn Source,
        window: &mut [EntryOf<K>],
    ) -> Result<(), Full> {
        let (mut runs, mut waiting) = ([Run::default(); CHUNK], 0);
        loop {
            let count = source.fill(&mut runs);
            for (entry, &run) in window[waiting..].iter_mut().zip(&runs[..count]) {
                *entry = SetEntry::from_run(run);
            }
            self.len = match K::Leaf::MULTI {
                true => {
                    runs[..count].iter().fold(self.len, |len, run| len.saturating_add(run.copies))
                }
                false => self.len + count as u64,
            };
            if self.len > MAX_LEN {
                return Err(Full::Limit);
            }
            self.distinct += count as u64;
            waiting = self.add_leaves(&mut window[..waiting + count], count < CHUNK)?;
            if count < CHUNK {
                return Ok(());
            }
        }
    }

    /// Makes the same leaves of a set's words. Only those that are not close enough are unpacked.
    #[inline(never)]
    fn read_words(
        &mut self,
        source: &mut dyn Source<Word>,
        window: &mut [EntryOf<K>],
    ) -> Result<(), Full> {
        assert!(!K::Leaf::MULTI);
        let (isa, words, mut waiting) = (self.isa, &mut Buffer::new(source), 0);
        loop {
            if K::Leaf::TAKES_WORDS && waiting == 0 {
                self.add_words(words)?;
            }
            let (ahead, room) = (words.look_ahead(), &mut window[waiting..][..CHUNK]);
            let (used, count) = compiled_for!(isa, unpack(isa, ahead, room));
            words.consume(used);
            self.len += count as u64;
            waiting = self.add_leaves(&mut window[..waiting + count], count == 0)?;
            if count == 0 {
                return Ok(());
            }
        }
    }

    /// Takes keys as words, for as long as they are close enough.
    fn add_words(&mut self, words: &mut Buffer<Word, impl Source<Word>>) -> Result<(), NoMemory> {
        let isa = self.isa;
        if let Some(last) = self.last_leaf() {
            let before = last.weight();
            last.combine(isa, Op::Union, words.look_ahead(), u64::MAX);
            self.len += last.weight() - before;
        }
        while let Some(leaf) = K::Leaf::from_words(isa, words.look_ahead()) {
            self.len += leaf.weight();
            self.add_leaf(|| leaf)?;
        }
        Ok(())
    }
}

/// Lists the keys of as many `words` as fit. Gives the number of those, and of their keys.
#[inline(always)]
fn unpack<E: Entry<Key = u64>>(isa: impl Isa, words: &[Word], out: &mut [E]) -> (usize, usize) {
    let mut len = 0;
    for (used, &(mut word)) in words.iter().enumerate() {
        let (count, room) = (word.bits.count_ones() as usize, &mut out[len..]);
        if let (..=8, Some(eight)) = (count, room.first_chunk_mut()) {
            // Eight, there or not: the CPU could not guess how many a word has.
            *eight = isa.lowest_bits(word.bits, word.start).map(E::one);
        } else if let Some(room) = room.get_mut(..count) {
            room.fill_with(|| E::one(word.pop()));
        } else {
            return (used, len);
        }
        len += count;
    }
    (words.len(), len)
}
