//! Building a tree from sorted entries, from the bottom up, in linear time and with full nodes.

use std::mem::take;

use super::config::{EntryOf, TreeConfig};
use super::inner::Child;
use super::store::{Inner, Link, NodeRef, Store};
use super::tree::{InsertError, Tree};
use crate::leaf::{Extent, LayoutHistogram, Leaf, Trend};
use crate::node::{MAX_CAPACITY, first_index_where};
use crate::sys::memory::OutOfMemory;
use crate::sys::simd::compiled_for;

/// The number of entries that are read from a stream at a time.
pub(super) const CHUNK: usize = 128;
/// The most levels of a tree: with 8 children a node, this many hold the greatest length.
const LEVELS: usize = 22;

/// The nodes of one level that have no parent yet. A parent is made only when two more nodes are
/// pending after its children, so that the level's last parent gets at least two.
struct Level<C: TreeConfig> {
    pending: [Link<C>; MAX_CAPACITY + 2],
    len: usize,
}

/// A tree under construction.
pub(super) struct Builder<'a, C: TreeConfig> {
    pub(super) isa: C::Isa,
    store: &'a mut Store<C>,
    /// Indexed by height, so the leaves come first.
    levels: &'a mut [Level<C>; LEVELS],
    /// The layouts of the leaves that have a parent.
    layouts: LayoutHistogram,
    /// The number of keys read so far, copies included.
    pub(super) len: u64,
    /// The number of distinct keys read so far. Only a multiset needs it.
    pub(super) distinct: u64,
}

impl<C: TreeConfig> Tree<C> {
    /// Fills an empty tree with the leaves that `load` adds to the builder. `load` also gets a
    /// buffer, with room for a [`CHUNK`] of entries after those that still wait for a leaf.
    ///
    /// After an error, the tree must be cleared or dropped.
    #[inline(always)]
    pub(super) fn build_with(
        &mut self,
        load: impl FnOnce(&mut Builder<'_, C>, &mut [EntryOf<C>]) -> Result<(), InsertError>,
    ) -> Result<(), InsertError> {
        let levels = &mut [const { Level { pending: [const { Link::NONE }; _], len: 0 } }; LEVELS];
        let (isa, store) = (self.isa, &mut self.store);
        let mut builder =
            Builder { isa, store, levels, layouts: Default::default(), len: 0, distinct: 0 };
        let buffer: &mut [EntryOf<C>] = match const { C::Leaf::ARRAY_CAPACITY <= 64 } {
            true => &mut [Default::default(); CHUNK + 64],
            false => &mut [Default::default(); CHUNK + 192],
        };
        assert!(CHUNK + C::Leaf::ARRAY_CAPACITY <= buffer.len());
        load(&mut builder, buffer)?;
        self.max_key_bound = builder.last_key().unwrap_or_default();
        (self.root, self.len, self.distinct) = (builder.finish()?, builder.len, builder.distinct);
        let layouts = builder.layouts;
        self.set_hints(&layouts);
        Ok(())
    }
}

impl<C: TreeConfig> Builder<'_, C> {
    pub(super) fn last_leaf(&mut self) -> Option<&mut C::Leaf> {
        let Level { pending, len } = &mut self.levels[0];
        pending[..*len].last_mut().map(|link| link.leaf_mut(self.store))
    }

