//! Building a tree from sorted keys, from the bottom up, in linear time and with full nodes.

use super::inner::Child;
use super::scratch::{first_where, with_scratch};
use super::store::{Link, Store};
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Entry, Leaf, Run, Trend, span, weight};
use crate::memory::NoMemory;
use crate::node::MAX_CAPACITY;
use crate::simd::prefetch;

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
const CHUNK: usize = 256;
/// Full nodes of 8 reach [`MAX_LEN`] within this many levels.
const LEVELS: usize = 22;

/// The nodes of one level that have no parent yet. A parent is made only when two more wait behind
/// its children, so that the last parent of the level has at least two.
struct Level<K: Kind> {
    orphans: [Child<K>; MAX_CAPACITY + 2],
    len: usize,
}

/// A tree under construction.
struct Builder<'a, K: Kind> {
    isa: K::Isa,
    store: &'a mut Store<K>,
    /// The leaves' level comes first.
    levels: [Level<K>; LEVELS],
}

impl<K: Kind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    pub(crate) fn build(&mut self, source: &mut dyn Source) -> Result<(), Full> {
        let levels = std::array::from_fn(|_| Level { orphans: Default::default(), len: 0 });
        let mut builder = Builder { isa: self.isa, store: &mut self.store, levels };
        self.len = with_scratch(K::Leaf::MAX + CHUNK, |window| builder.read(source, window))?;
        self.root = builder.finish()?;
        self.bound = self.floor(u64::MAX).unwrap_or(0);
        Ok(())
    }
}

impl<K: Kind> Builder<'_, K> {
    /// Makes leaves of all that `source` has, and says how many keys that was.
    fn read(&mut self, source: &mut dyn Source, window: &mut [EntryOf<K>]) -> Result<u64, Full> {
        let mut runs = [Run::default(); CHUNK];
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
    /// the last, it leaves those that a later key could still join.
    fn add_leaves(&mut self, entries: &[EntryOf<K>], are_last: bool) -> Result<usize, NoMemory> {
        let mut rest = entries;
        while !rest.is_empty() {
            let overflows = |len: usize| !K::Leaf::fits(len, span(&rest[..len]));
            let len = first_where(1..rest.len() + 1, overflows) - 1;
            if len == rest.len() && !are_last {
                break;
            }
            let leaf;
            (leaf, rest) = rest.split_at(len);
            let link = self.store.new_leaf(|| Leaf::new(self.isa, leaf, Trend::Mixed))?;
            self.push(0, Child { least_key: leaf[0].key(), weight: weight(leaf), link })?;
        }
        Ok(entries.len() - rest.len())
    }

    fn push(&mut self, height: usize, child: Child<K>) -> Result<(), NoMemory> {
        let level = &mut self.levels[height];
        level.orphans[level.len] = child;
        level.len += 1;
        if level.len == Inner::<K>::FANOUT + 2 {
            self.adopt(height, Inner::<K>::FANOUT)?;
        }
        Ok(())
    }

    /// Makes a parent for the first `count` orphans at `height`.
    fn adopt(&mut self, height: usize, count: usize) -> Result<(), NoMemory> {
        let level = &mut self.levels[height];
        let least_key = level.orphans[0].least_key;
        let link = self.store.new_inner(|| Inner::new(self.isa, &mut level.orphans[..count]))?;
        level.orphans[..level.len].rotate_left(count);
        level.len -= count;
        self.push(height + 1, Child { least_key, weight: link.inner().weight(), link })
    }

    /// Finds parents for the orphans, level by level, until only the root is left.
    fn finish(&mut self) -> Result<Link<K>, NoMemory> {
        let mut height = 0;
        // A level that has had a parent made always keeps two orphans.
        while self.levels[height].len > 1 {
            if self.levels[height].len > Inner::<K>::FANOUT {
                self.adopt(height, self.levels[height].len - 2)?;
            }
            self.adopt(height, self.levels[height].len)?;
            height += 1;
        }
        Ok(std::mem::take(&mut self.levels[height].orphans[0].link))
    }
}
