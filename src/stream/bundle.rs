//! The two kinds of item in a stream, and how two at the same place combine.

/// A key and its copies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) key: u64,
    pub(crate) copies: u64,
}

/// The keys among the 64 values from `start`, which is a multiple of 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) start: u64,
    pub(crate) bits: u64,
}

/// What becomes of a key that is in either of two sets, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// As a union, except that copies add up.
    Sum,
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

/// The keys at one place in a stream. No stream has a bundle without content.
pub(crate) trait Bundle: Copy + Default {
    /// How many values a place covers.
    const VALUES: u64;

    fn new(place: u64, content: u64) -> Self;

    /// The least value that it covers.
    fn place(self) -> u64;

    /// Copies or bits: 0 stands for no keys.
    fn content(self) -> u64;

    fn combine(op: Op, left: u64, right: u64) -> u64;

    /// The next place, unless this is the last.
    #[inline(always)]
    fn end(self) -> Option<u64> {
        self.place().checked_add(Self::VALUES)
    }
}

impl Bundle for Run {
    const VALUES: u64 = 1;

    #[inline(always)]
    fn new(key: u64, copies: u64) -> Self {
        Self { key, copies }
    }

    #[inline(always)]
    fn place(self) -> u64 {
        self.key
    }

    #[inline(always)]
    fn content(self) -> u64 {
        self.copies
    }

    #[inline(always)]
    fn combine(op: Op, left: u64, right: u64) -> u64 {
        match op {
            Op::Sum => left + right,
            Op::Union => left.max(right),
            Op::Intersection => left.min(right),
            Op::Difference => left.saturating_sub(right),
            Op::SymmetricDifference => left.abs_diff(right),
        }
    }
}

impl Bundle for Word {
    const VALUES: u64 = 64;

    #[inline(always)]
    fn new(start: u64, bits: u64) -> Self {
        Self { start, bits }
    }

    #[inline(always)]
    fn place(self) -> u64 {
        self.start
    }

    #[inline(always)]
    fn content(self) -> u64 {
        self.bits
    }

    #[inline(always)]
    fn combine(op: Op, left: u64, right: u64) -> u64 {
        // Masks, so that a loop over words has no branch on the operation.
        let kept = |bits: u64, is_kept: bool| bits & u64::from(is_kept).wrapping_neg();
        kept(left & !right, op.keeps_left())
            | kept(right & !left, op.keeps_right())
            | kept(left & right, op.keeps_common())
    }
}

impl Op {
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
    fn keeps_common(self) -> bool {
        !matches!(self, Self::Difference | Self::SymmetricDifference)
    }
}

impl Run {
    #[inline(always)]
    pub(crate) fn one(key: u64) -> Self {
        Self { key, copies: 1 }
    }
}

impl Word {
    #[inline(always)]
    pub(crate) fn one(key: u64) -> Self {
        Self { start: key & !63, bits: 1 << (key % 64) }
    }

    /// Its least key. It must have one.
    #[inline(always)]
    pub(crate) fn first(self) -> u64 {
        self.start + u64::from(self.bits.trailing_zeros())
    }

    /// Takes [`first`](Self::first) out.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> u64 {
        let first = self.first();
        self.bits &= self.bits - 1;
        first
    }

    /// Its bits for the keys up to `last`, which is not below its start.
    #[inline(always)]
    pub(crate) fn bits_up_to(self, last: u64) -> u64 {
        self.bits & u64::MAX >> (63 - (last - self.start).min(63))
    }

    /// Takes its keys out, for as long as they are asked for.
    #[inline(always)]
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = u64> {
        std::iter::from_fn(move || (self.bits != 0).then(|| self.pop()))
    }
}

/// Whether `words` have more than `count` keys up to `last`.
#[inline(always)]
pub(crate) fn outnumber(words: &[Word], last: u64, count: usize) -> bool {
    let mut seen = 0;
    words.iter().take_while(|word| word.start <= last).any(|word| {
        seen += word.bits_up_to(last).count_ones() as usize;
        seen > count
    })
}

/// The runs of `keys`, which are sorted.
#[inline]
pub(crate) fn runs_of(keys: &[u64]) -> impl Iterator<Item = Run> {
    keys.chunk_by(u64::eq).map(|equal| Run { key: equal[0], copies: equal.len() as u64 })
}

/// The words of `keys`, which are sorted.
#[inline]
pub(crate) fn words_of(keys: &[u64]) -> impl Iterator<Item = Word> {
    keys.chunk_by(|a, b| a / 64 == b / 64).map(|close| Word {
        start: Word::one(close[0]).start,
        bits: close.iter().fold(0, |bits, &key| bits | Word::one(key).bits),
    })
}

/// The words of every value in `lo..=hi`, which is not empty.
#[inline]
pub(crate) fn words_in(lo: u64, hi: u64) -> impl Iterator<Item = Word> {
    (lo / 64..hi / 64 + 1).map(move |i| {
        let start = 64 * i;
        let from_lo = Word { start, bits: u64::MAX << lo.saturating_sub(start) };
        Word { start, bits: from_lo.bits_up_to(hi) }
    })
}
