//! The back end for any CPU, in plain Rust. Its searches count matches rather than branch on them.

use super::isa::{EntryPoints, Isa, count_by_quarters};
use super::lines::{HEADER, Line};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Isa for Portable {
    const HAS_VECTORS: bool = false;

    #[inline(always)]
    fn enter<E: EntryPoints, R>(self, work: impl FnOnce() -> R) -> R {
        E::portable(work)
    }

    #[inline(always)]
    fn count_i64_below(self, values: &[i64; 16], x: i64) -> usize {
        count_by_quarters(|i| values[i] < x)
    }

    #[inline(always)]
    fn count_i16_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        let below = |bytes: &[u8]| -> u16 {
            bytes.as_chunks().0.iter().map(|&lane| u16::from(i16::from_le_bytes(lane) < x)).sum()
        };
        (below(&line[HEADER..]) + u16::from(!has_header) * below(&line[..HEADER])).into()
    }
}
