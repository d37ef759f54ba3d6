//! Searching a packed array: by the heads first, and by the tails where heads are equal.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{CAPACITY, EncodedKey, PackedArray};
use crate::leaf::key_block::KeyBlock;
use crate::node::first_index_where;
use crate::sys::simd::{Isa, LINE, cold_path, inline_if_vectors, prefetch_part};

impl<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>
    PackedArray<MIN_HEAD_LINES, MAX_HEAD_LINES>
{
    /// Returns the number of keys less than `key`, and whether `key` is present.
    ///
    /// Usually either nearly all queries match a head or nearly none do, so it pays to branch on
    /// that and to read a tail only after a match. A caller whose queries hit and miss
    /// unpredictably sets `branchless`.
    #[inline(always)]
    pub(in crate::leaf) fn search(
        block: &KeyBlock,
        isa: impl Isa,
        key: u64,
        branchless: bool,
    ) -> (usize, bool) {
        inline_if_vectors!(isa, {
            let Some(encoded) = Self::encode_key(block, key) else {
                return (if key < block.base() { 0 } else { block.len() }, false);
            };
            match branchless || !Self::HAS_TAILS {
                true => Self::locate_branchless(block, isa, encoded),
                false => Self::locate_with(block, isa, encoded, true),
            }
        })
    }

    /// The number of heads less than that of `key`, and whether the next is equal to it.
    #[inline(always)]
    pub(in crate::leaf) fn search_heads(
        block: &KeyBlock,
        isa: impl Isa,
        key: u64,
    ) -> (usize, bool) {
        let Some(EncodedKey { head, .. }) = Self::encode_key(block, key) else {
            return (block.len(), false);
        };
        let i = Self::heads_below(block, isa, head).min(block.len());
        (i, block.lane(i.min(block.len() - 1)) == head)
    }

    /// Prefetches the tails before and at `index`, or for `None` only the header again.
    #[inline(always)]
    pub(in crate::leaf) fn prefetch_tails(block: &KeyBlock, index: Option<usize>) {
        let start = Self::tail_start(block, index.unwrap_or(0));
        for at in [start - 8, start + Self::tail_bytes(block) - 1] {
            let at = select_unpredictable(index.is_some(), at, 0);
            prefetch_part(block, at..at + 1);
        }
    }

    /// The largest key that is at most `key`.
    #[inline(always)]
    pub(in crate::leaf) fn floor(
        block: &KeyBlock,
        isa: impl Isa,
        key: u64,
        branchless: bool,
    ) -> Option<u64> {
        let (i, found) = Self::search(block, isa, key, branchless);
        match i + usize::from(found) {
            0 => cold_path(None),
            up_to_key => Some(Self::key_at(block, up_to_key - 1)),
        }
    }

    /// The offset and head of `key`, or `None` if it is outside the range of the block's encoding.
    #[inline(always)]
    pub(in crate::leaf) fn encode_key(block: &KeyBlock, key: u64) -> Option<EncodedKey> {
        let Some(offset) = key.checked_sub(block.base()) else { return cold_path(None) };
        let head = u16::try_from(offset.wrapping_shr(Self::tail_bits(block)));
        let Ok(head) = head else { return cold_path(None) };
        Some(EncodedKey { offset, head: head as i16 ^ i16::MIN })
    }

    /// The search for an insert or a removal. It returns what [`search`](Self::search) does.
    #[inline(always)]
    pub(in crate::leaf) fn locate(
        block: &KeyBlock,
        isa: impl Isa,
        encoded: EncodedKey,
    ) -> (usize, bool) {
        inline_if_vectors!(isa, Self::locate_with(block, isa, encoded, false))
    }

    /// A query leaves a search among equal heads to an out-of-line function. An update inlines it.
    #[inline(always)]
    fn locate_with(
        block: &KeyBlock,
        isa: impl Isa,
        EncodedKey { offset, head }: EncodedKey,
        is_query: bool,
    ) -> (usize, bool) {
        let i = Self::heads_below(block, isa, head);
        if i >= CAPACITY {
            return cold_path((i, false));
        }
        // Past the last head, this reads a meaningless lane, which is cheaper than a branch.
        if block.lane(i) != head {
            return (i, false);
        }
        if i >= block.len() {
            return cold_path((i, false));
        }
        // Unless the keys are clustered, only one key has this head.
        let (aligned, tail) = (Self::left_align(block, offset), Self::load_tail(block, i));
        if tail < aligned << 16 {
            return match cold_path(is_query) {
                true => Self::search_ties_cold(block, i, aligned),
                false if Self::left_aligned_at(block, block.len() - 1) < aligned => {
                    (block.len(), false)
                }
                false => Self::search_within(block, Self::ties_after(block, isa, i, head), aligned),
            };
        }
        (i, tail <= aligned << 16 | Self::non_tail_mask(block))
    }

    /// The search that always reads a tail, instead of branching on whether a head matches.
    #[inline(always)]
    fn locate_branchless(
        block: &KeyBlock,
        isa: impl Isa,
        EncodedKey { offset, head }: EncodedKey,
    ) -> (usize, bool) {
        let i = Self::heads_below(block, isa, head);
        let guess = Self::offset_at(block, i.min(block.len() - 1));
        if Self::HAS_TAILS && select_unpredictable(i < block.len(), guess, u64::MAX) < offset {
            return Self::search_ties_cold(block, i, Self::left_align(block, offset));
        }
        (i, guess == offset)
    }

    /// The indices after `i` whose keys have the same `head`.
    #[inline(always)]
    fn ties_after(block: &KeyBlock, isa: impl Isa, i: usize, head: i16) -> Range<usize> {
        match head.checked_add(1) {
            Some(next) => i + 1..Self::heads_below(block, isa, next),
            None => i + 1..block.len(),
        }
    }

    /// Binary search for a left-aligned offset, which must be above the keys before `range` and
    /// below those after it.
    #[inline(always)]
    fn search_within(block: &KeyBlock, range: Range<usize>, aligned: u64) -> (usize, bool) {
        // The commonest cluster is a rising run, whose next key goes at the end.
        if Self::left_aligned_at(block, range.end - 1) < aligned {
            return (range.end, false);
        }
        let i = first_index_where(range.start..range.end - 1, |i| {
            Self::left_aligned_at(block, i) >= aligned
        });
        (i, Self::left_aligned_at(block, i) <= aligned | Self::non_tail_mask(block) >> 16)
    }

    /// Searches the keys after `i`. It is out of line so that a query need not save registers for
    /// it.
    #[cold]
    #[inline(never)]
    fn search_ties_cold(block: &KeyBlock, i: usize, aligned: u64) -> (usize, bool) {
        // Ids that are given out in blocks make runs of consecutive keys. In a run, the distance
        // between two keys is also that between their indices.
        let offset = aligned.wrapping_shr(Self::align_shift(block));
        let distance = offset - Self::offset_at(block, i);
        let index = i + distance.min((block.len() - 1 - i) as u64) as usize;
        if Self::offset_at(block, index) == offset {
            return (index, true);
        }
        Self::search_within(block, i + 1..block.len(), aligned)
    }

    /// The number of heads less than `head`.
    ///
    /// If the number of lines of heads is not known at compile time, the last heads of lines 1 and
    /// 3 choose the first, middle or last window to compare. Either may lie beyond the heads and be
    /// arbitrary, but then it chooses between two windows that are the same.
    #[inline(always)]
    fn heads_below(block: &KeyBlock, isa: impl Isa, head: i16) -> usize {
        /// For each line, whether it starts with the header, and how many heads come before it.
        static STARTS: [(bool, u8); 5] =
            [(true, 0), (false, 24), (false, 56), (false, 88), (false, 120)];
        if MIN_HEAD_LINES == MAX_HEAD_LINES {
            let mut count = 0;
            for line in 0..MAX_HEAD_LINES {
                count += isa.count_i16_below(&block.lines[line], head, line == 0);
            }
            return count;
        }
        let ends_below = |line: usize| i16::from_le_bytes(block.get((line + 1) * LINE - 2)) < head;
        let (middle, last) = (usize::from(block.aux()), block.encoding().last_window().into());
        let line = select_unpredictable(
            ends_below(1),
            select_unpredictable(ends_below(3), last, middle),
            0,
        );
        let (has_header, before) = STARTS[line];
        usize::from(before)
            + isa.count_i16_below(&block.lines[line], head, has_header)
            + isa.count_i16_below(&block.lines[line + 1], head, false)
    }
}
