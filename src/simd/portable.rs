//! The back end for any CPU: plain Rust without branches on the data.

use super::{HEADER, Isa, Line};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Isa for Portable {
    const HAS_VECTORS: bool = false;

    /// Finds the quarter, then the place within it: two rounds of independent compares.
    #[inline(always)]
    fn words_below(self, words: &[i64; 16], x: i64) -> usize {
        let below = |index: usize| usize::from(words[index] < x);
        let start = 4 * (below(3) + below(7) + below(11));
        start + below(start) + below(start + 1) + below(start + 2) + below(start + 3)
    }

    #[inline(always)]
    fn halves_below(self, line: &Line, x: i16, has_header: bool) -> usize {
        let below = |bytes: &[u8]| -> u16 {
            bytes.as_chunks().0.iter().map(|&lane| u16::from(i16::from_le_bytes(lane) < x)).sum()
        };
        (below(&line[HEADER..]) + u16::from(!has_header) * below(&line[..HEADER])).into()
    }
}
