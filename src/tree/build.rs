//! Building a tree from sorted keys, from the bottom up, in linear time and with full nodes.

use super::inner::Child;
use super::scratch::first_where;
use super::store::Store;
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Entry, Leaf, MAX_ENTRIES, Run, Trend, span, weight};
use crate::memory::NoMemory;
use crate::node::MAX_CAPACITY;
use crate::simd::Isa;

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

impl<K: Kind> Tree<K> {
    /// Fills an empty tree. After an error it is fit only to be dropped.
    #[inline(always)]
    pub(crate) fn build(&mut self, source: &mut dyn Source) -> Result<(), Full> {
        let (isa, store) = (self.isa, &mut self.store);
        let mut levels: [Level<K>; LEVELS] =
            std::array::from_fn(|_| Level { orphans: Default::default(), len: 0 });
        let mut runs = [Run::default(); CHUNK];
        let mut window = [EntryOf::<K>::default(); MAX_ENTRIES + CHUNK];
        let (mut waiting, mut ended) = (0, false);

        while !ended {
            let count = source.fill(&mut runs);
            ended = count < CHUNK;
            for (entry, &run) in window[waiting..].iter_mut().zip(&runs[..count]) {
                *entry = Entry::from_run(run);
            }
            let copies = window[waiting..][..count].iter().map(|entry| entry.run().copies);
            let len = copies.fold(self.len, u64::saturating_add);
            self.len = if len <= MAX_LEN { len } else { return Err(Full::Limit) };

            // Cut off the longest leaves, and keep what a later key could still join.
            let mut rest = &window[..waiting + count];
            while !rest.is_empty() {
                let overflows = |len: usize| !K::Leaf::fits(len, span(&rest[..len]));
                let len = first_where(1..rest.len() + 1, overflows) - 1;
                if len == rest.len() && !ended {
                    break;
                }
                let entries = &rest[..len];
                let link = store.new_leaf(
                    #[inline(always)]
                    || Leaf::new(isa, entries, Trend::Mixed),
                )?;
                let leaf = Child { least_key: entries[0].key(), weight: weight(entries), link };
                push(isa, store, &mut levels, leaf)?;
                rest = &rest[len..];
            }
            let (end, kept) = (waiting + count, rest.len());
            if kept < end {
                window.copy_within(end - kept..end, 0);
            }
            waiting = kept;
        }

        // Close each level, until one has a single node and nothing above it.
        let mut levels = &mut levels[..];
        while let [level, above @ ..] = levels {
            if level.len <= 1 && above[0].len == 0 {
                self.root = std::mem::take(&mut level.orphans[0].link);
                break;
            }
            if level.len > Inner::<K>::FANOUT {
                let parent = level.adopt(isa, store, level.len - 2)?;
                push(isa, store, above, parent)?;
            }
            let parent = level.adopt(isa, store, level.len)?;
            push(isa, store, above, parent)?;
            levels = above;
        }
        Ok(())
    }
}

/// Adds `child` to the lowest of `levels`, and passes any parent that this completes upward.
fn push<K: Kind>(
    isa: K::Isa,
    store: &mut Store<K>,
    levels: &mut [Level<K>],
    mut child: Child<K>,
) -> Result<(), NoMemory> {
    for level in levels {
        level.orphans[level.len] = child;
        level.len += 1;
        if level.len < Inner::<K>::FANOUT + 2 {
            return Ok(());
        }
        child = level.adopt(isa, store, Inner::<K>::FANOUT)?;
    }
    unreachable!("a tree has more keys than its limit")
}

impl<K: Kind> Level<K> {
    /// Makes a parent for the first `count` orphans.
    fn adopt(
        &mut self,
        isa: K::Isa,
        store: &mut Store<K>,
        count: usize,
    ) -> Result<Child<K>, NoMemory> {
        let children = &mut self.orphans[..count];
        let least_key = children[0].least_key;
        let link = isa.run(
            #[inline(always)]
            || {
                store.new_inner(
                    #[inline(always)]
                    || Inner::new(isa, children),
                )
            },
        )?;
        self.orphans[..self.len].rotate_left(count);
        self.len -= count;
        Ok(Child { least_key, weight: link.inner().weight(), link })
    }
}
