//! Insertion: one walk, which counts the new key on the way down and hands it to the leaf. If the
//! leaf has no room, `split` takes over.

use super::store::Node;
use super::{Full, Inner, Kind, MAX_LEN, Tree};
use crate::leaf::{Insertion, Leaf};
use crate::node::Counts;
use crate::simd::prefetch;

impl<K: Kind> Tree<K> {
    /// Whether the key was added.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: u64) -> Result<bool, Full> {
        if K::Leaf::MULTI && self.len == MAX_LEN {
            return self.refuse();
        }
        if key > self.bound {
            return self.append(key);
        }
        let isa = self.isa;
        let Some((leaf, _)) = self.count_along(key, 1) else { return self.insert_with_room(key) };
        match leaf.insert(isa, key) {
            Insertion::Done => Ok(true),
            Insertion::Present => {
                self.count_along(key, -1);
                Ok(false)
            }
            Insertion::NoRoom => self.insert_with_room(key),
        }
    }

    /// Inserts a key greater than all others, which needs no search. Clocks and counters make such
    /// keys, and a search would stall on the leaf that the last call has only just written.
    #[inline(always)]
    fn append(&mut self, key: u64) -> Result<bool, Full> {
        self.bound = key;
        let isa = self.isa;
        let Some(leaf) = self.descend_counting(1, |inner| inner.len() - 1) else {
            return self.insert_with_room(key);
        };
        match leaf.push(isa, key) {
            Insertion::Done => Ok(true),
            _ => self.insert_with_room(key),
        }
    }

    #[cold]
    fn refuse(&self) -> Result<bool, Full> {
        Err(Full::Limit)
    }

    /// Walks to the leaf of `key`, adding `delta` to every count on the way. Also says whether that
    /// is the first leaf.
    #[inline(always)]
    pub(super) fn count_along(&mut self, key: u64, delta: i64) -> Option<(&mut K::Leaf, bool)> {
        let (isa, mut turns) = (self.isa, 0);
        let leaf = self.descend_counting(
            delta,
            #[inline(always)]
            |inner| {
                inner.prefetch();
                let i = inner.child_for(isa, key);
                turns |= i;
                i
            },
        )?;
        prefetch(leaf, size_of::<K::Leaf>());
        Some((leaf, turns == 0))
    }

    #[inline(always)]
    fn descend_counting(
        &mut self,
        delta: i64,
        mut choose: impl FnMut(&Inner<K>) -> usize,
    ) -> Option<&mut K::Leaf> {
        self.len = self.len.wrapping_add_signed(delta);
        let mut link = &mut self.root;
        loop {
            match link.get_mut() {
                Node::Inner(inner) => {
                    let i = choose(inner);
                    inner.counts.add(self.isa, i, delta);
                    link = inner.child_mut(i);
                }
                Node::Leaf(leaf) => return Some(leaf),
                Node::None => return None,
            }
        }
    }
}
