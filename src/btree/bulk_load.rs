//! Feeding the builder from a stream: of entries, of runs, or of words.

use super::builder::{Builder, CHUNK};
use super::config::{EntryOf, MapTreeConfig, SetTreeConfig};
use super::tree::{InsertError, MAX_LEN, Tree};
use crate::leaf::{Entry, Leaf, SetEntry, SetLeafOps};
use crate::stream::{BitmapWord, Buffer, KeyCount, SetOp, Source, Stream};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::{Isa, compiled_for};

impl<C: MapTreeConfig> Tree<C> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(never)]
    pub(crate) fn bulk_load_entries(
        &mut self,
        source: &mut dyn Source<EntryOf<C>>,
    ) -> Result<(), InsertError> {
        self.build_with(|builder, window| {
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

impl<C: SetTreeConfig> Tree<C> {
    /// As `bulk_load_entries`, for a set.
    #[inline(never)]
    pub(crate) fn bulk_load(&mut self, stream: Stream<'_>) -> Result<(), InsertError> {
        self.build_with(|builder, window| match stream {
            Stream::KeyCounts(source) => builder.read_key_counts(source, window),
            Stream::Words(source) => builder.read_words(source, window),
        })
    }
}

impl<C: SetTreeConfig> Builder<'_, C> {
    /// Makes leaves of all that `source` has.
    #[inline(never)]
    fn read_key_counts(
        &mut self,
        source: &mut dyn Source,
        window: &mut [EntryOf<C>],
    ) -> Result<(), InsertError> {
        let (mut key_counts, mut waiting) = ([KeyCount::default(); CHUNK], 0);
        loop {
            let count = source.fill(&mut key_counts);
            for (entry, &key_count) in window[waiting..].iter_mut().zip(&key_counts[..count]) {
                *entry = SetEntry::from_key_count(key_count);
            }
            self.len = match C::Leaf::MULTI {
                true => key_counts[..count]
                    .iter()
                    .fold(self.len, |len, key_count| len.saturating_add(key_count.copies)),
                false => self.len + count as u64,
            };
            if self.len > MAX_LEN {
                return Err(InsertError::Limit);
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
        source: &mut dyn Source<BitmapWord>,
        window: &mut [EntryOf<C>],
    ) -> Result<(), InsertError> {
        assert!(!C::Leaf::MULTI);
        let (isa, words, mut waiting) = (self.isa, &mut Buffer::new(source), 0);
        loop {
            if C::Leaf::TAKES_WORDS && waiting == 0 {
                self.add_words(words)?;
            }
            let (ahead, free) = (words.look_ahead(), &mut window[waiting..][..CHUNK]);
            let (used, count) = compiled_for!(isa, unpack(isa, ahead, free));
            words.consume(used);
            self.len += count as u64;
            waiting = self.add_leaves(&mut window[..waiting + count], count == 0)?;
            if count == 0 {
                return Ok(());
            }
        }
    }

    /// Takes keys as words, for as long as they are close enough.
    fn add_words(
        &mut self,
        words: &mut Buffer<BitmapWord, impl Source<BitmapWord>>,
    ) -> Result<(), OutOfMemory> {
        let isa = self.isa;
        if let Some(last) = self.last_leaf() {
            let before = last.weight();
            last.combine(isa, SetOp::Union, words.look_ahead(), u64::MAX);
            self.len += last.weight() - before;
        }
        while let Some(leaf) = C::Leaf::from_words(isa, words.look_ahead()) {
            self.len += leaf.weight();
            self.add_leaf(|| leaf)?;
        }
        Ok(())
    }
}

/// Lists the keys of as many `words` as fit. Gives the number of those, and of their keys.
#[inline(always)]
fn unpack<E: Entry<Key = u64>>(
    isa: impl Isa,
    words: &[BitmapWord],
    out: &mut [E],
) -> (usize, usize) {
    let mut len = 0;
    for (used, &(mut word)) in words.iter().enumerate() {
        let (count, free) = (word.bits.count_ones() as usize, &mut out[len..]);
        if let (..=8, Some(eight)) = (count, free.first_chunk_mut()) {
            // Eight, there or not: the CPU could not guess how many a word has.
            *eight = isa.lowest_bits(word.bits, word.start).map(E::one);
        } else if let Some(free) = free.get_mut(..count) {
            free.fill_with(|| E::one(word.pop()));
        } else {
            return (used, len);
        }
        len += count;
    }
    (words.len(), len)
}