    /// Makes the fullest possible leaves from the front of `entries`. Unless these `are_last`, it
    /// holds back a final group that later entries could still join in one leaf. It moves that
    /// group to the start of `entries`, and returns its length.
    #[inline(never)]
    pub(super) fn add_leaves(
        &mut self,
        entries: &mut [EntryOf<C>],
        are_last: bool,
    ) -> Result<usize, OutOfMemory> {
        let isa = self.isa;
        let appended = self.last_leaf().map_or(0, |last| last.extend(isa, entries));
        let mut rest = &entries[appended..];
        while !rest.is_empty() {
            let overflows = |len: usize| !C::Leaf::fits(Extent::of(&rest[..len]));
            if rest.len() <= C::Leaf::ARRAY_CAPACITY && !are_last && !overflows(rest.len()) {
                break;
            }
            let len = first_index_where(1..rest.len() + 1, overflows) - 1;
            let leaf;
            (leaf, rest) = rest.split_at(len);
            self.add_leaf(|| Leaf::new(isa, leaf, Extent::of(leaf), Trend::Mixed))?;
        }
        let (left, used) = (rest.len(), entries.len() - rest.len());
        if used > 0 {
            entries.copy_within(used.., 0);
        }
        Ok(left)
    }

    #[inline(always)]
    pub(super) fn add_leaf(&mut self, make: impl FnOnce() -> C::Leaf) -> Result<(), OutOfMemory> {
        let link = self.store.new_leaf(make)?;
        self.assert_follows_last(link.leaf());
        self.push(0, link)
    }

    #[inline(always)]
    pub(super) fn add_copy(&mut self, leaf: &C::Leaf) -> Result<(), OutOfMemory> {
        self.assert_follows_last(leaf);
        let link = self.store.new_leaf(|| leaf.clone())?;
        self.push(0, link)
    }

    /// Enforces rule 4 of the store.
    #[inline(always)]
    fn assert_follows_last(&self, leaf: &C::Leaf) {
        let ascend = compiled_for!(self.isa, self.last_key() < Some(leaf.first(self.isa)));
        assert!(ascend, "the keys of a bulk load must ascend");
    }

    #[inline(always)]
    fn last_key(&self) -> Option<C::Key> {
        let Level { pending, len } = &self.levels[0];
        pending[..*len].last().map(|link| link.leaf().last(self.isa))
    }

    /// Adds a node at `height`, and makes a parent at each level that has enough pending nodes.
    #[inline(never)]
    fn push(&mut self, mut height: usize, mut link: Link<C>) -> Result<(), OutOfMemory> {
        loop {
            let level = &mut self.levels[height];
            level.pending[level.len] = link;
            level.len += 1;
            if level.len < Inner::<C>::FANOUT + 2 {
                return Ok(());
            }
            (link, height) = (self.make_parent(height, Inner::<C>::FANOUT)?, height + 1);
        }
    }

    /// Makes a parent for the first `count` pending nodes at `height`.
    #[inline(never)]
    fn make_parent(&mut self, height: usize, count: usize) -> Result<Link<C>, OutOfMemory> {
        let (isa, level) = (self.isa, &mut self.levels[height]);
        let mut children = [const { Child::NONE }; MAX_CAPACITY];
        for (child, link) in children.iter_mut().zip(&mut level.pending[..count]) {
            let weight = match link.get() {
                NodeRef::Inner(inner) => inner.weight(),
                _ => {
                    self.layouts.add(link.leaf().layout(), link.leaf().weight());
                    link.leaf().weight()
                }
            };
            *child = Child { least_key: link.first_leaf().first(isa), weight, link: take(link) };
        }
        for i in count..level.len {
            level.pending[i - count] = take(&mut level.pending[i]);
        }
        level.len -= count;
        self.store.new_inner(|| Inner::new(isa, &mut children[..count]))
    }

    /// Makes parents for all pending nodes, level by level, and returns the root.
    fn finish(&mut self) -> Result<Link<C>, OutOfMemory> {
        let mut height = 0;
        // Once a level has a parent it keeps two nodes pending, so a single node must be the root.
        while self.levels[height].len > 1 {
            while let len @ 1.. = self.levels[height].len {
                let parent =
                    self.make_parent(height, if len > Inner::<C>::FANOUT { len - 2 } else { len })?;
                self.push(height + 1, parent)?;
            }
            height += 1;
        }
        Ok(take(&mut self.levels[height].pending[0]))
    }
}
