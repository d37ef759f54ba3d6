//! Moving many keys into and out of a bitmap.
//!
//! The words of a stream start at multiples of 64, but those of a bitmap start at its base. So each
//! word of one is assembled from two words of the other.

use super::{BITS, ENCODING, WORDS, Words, bit, max_key, recount, set_word, word};
use crate::leaf::key_block::KeyBlock;
use crate::stream::{BitmapWord, LOOKAHEAD_LEN, SetOp, StreamItem, WordCollector};
use crate::sys::simd::Isa;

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

/// Sets the bits of the first `keys` that `words` cover from `base`, and returns their number. No
/// key may be less than `base`.
#[inline(always)]
pub(in crate::leaf) fn set_bits(words: &mut Words, base: u64, keys: &[u64]) -> usize {
    let offsets = keys.iter().map(|key| key - base).take_while(|&offset| offset < BITS);
    offsets.map(|offset| words[offset as usize / 64] |= 1 << (offset % 64)).count()
}

/// Sets the bits of the keys of the bitmap `block` that `words` cover from `base`. Their ranges
/// must overlap.
#[inline(always)]
pub(in crate::leaf) fn copy_bits(words: &mut Words, base: u64, block: &KeyBlock) {
    // Word `w` of the target starts at bit `shift` of word `w + skipped` of the source.
    let distance = base.wrapping_sub(block.base()) as i64;
    let (skipped, shift) = (distance >> 6, distance as u32 % 64);
    let (source, _) = block.lines[1..].as_flattened().as_chunks();
    let overlap = |skipped: i64| ((-skipped).max(0) as usize, skipped.max(0) as usize);
    let (to, from) = overlap(skipped);
    for (bits, &low) in words[to..].iter_mut().zip(&source[from..]) {
        *bits |= u64::from_le_bytes(low) >> shift;
    }
    if shift > 0 {
        let (to, from) = overlap(skipped + 1);
        for (bits, &high) in words[to..].iter_mut().zip(&source[from..]) {
            *bits |= u64::from_le_bytes(high) << (64 - shift);
        }
    }
}

/// Reads the first `keys` up to `last`, all of which the bitmap must cover. Copies to `out` those
/// that it has if it `keeps_matches`, and otherwise those that it lacks. Returns the numbers read
/// and written.
#[inline(always)]
pub(in crate::leaf) fn filter(
    block: &KeyBlock,
    last: u64,
    keys: &[u64],
    keeps_matches: bool,
    out: &mut [u64],
) -> (usize, usize) {
    let (base, mut read, mut written) = (block.base(), 0, 0);
    let end = (last - base).min(BITS - 1);
    for &key in keys.iter().take_while(|&key| key - base <= end) {
        out[written] = key;
        (read, written) =
            (read + 1, written + usize::from(bit(block, (key - base) as usize) == keeps_matches));
    }
    (read, written)
}

#[inline(always)]
pub(in crate::leaf) fn clear_bits_below(words: &mut Words, offset: usize) {
    words[..offset / 64].fill(0);
    words[offset / 64] &= u64::MAX << (offset % 64);
}

/// Makes `block` the bitmap of `words` from `base`, and returns its number of keys.
#[inline(always)]
pub(in crate::leaf) fn overwrite(block: &mut KeyBlock, base: u64, words: &Words) -> usize {
    block.set_header(ENCODING, base, 0);
    words.iter().enumerate().for_each(|(w, &bits)| set_word(block, w, bits));
    recount(block);
    block.len()
}

/// Writes the keys of `words` from `base` to `out`, which must have eight elements to spare.
#[inline(always)]
pub(in crate::leaf) fn expand(isa: impl Isa, words: &Words, base: u64, mut out: &mut [u64]) {
    for (w, &(mut bits)) in words.iter().enumerate() {
        let (start, count) = (base.wrapping_add(64 * w as u64), bits.count_ones() as usize);
        for eight in out.as_chunks_mut().0.iter_mut().take(count.div_ceil(8)) {
            *eight = isa.lowest_bits(bits, start);
            (0..8).for_each(|_| bits &= bits.wrapping_sub(1));
        }
        out = &mut out[count..];
    }
}

/// The 64 bits from bit `shift` on of the 128-bit number `high:low`. `shift` is at most 64.
#[inline(always)]
fn funnel_shift(low: u64, high: u64, shift: u32) -> u64 {
    low.unbounded_shr(shift) | high.unbounded_shl(64 - shift)
}
