//! Building a tree from sorted keys, from the bottom up, in linear time and with full nodes.

use std::mem::take;

use super::inner::Child;
use super::store::{Link, Node, Store};
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Entry, Extent, Leaf, Run, Trend};
use crate::memory::NoMemory;
use crate::node::{MAX_CAPACITY, first_where};
use crate::simd::{compiled_for, prefetch};

/// Runs with strictly ascending keys, handed over many at a time.
pub(crate) trait Source {
    /// Writes to the start of `out` and says how many. Fewer than it holds means that was all.
    fn fill(&mut self, out: &mut [Run]) -> usize;
}

impl<T: Iterator<Item = Run>> Source for T {
    fn fill(&mut self, out: &mut [Run]) -> usize {
        out.iter_mut().zip(self).map(|(slot, run)| *slot = run).count()
    }
}

/// One copy of each key. It stops, with keys left, at or before the first that does not ascend.
pub(crate) struct Ascending<'a>(pub(crate) &'a [u64]);

impl Source for Ascending<'_> {
    fn fill(&mut self, out: &mut [Run]) -> usize {
        let with_next = &self.0[..self.0.len().min(out.len() + 1)];
        if !with_next.is_sorted_by(|a, b| a < b) {
            return 0;
        }
        let keys;
        (keys, self.0) = self.0.split_at(self.0.len().min(out.len()));
        prefetch(self.0.as_ptr(), size_of_val(keys));
        out.iter_mut().zip(keys).for_each(|(run, key)| *run = key.run());
        keys.len()
    }
}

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
}

impl<K: Kind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(never)]
    pub(crate) fn build(&mut self, source: &mut dyn Source) -> Result<(), Full> {
        let levels = &mut [const { Level { orphans: [const { Link::NONE }; _], len: 0 } }; LEVELS];
        let mut builder = Builder { isa: self.isa, store: &mut self.store, levels };
        // A chunk may have to wait behind the entries of an unfinished leaf.
        self.len = match const { K::Leaf::LISTED <= 64 } {
            true => builder.read::<{ CHUNK + 64 }>(source)?,
            false => builder.read::<{ CHUNK + 192 }>(source)?,
        };
        self.root = builder.finish()?;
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
            waiting += count;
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

    /// Cuts the longest possible leaves off `entries`, and says how many it used. Unless they are
    /// the last, it leaves those that a later key could still join in a list.
    fn add_leaves(&mut self, entries: &[EntryOf<K>], are_last: bool) -> Result<usize, NoMemory> {
        let (isa, Level { orphans, len }) = (self.isa, &mut self.levels[0]);
        let appended =
            orphans[..*len].last_mut().map_or(0, |last| last.leaf_mut().extend(isa, entries));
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
