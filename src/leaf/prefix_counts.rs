//! The copies of a multiset leaf's keys, stored as prefix sums in the narrowest lanes that hold the
//! total.
//!
//! Lane `i` holds the number of copies before entry `i`, and the lanes past the last entry hold the
//! total. The code works on a `u64` of lanes at a time, so that it serves every width. The
//! narrowest width has some shortcuts.

use crate::sys::simd::{Isa, LINE, Line, inline_if_vectors, mask_from};

const TOTAL_BYTES: usize = 2 * LINE;

/// The bytes in a lane: 2, 4 or 8.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CountWidth(pub(super) u8);

impl CountWidth {
    pub(super) const NARROWEST: Self = Self(2);

    /// The narrowest width that holds `total`.
    #[inline(always)]
    pub(super) fn for_total(total: u64) -> Self {
        Self(2 << u8::from(total > u16::MAX.into()) << u8::from(total > u32::MAX.into()))
    }

    /// The most entries. One lane is kept for the total.
    #[inline(always)]
    pub(super) fn capacity(self) -> usize {
        (TOTAL_BYTES >> self.0.trailing_zeros()) - 1
    }

    /// The largest total.
    #[inline(always)]
    pub(super) fn max(self) -> u64 {
        u64::MAX.wrapping_shr(64u32.wrapping_sub(8 * u32::from(self.0)))
    }

    #[inline(always)]
    fn bytes(self) -> usize {
        self.0.into()
    }

    /// A word with a one in each lane.
    #[inline(always)]
    fn ones(self) -> u64 {
        static ONES: [u64; 4] = [0x0001_0001_0001_0001, 0x0000_0001_0000_0001, 1, 1];
        ONES[self.bytes() / 4 % 4]
    }
}

#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct PrefixCounts(pub(super) [Line; 2]);

impl PrefixCounts {
    pub(super) const ZEROED: Self = Self([[0; LINE]; 2]);

    /// Stores `totals` in the first lanes, and repeats the last of them in the rest.
    #[inline(always)]
    pub(super) fn fill(&mut self, width: CountWidth, totals: &[u64]) {
        self.words_mut().fill((totals[totals.len() - 1] * width.ones()).to_le_bytes());
        match width.0 {
            2 => self.fill_lanes::<2>(totals),
            4 => self.fill_lanes::<4>(totals),
            _ => self.fill_lanes::<8>(totals),
        }
    }

    #[inline(always)]
    fn fill_lanes<const WIDTH: usize>(&mut self, totals: &[u64]) {
        for (lane, total) in
            self.0.as_flattened_mut().as_chunks_mut::<WIDTH>().0.iter_mut().zip(totals)
        {
            lane.copy_from_slice(&total.to_le_bytes()[..WIDTH]);
        }
    }

    /// The number of copies before entry `i`.
    #[inline(always)]
    pub(super) fn weight_before(&self, width: CountWidth, i: usize) -> u64 {
        if width == CountWidth::NARROWEST {
            return u16::from_le_bytes(self.0.as_flattened().as_chunks().0[i % (TOTAL_BYTES / 2)])
                .into();
        }
        let at = i * width.bytes();
        u64::from_le_bytes(self.words()[at % TOTAL_BYTES / 8]).wrapping_shr(8 * at as u32)
            & width.max()
    }

    #[inline(always)]
    pub(super) fn copies(&self, width: CountWidth, i: usize) -> u64 {
        self.weight_before(width, i + 1) - self.weight_before(width, i)
    }

    /// The index of the entry that holds `rank`, which must be less than the total.
    #[inline(always)]
    pub(super) fn find(&self, isa: impl Isa, width: CountWidth, rank: u64) -> usize {
        inline_if_vectors!(isa, {
            if width == CountWidth::NARROWEST
                && self.weight_before(width, width.capacity()) <= i16::MAX as u64
            {
                let ([low, high], next) = (&self.0, rank as i16 + 1);
                return isa.count_i16_below(low, next, false)
                    + isa.count_i16_below(high, next, false)
                    - 1;
            }
            let top = 8 * width.bytes() as u32 - 1;
            let (ranks, tops) = (rank * width.ones(), width.ones().wrapping_shl(top));
            // This compares `rank` with every lane of a word. The top bits decide, unless they are
            // equal. Then the borrow from subtracting the lower bits does.
            let is_reached = |lanes: u64| {
                let below = (ranks | tops) - (lanes & !tops);
                ((ranks & !lanes | !(ranks ^ lanes) & below) & tops).wrapping_shr(top)
            };
            let sums: u64 =
                self.words().iter().map(|&word| is_reached(u64::from_le_bytes(word))).sum();
            // Multiplying by a one in each lane leaves the sum of all lanes in the top one.
            sums.wrapping_mul(width.ones()).wrapping_shr(63 - top) as usize - 1
        })
    }

    /// Adds `copies` to entry `i` if `sign` is 1, or subtracts them if it is -1. The total must
    /// still fit the width.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        isa: impl Isa,
        width: CountWidth,
        i: usize,
        copies: u64,
        sign: i64,
    ) {
        inline_if_vectors!(isa, {
            let later = mask_from((i + 1) * width.bytes())
                .first_chunk()
                .expect("the mask is longer than the counts");
            isa.add_u64_masked(&mut self.0, later, copies * width.ones(), sign);
        })
    }

    /// Inserts an entry of `copies` at index `i`.
    #[inline(always)]
    pub(super) fn insert(&mut self, isa: impl Isa, width: CountWidth, i: usize, copies: u64) {
        let before = self.weight_before(width, i);
        isa.open_gap(&mut self.0, i * width.bytes(), width.bytes());
        self.add(isa, width, i, copies, 1);
        self.set(width, i, before);
    }

    /// Removes entry `i`, which has `copies`.
    #[inline(always)]
    pub(super) fn remove(&mut self, isa: impl Isa, width: CountWidth, i: usize, copies: u64) {
        let total = self.weight_before(width, width.capacity());
        isa.close_gap(&mut self.0, (i + 1) * width.bytes(), width.bytes());
        self.add(isa, width, i, copies, -1);
        self.set(width, width.capacity(), total - copies);
    }

    /// Whether these are valid counts for `len` entries, each of at least one copy.
    pub(super) fn check(&self, width: CountWidth, len: usize) -> bool {
        let before = |i| self.weight_before(width, i);
        [2, 4, 8].contains(&width.0)
            && len <= width.capacity()
            && before(0) == 0
            && (0..len).all(|i| before(i) < before(i + 1))
            && (len..=width.capacity()).all(|i| before(i) == before(len))
    }

    #[inline(always)]
    fn set(&mut self, width: CountWidth, i: usize, value: u64) {
        if width == CountWidth::NARROWEST {
            let (lanes, _) = self.0.as_flattened_mut().as_chunks_mut();
            return lanes[i % (TOTAL_BYTES / 2)] = (value as u16).to_le_bytes();
        }
        let at = i * width.bytes();
        let word = &mut self.words_mut()[at % TOTAL_BYTES / 8];
        let others = u64::from_le_bytes(*word) & !width.max().wrapping_shl(8 * at as u32);
        *word = (others | value.wrapping_shl(8 * at as u32)).to_le_bytes();
    }

    #[inline(always)]
    fn words(&self) -> &[[u8; 8]] {
        self.0.as_flattened().as_chunks().0
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [[u8; 8]] {
        self.0.as_flattened_mut().as_chunks_mut().0
    }
}
