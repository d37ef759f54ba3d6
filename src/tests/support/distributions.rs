//! Kinds of keys, friendly and hostile.

use crate::tests::Rng;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Distribution {
    /// Uniform below 2^bits. Between them, these reach every width of lane.
    Bits(u32),
    /// Most of a small range, so that leaves are bitmaps.
    Dense,
    /// Dense clusters, far apart, with outliers between.
    Clusters,
    /// Around 0, 2^63 and 2^64.
    Extremes,
    PowersOfTwo,
    /// Every magnitude alike.
    LogUniform,
    Rising(u64),
    Falling(u64),
    /// Rising from the middle and falling from it, in turn.
    Diverging,
    /// Many rising streams at once.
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
    /// The key that arrives at `time`.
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

    /// Which of the last `len` keys leaves at `time`: under a trend the oldest, as in a window.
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
