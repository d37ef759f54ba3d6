//! What only the leaves of sets do: move keys in bulk.

use super::entry::SetEntry;
use super::traits::Leaf;
use crate::stream::{BitmapWord, SetOp, WordCollector};
use crate::sys::memory::Out;
use crate::sys::simd::Isa;

pub(crate) trait SetLeafOps<I: Isa>: Leaf<I, Key = u64, Entry: SetEntry> {
    /// Whether it can take words of bits as they are.
    const TAKES_WORDS: bool = false;

    /// Fills `out` with the keys from `rank` onward, which must be enough.
    fn slice(&self, isa: I, rank: u64, out: &[Out<u64>]);

    /// Hands `out` the keys of a plain set from `index` onward, where a word or the leaf starts.
    #[inline(always)]
    fn collect(&self, isa: I, index: usize, out: &mut WordCollector<'_>) {
        collect_keys(isa, self, index, out);
    }

    /// A leaf of the first keys of `words`, if they are too close for a list. It takes them out.
    fn from_words(_: I, _words: &mut [BitmapWord]) -> Option<Self> {
        None
    }

    /// Takes the first keys of `words` out, none above `limit`, and combines them with its own, if
    /// it can do that in bulk. Says whether it took any. It may be left without a key.
    ///
    /// Keys beside those that it took stay, so `op` is not an intersection.
    fn combine(&mut self, _: I, _: SetOp, _words: &mut [BitmapWord], _limit: u64) -> bool {
        false
    }
}

/// [`SetLeafOps::collect`], a key at a time.
#[inline(always)]
pub(super) fn collect_keys<I: Isa>(
    isa: I,
    leaf: &impl SetLeafOps<I>,
    mut index: usize,
    out: &mut WordCollector<'_>,
) {
    let buffer = &mut [0; 64];
    while let count @ 1.. = (leaf.len() - index).min(out.wanted()).min(buffer.len()) {
        leaf.slice(isa, index as u64, Out::from_slice(&mut buffer[..count]));
        out.extend(buffer[..count].iter().map(|&key| BitmapWord::one(key)));
        index += count;
    }
}
