//! The two types of item in a stream, and how a set operation combines two items.

/// A key, and its number of copies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KeyCount {
    pub(crate) key: u64,
    pub(crate) copies: u64,
}

/// The keys among the 64 values from `start`, which is a multiple of 64. Bit `i` is `start + i`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BitmapWord {
    pub(crate) start: u64,
    pub(crate) bits: u64,
}

/// An operation on two sets or multisets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SetOp {
    /// A union in which the copies of a key add up.
    Sum,
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

/// An item of a stream: the keys among `SPAN` consecutive values. No stream has an empty item.
pub(crate) trait StreamItem: Copy + Default {
    /// The number of values that an item covers.
    const SPAN: u64;

    fn new(start: u64, payload: u64) -> Self;

    /// The least value that the item covers.
    fn start(self) -> u64;

    /// The copies of a key count, or the bits of a word. It is 0 if the item has no keys.
    fn payload(self) -> u64;

    /// The payload that `op` makes of the payloads of two items with the same start.
    fn combine(op: SetOp, left: u64, right: u64) -> u64;

    /// The first value after those that the item covers, unless it covers `u64::MAX`.
    #[inline(always)]
    fn end(self) -> Option<u64> {
        self.start().checked_add(Self::SPAN)
    }
}

impl StreamItem for KeyCount {
    const SPAN: u64 = 1;

    #[inline(always)]
    fn new(key: u64, copies: u64) -> Self {
        Self { key, copies }
    }

    #[inline(always)]
    fn start(self) -> u64 {
        self.key
    }

    #[inline(always)]
    fn payload(self) -> u64 {
        self.copies
    }

    #[inline(always)]
    fn combine(op: SetOp, left: u64, right: u64) -> u64 {
        match op {
            SetOp::Sum => left + right,
            SetOp::Union => left.max(right),
            SetOp::Intersection => left.min(right),
            SetOp::Difference => left.saturating_sub(right),
            SetOp::SymmetricDifference => left.abs_diff(right),
        }
    }
}

impl StreamItem for BitmapWord {
    const SPAN: u64 = 64;

    #[inline(always)]
    fn new(start: u64, bits: u64) -> Self {
        Self { start, bits }
    }

    #[inline(always)]
    fn start(self) -> u64 {
        self.start
    }

    #[inline(always)]
    fn payload(self) -> u64 {
        self.bits
    }

    #[inline(always)]
    fn combine(op: SetOp, left: u64, right: u64) -> u64 {
        // This uses masks, so that a loop over words does not branch on the operation.
        let kept = |bits: u64, is_kept: bool| bits & u64::from(is_kept).wrapping_neg();
        kept(left & !right, op.keeps_left())
            | kept(right & !left, op.keeps_right())
            | kept(left & right, op.keeps_common())
    }
}

impl SetOp {
    /// Whether a key that only the left set has is in the result.
    #[inline(always)]
    pub(crate) fn keeps_left(self) -> bool {
        self != Self::Intersection
    }

    /// Whether a key that only the right set has is in the result.
    #[inline(always)]
    pub(crate) fn keeps_right(self) -> bool {
        !matches!(self, Self::Intersection | Self::Difference)
    }

    /// Whether a key that two plain sets have is in the result.
    #[inline(always)]
    pub(crate) fn keeps_common(self) -> bool {
        !matches!(self, Self::Difference | Self::SymmetricDifference)
    }
}

impl KeyCount {
    #[inline(always)]
    pub(crate) fn one(key: u64) -> Self {
        Self { key, copies: 1 }
    }
}

impl BitmapWord {
    #[inline(always)]
    pub(crate) fn one(key: u64) -> Self {
        Self { start: key & !63, bits: 1 << (key % 64) }
    }

    /// The word's least key. The word must not be empty.
    #[inline(always)]
    pub(crate) fn first(self) -> u64 {
        self.start + u64::from(self.bits.trailing_zeros())
    }

    /// Removes and returns the word's least key.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> u64 {
        let first = self.first();
        self.bits &= self.bits - 1;
        first
    }

    /// The word's bits for the keys up to `last`, which must be at least `start`.
    #[inline(always)]
    pub(crate) fn bits_up_to(self, last: u64) -> u64 {
        self.bits & u64::MAX >> (63 - (last - self.start).min(63))
    }

    /// Removes and yields the word's keys in order. The keys that are not taken stay in the word.
    #[inline(always)]
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = u64> {
        std::iter::from_fn(move || (self.bits != 0).then(|| self.pop()))
    }
}

/// Whether `words` have more than `count` keys that are at most `last`.
#[inline(always)]
pub(crate) fn has_more_keys_than(words: &[BitmapWord], last: u64, count: usize) -> bool {
    let mut seen = 0;
    words.iter().take_while(|word| word.start <= last).any(|word| {
        seen += word.bits_up_to(last).count_ones() as usize;
        seen > count
    })
}

/// Groups sorted `keys` into key counts.
#[inline]
pub(crate) fn key_counts_of(keys: &[u64]) -> impl Iterator<Item = KeyCount> {
    keys.chunk_by(u64::eq).map(|equal| KeyCount { key: equal[0], copies: equal.len() as u64 })
}

/// Groups sorted `keys` into bitmap words.
#[inline]
pub(crate) fn words_of(keys: &[u64]) -> impl Iterator<Item = BitmapWord> {
    keys.chunk_by(|a, b| a / 64 == b / 64).map(|close| BitmapWord {
        start: BitmapWord::one(close[0]).start,
        bits: close.iter().fold(0, |bits, &key| bits | BitmapWord::one(key).bits),
    })
}

/// The bitmap words of all the values in `lo..=hi`, which must not be empty.
#[inline]
pub(crate) fn words_of_range(lo: u64, hi: u64) -> impl Iterator<Item = BitmapWord> {
    (lo / 64..hi / 64 + 1).map(move |i| {
        let start = 64 * i;
        let from_lo = BitmapWord { start, bits: u64::MAX << lo.saturating_sub(start) };
        BitmapWord { start, bits: from_lo.bits_up_to(hi) }
    })
}
