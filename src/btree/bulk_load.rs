//! Filling an empty tree from a sorted stream of map entries, of key counts, or of bitmap words.

use super::builder::{Builder, CHUNK};
use super::config::{EntryOf, MapTreeConfig, SetTreeConfig};
use super::tree::{InsertError, MAX_LEN, Tree};
use crate::leaf::{Entry, Leaf, SetEntry, SetLeafOps};
use crate::stream::{BitmapWord, Buffer, KeyCount, SetOp, Source, Stream};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::{Isa, compiled_for};

impl<C: MapTreeConfig> Tree<C> {
    /// Fills the empty tree of a map or a board. After an error it must be cleared or dropped.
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
    /// Fills the empty tree of a set or a multiset. After an error it must be cleared or dropped.
    #[inline(never)]
    pub(crate) fn bulk_load(&mut self, stream: Stream<'_>) -> Result<(), InsertError> {
        self.build_with(|builder, window| match stream {
            Stream::KeyCounts(source) => builder.read_key_counts(source, window),
            Stream::Words(source) => builder.read_words(source, window),
        })
    }
}

impl<C: SetTreeConfig> Builder<'_, C> {
    /// Makes leaves from all the key counts of `source`.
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

    /// Makes leaves from all the words of `source`: the same leaves as their keys would make. Dense
    /// words are copied straight into bitmap leaves, and only the others are expanded into keys.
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

    /// Copies words into bitmap leaves, for as long as the keys are dense enough for those.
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

/// Expands as many whole `words` into keys as fit in `out`. Returns the number of words expanded,
/// and the number of keys written.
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
            // Always write eight, since the CPU cannot predict a loop over a word's keys.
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
