//! Insertion: one walk, which counts the new key on the way down and hands it to the leaf. If the
//! leaf has no room, `split` takes over.

use super::store::Node;
use super::{EntryOf, Full, Inner, Kind, MAX_LEN, Size, Tree};
use crate::leaf::{Entry, Insertion, Leaf};
use crate::node::SMALL;
use crate::simd::{compiled_for, rare, seldom};

impl<K: Kind> Tree<K> {
    /// Whether the key was added.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: K::Key) -> Result<bool, Full> {
        self.insert_one(key, Entry::one)
    }

    /// `insert`, for the single copy that `entry` makes of the key.
    #[inline(always)]
    pub(crate) fn insert_one(
        &mut self,
        key: K::Key,
        entry: impl FnOnce(K::Key) -> EntryOf<K>,
    ) -> Result<bool, Full> {
        match self.size() {
            Size::Small if key > self.bound => self.append(key, entry),
            Size::Small => compiled_for!(self.isa, self.insert_in(Size::Small, entry(key))),
            Size::Any => seldom(move || self.insert_entry(entry(key))),
        }
    }

    /// `insert`, for an entry that in a multiset has any number of copies but 0.
    #[inline(never)]
    pub(crate) fn insert_entry(&mut self, entry: EntryOf<K>) -> Result<bool, Full> {
        if entry.copies() > MAX_LEN - self.len {
            return Err(Full::Limit);
        }
        self.bound = self.bound.max(entry.key());
        if K::Leaf::MULTI && self.len + entry.copies() <= SMALL {
            return compiled_for!(self.isa, self.insert_in(Size::Small, entry));
        }
        compiled_for!(self.isa, self.insert_in(Size::Any, entry))
    }

    #[inline(always)]
    fn insert_in(&mut self, size: Size, entry: EntryOf<K>) -> Result<bool, Full> {
        let (isa, usual) = (self.isa, self.survey.usual);
        let Some(leaf) = self.count_along(size, entry.key(), entry.copies() as i64) else {
            return self.insert_with_room(entry);
        };
        match leaf.insert(isa, usual, entry) {
            Insertion::Done => self.count_entries(1),
            Insertion::Present if K::Leaf::MULTI => {}
            Insertion::Present => return self.take_back(entry.key()),
            Insertion::NoRoom => return self.insert_with_room(entry),
        }
        Ok(true)
    }

    /// Inserts a key greater than all others, which needs no search. Clocks and counters make such
    /// keys, and a search would stall on the leaf that the last call has only just written.
    #[inline(always)]
    fn append(
        &mut self,
        key: K::Key,
        entry: impl FnOnce(K::Key) -> EntryOf<K>,
    ) -> Result<bool, Full> {
        self.bound = key;
        let isa = self.isa;
        compiled_for!(isa, {
            let entry = entry(key);
            let leaf = self.descend_counting(Size::Small, 1, |inner| inner.len() - 1);
            let Some(Insertion::Done) = leaf.map(
                #[inline(always)]
                |leaf| leaf.push(isa, entry),
            ) else {
                return self.insert_with_room(entry);
            };
            self.count_entries(1);
            Ok(true)
        })
    }

    /// Uncounts a key that turned out to be there already.
    #[inline(never)]
    fn take_back(&mut self, key: K::Key) -> Result<bool, Full> {
        compiled_for!(self.isa, {
            self.count_along(self.size(), key, -1);
            Ok(false)
        })
    }

    /// Walks to the leaf of `key`, adding `delta` to every count on the way.
    #[inline(always)]
    pub(super) fn count_along(
        &mut self,
        size: Size,
        key: K::Key,
        delta: i64,
    ) -> Option<&mut K::Leaf> {
        let isa = self.isa;
        self.descend_counting(
            size,
            delta,
            #[inline(always)]
            |inner| {
                inner.prefetch();
                inner.child_for(isa, key)
            },
        )
    }

    /// The leaf of `key`, for a change that leaves its keys alone.
    #[inline(always)]
    pub(super) fn leaf_to_change(&mut self, key: K::Key) -> Option<&mut K::Leaf> {
        self.count_along(Size::Small, key, 0)
    }

    #[inline(always)]
    pub(super) fn descend_counting(
        &mut self,
        size: Size,
        delta: i64,
        mut choose: impl FnMut(&Inner<K>) -> usize,
    ) -> Option<&mut K::Leaf> {
        self.len = self.len.wrapping_add_signed(delta);
        let mut link = &mut self.root;
        loop {
            match link.get_mut() {
                Node::Inner(inner) => {
                    let i = choose(inner);
                    if delta != 0 {
                        inner.count(self.isa, size, i, delta);
                    }
                    link = inner.child_mut(i);
                }
                Node::Leaf(leaf) => {
                    self.survey.prefetch_keys::<K>(leaf);
                    self.survey.prefetch_values::<K>(leaf);
                    return Some(leaf);
                }
                Node::None => return rare(None),
            }
        }
    }
}
