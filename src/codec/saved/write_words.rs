//! Cutting a dense set into blocks a word at a time. The blocks are those that `write.rs` would cut
//! a key at a time.

use super::bits::{set_bits, width_of};
use super::limits::PAYLOAD_BITS;
use super::write::{BlockKeys, BlockPlan, BlockVisitor, has_room};
use crate::error::Error;
use crate::node::first_index_where;
use crate::raw::RawSet;
use crate::stream::BitmapWord;

/// The most words that the keys of a block touch. They touch the most if each has a word to itself,
/// with gaps of 6 bits.
const MAX_WORDS: usize = PAYLOAD_BITS as usize / 6 + 2;

/// A block that is being cut.
struct DenseBlock {
    first: u64,
    last: u64,
    len: usize,
    /// As wide as the widest gap, and at least 1.
    all_gaps: u64,
    /// The keys after the first.
    words: [BitmapWord; MAX_WORDS],
    word_count: usize,
}

/// Cuts a plain set into blocks, and passes each to `visit`.
#[inline(never)]
pub(super) fn for_each_dense_block(
    set: &RawSet,
    visit: &mut BlockVisitor<'_>,
) -> Result<(), Error> {
    let words = [BitmapWord::default(); _];
    let block = &mut DenseBlock { first: 0, last: 0, len: 0, all_gaps: 1, words, word_count: 0 };
    for mut word in &mut set.all_words() {
        while word.bits != 0 {
            if block.len == 0 {
                block.start(word.pop());
            } else if !block.add_from(&mut word) {
                visit(block.plan())?;
                block.len = 0;
            }
        }
    }
    if block.len > 0 { visit(block.plan()) } else { Ok(()) }
}

impl DenseBlock {
    fn start(&mut self, key: u64) {
        (self.first, self.last, self.len, self.all_gaps, self.word_count) = (key, key, 1, 1, 0);
    }

    /// Moves the keys that fit from the front of `word` to the block. Returns whether all did.
    #[inline(always)]
    fn add_from(&mut self, word: &mut BitmapWord) -> bool {
        let mut taken = word.bits;
        if !self.has_room_for(*word) {
            let lowest = |count: usize| word.bits & !(u64::MAX << count);
            let overflows = |count| {
                lowest(count) != 0
                    && !self.has_room_for(BitmapWord { bits: lowest(count), ..*word })
            };
            taken = lowest(first_index_where(1..64, overflows) - 1);
        }
        if taken != 0 {
            let part = BitmapWord { bits: taken, ..*word };
            (self.len, self.last, self.all_gaps) = self.with(part);
            self.words[self.word_count] = part;
            self.word_count += 1;
        }
        word.bits &= !taken;
        word.bits == 0
    }

    /// If the last key of `word` fits, then so do the others.
    #[inline(always)]
    fn has_room_for(&self, word: BitmapWord) -> bool {
        let (len, last, all_gaps) = self.with(word);
        has_room(len - 1, last - self.first, all_gaps)
    }

    /// The block's `len`, `last` and `all_gaps` if it had the keys of `word` too.
    #[inline(always)]
    fn with(&self, word: BitmapWord) -> (usize, u64, u64) {
        let (lowest, highest) = (word.bits.trailing_zeros(), word.bits.ilog2());
        let mut all_gaps = self.all_gaps | (word.first() - self.last - 1);
        // A bit of `holes` starts a stretch of at least `long` values between keys.
        let (mut holes, mut long) = (!word.bits & u64::MAX << lowest & !(u64::MAX << highest), 1);
        while holes != 0 {
            all_gaps |= long;
            (holes, long) = (holes & holes >> long, 2 * long);
        }
        (self.len + word.bits.count_ones() as usize, word.start + u64::from(highest), all_gaps)
    }

    fn plan(&self) -> BlockPlan<'_> {
        let Self { first, last, len, .. } = *self;
        BlockPlan { first, last, len, keys: self, column: &[], width: width_of(self.all_gaps) }
    }
}

impl BlockKeys for DenseBlock {
    /// Only the first key of each stretch of consecutive ones has a gap that is not 0.
    fn write_gaps(&self, block: &BlockPlan<'_>, out: &mut [u8]) {
        out[..block.gaps_size()].fill(0);
        let (mut previous, mut position) = (self.first, 0);
        for &BitmapWord { start, mut bits } in &self.words[..self.word_count] {
            while bits != 0 {
                let lowest = bits.trailing_zeros();
                let (key, len) = (start + u64::from(lowest), (bits >> lowest).trailing_ones());
                if key - previous > 1 {
                    set_bits(out, position, key - previous - 1);
                }
                (previous, position) =
                    (key + u64::from(len - 1), position + (len * block.width) as usize);
                bits &= u64::MAX.unbounded_shl(lowest + len);
            }
        }
    }

    fn write_bitmap(&self, _: &BlockPlan<'_>, out: &mut [u8]) {
        for word in &self.words[..self.word_count] {
            set_bits(
                out,
                (word.first() - self.first - 1) as usize,
                word.bits >> (word.first() % 64),
            );
        }
    }
}
