//! The operations that only the leaves of sets and multisets have, which move keys in bulk.

use super::entry::{Entry, SetEntry};
use super::traits::Leaf;
use crate::stream::{BitmapWord, SetOp, WordCollector};
use crate::sys::memory::Out;
use crate::sys::simd::Isa;

/// A leaf that scans, bulk loads and set algebra can work on.
pub(crate) trait SetLeafOps: Leaf<Key = u64, Entry: SetEntry> {
    /// Whether the leaf can take bitmap words without expanding them into keys.
    const TAKES_WORDS: bool = false;

    /// Fills `out` with the keys from `rank` on, a copy at a time. There must be enough of them.
    fn slice(&self, isa: impl Isa, rank: u64, out: &[Out<u64>]);

    /// Passes a plain set's keys from `index` on to `out`, until that is full. The key at `index`
    /// must be the first of the leaf or of its bitmap word.
    #[inline(always)]
    fn collect(&self, isa: Self::Isa, index: usize, out: &mut WordCollector<'_>) {
        collect_keys(isa, self, index, out);
    }

    /// Makes a leaf of the first keys of `words`, and clears their bits. Returns `None` unless they
    /// are too dense for an array.
    fn from_words(_: Self::Isa, _words: &mut [BitmapWord]) -> Option<Self> {
        None
    }

    /// Moves the leaf's last keys to a new leaf, if only they keep it from taking `words` in bulk.
    fn split_off_beyond_bitmap(&mut self, _: Self::Isa, _words: &[BitmapWord]) -> Option<Self> {
        None
    }

    /// Applies `op` to the leaf with the first keys of `words`, none above `limit`, and clears
    /// their bits. Returns `false` if it cannot take any in bulk. The leaf may be left empty.
    ///
    /// `op` must not be an intersection, since the keys that `words` do not reach are kept.
    fn combine(&mut self, _: Self::Isa, _: SetOp, _words: &mut [BitmapWord], _limit: u64) -> bool {
        false
    }
}

/// Implements [`SetLeafOps::collect`] by decoding the keys and collecting them one by one.
#[inline(always)]
pub(super) fn collect_keys<L: SetLeafOps>(
    isa: L::Isa,
    leaf: &L,
    mut index: usize,
    out: &mut WordCollector<'_>,
) {
    let buffer = &mut [L::Entry::default(); 64];
    while let count @ 1.. = (leaf.len() - index).min(out.wanted()).min(buffer.len()) {
        leaf.read(isa, index, &mut buffer[..count]);
        out.extend(buffer[..count].iter().map(|entry| BitmapWord::one(entry.key())));
        index += count;
    }
}
