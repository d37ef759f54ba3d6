//! Building a tree from sorted keys, from the bottom up, in linear time and with full nodes.

use std::mem::take;

use super::inner::Child;
use super::store::{Link, Node, Store};
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Entry, Extent, Leaf, Trend};
use crate::memory::NoMemory;
use crate::node::{MAX_CAPACITY, first_where};
use crate::simd::compiled_for;
use crate::stream::{Op, Run, Source};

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
    /// In a multiset, the entries so far.
    entries: u64,
}

impl<K: Kind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(never)]
    pub(crate) fn build(&mut self, source: &mut dyn Source) -> Result<(), Full> {
        let levels = &mut [const { Level { orphans: [const { Link::NONE }; _], len: 0 } }; LEVELS];
        let mut builder = Builder { isa: self.isa, store: &mut self.store, levels, entries: 0 };
        // A chunk may have to wait behind the entries of an unfinished leaf.
        self.len = match const { K::Leaf::LISTED <= 64 } {
            true => builder.read::<{ CHUNK + 64 }>(source)?,
            false => builder.read::<{ CHUNK + 192 }>(source)?,
        };
        (self.root, self.distinct) = (builder.finish()?, builder.entries);
        self.take_survey();
        self.bound = self.floor(u64::MAX).unwrap_or(0);
        Ok(())
    }
}

impl<K: Kind> Builder<'_, K> {
    /// Makes leaves of all that `source` has, and says how many keys that was.
    #[inline(never)]
    fn read<const WINDOW: usize>(&mut self, source: &mut dyn Source) -> Result<u64, Full> {
        assert!(CHUNK + K::Leaf::LISTED <= WINDOW);
        let (mut runs, mut window) = ([Run::default(); CHUNK], [EntryOf::<K>::default(); WINDOW]);
        let (mut waiting, mut len) = (0, 0u64);
        loop {
            if K::Leaf::PACKS && !K::Leaf::MULTI && waiting == 0 {
                len += self.add_words(source)?;
            }
            let count = source.fill(&mut runs);
            for (entry, &run) in window[waiting..].iter_mut().zip(&runs[..count]) {
                *entry = Entry::from_run(run);
            }
            len = match K::Leaf::MULTI {
                true => runs[..count].iter().fold(len, |len, run| len.saturating_add(run.copies)),
                false => len + count as u64,
            };
            if len > MAX_LEN {
                return Err(Full::Limit);
            }
            (waiting, self.entries) = (waiting + count, self.entries + count as u64);
            let used = self.add_leaves(&window[..waiting], count < CHUNK)?;
            if count < CHUNK {
                return Ok(len);
            }
            if used > 0 {
                window.copy_within(used..waiting, 0);
                waiting -= used;
            }
        }
    }

    /// Takes keys as words while they are close enough for that, and says how many keys.
    #[inline(never)]
    fn add_words(&mut self, source: &mut dyn Source) -> Result<u64, NoMemory> {
        let (isa, mut added) = (self.isa, 0);
        if let Some(last) = self.last_leaf() {
            let before = last.weight();
            last.combine(isa, Op::Union, source.words(), u64::MAX);
            added = last.weight() - before;
        }
        while let Some(leaf) = K::Leaf::from_words(isa, source.words()) {
            added += leaf.weight();
            let link = self.store.new_leaf(|| leaf)?;
            self.push(0, link)?;
        }
        Ok(added)
    }

    fn last_leaf(&mut self) -> Option<&mut K::Leaf> {
        let Level { orphans, len } = &mut self.levels[0];
        orphans[..*len].last_mut().map(Link::leaf_mut)
    }

    /// Cuts the longest possible leaves off `entries`, and says how many it used. Unless they are
    /// the last, it leaves those that a later key could still join in a list.
    fn add_leaves(&mut self, entries: &[EntryOf<K>], are_last: bool) -> Result<usize, NoMemory> {
        let isa = self.isa;
        let appended = self.last_leaf().map_or(0, |last| last.extend(isa, entries));
        let mut rest = &entries[appended..];
        while !rest.is_empty() {
            let overflows = |len: usize| !K::Leaf::fits(Extent::of(&rest[..len]));
            let len = first_where(1..rest.len() + 1, overflows) - 1;
            if len == rest.len() && len <= K::Leaf::LISTED && !are_last {
                break;
            }
            let leaf;
            (leaf, rest) = rest.split_at(len);
            let link =
                self.store.new_leaf(|| Leaf::new(isa, leaf, Extent::of(leaf), Trend::Mixed))?;
            self.push(0, link)?;
        }
        Ok(entries.len() - rest.len())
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
