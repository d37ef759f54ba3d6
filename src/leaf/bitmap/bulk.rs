//! Moving many keys into and out of a bitmap.
//!
//! The words of a stream start at multiples of 64, but those of a bitmap start at its base. So each
//! word of one is assembled from two words of the other.

use super::{WORDS, max_key, recount, set_word, word};
use crate::leaf::key_block::KeyBlock;
use crate::stream::{BitmapWord, LOOKAHEAD_LEN, SetOp, StreamItem, WordCollector};

const _: () = assert!(WORDS < LOOKAHEAD_LEN);

/// Sets the bits of `keys`, which must ascend, lie above the bitmap's keys, and be covered by it.
#[inline(always)]
pub(in crate::leaf) fn add_keys(block: &mut KeyBlock, keys: &[u64]) {
    let (base, Some(first)) = (block.base(), keys.first()) else { return };
    // Keep the current word in a register. Reloading it would make each key wait for the last
    // store.
    let mut current = (first - base) as usize / 64;
    let mut bits = word(block, current);
    for key in keys {
        let offset = (key - base) as usize;
        bits = std::hint::select_unpredictable(offset / 64 == current, bits, 0);
        (current, bits) = (offset / 64, bits | 1 << (offset % 64));
        set_word(block, current, bits);
    }
}

/// Copies the keys that the bitmap `other` has in `first..=last`, a word at a time.
#[inline(always)]
pub(in crate::leaf) fn add_bits(block: &mut KeyBlock, other: &KeyBlock, first: u64, last: u64) {
    let (from, to) = ((first - other.base()) as usize, (first - block.base()) as usize);
    let count = (last - first) as usize + 1;
    for done in (0..count).step_by(64) {
        let (source, target) = (from + done, to + done);
        let next = if source / 64 + 1 < WORDS { word(other, source / 64 + 1) } else { 0 };
        let bits = funnel_shift(word(other, source / 64), next, source as u32 % 64)
            & !u64::MAX.unbounded_shl((count - done) as u32);
        let pair = u128::from(bits) << (target % 64);
        for (w, bits) in (target / 64..WORDS).zip([pair as u64, (pair >> 64) as u64]) {
            set_word(block, w, word(block, w) | bits);
        }
    }
}

/// Applies `op` to the bitmap with the keys of `words` that it covers, up to `limit`, and clears
/// those keys from `words`. Returns `false` if it does not cover the first key.
#[inline(always)]
pub(in crate::leaf) fn combine(
    block: &mut KeyBlock,
    op: SetOp,
    words: &mut [BitmapWord],
    limit: u64,
) -> bool {
    let (base, last) = (block.base(), max_key(block.base()).min(limit));
    if !words.first().is_some_and(|word| (base..=last).contains(&word.first())) {
        return false;
    }
    let mut taken = [0; WORDS + 1];
    for word in words {
        let i = (word.start / 64 - base / 64) as usize;
        if word.start >= BitmapWord::one(last).start {
            if word.start <= last {
                taken[i] = word.bits_up_to(last);
                word.bits ^= taken[i];
            }
            break;
        }
        taken[i] = std::mem::take(&mut word.bits);
    }
    for w in 0..WORDS {
        let bits = funnel_shift(taken[w], taken[w + 1], (base % 64) as u32);
        set_word(block, w, BitmapWord::combine(op, word(block, w), bits));
    }
    recount(block);
    true
}

/// Passes the bitmap's words to `out`, starting with the word that holds the key `from`.
#[inline(always)]
pub(in crate::leaf) fn collect(block: &KeyBlock, from: u64, out: &mut WordCollector<'_>) {
    let (base, start) = (block.base(), BitmapWord::one(from).start);
    let (mut words, shift) = ([0; WORDS + 1], (base % 64) as u32);
    words[0] = funnel_shift(0, word(block, 0), 64 - shift);
    for (w, bits) in words[1..WORDS].iter_mut().enumerate() {
        *bits = funnel_shift(word(block, w), word(block, w + 1), 64 - shift);
    }
    words[WORDS] = funnel_shift(word(block, WORDS - 1), 0, 64 - shift);
    out.extend_consecutive(start, &words[(start / 64 - base / 64) as usize..]);
}

/// The 64 bits from bit `shift` on of the 128-bit number `high:low`. `shift` is at most 64.
#[inline(always)]
fn funnel_shift(low: u64, high: u64, shift: u32) -> u64 {
    low.unbounded_shr(shift) | high.unbounded_shl(64 - shift)
}
