//! Building a tree from sorted keys, from the bottom up, in linear time and with full nodes.

use std::mem::take;

use super::inner::Child;
use super::store::{Link, Node, Store};
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Entry, Extent, Leaf, Trend};
use crate::memory::NoMemory;
use crate::node::{MAX_CAPACITY, first_where};
use crate::simd::{Isa, compiled_for};
use crate::stream::{Buffer, Op, Run, Source, Stream, Word};

/// How many runs are asked for at a time.
const CHUNK: usize = 128;
/// Full nodes of 8 reach [`MAX_LEN`] within this many levels.
const LEVELS: usize = 22;

/// The nodes of one level that have no parent yet. A parent is made only when two more wait behind
/// its children, so that the last parent of the level has at least two.
struct Level<K: Kind> {
    orphans: [Link<K>; MAX_CAPACITY + 2],
    len: usize,
}

/// A tree under construction.
struct Builder<'a, K: Kind> {
    isa: K::Isa,
    store: &'a mut Store<K>,
    /// The leaves' level comes first.
    levels: &'a mut [Level<K>; LEVELS],
    /// The keys read so far, copies included.
    len: u64,
}

impl<K: Kind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(never)]
    pub(crate) fn build(&mut self, stream: Stream<'_>) -> Result<(), Full> {
        let levels = &mut [const { Level { orphans: [const { Link::NONE }; _], len: 0 } }; LEVELS];
        let mut builder = Builder { isa: self.isa, store: &mut self.store, levels, len: 0 };
        // A chunk may have to wait behind the entries of an unfinished leaf.
        let window: &mut [EntryOf<K>] = match const { K::Leaf::LISTED <= 64 } {
            true => &mut [Default::default(); CHUNK + 64],
            false => &mut [Default::default(); CHUNK + 192],
        };
        assert!(CHUNK + K::Leaf::LISTED <= window.len());
        match stream {
            Stream::Runs(source) => self.distinct = builder.read_runs(source, window)?,
            Stream::Words(source) => builder.read_words(source, window)?,
        }
        (self.root, self.len) = (builder.finish()?, builder.len);
        self.take_survey();
        self.bound = self.floor(u64::MAX).unwrap_or(0);
        Ok(())
    }
}

impl<K: Kind> Builder<'_, K> {
    /// Makes leaves of all that `source` has, and says how many runs that was.
    #[inline(never)]
    fn read_runs(
        &mut self,
        source: &mut dyn Source,
        window: &mut [EntryOf<K>],
    ) -> Result<u64, Full> {
        let (mut runs, mut waiting, mut total) = ([Run::default(); CHUNK], 0, 0);
        loop {
            let count = source.fill(&mut runs);
            for (entry, &run) in window[waiting..].iter_mut().zip(&runs[..count]) {
                *entry = Entry::from_run(run);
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
            total += count as u64;
            waiting = self.add_leaves(&mut window[..waiting + count], count < CHUNK)?;
            if count < CHUNK {
                return Ok(total);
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
            if K::Leaf::PACKS && waiting == 0 {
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
            let link = self.store.new_leaf(|| leaf)?;
            self.push(0, link)?;
        }
        Ok(())
    }

    fn last_leaf(&mut self) -> Option<&mut K::Leaf> {
        let Level { orphans, len } = &mut self.levels[0];
        orphans[..*len].last_mut().map(Link::leaf_mut)
    }

    /// Cuts the longest possible leaves off `entries`, and says how many are left at its start.
    /// Unless they are the last, it leaves those that a later key could still join in a list.
    fn add_leaves(
        &mut self,
        entries: &mut [EntryOf<K>],
        are_last: bool,
    ) -> Result<usize, NoMemory> {
        let isa = self.isa;
        let appended = self.last_leaf().map_or(0, |last| last.extend(isa, entries));
        let mut rest = &entries[appended..];
        while !rest.is_empty() {
            let overflows = |len: usize| !K::Leaf::fits(Extent::of(&rest[..len]));
            if rest.len() <= K::Leaf::LISTED && !are_last && !overflows(rest.len()) {
                break;
            }
            let len = first_where(1..rest.len() + 1, overflows) - 1;
            let leaf;
            (leaf, rest) = rest.split_at(len);
            let link =
                self.store.new_leaf(|| Leaf::new(isa, leaf, Extent::of(leaf), Trend::Mixed))?;
            self.push(0, link)?;
        }
        let (left, used) = (rest.len(), entries.len() - rest.len());
        if used > 0 {
            entries.copy_within(used.., 0);
        }
        Ok(left)
    }

    fn push(&mut self, mut height: usize, mut link: Link<K>) -> Result<(), NoMemory> {
        loop {
            let level = &mut self.levels[height];
            level.orphans[level.len] = link;
            level.len += 1;
            if level.len < Inner::<K>::FANOUT + 2 {
                return Ok(());
            }
            (link, height) = (self.adopt(height, Inner::<K>::FANOUT)?, height + 1);
        }
    }

    /// Makes a parent for the first `count` orphans at `height`.
    #[inline(never)]
    fn adopt(&mut self, height: usize, count: usize) -> Result<Link<K>, NoMemory> {
        let (isa, level) = (self.isa, &mut self.levels[height]);
        let mut children: [Child<K>; MAX_CAPACITY] = Default::default();
        for (child, link) in children.iter_mut().zip(&mut level.orphans[..count]) {
            let weight = match link.get() {
                Node::Inner(inner) => inner.weight(),
                _ => link.leaf().weight(),
            };
            let first = link.first_leaf();
            *child =
                Child { least_key: compiled_for!(isa, first.first(isa)), weight, link: take(link) };
        }
        level.orphans[..level.len].rotate_left(count);
        level.len -= count;
        self.store.new_inner(|| Inner::new(isa, &mut children[..count]))
    }

    /// Finds parents for the orphans, level by level, until only the root is left.
    fn finish(&mut self) -> Result<Link<K>, NoMemory> {
        let mut height = 0;
        // A level that has had a parent made always keeps two orphans.
        while self.levels[height].len > 1 {
            while let len @ 1.. = self.levels[height].len {
                let parent =
                    self.adopt(height, if len > Inner::<K>::FANOUT { len - 2 } else { len })?;
                self.push(height + 1, parent)?;
            }
            height += 1;
        }
        Ok(take(&mut self.levels[height].orphans[0]))
    }
}

/// Lists the keys of as many `words` as fit. Gives the number of those, and of their keys.
#[inline(always)]
fn unpack<E: Entry>(isa: impl Isa, words: &[Word], out: &mut [E]) -> (usize, usize) {
    let (entry, mut len) = (|key| E::from_run(Run::one(key)), 0);
    for (used, &(mut word)) in words.iter().enumerate() {
        let (count, room) = (word.bits.count_ones() as usize, &mut out[len..]);
        if let (..=8, Some(eight)) = (count, room.first_chunk_mut()) {
            // Eight, there or not: the CPU could not guess how many a word has.
            *eight = isa.lowest_bits(word.bits, word.start).map(entry);
        } else if let Some(room) = room.get_mut(..count) {
            room.fill_with(|| entry(word.pop()));
        } else {
            return (used, len);
        }
        len += count;
    }
    (words.len(), len)
}
