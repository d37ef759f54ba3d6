//! The layout of a 32-bit Roaring bitmap, which the reader and the writer share.
//!
//! ```text
//! without runs | 12346: u32 | n: u32     |         | n entries | n offsets           | containers
//! with runs    | 12347: u16 | n - 1: u16 | n flags | n entries | n offsets if n >= 4 | containers
//! ```
//!
//! Every number is little-endian, and the first is the *cookie*. A flag is one bit, set for a
//! container of runs. An entry is a container's high 16 bits and its number of keys less one. An
//! offset has 32 bits, and counts from the cookie.

/// Which of the two portable formats a Roaring bitmap is in. The bytes do not record this, so the
/// reader must be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RoaringFormat {
    /// Keys below 2^32: what every Roaring library reads and writes.
    Bits32,
    /// Any keys: a list of 32-bit bitmaps.
    Bits64,
}

pub(super) const COOKIE_WITHOUT_RUNS: [u8; 4] = 12346u32.to_le_bytes();
pub(super) const COOKIE_WITH_RUNS: [u8; 2] = 12347u16.to_le_bytes();

/// The number of values that a container covers, which is also the most containers in a bucket.
pub(super) const SPAN: usize = 1 << 16;

/// The sizes of the parts of a 32-bit bitmap that come before its containers.
#[derive(Clone, Copy, Default)]
pub(super) struct Directory {
    pub(super) containers: usize,
    pub(super) has_runs: bool,
}

impl Directory {
    /// The cookie and the number of containers.
    pub(super) fn cookie_size(self) -> usize {
        if self.has_runs { 4 } else { 8 }
    }

    pub(super) fn flags_size(self) -> usize {
        if self.has_runs { self.containers.div_ceil(8) } else { 0 }
    }

    pub(super) fn entries_size(self) -> usize {
        4 * self.containers
    }

    pub(super) fn offsets_size(self) -> usize {
        if self.has_runs && self.containers < 4 { 0 } else { 4 * self.containers }
    }

    pub(super) fn size(self) -> usize {
        self.cookie_size() + self.flags_size() + self.entries_size() + self.offsets_size()
    }
}

/// How a container stores the low 16 bits of its keys.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ContainerKind {
    /// A sorted array of this many keys.
    Array(usize),
    /// A bit for each value.
    Bits,
    /// A count, and then this many runs. Each is its first value and its length less one.
    Runs(usize),
}

impl ContainerKind {
    /// The kind of a container of `len` keys that is not flagged as runs.
    pub(super) fn array_or_bits(len: usize) -> Self {
        if Self::Array(len).size() <= Self::Bits.size() { Self::Array(len) } else { Self::Bits }
    }

    pub(super) fn is_runs(self) -> bool {
        matches!(self, Self::Runs(_))
    }

    pub(super) fn size(self) -> usize {
        match self {
            Self::Array(len) => 2 * len,
            Self::Bits => SPAN / 8,
            Self::Runs(runs) => 2 + 4 * runs,
        }
    }
}
