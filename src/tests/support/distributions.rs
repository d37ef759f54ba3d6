//! Distributions of keys, both typical and adversarial.

use crate::tests::Rng;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Distribution {
    /// Uniform below 2^bits. Together, those in `DISTRIBUTIONS` reach every offset width of a
    /// packed array.
    Bits(u32),
    /// Uniform over the 9,000 largest values, so that leaves become bitmaps.
    Dense,
    /// Three dense clusters that are far apart. One key in a hundred is a random outlier.
    Clusters,
    /// Within 2,000 of 0, 2^63 or 2^64.
    Extremes,
    /// The XOR of two powers of two, or one less than that.
    PowersOfTwo,
    /// Every bit length is about equally likely.
    LogUniform,
    /// Rising from 0, by the given step on average.
    Rising(u64),
    /// Falling from `u64::MAX`, by the given step on average.
    Falling(u64),
    /// Alternately rising from 2^63 and falling from it.
    Diverging,
    /// Four rising runs, interleaved at random.
    InterleavedRuns,
}

pub(crate) const DISTRIBUTIONS: [Distribution; 21] = {
    use Distribution::*;
    [
        Bits(6),
        Bits(18),
        Bits(26),
        Bits(34),
        Bits(42),
        Bits(50),
        Bits(58),
        Bits(64),
        Dense,
        Clusters,
        Extremes,
        PowersOfTwo,
        LogUniform,
        Rising(1),
        Rising(300),
        Rising(1 << 20),
        Falling(1),
        Falling(300),
        Falling(1 << 20),
        Diverging,
        InterleavedRuns,
    ]
};

impl Distribution {
    /// Returns the key at position `time` of the sequence.
    pub(crate) fn key(self, time: u64, rng: &mut Rng) -> u64 {
        match self {
            Self::Bits(bits) => rng.next() >> (64 - bits),
            Self::Dense => u64::MAX - rng.below(9000),
            Self::Clusters if rng.below(100) == 0 => rng.next(),
            Self::Clusters => (rng.below(3) << 62) + rng.below(3000),
            Self::Extremes => (rng.below(2) << 63).wrapping_add(rng.below(4000)).wrapping_sub(2000),
            Self::PowersOfTwo => {
                ((1u64 << rng.below(64)) ^ (1 << rng.below(64))).wrapping_sub(rng.below(2))
            }
            Self::LogUniform => rng.next() >> rng.below(64),
            Self::Rising(step) => time * step + rng.below(step),
            Self::Falling(step) => u64::MAX - time * step - rng.below(step),
            Self::Diverging if time.is_multiple_of(2) => (1 << 63) + time,
            Self::Diverging => (1 << 63) - time,
            Self::InterleavedRuns => (rng.below(4) << 40) + time,
        }
    }

    /// Chooses which slot of a buffer of `len` keys to overwrite at `time`. For rising or falling
    /// keys it is the oldest, as in a sliding window. For the others it is random.
    pub(crate) fn slot_to_evict(self, time: u64, len: usize, rng: &mut Rng) -> usize {
        match self {
            Self::Rising(_) | Self::Falling(_) => (time % len as u64) as usize,
            _ => rng.below(len as u64) as usize,
        }
    }

    pub(crate) fn keys(self, count: u64, rng: &mut Rng) -> Vec<u64> {
        (0..count).map(|time| self.key(time, rng)).collect()
    }
}
