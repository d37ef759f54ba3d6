//! Sections 3.3 and 3.4: perfect dynamic key compression by multiplication.
//!
//! *Packing* cuts a key into blocks of `b` bits, shifts block `i` by `s_i` and adds the blocks up,
//! with the shifts chosen so that no two significant bits collide. *Reordering* then brings each
//! of them to its place. Both are multiplications by words that an update changes in a few steps.
//!
//! Reordering needs a word of `4bk` bits, here an array of `LIMBS` 64-bit limbs. No field
//! straddles two limbs and no product leaves its field, so arithmetic goes limb by limb.

use std::array::from_fn;

use super::bits::low;
use super::compress::Compressor;

/// Compresses for nodes of up to `k = 16 * LIMBS / B` keys, with blocks of `B` bits.
#[derive(Clone)]
pub(crate) struct Multiply<const B: u32, const LIMBS: usize> {
    /// The mask of the significant bits. The paper calls it `B`, but here `B` is the paper's `b`.
    significant: u64,
    /// `BSHIFT`: field `w/b - 1 - i`, of `b` bits, is `1 << s_i`.
    bshift: u64,
    /// `LSHIFT`: field `h`, of `4b` bits, is `1 << (2b - mu_h)`, where `mu_h` is the place of
    /// significant bit `h` in the packed key.
    lshift: [u64; LIMBS],
}

/// k = 8 in 512 bits. Seven significant bits rule out at most 3 × 4 shifts, so `s_i <= 12`.
pub(crate) type Multiply512 = Multiply<16, 8>;

/// A one in the lowest bit of every field of `width` bits.
const fn ones(width: u32) -> u64 {
    u64::MAX / (u64::MAX >> (64 - width))
}

impl<const B: u32, const LIMBS: usize> Multiply<B, LIMBS> {
    /// The width of a field of `LSHIFT`.
    const FIELD: u32 = 4 * B;
    /// `E_b`: every other block.
    const E: u64 = ones(2 * B) * ((1 << B) - 1);

    /// `S_0`: field `s`, of `2b` bits, is `1 << s`, for each shift `s` below `b`.
    const S0: [u64; LIMBS] = {
        let (mut word, mut s) = ([0; LIMBS], 0);
        while s < B {
            let bit = s * 2 * B + s;
            word[bit as usize / 64] |= 1 << (bit % 64);
            s += 1;
        }
        word
    };

    /// `S_1`: field `k - 1 - h`, of `4b` bits, is `1 << h`.
    const S1: [u64; LIMBS] = {
        let k = 64 * LIMBS as u32 / Self::FIELD;
        let (mut word, mut h) = ([0; LIMBS], 0);
        while h < k {
            let bit = (k - 1 - h) * Self::FIELD + h;
            word[bit as usize / 64] |= 1 << (bit % 64);
            h += 1;
        }
        word
    };

    /// `mu(x)`: the sum of the shifted blocks. Even and odd blocks are multiplied apart, so that
    /// each has `2b` bits to spread into.
    #[inline(always)]
    fn pack(&self, x: u64) -> u64 {
        let x = x & self.significant;
        let even = (x & Self::E).wrapping_mul((self.bshift >> B) & Self::E);
        let odd = ((x >> B) & Self::E).wrapping_mul(self.bshift & Self::E);
        even.wrapping_add(odd) >> (64 - 2 * B)
    }

    /// The least shift at which `block` misses every bit of `packed`. All shifts are tried at once.
    #[inline(always)]
    fn free_shift(block: u64, packed: u64) -> u32 {
        let test_bits = ones(2 * B) << (2 * B - 1);
        // A field keeps its test bit through the subtraction exactly when nothing collides.
        let free =
            Self::S0.map(|s0| test_bits & (test_bits - ((packed * ones(2 * B)) & (s0 * block))));
        let limb = free.iter().position(|&limb| limb != 0).expect("some shift is free");
        (64 * limb as u32 + free[limb].trailing_zeros()) / (2 * B)
    }

