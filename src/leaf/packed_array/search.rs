//! Finding a key's place in lanes: by the heads, and by the tails where those tie.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{CAPACITY, PackedArray, SearchKey};
use crate::leaf::key_block::KeyBlock;
use crate::node::first_index_where;
use crate::sys::simd::{Isa, LINE, unlikely};

impl<const MIN_HEAD_LINES: usize, const MAX_HEAD_LINES: usize>
    PackedArray<MIN_HEAD_LINES, MAX_HEAD_LINES>
{
    /// How many keys are less than `key`, and whether the next one equals it.
    ///
    /// As a rule the heads tie for nearly all queries or for nearly none, so it pays to read a tail
    /// only then. A caller that cannot tell whether to expect the key is `branchless`.
    #[inline(always)]
    pub(in crate::leaf) fn search(
        block: &KeyBlock,
        isa: impl Isa,
        key: u64,
        branchless: bool,
    ) -> (usize, bool) {
        let Some(search_key) = Self::search_key(block, key) else {
            return (if key < block.base() { 0 } else { block.len() }, false);
        };
        match branchless || !Self::HAS_TAILS {
            true => Self::locate_branchless(block, isa, search_key),
            false => Self::locate_with(block, isa, search_key, true),
        }
    }

    #[inline(always)]
    pub(in crate::leaf) fn floor(
        block: &KeyBlock,
        isa: impl Isa,
        key: u64,
        branchless: bool,
    ) -> Option<u64> {
        let (i, found) = Self::search(block, isa, key, branchless);
        match i + usize::from(found) {
            0 => unlikely(None),
            up_to_key => Some(Self::key_at(block, up_to_key - 1)),
        }
    }

    /// `key` as the block would hold it, if it reaches that far.
    #[inline(always)]
    pub(in crate::leaf) fn search_key(block: &KeyBlock, key: u64) -> Option<SearchKey> {
        let Some(offset) = key.checked_sub(block.base()) else { return unlikely(None) };
        let head = u16::try_from(offset.wrapping_shr(Self::shift(block)));
        let Ok(head) = head else { return unlikely(None) };
        Some(SearchKey { offset, head: head as i16 ^ i16::MIN })
    }

    /// `search` for an update.
    #[inline(always)]
    pub(in crate::leaf) fn locate(
        block: &KeyBlock,
        isa: impl Isa,
        search_key: SearchKey,
    ) -> (usize, bool) {
        Self::locate_with(block, isa, search_key, false)
    }

    #[inline(always)]
    fn locate_with(
        block: &KeyBlock,
        isa: impl Isa,
        SearchKey { offset, head }: SearchKey,
        is_query: bool,
    ) -> (usize, bool) {
        let i = Self::heads_below(block, isa, head);
        if i >= CAPACITY {
            return unlikely((i, false));
        }
        // Past the last head this reads a lane that means nothing, which costs less than a branch.
        if block.lane(i) != head {
            return (i, false);
        }
        if i >= block.len() {
            return unlikely((i, false));
        }
        // But for keys in a cluster, the first tie is nearly always the last.
        let (word, tail) = (Self::word_of(block, offset), Self::tail_window(block, i));
        if tail < word << 16 {
            return match unlikely(is_query) {
                true => Self::search_ties_cold(block, i, word),
                false if Self::word_at(block, block.len() - 1) < word => (block.len(), false),
                false => Self::search_within(block, Self::ties_after(block, isa, i, head), word),
            };
        }
        (i, tail <= word << 16 | Self::below_tail(block))
    }

    /// Always reads a tail, where `locate_with` would branch on a tie.
    #[inline(always)]
    fn locate_branchless(
        block: &KeyBlock,
        isa: impl Isa,
        SearchKey { offset, head }: SearchKey,
    ) -> (usize, bool) {
        let i = Self::heads_below(block, isa, head);
        let guess = Self::offset_at(block, i.min(block.len() - 1));
        if Self::HAS_TAILS && select_unpredictable(i < block.len(), guess, u64::MAX) < offset {
            return Self::search_ties_cold(block, i, Self::word_of(block, offset));
        }
        (i, guess == offset)
    }

    /// The entries after `i` that have its `head` too.
    #[inline(always)]
    fn ties_after(block: &KeyBlock, isa: impl Isa, i: usize, head: i16) -> Range<usize> {
        match head.checked_add(1) {
            Some(next) => i + 1..Self::heads_below(block, isa, next),
            None => i + 1..block.len(),
        }
    }

    /// `search` for the offset of `word`, which is above the entries before `range` and below
    /// those after it.
    #[inline(always)]
    fn search_within(block: &KeyBlock, range: Range<usize>, word: u64) -> (usize, bool) {
        // A rising run is the commonest cluster.
        if Self::word_at(block, range.end - 1) < word {
            return (range.end, false);
        }
        let i = first_index_where(range.start..range.end - 1, |i| Self::word_at(block, i) >= word);
        (i, Self::word_at(block, i) <= word | Self::below_tail(block) >> 16)
    }

    /// Searches after `i`, out of line: a query would otherwise save registers for it every time.
    #[cold]
    #[inline(never)]
    fn search_ties_cold(block: &KeyBlock, i: usize, word: u64) -> (usize, bool) {
        Self::search_within(block, i + 1..block.len(), word)
    }

    /// If the lines of heads are not known, two looks choose a window for the compare. A look
    /// beyond the heads sees anything, but then chooses between two windows that are the same.
    #[inline(always)]
    fn heads_below(block: &KeyBlock, isa: impl Isa, head: i16) -> usize {
        /// For each line, whether it has the header, and how many heads come before it.
        static STARTS: [(bool, u8); 5] =
            [(true, 0), (false, 24), (false, 56), (false, 88), (false, 120)];
        if MIN_HEAD_LINES == MAX_HEAD_LINES {
            let mut count = 0;
            for line in 0..MAX_HEAD_LINES {
                count += isa.count_i16_below(&block.lines[line], head, line == 0);
            }
            return count;
        }
        let passes = |line: usize| i16::from_le_bytes(block.get(line * LINE - 2)) < head;
        let (middle, last) = (usize::from(block.aux()), block.encoding().last_window.into());
        let line =
            select_unpredictable(passes(2), select_unpredictable(passes(4), last, middle), 0);
        let (has_header, before) = STARTS[line];
        usize::from(before)
            + isa.count_i16_below(&block.lines[line], head, has_header)
            + isa.count_i16_below(&block.lines[line + 1], head, false)
    }
}
