//! Walking from the root to a leaf, which is the first step of every query and update.
//!
//! A descent returns `None` if the tree is empty. One that may change the tree also gives up at a
//! link that is marked shared.

use super::config::{TreeConfig, with_isa};
use super::count_mode::CountMode;
use super::store::{Inner, NodeRef};
use super::tree::Tree;
use crate::node::{NodeKeys, TreeKey};
use crate::sys::simd::{Isa, cold_path};

impl<C: TreeConfig> Tree<C> {
    /// Walks to a leaf. At each inner node, `choose` returns the index of the child to enter.
    #[inline(always)]
    pub(super) fn descend<'a>(
        &'a self,
        mut choose: impl FnMut(&'a Inner<C>) -> usize,
    ) -> Option<&'a C::Leaf> {
        let mut link = &self.root;
        loop {
            match link.get() {
                NodeRef::Inner(inner) => {
                    inner.prefetch();
                    link = inner.child(choose(inner));
                }
                NodeRef::Leaf(leaf) => {
                    self.hints.prefetch_keys::<C>(leaf);
                    return Some(leaf);
                }
                NodeRef::None => return cold_path(None),
            }
        }
    }

    /// The leaf that holds `key`, or would hold it.
    #[inline(always)]
    pub(super) fn leaf_for(&self, isa: impl Isa, key: C::Key) -> Option<&C::Leaf> {
        self.descend(
            #[inline(always)]
            |inner| inner.child_for(isa, key),
        )
    }

    /// The number of levels of inner nodes.
    #[inline(always)]
    pub(super) fn height(&self) -> usize {
        let (mut link, mut height) = (&self.root, 0);
        while let NodeRef::Inner(inner) = link.get() {
            (link, height) = (inner.child(0), height + 1);
        }
        height
    }

    /// The leaf of `key`, and the largest value that leads to that leaf. The next leaf, if there is
    /// one, starts at exactly one more.
    #[inline(always)]
    pub(super) fn leaf_and_upper_bound(
        &self,
        isa: impl Isa,
        key: C::Key,
    ) -> Option<(&C::Leaf, C::Key)> {
        let mut upper_bound = C::Key::MAX;
        let leaf = self.descend(
            #[inline(always)]
            |inner| {
                let i = inner.child_for(isa, key);
                upper_bound = inner.separators.select(i).min(upper_bound);
                i
            },
        )?;
        Some((leaf, upper_bound))
    }

    /// The leaf that holds the key of `rank`, and the rank within it. It is `None` if
    /// `rank >= len`.
    #[inline(always)]
    pub(super) fn leaf_for_rank(
        &self,
        isa: impl Isa,
        mode: CountMode,
        mut rank: u64,
    ) -> Option<(&C::Leaf, u64)> {
        if rank >= self.len {
            return cold_path(None);
        }
        let leaf = self.descend(
            #[inline(always)]
            |inner| inner.select_child(isa, mode, &mut rank),
        )?;
        Some((leaf, rank))
    }

    /// Walks to a leaf as `choose` directs, and adds `delta` to the tree's length and to the weight
    /// of each child that it enters. The caller must change the leaf to match, or undo this.
    ///
    /// It also returns `None` if it meets a link that is marked shared. The caller must then undo
    /// the counting, call [`unshare_path`](Self::unshare_path), and start again. That keeps the
    /// common case free of calls, and so of saved registers.
    #[inline(always)]
    pub(super) fn descend_counting(
        &mut self,
        isa: impl Isa,
        mode: CountMode,
        delta: i64,
        mut choose: impl FnMut(&Inner<C>) -> usize,
    ) -> Option<&mut C::Leaf> {
        self.len = self.len.wrapping_add_signed(delta);
        let mut link = &mut self.root;
        loop {
            match link.get_mut_if_owned() {
                NodeRef::Inner(inner) => {
                    let i = choose(inner);
                    if delta != 0 {
                        inner.add_weight(isa, mode, i, delta);
                    }
                    link = inner.child_mut(i);
                }
                NodeRef::Leaf(leaf) => {
                    self.hints.prefetch_keys::<C>(leaf);
                    self.hints.prefetch_values::<C>(leaf);
                    return Some(leaf);
                }
                NodeRef::None => return cold_path(None),
            }
        }
    }

    /// Walks to the leaf of `key`, and adds `delta` to the length and to each weight on the way.
    #[inline(always)]
    pub(super) fn descend_to_key_counting(
        &mut self,
        isa: impl Isa,
        mode: CountMode,
        key: C::Key,
        delta: i64,
    ) -> Option<&mut C::Leaf> {
        self.descend_counting(
            isa,
            mode,
            delta,
            #[inline(always)]
            |inner| {
                inner.prefetch();
                inner.child_for(isa, key)
            },
        )
    }

    /// Does what [`descend_to_key_counting`](Self::descend_to_key_counting) does, for any `delta`
    /// and any length.
    #[inline(never)]
    pub(super) fn count_towards(&mut self, key: C::Key, delta: i64) -> Option<&mut C::Leaf> {
        with_isa!(self.isa, |isa| {
            let mode = CountMode::for_len(self.len.max(self.len.wrapping_add_signed(delta)));
            self.descend_to_key_counting(isa, mode, key, delta)
        })
    }

    /// Adds any `delta` to the length and to each weight on the way to the leaf of `key`, and
    /// returns that leaf. The tree must own the path.
    pub(super) fn add_weight_towards(&mut self, key: C::Key, delta: i64) -> &mut C::Leaf {
        self.count_towards(key, delta).expect("the tree owns the path")
    }

    /// Undoes a counting descent of `delta` towards `key`, whether or not that reached the leaf.
    pub(super) fn undo_counting(&mut self, key: C::Key, delta: i64) {
        self.count_towards(key, -delta);
    }

    /// Makes the tree the owner of every node on the path of `key`. Returns `false` if it is empty.
    #[inline(always)]
    pub(super) fn unshare_path(&mut self, key: C::Key) -> bool {
        with_isa!(self.isa, |isa| {
            let mut link = &mut self.root;
            while let NodeRef::Inner(inner) = link.get_mut(&mut self.store) {
                link = inner.child_mut(inner.child_for(isa, key));
            }
            !self.root.is_null()
        })
    }
}