    /// Ones in the first `h` fields of `LSHIFT`.
    #[inline(always)]
    fn fields(h: u32) -> [u64; LIMBS] {
        from_fn(|limb| !u64::MAX.unbounded_shl((h * Self::FIELD).saturating_sub(64 * limb as u32)))
    }

    /// Updates fields `h0..h1` of `LSHIFT`, after their block's shift has changed from `old` to
    /// `new`.
    #[inline(always)]
    fn reshift(&mut self, h0: u32, h1: u32, old: u32, new: u32) {
        let (before, through) = (Self::fields(h0), Self::fields(h1));
        self.lshift = from_fn(|limb| {
            let (word, mask) = (self.lshift[limb], through[limb] & !before[limb]);
            (word & !mask) | ((word & mask) << old >> new)
        });
    }

    /// Makes `value` field `h` of `LSHIFT`, moving the later fields up.
    #[inline(always)]
    fn insert_field(&mut self, h: u32, value: u64) {
        let kept = Self::fields(h);
        let moving: [u64; LIMBS] = from_fn(|limb| self.lshift[limb] & !kept[limb]);
        self.lshift = from_fn(|limb| {
            let carry = limb.checked_sub(1).map_or(0, |below| moving[below] >> (64 - Self::FIELD));
            (self.lshift[limb] & kept[limb]) | moving[limb].unbounded_shl(Self::FIELD) | carry
        });
        self.lshift[(h * Self::FIELD / 64) as usize] |= value << (h * Self::FIELD % 64);
    }

    /// Drops field `h` of `LSHIFT`, moving the later fields down.
    #[inline(always)]
    fn remove_field(&mut self, h: u32) {
        let kept = Self::fields(h);
        self.lshift = from_fn(|limb| {
            let carry = self.lshift.get(limb + 1).map_or(0, |above| above << (64 - Self::FIELD));
            let moved = self.lshift[limb].unbounded_shr(Self::FIELD) | carry;
            (self.lshift[limb] & kept[limb]) | (moved & !kept[limb])
        });
    }
}

impl<const B: u32, const LIMBS: usize> Default for Multiply<B, LIMBS> {
    fn default() -> Self {
        Self { significant: 0, bshift: ones(B), lshift: [0; LIMBS] }
    }
}

impl<I, const B: u32, const LIMBS: usize> Compressor<I> for Multiply<B, LIMBS> {
    #[inline(always)]
    fn significant(&self) -> u64 {
        self.significant
    }

    #[inline(never)]
    fn compress(&self, _: I, x: u64) -> u16 {
        let mu = self.pack(x);
        // Significant bit `h` becomes the lowest bit of field `h`.
        let spread = self.lshift.map(|lshift| (lshift * mu) >> (2 * B) & ones(Self::FIELD));
        // Only the top field of the product with `S_1` is needed, so only its top limb is computed.
        let products = spread.iter().zip(Self::S1.iter().rev()).map(|(v, s1)| v.wrapping_mul(*s1));
        (products.fold(0, u64::wrapping_add) >> (64 - Self::FIELD)) as u16
    }

    fn add(&mut self, j: u32) {
        let block_start = j / B * B;
        let shift_field = 64 - B - block_start;
        let old = (self.bshift >> shift_field).trailing_zeros();
        let h0 = Compressor::<I>::column(self, block_start);
        let h1 = h0 + (self.significant >> block_start & low(B)).count_ones();

        // Take the block out of the packing, and put it back where it collides with nothing.
        self.significant |= 1 << j;
        self.bshift &= !(low(B) << shift_field);
        let new = Self::free_shift(self.significant >> block_start & low(B), self.pack(u64::MAX));
        self.bshift |= 1 << (shift_field + new);

        self.reshift(h0, h1, old, new);
        let mu_h = j - block_start + new;
        self.insert_field(Compressor::<I>::column(self, j), 1 << (2 * B - mu_h));
    }

    /// The blocks keep their shifts, since removing a bit cannot cause a collision.
    fn remove(&mut self, j: u32) {
        self.remove_field(Compressor::<I>::column(self, j));
        self.significant &= !(1 << j);
    }
}
